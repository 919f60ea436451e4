"""What a total load on a simple span means for the shear span a. On any other beam, statics alone gives neither
the shear force nor the moment."""

import numpy as np

from beamproof.vocabulary.quantity import Derivation
from beamproof.vocabulary.table import Array, Rule, Table, parameters, present, taking

ROUNDING = 0.025  # of a/l0: a shear span that comes from a rounded a/d may miss the middle by this


def is_restrained(support: Array) -> Array:
    return (support == "continuous") | (support == "frame")


def restrained_in(table: Table) -> np.ndarray:
    return np.asarray(is_restrained(table.get("support", np.full(len(table["row"]), None))))


ON_A_SIMPLE_SPAN: dict[str, Rule] = {"a simple span": lambda support: ~is_restrained(support)}


def on_a_simple_span(*derivations: Derivation) -> tuple[Derivation, ...]:
    return tuple(one._replace(unless=(*one.unless, is_restrained)) for one in derivations)


def is_off_centre(a: Array, l0: Array, load_points: Array) -> Array:
    return (load_points == 1) & (np.abs(a / l0 - 0.5) > ROUNDING)


def reaction_off_centre(load: Array, a: Array, l0: Array, load_points: Array) -> Array:
    """At the support that is a away from one load off the centre. NaN for other loadings, which halve the load."""
    return np.where(is_off_centre(a, l0, load_points), load * (l0 - a) / l0, np.nan)


def moments_from(load: str, moment: str, symmetric: str) -> tuple[Derivation, ...]:
    """The largest moment under the total load of that name, without the beam's own weight. `symmetric` is what the
    origin says of the usual case."""

    def times(lever: Rule) -> Rule:
        """Tables write 0 for a load that was missed."""
        return taking([load, *parameters(lever)], lambda P, *sizes: np.where(P > 0, P * lever(*sizes), np.nan))

    return on_a_simple_span(
        Derivation(
            moment,
            f"{load}·l0/8 under uniform load",
            times(lambda l0, loading: np.where(loading == "uniform", l0 / 8, np.nan)),
        ),
        Derivation(
            moment,
            f"{load}·a·(l0 − a)/l0, for one load off the centre",
            times(lambda a, l0, load_points: reaction_off_centre(1, a, l0, load_points) * a),
        ),
        Derivation(moment, symmetric, times(lambda a: a / 2)),
        Derivation(
            moment,
            f"{load}·l0/4, for one load at midspan, since no shear span is given",
            times(lambda l0: l0 / 4),
            is_assumed=True,
            unless=(lambda a_d: present(a_d), lambda load_points: load_points > 1),
        ),
    )
