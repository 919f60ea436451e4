"""The resistance factor φ that gives members designed with a method their target reliability.

A member is designed by φ·Rn = γG·Gk + γQ·Qk, where Rn is the method at nominal strengths. It fails if θ·R < G + Q,
where R is the method at the real strengths and sizes, and the model factor θ is measured/predicted in a new series.
φ makes Σ(β − target)² least, over the members and the load ratios. docs/calibration.md has the assumptions.
"""

from collections.abc import Collection, Iterator
from dataclasses import replace
from math import nan
from typing import Any

import numpy as np
import pandas as pd
import scipy

from beamproof.analysis.brief import Brief, basis_of
from beamproof.analysis.evaluation import gather, work
from beamproof.analysis.fair.intervals import known_series
from beamproof.analysis.fair.rows import EVERY_RATIO, FEWEST_FOR_A_FACTOR, HEAVY_TAIL, UNDEFINED, CalibrationRow
from beamproof.analysis.groups import IN_RANGE, Groups, in_scope
from beamproof.analysis.notes import FLATTERED, about_wild_tests
from beamproof.analysis.sample import Sample
from beamproof.analysis.variation import EXPONENTS, scaled
from beamproof.basics.notes import Note, Text, together
from beamproof.methods.base import Method
from beamproof.statistics.bases import LOAD_RATIOS
from beamproof.statistics.clusters import Clusters
from beamproof.statistics.predictive import Predictive, margin_of_fractile, predictive
from beamproof.statistics.reliability import Design, Resistances, quadrature
from beamproof.study.settings import Settings, Variation
from beamproof.vocabulary.quantities import BEFORE_FAILURE, NOT_RESISTANCES, QUANTITIES
from beamproof.vocabulary.table import Array, Table
from beamproof.vocabulary.units import unit_or_own

MOST_MEMBERS = 60
WITH_NOMINAL_FRACTILE = ("concrete", "steel")
SOURCES = ("model", "concrete", "steel", "size", "load")
FEW_DEGREES = 15


def _lognormal(cov: float, score: Array) -> Array:
    """A lognormal variable at this standard normal score u, over its mean: exp(s·u − s²/2), s² = ln(1 + CoV²)."""
    sd = np.sqrt(np.log1p(cov**2))
    return np.exp(sd * score - sd**2 / 2)


def _points(cov: float) -> int:
    """Of the quadrature. A variable that scatters little adds to the variance, but does not shape the tail."""
    return 2 if cov <= 0.02 else 7 if cov <= 0.1 else 11


def nominal_over_mean(variation: Variation) -> dict[str, float]:
    """A nominal strength is the 5 % fractile."""
    return {name: _lognormal(getattr(variation, name), scipy.special.ndtri(0.05)) for name in WITH_NOMINAL_FRACTILE}


def _resistance(method: Method, values: Table, count: int) -> np.ndarray:
    result = work(method, values, count).value
    return np.where(np.isfinite(result) & (result > 0), result, nan)


def resistances(method: Method, means: Table, count: int, variation: Variation) -> Resistances | None:
    """The distribution of R/Rn of members with these mean inputs; of many, an even choice in the order of Rn."""
    nominal = _resistance(method, scaled(means, nominal_over_mean(variation)), count)
    order = np.argsort(nominal, kind="stable")[: np.isfinite(nominal).sum()]
    if len(order) > MOST_MEMBERS:
        order = order[((np.arange(MOST_MEMBERS) + 0.5) * len(order) / MOST_MEMBERS).astype(int)]
    if not len(order):
        return None
    points, weights = quadrature(
        [_points(cov) if cov and EXPONENTS[name].keys() & means.keys() else 1 for name, cov in variation]
    )
    multiples = {
        name: np.tile(_lognormal(cov, scores), len(order))
        for (name, cov), scores in zip(variation, points.T, strict=True)
    }
    repeated = {name: np.repeat(column[order], len(points)) for name, column in means.items()}
    real = _resistance(method, scaled(repeated, multiples), len(order) * len(points))
    return Resistances(np.log(real.reshape(len(order), -1) / nominal[order, None]), points, weights)


