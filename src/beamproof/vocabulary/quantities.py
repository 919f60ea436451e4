"""Each quantity's name, unit, meaning and plausible range."""

from dataclasses import dataclass
from math import inf

from beamproof.vocabulary.units import unit_or_own


@dataclass(frozen=True)
class Quantity:
    name: str
    unit: str  # for display, or "text"; values are held in N, mm, MPa and degrees, ratios as fractions
    meaning: str
    plausible: tuple[float, float] = (-inf, inf)
    may_be_zero: bool = False
    measured: bool = False  # a test result, which no method may read
    choices: tuple[str, ...] = ()  # a text quantity's values
    signed: bool = False

    @property
    def is_text(self) -> bool:
        return self.unit == "text"

    @property
    def scale(self) -> float:
        """A held value divided by this is in the display unit."""
        return unit_or_own(self.unit).size

    @property
    def label(self) -> str:
        return self.name if self.is_text else f"{self.name} [{self.unit}]"


Q = Quantity

_LABELS = [
    Q("specimen", "text", "name of the specimen"),
    Q("series", "text", "test series: one report or laboratory"),
    Q("loading", "text", "kind of loading", choices=("point", "uniform")),
    Q("failure_mode", "text", "how the specimen failed", measured=True),
    Q(
        "bar_surface",
        "text",
        "surface of the anchored bar",
        choices=("plain", "crescent", "spiral", "ribbed", "sand_coated"),
    ),
    Q("bar_material", "text", "material of the anchored bar", choices=("steel", "frp")),
    Q("bar_end", "text", "end of the anchored bar", choices=("straight", "hooked", "welded")),
    Q("confined", "text", "whether transverse steel encloses the anchored bar", choices=("yes", "no")),
    Q("test_form", "text", "form of a bond test, such as pull-out or beam"),
]
# A cell that states several quantities at once. Reading turns it into those.
_NOTATIONS = [
    Q("section_size", "text", "width and depth, such as 200×400"),
    Q("bars", "text", "tension bars, such as 2C25+1C20, 3Ø20 or 3-#8"),
    Q("stirrups", "text", "stirrups, such as Φ8@150(2), Ø8/15 or #4 @ 6 in."),
]
# What sets a beam apart from a plain rectangle of ordinary concrete: see members.py.
_FEATURES = [
    Q("N_axial", "kN", "axial force, compression positive", may_be_zero=True, signed=True),
    Q("axial_ratio", "-", "axial force over the section's squash load", (0, 1), may_be_zero=True, signed=True),
    Q("concrete_type", "text", "kind of concrete", choices=("normal", "lightweight", "fibre")),
    Q("density", "kg/m³", "density of the concrete", (800, 4500)),
    Q("lightweight_factor", "-", "ACI's factor λ for lightweight concrete", (0.7, 1)),
    Q("fibre_volume", "%", "fibres by volume of concrete", (0.0005, 0.06), may_be_zero=True),
    Q("section_shape", "text", "shape of the section", choices=("rectangular", "flanged")),
    Q("b_flange", "mm", "width of the flange", (40, 6000), may_be_zero=True),
    Q("h_flange", "mm", "thickness of the flange", (15, 800), may_be_zero=True),
    Q("P_prestress", "kN", "prestressing force", (1e3, 5e7), may_be_zero=True),
    Q("sigma_p", "MPa", "stress from prestressing, in the concrete or the tendons", (0.1, 2000), may_be_zero=True),
    Q("A_p", "mm²", "area of the tendons", (10, 5e4), may_be_zero=True),
]

_GEOMETRY = [
    Q("b", "mm", "web width", (40, 2500)),
    Q("h", "mm", "overall depth", (70, 4500)),
    Q("d", "mm", "effective depth", (50, 4200)),
    Q("a_s", "mm", "from the tension face to the centroid of the bars", (10, 300)),
    Q("a", "mm", "shear span, centre to centre", (50, 15000)),
    Q("load_points", "-", "number of point loads", (1, 16)),
    Q("l0", "mm", "span", (200, 30000)),
    Q("a_d", "-", "shear span ratio a/d", (0.1, 12)),
    Q("l0_h", "-", "span ratio l0/h", (0.5, 40)),
    Q("w_load", "mm", "width of the loading plate along the span", (10, 1200), may_be_zero=True),
    Q("w_support", "mm", "width of the support plate along the span", (10, 1200), may_be_zero=True),
    Q("h_top", "mm", "depth of the chord above an opening", (30, 3000)),
    Q("h_opening", "mm", "height of a midspan opening", (20, 3000), may_be_zero=True),
    Q("h_bottom", "mm", "depth of the chord below an opening", (30, 3000)),
    Q("w_opening", "mm", "length of a midspan opening", (20, 5000), may_be_zero=True),
]

