"""The resistance factor φ that gives members designed with a method their target reliability.

A member is designed by φ·Rn = γG·Gk + γQ·Qk, where Rn is the method at nominal strengths. It fails if θ·R < G + Q,
where R is the method at the real strengths and sizes, and the model factor θ is measured/predicted in a new series.
φ makes Σ(β − target)² least, over the members and the load ratios. docs/calibration.md has the assumptions.
"""

from collections.abc import Collection, Iterator
from dataclasses import replace
from math import isfinite
from typing import NamedTuple

import numpy as np
import pandas as pd

from beamproof.analysis.calibration.intervals import known_series, main_inputs, span_of, trends_of
from beamproof.analysis.calibration.members import Members, nominal_over_predicted, resistances
from beamproof.analysis.calibration.tail import below_design, has_heavy_tail, lowest_test
from beamproof.analysis.cautions import about_wild_tests, with_note
from beamproof.analysis.pool.groups import ALL, IN_RANGE, Groups, in_scope
from beamproof.analysis.pool.sample import Sample
from beamproof.analysis.prediction.evaluation import gather
from beamproof.analysis.study_setup import StudySetup, basis_of
from beamproof.analysis.tables.verdict_rows import CalibrationRow, TrainingRow
from beamproof.analysis.tables.words import EVERY_RATIO, FEWEST_FOR_A_FACTOR, HEAVY_TAIL, UNDEFINED
from beamproof.analysis.verdicts.having_seen import why_no_guide
from beamproof.basics.notes import Note, Text, later, together
from beamproof.methods.base import Method
from beamproof.statistics.bases import LOAD_RATIOS, Basis
from beamproof.statistics.clusters import Clusters
from beamproof.statistics.model_factor import ModelFactor
from beamproof.statistics.predictive import Predictive, margin_of_fractile, predictive
from beamproof.statistics.reliability import Design, Resistances
from beamproof.study.settings import Settings
from beamproof.vocabulary.subjects import Subject
from beamproof.vocabulary.units import unit_or_own

SOURCES = ("model", "concrete", "steel", "size", "load")
FEW_DEGREES = 15
WIDEST_INTERVAL = 20  # its upper end over its lower
CLEARLY_HIGHER = 1.05
HEAVIER_LOAD = {"Q_mean": 1.10, "Q_cov": 0.20}  # TNO's imposed load over 50 years
POOLED_TOO_HIGH = later("too high for the class {groups}, whose own factor is {factor:.2f}")
TOO_UNCERTAIN = later("no factor: these {n} series fix it only to within a factor of {times:.0f}")
FEW_SERIES = Note("few series lower the factor; more would probably raise it")
NO_FAILURE = Note("it comes before failure, so this target is too high for it")
Served = dict[str, list[int]]  # for each φ, its places among the LOAD_RATIOS; that for all comes last


class Factor(NamedTuple):
    value: float
    low: float  # the ends of its 95 % interval
    high: float


class NoFactor(Exception):
    """With the note that says why."""


class Designs(NamedTuple):
    """The tested members share the θ of all the tests, and only the lowest β follows a trend of it. Other members lie
    elsewhere among the tests, so all their figures follow it."""

    main: Design
    following_trends: Design
    model: ModelFactor
    own_theta: Predictive  # of each member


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
    """A row for each load ratio, and one for all. `tests` are the method's fair predictions in range, and `inputs`
    the subject's main ones. Without `members`, the tested ones are designed."""
    positions, ratios = tests["position"].to_numpy(), tests["ratio"].to_numpy()
    series, served = known_series(sample, positions), _load_ratios_served(settings)
    tested = Members(
        gather(method, sample.table).at(positions), main_inputs(sample.table, inputs, positions), len(tests)
    )
    row = CalibrationRow(
        dataset=sample.name,
        method=method.id,
        subset=group,
        basis=settings.calibration.basis,
        load_ratio=EVERY_RATIO,
        target_beta=basis_of(settings.calibration).target_beta,
        n=len(tests),
        series=series.size,
        quantity=method.predicts,
        span=span_of(tested.main, sample.quantities),
    )
    try:
        designs = _designs(method, ratios, series, tested, members, settings)
        sd = designs.own_theta.sd.mean() if members else designs.model.plain.sd
        factors = _factors(designs.main, served, ratios, series, sd)
    except NoFactor as refusal:
        return [replace(row, note=refusal.args[0])]

    theta = designs.model.plain
    if members:  # the tail is judged as if the tests had been of these
        ratios = designs.model.ratios_at(designs.own_theta.centre.mean())
        theta = predictive(ratios, series)
    overall, nominal_share = factors[EVERY_RATIO].value, nominal_over_predicted(method, tested, settings.variation)
    note = together(
        FEW_SERIES if theta.degrees < FEW_DEGREES else "",
        HEAVY_TAIL if has_heavy_tail(ratios, theta, overall * nominal_share) else "",
        NO_FAILURE if sample.quantities[method.predicts].kind.is_before_failure else "",
        about_wild_tests(sample, positions, ratios),
        UNDEFINED if designs.main.members.undefined > 1e-7 else "",
        _not_scattering(method, sample),
    )
    row = replace(row, follows=trends_of(designs.model, sample.quantities), note=note, **lowest_test(ratios, theta))

    rows = list(_by_load_ratio(row, designs, factors, served, settings.calibration.factor or overall))
    for one in rows:
        one.design_over_tested = np.nanmean(one.factor * nominal_share / ratios)
        one.n_below, one.n_expected = below_design(ratios, theta, one.factor * nominal_share)
    rows[-1].factor_heavier_load = _under_a_heavier_load(designs.main).factor(served[EVERY_RATIO])
    sound = ~doubtful[positions]
    if not members and not sound.all() and (rest := known_series(sample, positions[sound])).size >= FEWEST_FOR_A_FACTOR:
        without = _design(designs.main.members, designs.main.basis, predictive(ratios[sound], rest))
        rows[-1].factor_without_doubtful = without.factor(served[EVERY_RATIO])
    return rows


