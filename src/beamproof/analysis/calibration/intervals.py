"""The model factor of each method, and from it a 90 % interval for each prediction in range: where a test of a new
series would lie."""

from collections.abc import Collection, Iterable, Iterator, Mapping
from math import nan
from typing import NamedTuple

import numpy as np
import pandas as pd

from beamproof.analysis.pool.groups import Groups, groups_of, in_range, membership
from beamproof.analysis.pool.pooling import Parts, Pool
from beamproof.analysis.pool.sample import Sample, main_inputs
from beamproof.analysis.pool.tested import tested_in
from beamproof.analysis.prediction.evaluation import OUTSIDE, joined
from beamproof.analysis.study_setup import StudySetup
from beamproof.analysis.tables.verdict_rows import ModelFactorRow
from beamproof.analysis.verdicts.having_seen import has_seen_them, training_of
from beamproof.basics.frames import noted
from beamproof.basics.notes import Note, Text, later, listing, together
from beamproof.methods.base import Method
from beamproof.reading.dataset import Dataset, as_arrays
from beamproof.statistics.clusters import Clusters, clusters_of
from beamproof.statistics.model_factor import ModelFactor, followed
from beamproof.statistics.predictive import FEWEST_SERIES
from beamproof.statistics.trends import trends
from beamproof.study.settings import Settings
from beamproof.vocabulary.quantity import Quantity
from beamproof.vocabulary.table import Table

FEWEST_SERIES_OF_A_CLASS = 5  # with fewer, the interval comes from the tests of all classes
UNLIKE = later("no interval: it lies far beyond the tests in {quantities}")
BEYOND = 1.25  # a member is unlike the tests if an input passes theirs by this factor


def known_series(sample: Sample, positions: np.ndarray) -> Clusters:
    """Tests of unknown series count as one group beside named ones, and alone as none."""
    series = sample.table["cluster"][positions]
    return clusters_of(series, "series") if (series >= 0).any() else Clusters(series, 0, "")


def beyond(members: Table, tests: Table, by: float = BEYOND) -> dict[str, np.ndarray]:
    """For each input, the members that pass the span of the tests by this factor."""
    known = {name: values for name, values in tests.items() if values.dtype.kind == "f" and np.isfinite(values).any()}
    ends = {name: (np.nanmin(values), np.nanmax(values)) for name, values in known.items() if name in members}
    return {
        name: (members[name] < min(low / by, low * by)) | (members[name] > max(high * by, high / by))
        for name, (low, high) in ends.items()
    }


def span_of(tests: Table, quantities: Mapping[str, Quantity]) -> Text:
    spans = []
    for name, values in tests.items():
        if (values != 0).any() and np.isfinite(values).any():
            low, high = (float(f"{end(values) / quantities[name].scale:.3g}") for end in (np.nanmin, np.nanmax))
            unit = f" {quantities[name].unit}".removesuffix(" -")
            spans.append(Note("{quantity} {low:g} to {high:g}{unit}", quantity=name, low=low, high=high, unit=unit))
    return listing(spans)


class Theta(NamedTuple):
    method: str
    quantity: str
    group: str
    positions: np.ndarray
    inputs: Table  # the main ones, of its tests
    factor: ModelFactor


def model_factor(sample: Sample, tests: pd.DataFrame, names: Iterable[str], also: Collection[str] = ()) -> ModelFactor:
    """Of one method's predictions. It follows their clear trends, and these inputs too."""
    positions, ratios = tests["position"].to_numpy(), tests["ratio"].to_numpy()
    inputs = main_inputs(sample.table, names, positions)
    found = trends(ratios, inputs, *sample.groups(positions))
    return ModelFactor(ratios, known_series(sample, positions), inputs, followed(found, also))


def thetas(sample: Sample, groups: Groups, names: Iterable[str], without: Collection[str] = ()) -> Iterator[Theta]:
    """Those of all tests come first. Then come those of the classes, which also follow the trends of all tests."""
    of_all: dict[tuple[str, str], Collection[str]] = {}
    for group in groups.main:
        for id, tests in in_range(sample, group).items():
            positions = tests["position"].to_numpy()
            fewest = FEWEST_SERIES if group.name == group.whole else FEWEST_SERIES_OF_A_CLASS
            if known_series(sample, positions).size >= fewest and id not in without:
                factor = model_factor(sample, tests, names, of_all.get((id, group.whole), ()))
                of_all[id, group.name] = factor.follows
                inputs = main_inputs(sample.table, names, positions)
                yield Theta(id, tests["quantity"].iloc[0], group.name, positions, inputs, factor)


