"""Each quantity's name, unit, meaning and plausible range. What a test measures stands with its subject."""

from collections.abc import Collection, Mapping

from beamproof.basics.notes import Note, Text
from beamproof.vocabulary.failures import FailureModes
from beamproof.vocabulary.quantity import FIXED, Scatter
from beamproof.vocabulary.quantity import Quantity as Quantity
from beamproof.vocabulary.subjects import SUBJECTS, TEST_QUANTITIES, Subject
from beamproof.vocabulary.units import unit_or_own

Q = Quantity
CONCRETE, STEEL, WIDTH, DEPTH = Scatter(concrete=1), Scatter(steel=1), Scatter(width=1), Scatter(depth=1)
PER_WIDTH, PER_DEPTH, PER_AREA = Scatter(width=-1), Scatter(depth=-1), Scatter(width=-1, depth=-1)

_LABELS = [
    Q("specimen", "text", "name of the specimen", asked="shear* flexure* bond*"),
    Q("series", "text", "test series: one report or laboratory", asked="shear flexure bond"),
    Q("loading", "text", "kind of loading", choices=("point", "uniform")),
    Q("failure_mode", "text", "how the specimen failed", measured=True, asked="shear* flexure* bond*"),
    Q(
        "bar_surface",
        "text",
        "surface of the tension bars, or of the anchored bar",
        choices=("plain", "crescent", "spiral", "ribbed", "sand_coated"),
        asked="bond*",
    ),
    Q(
        "bar_material",
        "text",
        "material of the tension bars, or of the anchored bar",
        choices=("steel", "frp"),
        asked="bond",
    ),
    Q("bar_end", "text", "end of the anchored bar", choices=("straight", "hooked", "welded")),
    Q("confined", "text", "whether transverse steel encloses the anchored bar", choices=("yes", "no"), asked="bond"),
    Q("test_form", "text", "form of a bond test, such as pull-out or beam", asked="bond"),
]
# A cell that states several quantities at once. Reading turns it into those.
_NOTATIONS = [
    Q("section_size", "text", "width and depth, such as 200×400"),
    Q(
        "bars",
        "text",
        "tension bars, such as 2C25+1C20, 3Ø20 or 3-#8",
        asked="shear* flexure*",
        instead=("As", "rho_l"),
    ),
    Q("bars_comp", "text", "compression bars that are to count, such as 2C10", asked="flexure"),
    Q(
        "stirrups",
        "text",
        "stirrups, such as Φ8@150(2), Ø8/15 or #4 @ 6 in.",
        asked="shear* flexure*",
        instead=("rho_v", "A_sv"),
    ),
    Q("horizontal_bars", "text", "horizontal web bars, such as C8@150", asked="shear"),
    Q("opening_size", "text", "length and height of an opening, such as 300×150, or Φ150", asked="shear flexure"),
]
# What sets a beam apart from a plain rectangle of ordinary concrete: see members.py.
_FEATURES = [
    Q("N_axial", "kN", "axial force, compression positive", may_be_zero=True, signed=True, scatter=FIXED),
    Q(
        "axial_ratio",
        "-",
        "axial force over the section's squash load",
        (0, 1),
        may_be_zero=True,
        signed=True,
        scatter=FIXED,
    ),
    Q("concrete_type", "text", "kind of concrete", choices=("normal", "lightweight", "fibre"), asked="shear flexure"),
    Q("density", "kg/m³", "density of the concrete", (800, 4500), scatter=FIXED),
    Q("lightweight_factor", "-", "ACI's factor λ for lightweight concrete", (0.7, 1), scatter=FIXED),
    Q(
        "fibre_volume",
        "%",
        "fibres by volume of concrete",
        (0.0005, 0.06),
        may_be_zero=True,
        asked="shear flexure bond",
        scatter=FIXED,
    ),
    Q("section_shape", "text", "shape of the section", choices=("rectangular", "flanged", "circular")),
    Q(
        "b_flange",
        "mm",
        "width of the compression flange",
        (40, 6000),
        may_be_zero=True,
        asked="shear flexure",
        scatter=WIDTH,
    ),
    Q("h_flange", "mm", "thickness of the flange", (15, 800), may_be_zero=True, asked="shear flexure", scatter=DEPTH),
    Q("support", "text", "how the beam is held", choices=("simple", "continuous", "frame"), asked="shear flexure"),
    Q("P_prestress", "kN", "prestressing force", (1e3, 5e7), may_be_zero=True, scatter=FIXED),
    Q(
        "sigma_p",
        "MPa",
        "stress from prestressing, in the concrete or the tendons",
        (0.1, 2000),
        may_be_zero=True,
        scatter=FIXED,
    ),
    Q("A_p", "mm²", "area of the tendons", (10, 5e4), may_be_zero=True, scatter=FIXED),
    Q(
        "strengthened",
        "text",
        "whether sheets, strips or plates are bonded on",
        choices=("yes", "no"),
        asked="shear flexure",
    ),
    Q("corroded", "text", "whether the bars are corroded", choices=("yes", "no"), asked="shear flexure bond"),
    Q("other_opening", "text", "whether the web has an opening of unknown size", choices=("yes", "no")),
]

