"""All analyses of a sample."""

import pandas as pd

from beamproof.analysis.brief import Brief
from beamproof.analysis.compare import compare_methods
from beamproof.analysis.refit import refit, refit_all
from beamproof.analysis.sample import Sample, pool
from beamproof.analysis.tables import Row, Tables, tabulate
from beamproof.analysis.targets import method_target
from beamproof.reading.dataset import Dataset
from beamproof.study.folder import POOL

Parts = list[tuple[Dataset, pd.DataFrame]]


def compare_sample(sample: Sample, brief: Brief) -> Tables:
    added = [row for extra in brief.extras for statistic in extra.statistics for row in statistic(sample)]
    return tabulate([*compare_methods(sample, brief), *added])


def analyse_sample(sample: Sample, brief: Brief) -> Tables:
    return compare_sample(sample, brief) | tabulate(refit_all(sample, brief))


def compare_pool(parts: Parts, brief: Brief) -> Tables:
    """The pool of one dataset is that dataset, which has its comparison already."""
    if len(parts) == 1:
        return {}
    sample, repeats = pool(parts)
    return compare_sample(sample, brief) | {"screening": repeats}


def refit_pool(parts: Parts, brief: Brief) -> Tables:
    """For the pool of one dataset, only the refits that ask for the pool by name are left to do."""
    sample, _ = pool(parts)
    if len(parts) > 1:
        return tabulate(refit_all(sample, brief))
    rows: list[Row] = []
    for request in brief.settings.fits:
        if POOL in request.datasets and request.method in sample.by_method:
            rows += refit(
                sample, method_target(sample, brief.methods[request.method], request), request, brief.settings.seed
            )
    return tabulate(rows)
