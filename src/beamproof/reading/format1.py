"""The names that were built in when format 1 was fixed. This list is closed.

A stored description may have declared any other name, and its declaration then takes the place of a built-in quantity
added since: `Quantity.declared` says so. A stored table may have a column of that name, which was not read, and which
must not stop it from opening now: `Headers` makes its reading tentative.
"""

from beamproof.vocabulary.quantities import QUANTITIES

_NAMES = """
    specimen series loading failure_mode bar_surface bar_material bar_end confined b h d a l0 a_d l0_h w_load
    w_support h_top h_opening h_bottom w_opening fc_cyl fc_cube fc_prism ft Ec Es d_g As As_top rho_l fy A_sv s_v
    rho_v fyv rho_fyv rho_h fyh db la la_db cover cover_db A_tr s_tr V_test P_symmetric V_cr_test M_cr_test tau_test
    sigma_s theta_test theta_left theta_right F F_u delta_test
"""
ADDED_SINCE_FORMAT_1 = frozenset(QUANTITIES) - set(_NAMES.split())