_GEOMETRY = [
    Q("b", "mm", "web width", (40, 2500), asked="shear* flexure*", scatter=WIDTH),
    Q("h", "mm", "overall depth", (70, 4500), short="depth", asked="shear* flexure*", scatter=DEPTH),
    Q("d", "mm", "effective depth", (50, 4200), short="effective depth", asked="shear flexure", scatter=DEPTH),
    Q("a_s", "mm", "from the tension face to the centroid of the bars", (10, 300), scatter=FIXED),
    Q("a", "mm", "shear span, centre to centre", (50, 15000), asked="shear* flexure*", instead=("a_d",), scatter=FIXED),
    Q("load_points", "-", "number of point loads", (1, 16), scatter=FIXED),
    Q("load_spacing", "mm", "distance between two symmetric loads", (50, 15000), may_be_zero=True, scatter=FIXED),
    Q("l0", "mm", "span", (200, 30000), asked="shear* flexure*", scatter=FIXED),
    Q("a_d", "-", "shear span ratio a/d", (0.1, 12), short="shear span ratio", asked="shear", scatter=PER_DEPTH),
    Q("l0_h", "-", "span ratio l0/h", (0.5, 40), short="span ratio", scatter=PER_DEPTH),
    Q(
        "w_load",
        "mm",
        "width of the loading plate along the span",
        (10, 1200),
        may_be_zero=True,
        asked="shear",
        scatter=FIXED,
    ),
    Q(
        "w_support",
        "mm",
        "width of the support plate along the span",
        (10, 1200),
        may_be_zero=True,
        asked="shear",
        scatter=FIXED,
    ),
    Q("h_top", "mm", "depth of the chord above an opening", (30, 3000), short="upper chord", scatter=FIXED),
    Q("h_opening", "mm", "height of a midspan opening", (20, 3000), may_be_zero=True, short="opening", scatter=FIXED),
    Q("h_bottom", "mm", "depth of the chord below an opening", (30, 3000), short="lower chord", scatter=FIXED),
    Q("w_opening", "mm", "length of a midspan opening", (20, 5000), may_be_zero=True, scatter=FIXED),
]

