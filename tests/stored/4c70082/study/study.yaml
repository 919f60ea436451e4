format: 1
title: Generated for a test
authors: [A, B]
methods: ["*.own_*", shear.aci318_08]
datasets: [generated_book, generated_full, generated_bare]
subsets: {large: d > 600}
variation: {concrete: 0.1, steel: 0.05, width: 0.02, depth: 0.02}
seed: 3
fits:
  - {method: shear.own_bare}
  - method: shear.own_full
    name: own
    datasets: [all]
    where: b > 160
    in_range: true
    free: [k]
    fixed: {k_s: 1}
    bounds: {k: [0, null]}
    loss: log
    lower_bounds: true
  - {method: shear.own_full, name: robust, datasets: generated_book, loss: robust}
language: zh
length: full
classes:
  shear: {narrow: b < 250, wide: b >= 250}
calibration:
  basis: aci318
  target_beta: 3.5
  gamma_G: 1.2
  gamma_Q: 1.6
  G_mean: 1.05
  G_cov: 0.1
  Q_mean: 1.0
  Q_cov: 0.2
  load_ratios: [0.2, 0.7]
  factor: 0.75
