"""A rectangle, or a T whose flange lies at the compression face."""

from typing import NamedTuple

import numpy as np

from beamproof.vocabulary.table import Array

FLANGE = ("b_flange", "h_flange")
NO_FLANGE = dict.fromkeys(FLANGE, np.nan)  # a formula can do without them


class Section(NamedTuple):
    b: Array  # of the web
    overhangs: Array = 0.0  # the width of both together
    hf: Array = 0.0


def section_of(b: Array, b_flange: Array, h_flange: Array) -> Section:
    """A rectangle, unless both sizes of a flange are given."""
    is_flanged = (b_flange > b) & (h_flange > 0)
    return Section(b, np.where(is_flanged, b_flange - b, 0.0), np.where(is_flanged, h_flange, 0.0))


def area_above(section: Section, x: Array) -> Array:
    """Of the concrete down to the depth x."""
    return section.b * x + section.overhangs * np.minimum(x, section.hf)


def centroid_above(section: Section, x: Array) -> Array:
    """The depth of the centroid of that area."""
    about_the_top = section.b * x**2 / 2 + section.overhangs * np.minimum(x, section.hf) ** 2 / 2
    return np.where(section.overhangs > 0, about_the_top / area_above(section, x), x / 2)


def depth_for(section: Section, area: Array) -> Array:
    """The depth x that has this area above it."""
    within_the_flange = area / (section.b + section.overhangs)
    in_the_web = (area - section.overhangs * section.hf) / section.b
    return np.where(within_the_flange <= section.hf, within_the_flange, in_the_web)


def uncracked(
    section: Section, h: Array, h_opening: Array = 0.0, h_bottom: Array = 0.0, added_area: Array = 0.0, d: Array = 0.0
) -> tuple[Array, Array]:
    """I, and W to the bottom fibre. An opening is taken out, and a transformed steel area at the depth d is added."""
    hf = np.minimum(section.hf, h)
    parts = [  # each with its area, the height of its centroid above the bottom fibre, and its own depth
        (section.b * h, h / 2, h),
        (section.overhangs * hf, h - hf / 2, hf),
        (-section.b * h_opening, np.where(h_opening > 0, h_bottom + h_opening / 2, 0), h_opening),
        (added_area, h - d, 0.0),
    ]
    centroid = sum(area * height for area, height, _ in parts) / sum(area for area, _, _ in parts)
    inertia = sum(area * (depth**2 / 12 + (height - centroid) ** 2) for area, height, depth in parts)
    return inertia, inertia / centroid


def cracked_depth_ratio(n_rho: Array) -> Array:
    """k = x/d of a cracked elastic rectangle, for n·ρ = (Es/Ec)·As/(b·d)."""
    return np.sqrt(n_rho**2 + 2 * n_rho) - n_rho


def cracked(section: Section, d: Array, n_As: Array) -> tuple[Array, Array]:
    """I, and the depth x of the neutral axis, of the cracked elastic section. n_As is (Es/Ec)·As."""
    b, overhangs, hf = section
    width = b + overhangs
    within_the_flange = cracked_depth_ratio(n_As / (width * d)) * d
    areas = n_As + overhangs * hf
    in_the_web = (np.sqrt(areas**2 + 2 * b * (n_As * d + overhangs * hf**2 / 2)) - areas) / b
    x = np.where(within_the_flange <= hf, within_the_flange, in_the_web)
    concrete = (width * x**3 - overhangs * np.maximum(x - hf, 0) ** 3) / 3
    return concrete + n_As * (d - x) ** 2, x
