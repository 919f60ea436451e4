"""The bond strength of an anchored bar."""

from math import pi

from beamproof.vocabulary.failures import FailureModes
from beamproof.vocabulary.quantity import Derivation, Quantity
from beamproof.vocabulary.sketch import STEEL, Layers, Sketch, across, arrow, box, line, text, upright
from beamproof.vocabulary.subjects import Example, Subject


def _pulled_out() -> Layers:
    layers = box(0, 0, 44, 28) + box(-4, 13, 70, 2, STEEL) + box(44, 0, 2, 10, "0.5") + box(44, 18, 2, 10, "0.5")
    layers += arrow([67, 79], [14, 14]) + text(80, 14, "σs", "left") + text(58, 18, "db", "center", STEEL)
    layers += arrow([16, 6], [17, 17]) + arrow([28, 18], [17, 17]) + text(17, 20.5, "τ")
    return layers + upright(36, 0, 13, "c") + across(0, 30, -3, "la")


def _sketch() -> Layers:
    layers = box(0, 0, 60, 24) + box(3, 6, 76, 2, STEEL) + box(8, -1.2, 16, 1.2, "0.5") + arrow([16, 16], [-9, -1.2])
    layers += arrow([80, 92], [7, 7]) + text(93, 7, "σs", "left")
    layers += text(70, 11, "db", "center", STEEL) + upright(50, 0, 6, "c")
    for x in (8, 22, 36):
        layers += arrow([x + 8, x], [10, 10]) + line([x + 10, x + 10], [4, 22], thin=True)
    return layers + text(26, 13, "τ") + text(47.5, 19, "Asv, s", "left", STEEL) + across(3, 60, 30, "la")


BOND = Subject(
    key="bond",
    title="Bond strength",
    chapter=40,
    result="tau_test",
    quantities=(
        Quantity("tau_test", "MPa", "mean bond stress at failure", (0.3, 60), measured=True, asked="bond"),
        Quantity("sigma_s", "MPa", "stress in the anchored bar at failure", (10, 2500), measured=True),
        Quantity("P_pullout", "kN", "force in the anchored bar at failure", (500, 3e6), measured=True, asked="bond"),
    ),
    derivations=(
        Derivation("tau_test", "sigma_s·db/(4·la)", lambda sigma_s, db, la: sigma_s * db / (4 * la)),
        Derivation("tau_test", "P_pullout/(π·db·la)", lambda P_pullout, db, la: P_pullout / (pi * db * la)),
    ),
    failures=FailureModes(("bond",), ("flexure", "bar", "unfailed"), in_footnotes=False),
    inputs=("fc_cyl", "db", "la_db", "cover_db"),
    kind_of_test="test_form",
    is_of_beams=False,
    example=Example(
        {"db": 16, "la": 80, "cover": 67, "bar_surface": "crescent", "fc_cube": 38.5, "P_pullout": 68},
        "(k1 + k2*cover/db) * ft",
        "k1=2, k2=0.5",
        "tau_test",
    ),
    sketches=(
        Sketch(
            _sketch,
            "Symbols for a bar anchored over a support.",
            lambda tests: "w_support" in tests and tests["w_support"].notna().mean() > 0.5,
        ),
        Sketch(_pulled_out, "Symbols for a bar that is pulled out over its bonded length."),
    ),
)
