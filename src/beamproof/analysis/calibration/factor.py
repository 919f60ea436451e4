"""The resistance factor φ that gives members designed with a method their target reliability.

A member is designed by φ·Rn = γG·Gk + γQ·Qk, where Rn is the method at nominal strengths. It fails if θ·R < G + Q,
where R is the method at the real strengths and sizes, and the model factor θ is measured/predicted in a new series.
φ makes Σ(β − target)² least, over the members and the load ratios. docs/calibration.md has the assumptions.
"""

from collections.abc import Collection, Iterator
from dataclasses import replace
from math import isfinite, nan
from typing import Any, NamedTuple

import numpy as np
import pandas as pd
import scipy

from beamproof.analysis.calibration.intervals import known_series, main_inputs, span_of, trends_of
from beamproof.analysis.calibration.variation import EXPONENTS, scaled
from beamproof.analysis.cautions import about_wild_tests, with_note
from beamproof.analysis.pool.groups import ALL, IN_RANGE, Groups, in_scope
from beamproof.analysis.pool.sample import Sample
from beamproof.analysis.prediction.evaluation import gather, work
from beamproof.analysis.study_setup import StudySetup, basis_of
from beamproof.analysis.tables.verdict_rows import (
    EVERY_RATIO,
    FEWEST_FOR_A_FACTOR,
    HEAVY_TAIL,
    UNDEFINED,
    CalibrationRow,
    TrainingRow,
)
from beamproof.analysis.verdicts.having_seen import why_no_guide
from beamproof.basics.notes import Note, Text, later, together
from beamproof.methods.base import Method
from beamproof.statistics.bases import LOAD_RATIOS
from beamproof.statistics.clusters import Clusters
from beamproof.statistics.model_factor import ModelFactor
from beamproof.statistics.predictive import Predictive, margin_of_fractile, predictive
from beamproof.statistics.reliability import Design, Resistances, quadrature
from beamproof.study.settings import Settings, Variation
from beamproof.vocabulary.quantities import BEFORE_FAILURE, QUANTITIES
from beamproof.vocabulary.subjects import Subject
from beamproof.vocabulary.table import Array, Table
from beamproof.vocabulary.units import unit_or_own

MOST_MEMBERS = 60
WITH_NOMINAL_FRACTILE = ("concrete", "steel")
SOURCES = ("model", "concrete", "steel", "size", "load")
FEW_DEGREES = 15
WIDEST_INTERVAL = 20  # its upper end over its lower
CLEARLY_HIGHER = 1.05
HEAVIER_LOAD = {"Q_mean": 1.10, "Q_cov": 0.20}  # TNO's imposed load over 50 years
POOLED_TOO_HIGH = later("too high for the class {groups}, whose own factor is {factor:.2f}")
TOO_UNCERTAIN = later("no factor: these {n} series fix it only to within a factor of {times:.0f}")


class Members(NamedTuple):
    """To design: the method's inputs and the subject's main ones, at mean strengths."""

    inputs: Table
    main: Table
    size: int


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


def resistances(
    method: Method, means: Table, count: int, variation: Variation
) -> tuple[np.ndarray, Resistances] | None:
    """The members to design, of many an even choice in the order of Rn, and the distribution of their R/Rn."""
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
    return order, Resistances(np.log(real.reshape(len(order), -1) / nominal[order, None]), points, weights)


def _interval(
    design: Design, factors: np.ndarray, served: Collection[list[int]], ratios: np.ndarray, series: Clusters, sd: float
) -> tuple[np.ndarray, np.ndarray]:
    """The 95 % interval of each φ, from the doubt about θ that a limited number of series leaves.

    φ is nearly in proportion to the design value of θ, exp(centre − k·sd), where k = αθ·β is how many SDs below its
    centre ln θ lies in the average failure. So ln φ is given the margin m of centre − k·sd, and the ends are

        φ·exp(−m)   and   max(φ, φ∞)·exp(m).

    φ already pays for that doubt, by Student's t. φ∞ does not: it takes θ as lognormal and known exactly, so the
    interval also holds the factor that many series would give. `served` has the load ratios of each φ, all last.
    """
    known_theta = Design(design.members, design.basis, design.centre, sd)
    if_known = np.array([known_theta.factor(at) for at in served])
    k_by_load_ratio = -known_theta.failing_scores(if_known[-1])[:, 0]
    margins = margin_of_fractile(ratios, series, np.array([k_by_load_ratio[at].mean() for at in served]))
    return factors * np.exp(-margins), np.fmax(factors, if_known) * np.exp(margins)


def _following(design: Design, theta: Predictive) -> Design:
    """With each member's own θ. They share the mean of their variances."""
    centre, scale = theta.centre.mean(), np.sqrt((theta.scale**2).mean())
    return Design(design.members.shifted(theta.centre - centre), design.basis, centre, scale, theta.degrees.min())


