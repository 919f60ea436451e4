"""The groups of beams that the paper's conclusions speak of, all with stirrups as in the paper."""

from beamproof.analysis.study_setup import Extras

GROUPS = {
    "stirrups_to_c40": "rho_v > 0 and fc_cube <= 40",
    "stirrups_above_c40": "rho_v > 0 and fc_cube > 40",
    "light_stirrups": "0 < rho_fyv <= 4",
    "heavy_stirrups": "rho_fyv > 4",
}
EXTRAS = Extras(subsets={"V_test": GROUPS}, rivals=("shear.gb50010_2010", "shear.gb50010_2010_deep"))
