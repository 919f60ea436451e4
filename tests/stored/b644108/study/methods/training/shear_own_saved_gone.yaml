format: 1
source: The tests of generated_gone that a refit was fitted to
header_row: 1
decimal: .
columns:
  specimen:
    header: specimen
  series:
    header: series
  b:
    header: b
    unit: mm
  h:
    header: h
    unit: mm
  d:
    header: d
    unit: mm
  a:
    header: a
    unit: mm
  fc_cyl:
    header: fc_cyl
    unit: MPa
  rho_l:
    header: rho_l
    unit: '%'
  fy:
    header: fy
    unit: MPa
  rho_v:
    header: rho_v
    unit: '%'
  fyv:
    header: fyv
    unit: MPa
  V_test:
    header: V_test
    unit: kN
