format: 1
title: Validation of formulas for reinforced-concrete beams
authors: []
# language: zh

# Leave these two out to use every method and every table in data/raw.
# methods: [shear.shi2013, "bond.*"]
# datasets: [db, iii_m]

# More groups for the statistics. Conditions are in N, mm and MPa, with ratios as fractions.
# subsets:
#   large: d > 600

# Refits beyond each method's own.
fits:
  - name: truss_arch_recalibrated
    method: shear.shi2013
    free: [nu0, f0, k_truss]
    fixed: {nu_min: 0.1}
    in_range: true
