from beamproof import method


@method("shear.own_python", predicts="V_test", fit=True)
def mine(b, d, fc_cyl, rho_v, fyv, *, k=0.2):
    return (k * fc_cyl**0.5 + rho_v * fyv) * b * d
