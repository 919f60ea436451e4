format: 1
source: >-
  Gong and Liu 1986: bars and concrete from its Table 1; load, bar stress and failure from its Table 6;
  tau_test from its Tables 3 and 4, and by its eq. 1 for the other beams. Model-labelled transcription.
reference: gong1986
constants:
  series: {value: Gong and Liu 1986, reason: the source of these beams}
  bar_material: {value: steel, origin: measured, reason: Table 1}
  test_form: {value: deep beam, origin: measured, reason: section 2}
  confined: {value: "yes", origin: measured, reason: "section 2: web steel in both directions"}
  A_tr: {value: 28.3, unit: mm2, reason: one leg of the 6 mm vertical web bars of section 2}
  s_tr: {value: 120, unit: mm, origin: measured, reason: section 2}
lower_bounds:
  - where: failure_mode != 'pull-out'
    reason: the bar did not pull out
ignore: [bars, failure load]