def _load_ratios_served(settings: Settings) -> Served:
    low, high = settings.calibration.load_ratios
    each = {f"{chi:g}": [index] for index, chi in enumerate(LOAD_RATIOS)}
    return each | {EVERY_RATIO: [index for index, chi in enumerate(LOAD_RATIOS) if low <= chi <= high]}


def _design(members: Resistances, basis: Basis, theta: Predictive) -> Design:
    return Design(members, basis, theta.centre, theta.scale, theta.degrees)


def _under_a_heavier_load(design: Design) -> Design:
    return Design(design.members, design.basis._replace(**HEAVIER_LOAD), design.centre, design.scale, design.degrees)


def _designs(
    method: Method, ratios: np.ndarray, series: Clusters, tested: Members, members: Members | None, settings: Settings
) -> Designs:
    if series.size < FEWEST_FOR_A_FACTOR:
        raise NoFactor(_too_few(len(ratios), series.size))
    chosen = members or tested
    if not (found := resistances(method, chosen.inputs, chosen.size, settings.variation)):
        raise NoFactor(Note("no factor: the formula gives no member a nominal resistance"))
    order, designed = found
    model = ModelFactor(ratios, series, tested.main)
    own_theta = model.of({name: values[order] for name, values in chosen.main.items()}, len(order))
    shared = _design(designed, basis_of(settings.calibration), model.plain)
    following = _following(shared, own_theta) if model.names else shared
    return Designs(following if members else shared, following, model, own_theta)


def _factors(design: Design, served: Served, ratios: np.ndarray, series: Clusters, sd: float) -> dict[str, Factor]:
    values = np.array([design.factor(indexes) for indexes in served.values()])
    if np.isnan(values).any():
        raise NoFactor(Note("no factor: with so few series and such scatter, none reaches the target"))
    lows, highs = _interval(design, values, served.values(), ratios, series, sd)
    if highs[-1] > WIDEST_INTERVAL * lows[-1]:
        raise NoFactor(Note(TOO_UNCERTAIN, n=series.size, times=highs[-1] / lows[-1]))
    return dict(zip(served, map(Factor, values, lows, highs), strict=True))


def _by_load_ratio(
    row: CalibrationRow, designs: Designs, factors: dict[str, Factor], served: Served, at_factor: float
) -> Iterator[CalibrationRow]:
    """Each factor, the members' β at `at_factor`, and what their failures come from."""
    betas = designs.main.betas(at_factor)
    least_betas = np.minimum(betas, designs.following_trends.betas(at_factor))
    shares = _shares(designs.main.failing_scores(factors[EVERY_RATIO].value))
    for name, at in served.items():
        by_source = dict(zip(SOURCES, shares[at].mean(axis=0), strict=True))
        yield replace(
            row,
            load_ratio=name,
            factor=factors[name].value,
            factor_low=factors[name].low,
            factor_high=factors[name].high,
            at_factor=at_factor,
            beta=betas[at].mean(),
            beta_min=least_betas[at].min(),
            governs=max(by_source, key=by_source.__getitem__),
            **{f"share_{source}": share for source, share in by_source.items()},
        )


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


def _not_scattering(method: Method, sample: Sample) -> Text:
    """A stress that the user declared may be a strength, but no setting says how it scatters."""
    taken = [sample.quantities[name] for name in method.inputs if name in sample.quantities]
    names = [one.name for one in taken if one.declared and unit_or_own(one.unit).dimension == "stress"]
    return Note("{quantities}: taken as exact, and as its own nominal value", quantities=names) if names else ""


def _shares(scores: np.ndarray) -> np.ndarray:
    """Each source's share in the failures, like FORM's α²: its squared score over the sum of all."""
    model, concrete, steel, width, depth, load = (scores**2).T
    squares = np.column_stack([model, concrete, steel, width + depth, load])
    return np.asarray(squares / squares.sum(axis=1, keepdims=True))


def calibrate_sample(
    sample: Sample, groups: Groups, subject: Subject, setup: StudySetup, training: list[TrainingRow], far: np.ndarray
) -> Iterator[CalibrationRow]:
    doubtful, abouts = far | sample.flagged("flagged.values"), {about.method: about for about in training}
    for id in [id for id in sample.by_method if sample.quantities[setup.methods[id].predicts].kind.is_resistance]:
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
    wholes = {group.name: ALL if group.name == group.whole else group.whole for group in groups.classes}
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
