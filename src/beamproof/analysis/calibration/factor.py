"""The resistance factors of a method as rows: for each group and load ratio, with what must be said beside them."""

from collections.abc import Iterator
from dataclasses import replace
from math import isfinite

import numpy as np
import pandas as pd

from beamproof.analysis.calibration.intervals import Theta, known_series, model_factor, span_of, trends_of
from beamproof.analysis.calibration.members import Members, nominal, nominal_over_predicted
from beamproof.analysis.calibration.safety import Safety
from beamproof.analysis.calibration.tail import below_design, has_heavy_tail, lowest_test
from beamproof.analysis.cautions import about_wild_tests, with_note
from beamproof.analysis.pool.groups import ALL, Groups, in_range
from beamproof.analysis.pool.sample import Sample, main_inputs
from beamproof.analysis.prediction.evaluation import gather
from beamproof.analysis.study_setup import basis_of
from beamproof.analysis.tables.verdict_rows import CalibrationRow, TrainingRow
from beamproof.analysis.tables.words import EVERY_RATIO, FEWEST_FOR_A_FACTOR, HEAVY_TAIL, LOWERED, TOLERANCE, UNDEFINED
from beamproof.analysis.verdicts.having_seen import why_no_guide
from beamproof.basics.notes import Note, Text, later, together
from beamproof.methods.base import Method
from beamproof.statistics.bases import LOAD_RATIOS
from beamproof.statistics.model_factor import ModelFactor
from beamproof.statistics.predictive import predictive
from beamproof.study.settings import Settings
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


def calibrate_method(
    sample: Sample,
    method: Method,
    groups: Groups,
    inputs: tuple[str, ...],
    thetas: list[Theta],
    about: TrainingRow | None,
    settings: Settings,
    doubtful: np.ndarray | None,
) -> list[CalibrationRow]:
    rows, factors = [], {theta.group: theta.factor for theta in thetas}
    for group in groups.main:
        if (tests := in_range(sample, group).get(method.id)) is not None:
            rows += calibrate_group(
                sample, method, group.name, tests, inputs, factors.get(group.name), settings, doubtful
            )
    return with_cautions(rows, groups, about)


