"""All analyses of a sample."""

from beamproof.analysis.comparison.summaries import compare_methods
from beamproof.analysis.pool.sample import Parts, Sample, pool
from beamproof.analysis.refit.jobs import jobs, leave_each_database_out, refit_all, refit_method
from beamproof.analysis.study_setup import StudySetup
from beamproof.analysis.tables.storing import Row, Tables, tabulate
from beamproof.study.folder import POOL


def compare_sample(sample: Sample, setup: StudySetup) -> Tables:
    added = [row for extra in setup.extras for statistic in extra.statistics for row in statistic(sample)]
    return tabulate([*compare_methods(sample, setup), *added])


def analyse_sample(sample: Sample, setup: StudySetup) -> Tables:
    return compare_sample(sample, setup) | tabulate(refit_all(sample, setup))


def compare_pool(parts: Parts, setup: StudySetup) -> Tables:
    """The pool of one dataset is that dataset, which has its comparison already."""
    if len(parts) == 1:
        return {}
    sample, repeats = pool(parts)
    return compare_sample(sample, setup) | {"screening": repeats}


def refit_pool(parts: Parts, setup: StudySetup) -> Tables:
    """For the pool of one dataset, only the refits that ask for the pool by name are left to do."""
    sample, _ = pool(parts)
    if len(parts) > 1:
        return tabulate([*refit_all(sample, setup), *leave_each_database_out(sample, parts, setup)])
    rows: list[Row] = []
    for request in setup.settings.fits:
        if POOL in request.datasets and request.method in sample.by_method:
            for job in jobs(sample, setup, request):
                rows += refit_method(sample, job, setup.settings.seed)
    return tabulate(rows)