def calibrate_group(
    sample: Sample,
    method: Method,
    group: str,
    tests: pd.DataFrame,
    inputs: tuple[str, ...],
    settings: Settings,
    doubtful: np.ndarray,
    members: Members | None = None,
) -> list[CalibrationRow]:
    """`tests` are the method's fair predictions in range, and `inputs` the subject's main ones.

    The tested members share the θ of all the tests, and only the lowest β follows a trend of it. Other `members` lie
    elsewhere among the tests, so all their figures follow it.
    """
    basis, positions, ratios = basis_of(settings.calibration), tests["position"].to_numpy(), tests["ratio"].to_numpy()
    series, main = known_series(sample, positions), main_inputs(sample.table, inputs, positions)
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
        span=span_of(main, sample.quantities),
    )
    if series.size < FEWEST_FOR_A_FACTOR:
        return [replace(common, note=_too_few(len(tests), series.size))]
    tested = Members(gather(method, sample.table).at(positions), main, len(tests))
    chosen = members or tested
    if not (found := resistances(method, chosen.inputs, chosen.size, settings.variation)):
        return [replace(common, note=Note("no factor: the formula gives no member a nominal resistance"))]

    (order, designed), model = found, ModelFactor(ratios, series, main)
    theta, own = model.plain, model.of({name: values[order] for name, values in chosen.main.items()}, len(order))
    shared = Design(designed, basis, theta.centre, theta.scale, theta.degrees)
    following = _following(shared, own) if model.names else shared
    design = following if members else shared
    low, high = settings.calibration.load_ratios
    served = {f"{chi:g}": [index] for index, chi in enumerate(LOAD_RATIOS)}
    served[EVERY_RATIO] = [index for index, chi in enumerate(LOAD_RATIOS) if low <= chi <= high]
    factors = np.array([design.factor(indexes) for indexes in served.values()])
    if np.isnan(factors).any():
        return [replace(common, note=Note("no factor: with so few series and such scatter, none reaches the target"))]
    lows, highs = _interval(design, factors, served.values(), ratios, series, own.sd.mean() if members else theta.sd)
    if highs[-1] > WIDEST_INTERVAL * lows[-1]:
        return [replace(common, note=Note(TOO_UNCERTAIN, n=series.size, times=highs[-1] / lows[-1]))]

    common.follows = trends_of(model, sample.quantities)
    heavier = Design(design.members, basis._replace(**HEAVIER_LOAD), design.centre, design.scale, design.degrees)
    of_all = {"factor_heavier_load": heavier.factor(served[EVERY_RATIO])}
    sound = ~doubtful[positions]
    if not members and not sound.all() and (rest := known_series(sample, positions[sound])).size >= FEWEST_FOR_A_FACTOR:
        other = predictive(ratios[sound], rest)
        without = Design(designed, basis, other.centre, other.scale, other.degrees)
        of_all["factor_without_doubtful"] = without.factor(served[EVERY_RATIO])
    at_factor = settings.calibration.factor or factors[-1]
    betas, shares = design.betas(at_factor), _shares(design.failing_scores(factors[-1]))
    least_betas = np.minimum(betas, following.betas(at_factor))
    nominal = _resistance(method, scaled(tested.inputs, nominal_over_mean(settings.variation)), len(tests))
    nominal_share = nominal / _resistance(method, tested.inputs, len(tests))  # Rn over the prediction, for each test
    if members:  # the tail is judged as if the tests had been of these
        ratios = model.ratios_at(own.centre.mean())
        theta = predictive(ratios, series)
    lowest = _lowest(ratios, theta)

    note = together(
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
        figures |= of_all if name == EVERY_RATIO else {}
        rows.append(
            replace(
                common,
                load_ratio=name,
                factor=factor,
                factor_low=factor_low,
                factor_high=factor_high,
                at_factor=at_factor,
                beta=betas[at].mean(),
                beta_min=least_betas[at].min(),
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
    sample: Sample, groups: Groups, subject: Subject, setup: StudySetup, training: list[TrainingRow], far: np.ndarray
) -> Iterator[CalibrationRow]:
    doubtful, abouts = far | sample.flagged("flagged.values"), {about.method: about for about in training}
    for id in sample.by_method if subject.is_resistance else ():
        method, rows = setup.methods[id], []
        for group in Groups(groups.wholes, groups.classes, []).distinct():
            if (tests := dict(in_scope(sample.only(id), group, IN_RANGE)).get(id)) is not None:
                arguments = sample, method, group.name, tests, subject.inputs, setup.settings, doubtful
                rows += setup.memory.rows(method, calibrate_group, *arguments)
        yield from with_cautions(rows, groups, abouts.get(id))


def with_cautions(rows: list[CalibrationRow], groups: Groups, about: TrainingRow | None) -> list[CalibrationRow]:
    """One method's rows: the classes first, and then their pool, with a note where it is unsafe for one of them."""
    if sign := why_no_guide(about):
        kept = ("dataset", "method", "subset", "basis", "load_ratio", "target_beta", "n", "series", "quantity")
        overall = [{name: getattr(row, name) for name in kept} for row in rows if row.load_ratio == EVERY_RATIO]
        return [CalibrationRow(**row, note=Note("no factor: {why}", why=sign)) for row in overall]
    if about and about.flattered != "no":
        rows = with_note(rows, Note("it may be flattered: {why}", why=about.note))
    wholes = {group.name: group.within[0] if group.within else ALL for group in groups.classes}
    factors = {row.subset: row.factor for row in rows if row.load_ratio == EVERY_RATIO and isfinite(row.factor)}
    pooled = [row for row in rows if row.subset not in wholes]
    for row in pooled:
        own = [(factor, name) for name, factor in factors.items() if wholes.get(name) == row.subset]
        if own and factors.get(row.subset, 0) > CLEARLY_HIGHER * min(own)[0]:
            row.note = together(Note(POOLED_TOO_HIGH, factor=min(own)[0], groups=min(own)[1]), row.note)
    return [row for row in rows if row.subset in wholes] + pooled


def _too_few(tests: int, series: int) -> Note:
    if not tests:
        return Note("no factor: no test within its range can judge it")
    if not series:
        return Note("no factor: the series of its tests are unknown")
    return Note(
        "no factor: its tests in range come from {n} series, and a factor needs {least} or more",
        n=series,
        least=FEWEST_FOR_A_FACTOR,
    )