def calibrate_group(
    sample: Sample,
    method: Method,
    group: str,
    tests: pd.DataFrame,
    inputs: tuple[str, ...],
    theta: ModelFactor | None,
    settings: Settings,
    doubtful: np.ndarray | None,
    members: Members | None = None,
) -> list[CalibrationRow]:
    """A row for each load ratio, and one for all. `tests` are the method's fair predictions in range, and `inputs`
    the subject's main ones. Without `members`, the tested ones are designed. Without `doubtful`, no variant is made."""
    positions, basis = tests["position"].to_numpy(), basis_of(settings.calibration)
    main, names = main_inputs(sample.table, inputs, positions), sample.table["specimen"][positions]
    if len(set(sample.table["dataset"][positions])) > 1:
        names = names + " (" + sample.table["dataset"][positions] + ")"
    tested = Members(gather(method, sample.table).at(positions), main, names)
    row = CalibrationRow(
        dataset=sample.name,
        method=method.id,
        subset=group,
        basis=settings.calibration.basis,
        load_ratio=EVERY_RATIO,
        target_beta=basis.target_beta,
        n=len(tests),
        series=known_series(sample, positions).size,
        quantity=method.predicts,
        span=span_of(tested.main, sample.quantities),
    )
    if not theta or row.series < FEWEST_FOR_A_FACTOR:
        return [replace(row, note=_too_few(row.n, row.series))]
    designed = np.flatnonzero(np.isfinite(nominal(method, members or tested, settings.variation)))
    if not len(designed):
        return [replace(row, note=Note("no factor: the formula gives no member a nominal resistance"))]
    safety = Safety(method, theta, (members or tested).at(designed), not members, basis, settings.variation)
    rows = list(_by_load_ratio(replace(row, follows=trends_of(theta, sample.quantities)), safety, settings))
    overall, served = rows[-1], _load_ratios_served(settings)[EVERY_RATIO]
    if not all(isfinite(one.factor) for one in rows):
        return [replace(row, note=Note("no factor: with so few series and such scatter, none reaches the target"))]
    if overall.factor_high > WIDEST_INTERVAL * overall.factor_low:
        return [replace(row, note=Note(TOO_UNCERTAIN, n=row.series, times=overall.factor_high / overall.factor_low))]

    # For other members, the tail is judged as if the tests had been of those.
    ratios = theta.ratios_at(safety.average.centre) if members else theta.ratios
    plain, nominal_share = predictive(ratios, theta.series), nominal_over_predicted(method, tested, settings.variation)
    note = together(
        FEW_SERIES if plain.degrees < FEW_DEGREES else "",
        HEAVY_TAIL if has_heavy_tail(ratios, plain, overall.factor * nominal_share) else "",
        NO_FAILURE if sample.quantities[method.predicts].kind.is_before_failure else "",
        about_wild_tests(sample, positions, ratios),
        UNDEFINED if safety.average.members.undefined > 1e-7 else "",
        _not_scattering(method, sample),
    )
    rows = [replace(one, note=together(one.note, note), **lowest_test(ratios, plain)) for one in rows]
    for one in rows:
        one.design_over_tested = np.nanmean(one.factor * nominal_share / ratios)
        one.n_below, one.n_expected = below_design(ratios, plain, one.factor * nominal_share)
    if doubtful is not None:
        rows[-1].factor_heavier_load = replace(safety, basis=basis._replace(**HEAVIER_LOAD)).factor(served)
        sound = ~doubtful[positions]
        if not (members or sound.all()) and known_series(sample, positions[sound]).size >= FEWEST_FOR_A_FACTOR:
            without = model_factor(sample, tests[sound], inputs, theta.follows)
            others = tested.at(designed[sound[designed]])
            rows[-1].factor_without_doubtful = replace(safety, theta=without, members=others).factor(served)
    return rows


def _load_ratios_served(settings: Settings) -> dict[str, list[int]]:
    """For each φ, its places among the LOAD_RATIOS. That for all comes last."""
    low, high = settings.calibration.load_ratios
    each = {f"{chi:g}": [index] for index, chi in enumerate(LOAD_RATIOS)}
    return each | {EVERY_RATIO: [index for index, chi in enumerate(LOAD_RATIOS) if low <= chi <= high]}


def _by_load_ratio(row: CalibrationRow, safety: Safety, settings: Settings) -> Iterator[CalibrationRow]:
    """Each factor, the members' β at the one for all or at the user's, and what their failures come from."""
    served = _load_ratios_served(settings)
    factors = {name: safety.factor(at) for name, at in served.items()}
    if not isfinite(factors[EVERY_RATIO]):
        yield row
        return
    at_factor = settings.calibration.factor or factors[EVERY_RATIO]
    betas, least_betas = safety.average.betas(at_factor), safety.worst.betas(at_factor)
    shares = _shares(safety.average.failing_scores(factors[EVERY_RATIO]))
    for (name, at), low, high in zip(served.items(), *safety.interval(list(served.values())), strict=True):
        by_source, on_average = dict(zip(SOURCES, shares[at].mean(axis=0), strict=True)), safety.average.factor(at)
        worst = safety.weakest.names[least_betas[at].min(axis=0).argmin()]
        lowered = Note(LOWERED, factor=on_average, gap=TOLERANCE, specimen=worst)
        yield replace(
            row,
            load_ratio=name,
            factor=factors[name],
            factor_low=factors[name] * low,
            factor_high=factors[name] * high,
            factor_on_average=on_average,
            at_factor=at_factor,
            beta=betas[at].mean(),
            beta_min=least_betas[at].min(),
            governs=max(by_source, key=by_source.__getitem__),
            note=lowered if factors[name] < on_average else "",
            **{f"share_{source}": share for source, share in by_source.items()},
        )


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
