# A short formula can be typed in study.yaml. To try one in Python, remove the "# " from the lines below and run again.
# Positional parameters name quantities and arrive as arrays in N, mm and MPa, with ratios as fractions.
# The numbers after * are the coefficients, and independent=True says that none came from the study's tests.
# With fit=True in its place, they are starting values, and each run fits them.
#
# from beamproof import method
#
#
# @method("shear.mine", predicts="V_test", label="Proposed", source="Author 2026, eq. 4", independent=True)
# def mine(b, d, fc_cyl, rho_v, fyv, *, k=0.17):
#     """Concrete term plus a 45° truss."""
#     return (k * fc_cyl**0.5 + rho_v * fyv) * b * d
