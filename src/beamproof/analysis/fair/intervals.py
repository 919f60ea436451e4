"""A 90 % interval for each prediction in range: where a test of a new series would lie."""

from collections.abc import Iterator, Mapping
from math import nan

import numpy as np
import pandas as pd

from beamproof.analysis.brief import Brief
from beamproof.analysis.evaluation import OUTSIDE
from beamproof.analysis.fair.rows import ModelFactorRow
from beamproof.analysis.groups import IN_RANGE, Groups, groups_of, in_scope, membership
from beamproof.analysis.sample import Sample, contributors, sample_of
from beamproof.basics.frames import noted
from beamproof.methods.base import Method
from beamproof.reading.dataset import Dataset
from beamproof.statistics.clusters import Clusters, clusters_of
from beamproof.statistics.predictive import FEWEST_SERIES, covered_when_held_out, predictive
from beamproof.study.settings import Settings

FEWEST_SERIES_OF_A_CLASS = 5  # with fewer, the interval comes from the tests of all classes


def known_series(sample: Sample, positions: np.ndarray) -> Clusters:
    """Tests of unknown series count as one group beside named ones, and alone as none."""
    series = sample.table["cluster"][positions]
    return clusters_of(series, "series") if (series >= 0).any() else Clusters(series, 0, "")


def model_factors(sample: Sample, groups: Groups, quantity: str) -> Iterator[ModelFactorRow]:
    covered = {id: np.full(len(sample.specimens), nan) for id in sample.by_method}
    found = []
    for group in Groups(groups.wholes, groups.classes, []).distinct():
        is_whole = group.name in [whole.name for whole in groups.wholes]
        for id, tests in in_scope(sample, group, IN_RANGE):
            positions, ratios = tests["position"].to_numpy(), tests["ratio"].to_numpy()
            series = known_series(sample, positions)
            if series.size >= (FEWEST_SERIES if is_whole else FEWEST_SERIES_OF_A_CLASS):
                found.append((group.name, id, positions, series.size, predictive(ratios, series)))
                covered[id][positions] = covered_when_held_out(ratios, series)  # a class's takes the whole's place
    for name, id, positions, count, theta in found:
        low, high = theta.interval()
        yield ModelFactorRow(
            dataset=sample.name,
            method=id,
            subset=name,
            n=len(positions),
            series=count,
            median=np.exp(theta.centre),
            log_sd=theta.sd,
            degrees_of_freedom=theta.degrees,
            ratio_low=low,
            ratio_high=high,
            coverage=covered[id][positions].mean(),
            quantity=quantity,
        )


def with_intervals(
    dataset: Dataset, predictions: pd.DataFrame, factors: list[ModelFactorRow], brief: Brief
) -> pd.DataFrame:
    """For any dataset, with or without results of its own."""
    low, high = np.full((2, len(predictions)), nan)
    source = np.full(len(predictions), "", dtype=object)
    in_range = predictions["status"].isin(("ok", "lower_bound")) & ~noted(predictions["note"], OUTSIDE)
    specimen = pd.Index(dataset.specimens["row"]).get_indexer(predictions["row"])
    of_method = predictions.groupby("method").indices
    members: dict[str, dict[str, np.ndarray]] = {}
    for row in [row for row in factors if row.method in of_method]:  # the wholes come first, and classes replace them
        if row.quantity not in members:
            members[row.quantity] = membership(dataset, brief.subject(row.quantity, dataset.quantities))
        at = of_method[row.method]
        belongs = members[row.quantity].get(row.subset, np.zeros(len(dataset.specimens), dtype=bool))
        at = at[belongs[specimen[at]] & in_range.to_numpy()[at]]
        low[at], high[at], source[at] = row.ratio_low, row.ratio_high, row.subset
    predicted = predictions["predicted"]
    return predictions.assign(interval_low=low * predicted, interval_high=high * predicted, interval_from=source)


def with_own_intervals(dataset: Dataset, predictions: pd.DataFrame, methods: Mapping[str, Method]) -> pd.DataFrame:
    """From the tests of this table alone. A fitted method gets none, since nothing is held out here."""
    brief, factors = Brief(methods, Settings()), []
    unfitted = predictions[predictions["method"].isin([id for id, method in methods.items() if not method.is_fitted])]
    if dataset.specimens["family"].nunique() >= FEWEST_SERIES:
        for quantity, (part,) in contributors([(dataset, unfitted)]).items():
            sample = sample_of(*part)
            groups = groups_of(sample, brief.subject(quantity, sample.quantities), quantity)
            factors += list(model_factors(sample, groups, quantity))
    return with_intervals(dataset, predictions, factors, brief)