def _interval(
    design: Design, factors: np.ndarray, served: Collection[list[int]], ratios: np.ndarray, series: Clusters
) -> tuple[np.ndarray, np.ndarray]:
    """The 95 % interval of each φ, from the doubt about θ that a limited number of series leaves.

    φ is nearly in proportion to the design value of θ, exp(centre − k·sd), where k = αθ·β is how many SDs below its
    centre ln θ lies in the average failure. So ln φ is given the margin m of centre − k·sd, and the ends are

        φ·exp(−m)   and   max(φ, φ∞)·exp(m).

    φ already pays for that doubt, by Student's t. φ∞ does not: it takes θ as lognormal and known exactly, so the
    interval also holds the factor that many series would give. `served` has the load ratios of each φ, all last.
    """
    theta = predictive(ratios, series)
    known_theta = Design(design.members, design.basis, theta.centre, theta.sd)
    if_known = np.array([known_theta.factor(at) for at in served])
    k_by_load_ratio = -known_theta.failing_scores(if_known[-1])[:, 0]
    margins = margin_of_fractile(ratios, series, np.array([k_by_load_ratio[at].mean() for at in served]))
    return factors * np.exp(-margins), np.fmax(factors, if_known) * np.exp(margins)


def calibrate_group(
    sample: Sample,
    method: Method,
    group: str,
    tests: pd.DataFrame,
    settings: Settings,
    flattered: Text,
    members: tuple[Table, int] | None = None,
) -> list[CalibrationRow]:
    """`tests` are the method's fair predictions in range. `members` are mean inputs, and their number, if the members
    to design are not the tested ones."""
    basis, positions, ratios = basis_of(settings.calibration), tests["position"].to_numpy(), tests["ratio"].to_numpy()
    series = known_series(sample, positions)
    common = CalibrationRow(
        dataset=sample.name,
        method=method.id,
        subset=group,
        basis=settings.calibration.basis,
        load_ratio=EVERY_RATIO,
        target_beta=basis.target_beta,
        n=len(tests),
        series=series.size,
        quantity=method.predicts,
    )
    if series.size < FEWEST_FOR_A_FACTOR:
        return [replace(common, note=_too_few(len(tests), series.size))]
    inputs = gather(method, sample.table).at(positions)
    designed = resistances(method, *(members or (inputs, len(tests))), settings.variation)
    if designed is None:
        return [replace(common, note=Note("no factor: the formula gives no member a nominal resistance"))]
    theta = predictive(ratios, series)
    design = Design(designed, basis, theta.centre, theta.scale, theta.degrees)
    low, high = settings.calibration.load_ratios
    served = {f"{chi:g}": [index] for index, chi in enumerate(LOAD_RATIOS)}
    served[EVERY_RATIO] = [index for index, chi in enumerate(LOAD_RATIOS) if low <= chi <= high]
    factors = np.array([design.factor(indexes) for indexes in served.values()])
    if np.isnan(factors).any():
        return [replace(common, note=Note("no factor: with so few series and such scatter, none reaches the target"))]

    lows, highs = _interval(design, factors, served.values(), ratios, series)
    at_factor = settings.calibration.factor or factors[-1]
    betas, shares = design.betas(at_factor), _shares(design.failing_scores(factors[-1]))
    nominal = _resistance(method, scaled(inputs, nominal_over_mean(settings.variation)), len(tests))
    nominal_share = nominal / _resistance(method, inputs, len(tests))  # Rn over the prediction, for each test
    lowest = _lowest(ratios, theta)

    note = together(
        flattered,
        Note("few series lower the factor; more would probably raise it") if theta.degrees < FEW_DEGREES else "",
        HEAVY_TAIL if _has_heavy_tail(ratios, theta, factors[-1] * nominal_share) else "",
        Note("cracking is no failure, so this target is too high for it") if method.predicts in BEFORE_FAILURE else "",
        about_wild_tests(sample, positions, ratios),
        UNDEFINED if designed.undefined > 1e-7 else "",
        _not_scattering(method, sample),
    )
    rows = []
    for (name, at), factor, factor_low, factor_high in zip(served.items(), factors, lows, highs, strict=True):
        n_below, n_expected = _below_design(ratios, theta, factor * nominal_share)
        own_shares = dict(zip(SOURCES, shares[at].mean(axis=0), strict=True))
        figures: dict[str, Any] = {f"share_{source}": share for source, share in own_shares.items()} | lowest
        rows.append(
            replace(
                common,
                load_ratio=name,
                factor=factor,
                factor_low=factor_low,
                factor_high=factor_high,
                at_factor=at_factor,
                beta=betas[at].mean(),
                beta_min=betas[at].min(),
                governs=max(own_shares, key=own_shares.__getitem__),
                design_over_tested=np.nanmean(factor * nominal_share / ratios),
                n_below=n_below,
                n_expected=n_expected,
                note=note,
                **figures,
            )
        )
    return rows


