format: 1
title: Validation of formulas for reinforced-concrete beams
authors: []
# language: zh

# Your own formulas, typed as in Excel, in N, mm and MPa. Each run fits the coefficients under 'fit'.
# formulas:
#   flexure.proposed:
#     label: Proposed
#     formula: flexure.gb50010_2010 * (k1 - k2*rho_l)
#     fit: {k1: 1, k2: 0}

# Leave these two out to use every method and every table in data/raw.
# methods: [shear.shi2013, "bond.*"]
# datasets: [db, iii_m]

# The formulas that the report is about. By default your own, or else the four papers'.
# focus: [shear.shi2013]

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
