"""The names that were built in when format 1 was fixed. These lists are closed.

A stored description may have declared any other name, and its declaration then takes the place of a built-in quantity
added since: `Quantity.declared` says so. A stored table may have a column of that name, which was not read, and which
must not stop it from opening now: `Headers` makes its reading tentative. Likewise a user's method takes the place of a
built-in one added since, and a coefficient that of a quantity.
"""

from beamproof.vocabulary.quantities import QUANTITIES

_NAMES = """
    specimen series loading failure_mode bar_surface bar_material bar_end confined b h d a l0 a_d l0_h w_load
    w_support h_top h_opening h_bottom w_opening fc_cyl fc_cube fc_prism ft Ec Es d_g As As_top rho_l fy A_sv s_v
    rho_v fyv rho_fyv rho_h fyh db la la_db cover cover_db A_tr s_tr V_test P_symmetric V_cr_test M_cr_test tau_test
    sigma_s theta_test theta_left theta_right F F_u delta_test
"""
ADDED_SINCE_FORMAT_1 = frozenset(QUANTITIES) - set(_NAMES.split())
_METHODS = {
    "bond": "ec2_2004 gong1986 gong1986_cover gong1986_pullout mc2010 orangun1977",
    "crack_angle": "zhang2016 zhang2016_fixed",
    "cracking": "aci318_19 ec2_2004 gb50010_2010_elastic wang1990 wang1990_printed wang1990_solid wang1990_theory",
    "cracking_shear": "zhang2016",
    "deflection": "aci318_19 ec2_2004 gb50010_2010 lu_pan2010 park_paulay xiong2001 zhang2016",
    "shear": "aci318_08 aci318_19 aci318_19_stm beamproof csa_a23_3 ec2_2004 ec2_2023 gb50010_2010 gb50010_2010_deep "
    "mc2010_1 mc2010_2 mc2010_3 russo2005 shi2013 shi2013_printed zsutty",
}
METHODS_OF_FORMAT_1 = frozenset(f"{key}.{name}" for key, names in _METHODS.items() for name in names.split())
