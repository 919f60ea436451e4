format: 1
source: >-
  Feng, Wang, Mangalathu, Hu and Wu, Engineering Structures 235:111979, 2021. Deep beams, without the names
  of their series; not checked against the original reports.
reference: feng2021
download:
  repository: dcfeng-87/Ensemble-learning-deep-beam
  commit: 33785c9dd65a9fa0d00f1923bcec0d5be40927db
  file: em_data.xlsx
  sha256: 7fee04463fea72c8fe05d76f411aa25fac9871441bd8d21c97a152b31a85cce8
sheet: em
columns:
  fc_cyl: fc'/Mpa
  d: h0/mm
  rho_l: r/%
  # An empty cell and 0 both mean no web steel.
  rho_v: {header: rv/%, blank: 0}
  rho_h: {header: rh/%, blank: 0}
  V_test: Vtest/kN
# d/mm repeats h0; rv, rh and r in mm are bar diameters, and sh a spacing; the rest are the compilers' own predictions.
ignore: [d/mm, rv/mm, rh/mm, r/mm, sh/mm, VGB, VACI, VCSA, VEC2, Vtest/VGB, Vtest/VACI, Vtest/VCSA, Vtest/VEC2]
