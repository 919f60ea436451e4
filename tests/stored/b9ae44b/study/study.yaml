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