_MATERIALS = [
    Q("fc_cyl", "MPa", "concrete cylinder strength", (6, 200)),
    Q("fc_cube", "MPa", "concrete cube strength", (7, 250)),
    Q("fc_prism", "MPa", "concrete prism strength", (5, 200)),
    Q("ft", "MPa", "concrete axial tensile strength", (0.5, 12)),
    Q("Ec", "MPa", "modulus of the concrete", (8e3, 7e4)),
    Q("Es", "MPa", "modulus of the bars", (3e4, 2.5e5)),
    Q("d_g", "mm", "largest aggregate size", (1, 65), may_be_zero=True),
    Q("As", "mm²", "area of the tension bars", (20, 1e5), may_be_zero=True),
    Q("As_top", "mm²", "area of the bars above an opening", (20, 1e5), may_be_zero=True),
    Q("rho_l", "%", "tension steel ratio As/(b·d)", (0.001, 0.12), may_be_zero=True),
    Q("fy", "MPa", "yield strength of the tension bars", (150, 2000)),
    Q("db_l", "mm", "diameter of the tension bars, the mean by area", (4, 60)),
    Q("db_v", "mm", "diameter of the stirrups", (2, 30), may_be_zero=True),
    Q("As_comp", "mm²", "area of the compression bars", (20, 1e5), may_be_zero=True),
    Q("rho_comp", "%", "compression steel ratio As_comp/(b·d)", (0.0005, 0.12), may_be_zero=True),
    Q("fy_comp", "MPa", "yield strength of the compression bars", (150, 2000), may_be_zero=True),
    Q("d_comp", "mm", "depth of the compression bars", (10, 500), may_be_zero=True),
    Q("A_sv", "mm²", "area of all legs of one stirrup", (5, 3000), may_be_zero=True),
    Q("stirrup_legs", "-", "number of legs of one stirrup", (1, 12), may_be_zero=True),
    Q("s_v", "mm", "stirrup spacing", (20, 1500), may_be_zero=True),
    Q("A_sv_s", "mm²/mm", "stirrup area per length A_sv/s_v", (0.02, 30), may_be_zero=True),
    Q("rho_v", "%", "stirrup ratio A_sv/(b·s_v)", (0.0003, 0.05), may_be_zero=True),
    Q("fyv", "MPa", "yield strength of the stirrups", (150, 2000), may_be_zero=True),
    Q("rho_fyv", "MPa", "stirrup stress rho_v·fyv", (0.05, 25), may_be_zero=True),
    Q("rho_h", "%", "horizontal web steel ratio", (0.0003, 0.05), may_be_zero=True),
    Q("fyh", "MPa", "yield strength of the horizontal web steel", (150, 2000), may_be_zero=True),
]

_ANCHORAGE = [
    Q("db", "mm", "diameter of the anchored bar", (4, 60)),
    Q("la", "mm", "anchorage length", (15, 3000)),
    Q("la_db", "-", "anchorage length ratio la/db", (1, 100)),
    Q("cover", "mm", "clear cover to the anchored bar; of a beam, to its outermost steel", (5, 300)),
    Q("cover_db", "-", "cover ratio c/db", (0.3, 30)),
    Q("A_tr", "mm²", "area of one leg of the stirrups along the anchorage", (5, 500), may_be_zero=True),
    Q("s_tr", "mm", "spacing of the stirrups along the anchorage", (20, 1000)),
]

_RESULTS = [
    Q("V_test", "kN", "shear force at failure", (2e3, 2e7), measured=True),
    Q("P_symmetric", "kN", "total load at failure, symmetric on a simple span", (4e3, 4e7), measured=True),
    Q("V_cr_test", "kN", "shear force at diagonal cracking", (1e3, 1e7), measured=True),
    Q("M_cr_test", "kN·m", "cracking moment", (1e5, 1e10), measured=True),
    Q(
        "P_cr",
        "kN",
        "total load at the first flexural crack, symmetric on a simple span",
        (500, 2e7),
        may_be_zero=True,
        measured=True,
    ),
    Q("tau_test", "MPa", "mean bond stress at failure", (0.3, 60), measured=True),
    Q("sigma_s", "MPa", "stress in the anchored bar at failure", (10, 2500), measured=True),
    Q("theta_test", "°", "least angle of the diagonal cracks", (10, 80), measured=True),
    Q("theta_left", "°", "least crack angle in the left shear span", (10, 80), measured=True),
    Q("theta_right", "°", "least crack angle in the right shear span", (10, 80), measured=True),
    Q("F", "kN", "total load at one step of a load-deflection curve", (10, 4e7), may_be_zero=True),
    Q("F_u", "kN", "total load at the peak of that curve", (4e3, 4e7), measured=True),
    Q("delta_test", "mm", "midspan deflection", (0.001, 500), may_be_zero=True, measured=True),
]

_ALL = _LABELS + _NOTATIONS + _GEOMETRY + _MATERIALS + _FEATURES + _ANCHORAGE + _RESULTS
QUANTITIES = {quantity.name: quantity for quantity in _ALL}
NOTATIONS = tuple(quantity.name for quantity in _NOTATIONS)
# Format 1 let descriptions declare these names, so such a declaration takes the built-in one's place.
ADDED_SINCE_FORMAT_1 = (
    *("test_form", "As_comp", "rho_comp", "fy_comp", "d_comp", "P_cr", "a_s", "load_points", "db_l", "db_v", "A_sv_s"),
    "stirrup_legs",
    *(quantity.name for quantity in _NOTATIONS + _FEATURES),
)
CONCRETE_STRENGTHS = ("fc_cyl", "fc_cube", "fc_prism")

STRENGTHS = (*CONCRETE_STRENGTHS, "ft", "fy", "fyv", "fyh")
# Where these say "none", they are 0.
WEB_STEEL = ("A_sv", "A_sv_s", "rho_v", "rho_fyv", "rho_h")

# Results for which a low ratio is not unsafe, so that no safety statistic applies.
NOT_RESISTANCES = ("theta_test", "delta_test")
# Results observed before failure, which stay valid however the specimen failed.
BEFORE_FAILURE = (*NOT_RESISTANCES, "M_cr_test", "V_cr_test")
