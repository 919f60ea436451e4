"""What is particular to each measured quantity: its name in words, its main inputs, subsets and classes."""

from dataclasses import dataclass, field


@dataclass(frozen=True)
class Subject:
    key: str
    title: str
    inputs: tuple[str, ...]
    subsets: dict[str, str] = field(default_factory=dict)
    classes: dict[str, str] = field(default_factory=dict)  # of member, by their conditions; each is ranked by itself
    kind_of_test: str = ""  # a text quantity whose values measure different things, so that they are never pooled


SHEAR_SUBSETS = {
    "with_stirrups": "rho_v > 0",
    "without_stirrups": "rho_v == 0",
    "slender": "a_d >= 2.5",
    "short": "a_d < 2.5",
    "normal_strength": "fc_cyl <= 50",
    "high_strength": "fc_cyl > 50",
}
SHEAR_CLASSES = {
    "a/d < 2, with stirrups": "a_d < 2 and rho_v > 0",
    "a/d < 2, no stirrups": "a_d < 2 and rho_v == 0",
    "a/d ≥ 2, with stirrups": "a_d >= 2 and rho_v > 0",
    "a/d ≥ 2, no stirrups": "a_d >= 2 and rho_v == 0",
}
SUBJECTS = {
    "V_test": Subject(
        "shear", "Shear strength", ("a_d", "d", "fc_cyl", "rho_l", "rho_fyv", "rho_h"), SHEAR_SUBSETS, SHEAR_CLASSES
    ),
    "M_cr_test": Subject("cracking", "Cracking moment", ("h_top", "h_opening", "h_bottom", "h", "fc_cube")),
    "tau_test": Subject("bond", "Bond strength", ("fc_cyl", "db", "la_db", "cover_db"), kind_of_test="test_form"),
    "theta_test": Subject("crack_angle", "Crack angle", ("rho_l", "rho_v", "fc_cube")),
    "delta_test": Subject("deflection", "Deflection", ("F", "l0_h", "rho_v", "fc_cube")),
    "V_cr_test": Subject("cracking_shear", "Shear at diagonal cracking", ("a_d", "d", "fc_cyl", "rho_l")),
}