_MATERIALS = [
    Q(
        "fc_cyl",
        "MPa",
        "concrete cylinder strength",
        (6, 200),
        short="cylinder strength",
        asked="shear flexure bond",
        scatter=CONCRETE,
    ),
    Q(
        "fc_cube",
        "MPa",
        "concrete cube strength",
        (7, 250),
        short="cube strength",
        asked="shear* flexure* bond*",
        instead=("fc_cyl", "fc_prism"),
        scatter=CONCRETE,
    ),
    Q("fc_prism", "MPa", "concrete prism strength", (5, 200), asked="shear flexure", scatter=CONCRETE),
    Q(
        "ft",
        "MPa",
        "concrete axial tensile strength",
        (0.5, 12),
        asked="shear flexure bond",
        scatter=Scatter(concrete=0.55),
    ),
    Q("Ec", "MPa", "modulus of the concrete", (8e3, 7e4), asked="shear flexure", scatter=FIXED),
    Q("Es", "MPa", "modulus of the bars", (3e4, 2.5e5), asked="shear flexure", scatter=FIXED),
    Q("Ef", "MPa", "modulus of the FRP bars", (1.5e4, 6e5), may_be_zero=True, asked="shear flexure", scatter=FIXED),
    Q("d_g", "mm", "largest aggregate size", (1, 65), may_be_zero=True, scatter=FIXED),
    Q("As", "mm²", "area of the tension bars", (20, 1e5), may_be_zero=True, scatter=FIXED),
    Q("As_top", "mm²", "area of the bars above an opening", (20, 1e5), may_be_zero=True, scatter=FIXED),
    Q(
        "rho_l",
        "%",
        "tension steel ratio As/(b·d)",
        (0.001, 0.12),
        may_be_zero=True,
        short="steel ratio",
        scatter=PER_AREA,
    ),
    Q(
        "fy",
        "MPa",
        "yield strength of the tension bars",
        (150, 2000),
        asked="shear* flexure* bond",
        instead=("Ef",),
        scatter=STEEL,
    ),
    Q("db_l", "mm", "diameter of the tension bars, the mean by area", (4, 60), scatter=FIXED),
    Q("db_eq", "mm", "equivalent diameter of the tension bars, Σd²/Σd", (4, 60), scatter=FIXED),
    Q("n_bars", "-", "number of tension bars in the lowest layer", (1, 60), symbol="n_s", scatter=FIXED),
    Q("s_bars", "mm", "spacing of the tension bars, centre to centre", (15, 2500), symbol="s_s", scatter=FIXED),
    Q("cover_bars", "mm", "clear cover to the tension bars", (5, 150), symbol="c_s", scatter=FIXED),
    Q("db_v", "mm", "diameter of the stirrups", (2, 30), may_be_zero=True, scatter=FIXED),
    Q("As_comp", "mm²", "area of the compression bars", (20, 1e5), may_be_zero=True, scatter=FIXED),
    Q("rho_comp", "%", "compression steel ratio As_comp/(b·d)", (0.0005, 0.12), may_be_zero=True, scatter=PER_AREA),
    Q(
        "fy_comp",
        "MPa",
        "yield strength of the compression bars",
        (150, 2000),
        may_be_zero=True,
        asked="flexure",
        scatter=STEEL,
    ),
    Q("d_comp", "mm", "depth of the compression bars", (10, 500), may_be_zero=True, scatter=FIXED),
    Q("A_sv", "mm²", "area of all legs of one stirrup", (5, 3000), may_be_zero=True, scatter=FIXED),
    Q("stirrup_legs", "-", "number of legs of one stirrup", (1, 12), may_be_zero=True, scatter=FIXED),
    Q("s_v", "mm", "stirrup spacing", (20, 1500), may_be_zero=True, scatter=FIXED),
    Q("A_sv_s", "mm²/mm", "stirrup area per length A_sv/s_v", (0.02, 30), may_be_zero=True, scatter=FIXED),
    Q(
        "rho_v",
        "%",
        "stirrup ratio A_sv/(b·s_v)",
        (0.0003, 0.05),
        may_be_zero=True,
        short="stirrup ratio",
        scatter=PER_WIDTH,
    ),
    Q(
        "fyv",
        "MPa",
        "yield strength of the stirrups",
        (150, 2000),
        may_be_zero=True,
        asked="shear* bond",
        scatter=STEEL,
    ),
    Q(
        "rho_fyv",
        "MPa",
        "stirrup stress rho_v·fyv",
        (0.05, 25),
        may_be_zero=True,
        short="stirrup stress",
        scatter=Scatter(steel=1, width=-1),
    ),
    Q(
        "rho_h",
        "%",
        "horizontal web steel ratio",
        (0.0003, 0.05),
        may_be_zero=True,
        short="horizontal steel",
        scatter=PER_WIDTH,
    ),
    Q("fyh", "MPa", "yield strength of the horizontal web steel", (150, 2000), may_be_zero=True, scatter=STEEL),
]