def trends_of(factor: ModelFactor, quantities: Mapping[str, Quantity]) -> Text:
    """As the factors that θ is in proportion to."""
    return listing(
        [
            Note("{quantity}^{slope:.2f}", quantity=name, slope=trend.slope)
            if trend.axis.is_logarithmic
            else Note("exp({slope:.3g}·{quantity})", quantity=name, slope=trend.slope * quantities[name].scale)
            for name, trend in factor.follows.items()
        ]
    )


def model_factor_rows(sample: Sample, found: list[Theta]) -> Iterator[ModelFactorRow]:
    covered = {id: np.full(len(sample.specimens), nan) for id in sample.by_method}
    for theta in found:  # a class's takes the place of the whole's
        low, high = theta.factor.held_out().interval()
        covered[theta.method][theta.positions] = (theta.factor.ratios >= low) & (theta.factor.ratios <= high)
    for theta in found:
        plain = theta.factor.plain
        yield ModelFactorRow(
            dataset=sample.name,
            method=theta.method,
            subset=theta.group,
            n=sample.count(theta.positions, theta.quantity),
            series=theta.factor.series.size,
            median=np.exp(plain.centre),
            log_sd=plain.sd,
            degrees_of_freedom=plain.degrees,
            ratio_low=plain.interval()[0],
            ratio_high=plain.interval()[1],
            coverage=covered[theta.method][theta.positions].mean(),
            quantity=theta.quantity,
            follows=trends_of(theta.factor, sample.quantities),
            span=span_of(theta.inputs, sample.quantities),
        )


def with_intervals(dataset: Dataset, predictions: pd.DataFrame, found: list[Theta], setup: StudySetup) -> pd.DataFrame:
    """For any dataset, with or without results of its own."""
    low, high = np.full((2, len(predictions)), nan)
    source, unlike = np.full((2, len(predictions)), "", dtype=object)
    is_inside = predictions["status"].isin(("ok", "lower_bound")).to_numpy() & ~noted(predictions["note"], OUTSIDE)
    specimen = pd.Index(dataset.specimens["row"]).get_indexer(predictions["row"])
    of_method, table = predictions.groupby("method").indices, as_arrays(dataset.specimens)
    found = [theta for theta in found if theta.method in of_method and theta.quantity in dataset.quantities]
    subjects = {quantity: setup.subject(quantity, dataset.quantities) for quantity in {one.quantity for one in found}}
    members = {quantity: membership(dataset, subject) for quantity, subject in subjects.items()}
    for theta in found:
        at = of_method[theta.method]
        belongs = members[theta.quantity].get(theta.group, np.zeros(len(dataset.specimens), dtype=bool))
        at = at[belongs[specimen[at]] & is_inside[at]]
        inputs = main_inputs(table, subjects[theta.quantity].inputs, specimen[at])
        (low[at], high[at]), source[at] = theta.factor.of(inputs, len(at)).interval(), theta.group
        unlike[at] = joined(beyond(inputs, theta.inputs), len(at), UNLIKE, "quantities")
    low[unlike != ""], high[unlike != ""], source[unlike != ""] = nan, nan, ""
    return predictions.assign(
        note=pd.Series(list(map(together, predictions["note"], unlike)), predictions.index, dtype=object),
        interval_low=low * predictions["predicted"],
        interval_high=high * predictions["predicted"],
        interval_from=source,
    )


def with_own_intervals(pool: Pool, evaluated: Parts, methods: Mapping[str, Method]) -> pd.DataFrame:
    """From the tests of this pool alone. A fitted method gets none, since nothing is held out here."""
    setup, found = StudySetup(methods, Settings()), list[Theta]()
    ids = [id for id, method in methods.items() if not method.is_fitted]
    unfitted = [(dataset, predictions[predictions["method"].isin(ids)]) for dataset, predictions in evaluated]
    if pool.specimens["family"].nunique() >= FEWEST_SERIES:
        for quantity, tested in tested_in({methods[id].predicts: pool for id in ids}, unfitted).items():
            sample, training = tested.published, training_of(tested, setup, {}, {})
            subject = setup.subject(quantity, sample.quantities)
            found += thetas(sample, groups_of(sample, subject, quantity), subject.inputs, has_seen_them(training))
    return pd.concat([with_intervals(*part, found, setup) for part in evaluated], ignore_index=True)