def _not_scattering(method: Method, sample: Sample) -> Text:
    """A stress that the user declared may be a strength, but no setting says how it scatters."""
    declared = [sample.quantities[name] for name in method.inputs if name in sample.quantities.keys() - QUANTITIES]
    names = [quantity.name for quantity in declared if unit_or_own(quantity.unit).dimension == "stress"]
    return Note("{quantities}: taken as exact, and as its own nominal value", quantities=names) if names else ""


def _below_design(ratios: np.ndarray, theta: Predictive, design_shares: np.ndarray) -> tuple[int, float]:
    """The tests that are weaker than φ·Rn, which is this share of each prediction, and as many as are expected."""
    chances = scipy.special.stdtr(theta.degrees, (np.log(design_shares) - theta.centre) / max(theta.scale, 1e-12))
    return int((ratios < design_shares).sum()), float(np.nansum(chances))


def _has_heavy_tail(ratios: np.ndarray, theta: Predictive, design_shares: np.ndarray) -> bool:
    """Whether so many tests below the design value, or so low a test, would come by chance under once in twenty."""
    below, expected = _below_design(ratios, theta, design_shares)
    as_low = _below_design(ratios, theta, np.full(len(ratios), ratios.min()))[1]
    return bool((below > 0 and scipy.special.pdtrc(below - 1, expected) < 0.05) or as_low < 0.05)


def _shares(scores: np.ndarray) -> np.ndarray:
    """Each source's share in the failures, like FORM's α²: its squared score over the sum of all."""
    model, concrete, steel, width, depth, load = (scores**2).T
    squares = np.column_stack([model, concrete, steel, width + depth, load])
    return np.asarray(squares / squares.sum(axis=1, keepdims=True))


def _lowest(ratios: np.ndarray, theta: Predictive) -> dict[str, float]:
    """The lowest test against the lowest of as many lognormal ones, by Blom's position (1 − 3/8)/(n + 1/4)."""
    return {
        "lowest_ratio": ratios.min(),
        "lowest_expected": np.exp(theta.centre + theta.sd * scipy.special.ndtri(0.625 / (len(ratios) + 0.25))),
        "lowest_sds": (theta.centre - np.log(ratios.min())) / max(theta.sd, 1e-12),
    }


def calibrate_sample(
    sample: Sample, groups: Groups, brief: Brief, flattered: Collection[str]
) -> Iterator[CalibrationRow]:
    for group in Groups(groups.wholes, groups.classes, []).distinct():
        for id, tests in in_scope(sample, group, IN_RANGE):
            if brief.methods[id].predicts not in NOT_RESISTANCES:
                yield from brief.memory.rows(
                    brief.methods[id],
                    calibrate_group,
                    sample,
                    brief.methods[id],
                    group.name,
                    tests,
                    brief.settings,
                    FLATTERED if id in flattered else "",
                )


def _too_few(tests: int, series: int) -> Note:
    if not tests:
        return Note("no factor: no test lies within its range")
    if not series:
        return Note("no factor: the series of its tests are unknown")
    return Note(
        "no factor: its tests in range come from {n} series, and a factor needs {least} or more",
        n=series,
        least=FEWEST_FOR_A_FACTOR,
    )
