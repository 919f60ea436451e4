"""The shear force at failure, and at diagonal cracking."""

from beamproof.vocabulary.failures import AS_TESTED, FailureModes
from beamproof.vocabulary.quantity import ONSET, Derivation, Quantity
from beamproof.vocabulary.sketch import CRACK, STEEL, Layers, Sketch, across, beam, box, depths, line, stirrups, text
from beamproof.vocabulary.statics import on_a_simple_span, reaction_off_centre
from beamproof.vocabulary.subjects import Example, Subject


def _sketch() -> Layers:
    layers = beam({36: "V", 64: "V"}) + stirrups() + line([2, 98], [13, 13], thin=True) + line([11, 33], [1, 23], CRACK)
    layers += across(8, 36, -7, "a") + across(8, 92, -13, "l0") + depths()
    layers += text(31, 27, "w_load", "right") + text(3, -3, "w_support", "right")
    layers += text(-1, 3, "ρl, fy", "right", STEEL) + text(-1, 13, "ρh, fyh", "right", STEEL)
    layers += text(82, 26.5, "ρv, fyv", "center", STEEL)
    section = box(122, 0, 11, 24) + line([124, 131, 131, 124, 124], [3, 3, 22, 22, 3], thin=True)
    return layers + section + across(122, 133, -3, "b")


SHEAR = Subject(
    key="shear",
    title="Shear strength",
    chapter=10,
    result="V_test",
    quantities=(
        Quantity("V_test", "kN", "shear force at failure", (2e3, 2e7), measured=True, asked="shear"),
        Quantity(
            "P_symmetric",
            "kN",
            "total load at failure on a simple span",
            (4e3, 4e7),
            measured=True,
            symbol="P_u",
            asked="shear flexure",
        ),
    ),
    derivations=on_a_simple_span(
        Derivation(
            "V_test",
            "P_symmetric·(l0 − a)/l0, for one load off the centre",
            lambda P_symmetric, a, l0, load_points: reaction_off_centre(P_symmetric, a, l0, load_points),
        ),
        Derivation("V_test", "P_symmetric/2", lambda P_symmetric: P_symmetric / 2),
    ),
    failures=FailureModes(("shear",), ("flexure", "end_zone", "unfailed"), {"flexure_shear": AS_TESTED}),
    inputs=("a_d", "d", "fc_cyl", "rho_l", "rho_fyv", "rho_h"),
    subsets={
        "with_stirrups": "rho_v > 0",
        "without_stirrups": "rho_v == 0",
        "slender": "a_d >= 2.5",
        "short": "a_d < 2.5",
        "normal_strength": "fc_cyl <= 50",
        "high_strength": "fc_cyl > 50",
    },
    classes={
        "a/d < 2, with stirrups": "a_d < 2 and rho_v > 0",
        "a/d < 2, no stirrups": "a_d < 2 and rho_v == 0",
        "a/d ≥ 2, with stirrups": "a_d >= 2 and rho_v > 0",
        "a/d ≥ 2, no stirrups": "a_d >= 2 and rho_v == 0",
    },
    frp_classes={
        "a/d < 2.5, no stirrups": "a_d < 2.5 and rho_v == 0",
        "a/d ≥ 2.5, no stirrups": "a_d >= 2.5 and rho_v == 0",
        "with stirrups": "rho_v > 0",
    },
    rests_on_statics=True,
    assumes_least_span=True,
    if_below="Every formula is above the tests. The shear force may have been given as the total load.",
    if_far_above="The total load may have been given as the shear force.",
    example=Example(
        {"b": 200, "h": 400, "a": 900, "l0": 2700, "cover": 25, "bars": "3C25", "stirrups": "A8@200(2)"}
        | {"fc_cube": 38.5, "fy": 452, "fyv": 340, "P_symmetric": 395},
        "(k1/(MIN(a_d,3)+1)*ft + k2*rho_v*fyv)*b*d",
        "k1=1.75, k2=1",
        "V_test",
    ),
    sketches=(
        Sketch(_sketch, "Symbols for shear. f'c is a cylinder strength, fcu a cube strength, and fc a prism strength."),
    ),
)

CRACKING_SHEAR = Subject(
    key="cracking_shear",
    title="Shear at diagonal cracking",
    chapter=70,
    result="V_cr_test",
    quantities=(
        Quantity("V_cr_test", "kN", "shear force at diagonal cracking", (1e3, 1e7), measured=True, kind=ONSET),
        Quantity(
            "P_diagonal",
            "kN",
            "total load at diagonal cracking on a simple span",
            (2e3, 2e7),
            measured=True,
            kind=ONSET,
            asked="shear",
        ),
    ),
    derivations=on_a_simple_span(
        Derivation(
            "V_cr_test",
            "P_diagonal·(l0 − a)/l0, for one load off the centre",
            lambda P_diagonal, a, l0, load_points: reaction_off_centre(P_diagonal, a, l0, load_points),
        ),
        Derivation("V_cr_test", "P_diagonal/2", lambda P_diagonal: P_diagonal / 2),
    ),
    inputs=("a_d", "d", "fc_cyl", "rho_l"),
    rests_on_statics=True,
)
