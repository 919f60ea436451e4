from beamproof import Result, method, refitted


@method(
    "shear.own_full",
    predicts="V_test",
    source="Generated for a test",
    equation=r"V = (<k> \sqrt{f_c} + <k_s> \rho_v f_{yv})\, b d",
    valid={"d": (None, 850), "stocky": lambda b, d: d < 5 * b},
    needs={"a width": lambda b: b > 0},
    assumes={"fyv": 400},
    bounds={"k": (0, None)},
    free=["k"],
    verified="By nobody.",
    fitted_to="generated_book",
)
def full(b, d, fc_cyl, rho_v, fyv, Es=200e3, *, k=0.3, k_s=1):
    return Result((k * fc_cyl**0.5 + k_s * rho_v * fyv) * b * d, governs={"sum": True}, steps={"Es": Es})


@method("shear.own_bare", predicts="V_test")
def bare(b, d, fc_cyl, *, k=0.5):
    return k * fc_cyl**0.5 * b * d


@method("shear.own_elsewhere", predicts="V_test", fitted_to="generated_gone")
def elsewhere(b, d, *, v=3.5):
    return v * b * d


@method("first.own_crack", predicts="V_first")
def first(u0, d, *, v=0.5):
    return v * u0 * d


refitted("shear.own_named", base="shear.own_bare", coefficients={"k": 0.45}, fitted_to="generated_book")
refitted("shear.own_unnamed", base="shear.own_bare", coefficients={"k": 0.4})
refitted("shear.own_gone", base="shear.own_full", coefficients={"k": 0.28}, fitted_to="generated_gone")
refitted("shear.own_twice", base="shear.own_gone", coefficients={"k_s": 0.9})
