format: 1
source: >-
  The database of FRP-ShearPred, by D. Liang, J. Cao, J. Liu et al., doi 10.5281/zenodo.19503522. Beams with FRP bars
  and no stirrups, without their names or overall depths; not checked against the original reports.
reference: liang2026
download:
  repository: hunter137/FRP-RC-Shear
  commit: d5e7086e574947fab9895b40a7bddb558ff21252
  file: data/testdata.xls
  sha256: eea156179c65232dc5a7e1bd59e4327603632eed18560bacfa9478240e4b019d
  by_name_only: true
sheet: Sheet1
columns:
  series: Reference
  section_shape: Shape
  a_d: column E
  d: column F
  b: column G
  fc_cyl: {header: column H, unit: MPa}
  rho_l: {header: column I, unit: "%"}
  Ef: {header: column J, unit: GPa}
  bar_material: {header: FRP-type, values: {A: frp, B: frp, C: frp, G: frp}}
  V_test: {header: column M, unit: kN}
constants:
  rho_v: {value: 0, origin: measured, reason: the database is of beams without stirrups}
# From column O on stand statistics, not tests.
ignore: [column A, Year, column K, Deflection, column O, column P, column Q, column R, column S, column T, column U,
  column V, column W]
