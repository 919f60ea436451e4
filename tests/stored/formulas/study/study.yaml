format: 1
methods: [shear.zsutty, "shear.own_*"]
classes: {shear: {any: d > 0}}
formulas:
  shear.own_bare: {formula: "0.9*shear.zsutty"}
  shear.own_full:
    formula: ＝(k*SQRT(fc_cyl)*IF(AND(d>300,rho_l>=1%),(d/400)^m,1) + s*rho_v*fyv)*b*d
    fit: {k: 1, m: 0, s: 1}
    predicts: V_test
    valid: [1 <= a_d <= 3.9, d < 880]
    label: Full
    source: Generated 2026, eq. 1
    datasets: [generated]
    where: b > 155
    in_range: true
    free: [k, m]
    fixed: {s: 1}
    bounds: {k: [0, null]}
    loss: robust
    lower_bounds: false
  shear.own_built: {formula: shear.zsutty(k=c), fit: {c: 2}}
  shear.own_independent: {formula: 2*b*d, predicts: V_test, independent: true}
  shear.own_fitted_to: {formula: 3*b*d, predicts: V_test, fitted_to: generated_other}
