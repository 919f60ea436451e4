# How beamproof reads the table of this name. Edit it freely. You can also add, each with its reason:
#   constants:    {d_g: {value: 16, unit: mm, reason: ...}}
#   corrections:  [{specimen: B1, quantity: fyv, value: 420, reason: ...}]
#   exclusions:   [{specimen: B2, reason: ...}]
#   lower_bounds: [{specimen: B3, reason: ...}]
format: 1
source: Generated for a test
sheet: Beams
columns:
  specimen:
    header: specimen
  series:
    header: series
  b:
    header: Breite
    unit: mm
  h:
    header: h [mm]
  d:
    header: d [mm]
  a:
    header: a [mm]
  fc_cyl:
    header: fc_cyl [MPa]
  rho_l:
    header: rho_l [%]
  fy:
    header: fy [MPa]
  rho_v:
    header: rho_v [%]
  fyv:
    header: fyv [MPa]
  V_test:
    header: V_test [kN]
