"""The angle of the diagonal cracks."""

import numpy as np

from beamproof.vocabulary.quantity import NEUTRAL, Derivation, Quantity
from beamproof.vocabulary.sketch import (
    CRACK,
    INK,
    Layers,
    Sketch,
    across,
    beam,
    depths,
    line,
    stirrups,
    text,
)
from beamproof.vocabulary.subjects import Subject


def _sketch() -> Layers:
    layers = beam({50: "F"}) + stirrups() + depths() + across(8, 50, -7, "a") + across(8, 92, -13, "l0")
    for start in (11, 25, 37):
        layers += line([start, 40 + start / 5], [3, 22], CRACK)
    turn = np.linspace(0, 0.55, 12)
    return layers + line(11 + 9 * np.cos(turn), 3 + 9 * np.sin(turn), INK, thin=True) + text(23.8, 6.3, "α")


CRACK_ANGLE = Subject(
    key="crack_angle",
    title="Crack angle",
    chapter=50,
    result="theta_test",
    quantities=(
        Quantity(
            "theta_test",
            "°",
            "least angle of the diagonal cracks",
            (10, 80),
            measured=True,
            kind=NEUTRAL,
        ),
        Quantity("theta_left", "°", "least crack angle in the left shear span", (10, 80), measured=True),
        Quantity("theta_right", "°", "least crack angle in the right shear span", (10, 80), measured=True),
    ),
    derivations=(
        Derivation(
            "theta_test", "mean of both shear spans", lambda theta_left, theta_right: (theta_left + theta_right) / 2
        ),
        Derivation("theta_test", "the left shear span alone", lambda theta_left: theta_left),
        Derivation("theta_test", "the right shear span alone", lambda theta_right: theta_right),
    ),
    inputs=("rho_l", "rho_v", "fc_cube"),
    rests_on_statics=True,
    sketches=(Sketch(_sketch, "The least angle α of the diagonal cracks, as the mean of both shear spans."),),
)
