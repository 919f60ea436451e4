# The place for the 136 beams of Shi, Wang and Wang 2013, which the paper does not list.
# Fill shi2013.csv from the five sources below, a row per beam, and run again: the audit then
# compares your statistics with the printed ones. `loading` is point or uniform; under uniform
# load give the clear span as l0 and leave a empty. `support` is simple, continuous or frame.
# V_test is the shear force in the span that failed, and a runs from the load to that support.
format: 1
source: >-
  The five sources of Shi, Wang and Wang 2013: Wei Jide 1985 (continuous beams); Kang 2004 (University of Illinois);
  Fukuhara and Kokusho 1982 (frame beams with high-strength stirrups); Li Juan 2007 (Hunan University);
  China Academy of Building Research 1985 (test data behind the 1985 code).
reference: shi2013