_ANCHORAGE = [
    Q("db", "mm", "diameter of the anchored bar", (4, 60), short="bar diameter", asked="bond*", scatter=FIXED),
    Q("la", "mm", "anchorage length", (15, 3000), asked="bond*", scatter=FIXED),
    Q("la_db", "-", "anchorage length ratio la/db", (1, 100), short="relative anchorage length", scatter=FIXED),
    Q(
        "cover",
        "mm",
        "clear cover to the outermost steel, or to the anchored bar",
        (5, 300),
        asked="shear* flexure* bond*",
        instead=("d",),
        scatter=FIXED,
    ),
    Q("cover_db", "-", "cover ratio c/db", (0.3, 30), short="cover", scatter=FIXED),
    Q(
        "A_tr",
        "mm²",
        "area of one leg of the stirrups along the anchorage",
        (5, 500),
        may_be_zero=True,
        asked="bond",
        scatter=FIXED,
    ),
    Q("s_tr", "mm", "spacing of the stirrups along the anchorage", (20, 1000), asked="bond", scatter=FIXED),
]

_ALL = _LABELS + _NOTATIONS + _GEOMETRY + _MATERIALS + _FEATURES + _ANCHORAGE + TEST_QUANTITIES
QUANTITIES = {quantity.name: quantity for quantity in _ALL}
NOTATIONS = tuple(quantity.name for quantity in _NOTATIONS)
CONCRETE_STRENGTHS = ("fc_cyl", "fc_cube", "fc_prism")

CRACKING_LOADS = ("P_cr", "P_diagonal")
STRENGTHS = (*CONCRETE_STRENGTHS, "ft", "fy", "fyv", "fyh")
# Where these say "none", they are 0.
WEB_STEEL = ("A_sv", "A_sv_s", "rho_v", "rho_fyv", "rho_h")


def columns_of(subject: str) -> list[Quantity]:
    """Those of a subject's workbook: the name, the sizes, the bars, the strengths, the results, and the rest."""
    results = sorted(TEST_QUANTITIES, key=lambda one: (one.unit != "kN", one.plausible[0]))
    order = [_LABELS[0], *_GEOMETRY, *_ANCHORAGE, *_NOTATIONS, *_MATERIALS, *results, *_LABELS[1:], *_FEATURES]
    return [quantity for quantity in order if subject in quantity.asked.replace("*", "").split()]


def meaning_of(quantity: Quantity) -> Text:
    return quantity.meaning if quantity.declared else Note(quantity.meaning)


def curves_in(names: Collection[str], quantities: Mapping[str, Quantity]) -> list[str]:
    """The results among them that are read at each load step."""
    return [name for name, quantity in quantities.items() if quantity.kind.is_curve and name in names]


def failure_modes(quantities: Mapping[str, Quantity]) -> dict[str, FailureModes]:
    """By strength."""
    subjects = filter(None, (subject_of(result, quantities) for result in SUBJECTS))
    return {subject.result: subject.failures for subject in subjects if subject.failures}


def subject_of(result: str, quantities: Mapping[str, Quantity]) -> Subject | None:
    """A built-in subject. A description may have declared the name of its result before we had it. That stays the
    user's own, unless the subject adopts it: then it must be measured, and in a unit of the same kind."""
    if result not in SUBJECTS:
        return None
    subject, theirs, ours = SUBJECTS[result], quantities[result], QUANTITIES[result]
    is_alike = theirs.measured and unit_or_own(theirs.unit).dimension == unit_or_own(ours.unit).dimension
    return subject if not theirs.declared or (subject.adopts_its_name and is_alike) else None
