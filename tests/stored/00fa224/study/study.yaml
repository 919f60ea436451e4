format: 1
methods: ["own.*", shear.typed, shear.gb50010_2010, flexure.gb50010_2010, deflection.gb50010_2010]
subsets:
  plain: not rho_v
  middle: 1.5 < a_d**1 <= 2.5 or (d > 400) == (rho_v > 0)
formulas:
  shear.typed:
    predicts: V_test
    formula: (k/(MIN(a_d,3)+1)*ft + rho_v*fyv)*b*d
    fit: {k: 1.75}
    valid: OR(rho_v = 0, rho_v >= 0.1%)
    where: rho_v == 0 or fyv / rho_v > 1e3
