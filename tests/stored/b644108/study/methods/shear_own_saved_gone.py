from beamproof import refitted

refitted(
    'shear.own_saved_gone',
    base='shear.zsutty',
    coefficients={'k': 3.0005459895611692},
    fitted_to='generated_gone',
    tests='training/shear_own_saved_gone.csv',
    options={'free': ['k'], 'bounds': {}, 'loss': 'log', 'lower_bounds': False},
)
