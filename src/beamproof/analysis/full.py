"""All analyses of a sample."""

from beamproof.analysis.brief import Brief
from beamproof.analysis.compare import compare_methods
from beamproof.analysis.refitting import jobs, leave_each_database_out, refit_all, refit_method
from beamproof.analysis.sample import Parts, Sample, pool
from beamproof.analysis.tables import Row, Tables, tabulate
from beamproof.study.folder import POOL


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
        return tabulate([*refit_all(sample, brief), *leave_each_database_out(sample, parts, brief)])
    rows: list[Row] = []
    for request in brief.settings.fits:
        if POOL in request.datasets and request.method in sample.by_method:
            for job in jobs(sample, brief, request):
                rows += refit_method(sample, job, brief.settings.seed)
    return tabulate(rows)
