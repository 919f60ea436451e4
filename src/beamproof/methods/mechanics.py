"""Mechanics that several sources share."""

from collections.abc import Callable, Mapping, Sequence
from functools import reduce
from typing import NamedTuple

import numpy as np

from beamproof.basics.notes import later
from beamproof.methods.base import only_if_unknown
from beamproof.vocabulary.sections import Section, centroid_above, cracked_depth_ratio, depth_for
from beamproof.vocabulary.table import Array


def least(options: Mapping[str, Array]) -> tuple[Array, dict[str, Array]]:
    """The least of the options, and where each one is it."""
    value = reduce(np.minimum, options.values())
    return value, {name: option == value for name, option in options.items()}


def fixed_point(falling: Callable[[Array], Array]) -> Array:
    """The x at which falling(x) = x, by bisection: such as the load at which a resistance equals it."""
    high = falling(np.float64(0))
    low = np.zeros_like(high)
    for _ in range(45):
        middle = (low + high) / 2
        holds = falling(middle) >= middle
        low, high = np.where(holds, middle, low), np.where(holds, high, middle)
    return (low + high) / 2


def clear_shear_span(a: Array, w_load: Array, w_support: Array) -> Array:
    return np.maximum(a - (w_load + w_support) / 2, 0)


def load_share(a: Array, d: Array, w_load: Array, w_support: Array, least_share: float) -> Array:
    """β = av/2d: how much of a load near the support counts as shear. It is 1 where the span is not known."""
    return np.fmin(np.maximum(clear_shear_span(a, w_load, w_support) / (2 * d), least_share), 1)


LEAST_SPAN = later("l0 = 2a, the shortest simple span")


@only_if_unknown(LEAST_SPAN)
def least_span(a: Array) -> Array:
    return 2 * a


class Bars(NamedTuple):
    area: Array
    depth: Array  # from the compression face
    fy: Array


class StressBlock(NamedTuple):
    stress: Array
    depth_ratio: Array  # its depth over that of the neutral axis
    ultimate_strain: Array


def aci_stress_block(fc_cyl: Array) -> StressBlock:
    """ACI 318-19, 22.2.2.1 and 22.2.2.4."""
    beta1 = np.where(fc_cyl >= 55, 0.65, np.minimum(0.85 - 0.05 * (fc_cyl - 28) / 7, 0.85))  # Table 22.2.2.4.3
    return StressBlock(0.85 * fc_cyl, beta1, 0.003)


def at_crushing(section: Section, block: StressBlock, layers: Sequence[Bars], Es: Array) -> tuple[Array, Array]:
    """The moment of a section whose top fibre crushes, and the depth c of its neutral axis. Sections stay plane,
    and the bars are elastic-plastic."""

    def tensions(c: Array) -> list[Array]:
        stresses = [Es * block.ultimate_strain * (bars.depth - c) / c for bars in layers]
        return [bars.area * np.clip(stress, -bars.fy, bars.fy) for bars, stress in zip(layers, stresses, strict=True)]

    c = fixed_point(lambda c: depth_for(section, sum(tensions(c)) / block.stress) / block.depth_ratio)  # forces balance
    levers = [bars.depth - centroid_above(section, block.depth_ratio * c) for bars in layers]
    return sum(force * lever for force, lever in zip(tensions(c), levers, strict=True)), c


def flexural_capacity(section: Section, fc_cyl: Array, layers: Sequence[Bars]) -> Array:
    """Mn by ACI 318, with Es = 200 GPa."""
    return at_crushing(section, aci_stress_block(fc_cyl), layers, 200e3)[0]


def midspan_deflection(F: Array, a: Array, l0: Array, EI: Array) -> Array:
    """Under F/2 at the distance a from each support. With a = l0/2 it is F·l0³/(48·EI)."""
    return F * a * (3 * l0**2 - 4 * a**2) / (48 * EI)


def cracked_steel_stress(M: Array, b: Array, d: Array, As: Array, modular_ratio: Array) -> tuple[Array, Array]:
    """σs of a cracked elastic rectangle, and the depth x of its neutral axis."""
    x = cracked_depth_ratio(modular_ratio * As / (b * d)) * d
    return M / (As * (d - x / 3)), x


def gb_strain_ratio(steel_stress: Array, ft: Array, rho_te: Array) -> Array:
    """ψ of GB 50010-2010, 7.1.2: the bars' mean strain over that at a crack."""
    return np.clip(1.1 - 0.65 * ft / (rho_te * steel_stress), 0.2, 1)


def gb_effective_ratio(b: Array, h: Array, As: Array) -> Array:
    """ρte of GB 50010-2010, 7.1.2."""
    return np.maximum(As / (0.5 * b * h), 0.01)
