"""The moment at flexural failure."""

import numpy as np

from beamproof.vocabulary.failures import ANOTHER_WAY, AS_TESTED, FailureModes
from beamproof.vocabulary.quantity import Derivation, Quantity
from beamproof.vocabulary.sketch import CRACK, STEEL, Layers, Sketch, across, beam, box, depths, line, text, upright
from beamproof.vocabulary.statics import on_a_simple_span
from beamproof.vocabulary.subjects import Example, Subject
from beamproof.vocabulary.table import Array, present

FAILURES = FailureModes(("flexure",), ("shear", "end_zone", "unfailed"), {"flexure_shear": ANOTHER_WAY})


def _if_flexural(moment: Array, failure_mode: Array) -> Array:
    """Every beam has a moment when it fails. It is a flexural strength only where the table says so."""
    is_flexural = {mode: bool(mode) and FAILURES.kind(mode) == AS_TESTED for mode in set(failure_mode)}
    return np.where([is_flexural[mode] for mode in failure_mode], moment, np.nan)


def _is_uniform(loading: Array) -> Array:
    return loading == "uniform"


# The largest moment of a simple span, without the beam's own weight. V_test is the reaction.
DERIVATIONS = on_a_simple_span(
    Derivation(
        "M_u_test",
        "V_test·l0/4 under uniform load, at flexural failure",
        lambda V_test, l0, loading, failure_mode: _if_flexural(
            np.where(_is_uniform(loading), V_test * l0 / 4, np.nan), failure_mode
        ),
    ),
    Derivation(
        "M_u_test",
        "V_test·a, at flexural failure",
        lambda V_test, a, failure_mode: _if_flexural(V_test * a, failure_mode),
        unless=(_is_uniform, lambda load_points: load_points > 2),
    ),
    Derivation(
        "M_u_test",
        "V_test·l0/2 at flexural failure, for one load at midspan, since no shear span is given",
        lambda V_test, l0, failure_mode: _if_flexural(V_test * l0 / 2, failure_mode),
        is_assumed=True,
        unless=(lambda a: present(a), lambda a_d: present(a_d), lambda load_points: load_points > 1),
    ),
)


def _sketch() -> Layers:
    layers = beam({36: "V", 64: "V"}) + line([2, 98], [21, 21], thin=True) + depths()
    for x, height in ((38, 11), (44, 15), (50, 17), (56, 15), (62, 11)):
        layers += line([x, x], [0, height], CRACK)
    layers += across(8, 36, -7, "a") + across(8, 92, -13, "l0")
    layers += text(-1, 3, "As", "right", STEEL) + text(-1, 21, "As_comp", "right", STEEL)
    section = box(122, 0, 11, 24) + box(122, 18, 11, 6, "0.7") + line([124, 131], [3, 3])
    section += line([124, 131], [21, 21], thin=True) + across(122, 133, -3, "b") + upright(136, 18, 24, "x")
    return layers + section


FLEXURE = Subject(
    key="flexure",
    title="Flexural strength",
    chapter=20,
    result="M_u_test",
    quantities=(Quantity("M_u_test", "kN·m", "moment at failure", (3e5, 5e10), measured=True, asked="flexure"),),
    derivations=DERIVATIONS,
    failures=FAILURES,
    adopts_its_name=True,
    example=Example(
        {"b": 150, "h": 300, "a": 800, "l0": 2400, "cover": 25, "bars": "2C16", "stirrups": "A8@100(2)"}
        | {"fc_cube": 38.5, "fy": 452, "P_symmetric": 115},
        "flexure.gb50010_2010 * (k1 - k2*r)",
        "k1=1, k2=0",
    ),
    inputs=("rho_l", "d", "fc_cyl", "fy"),
    subsets={"normal_strength": "fc_cyl <= 50", "high_strength": "fc_cyl > 50"},
    harmless_flags=("flagged.flexure",),
    sketches=(
        Sketch(
            _sketch, "Symbols for flexure. The moment between the loads is V·a, and x is the depth of the stress block."
        ),
    ),
)
