from beamproof import refitted

refitted(
    'shear.own_saved',
    base='shear.own_full',
    coefficients={'k': 0.2952685631497643},
    fitted_to='generated_book',
    tests='training/shear_own_saved.csv',
    options={'free': ['k'], 'bounds': {'k': [0.0, None]}, 'loss': 'log', 'lower_bounds': False},
)
