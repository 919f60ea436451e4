"""A study's pooled tests outside a run. They are worked out anew, so they never depend on an earlier one."""

from collections.abc import Sequence

import pandas as pd

from beamproof.analysis.fitting.trained import learners_pool, pools_for, with_inputs_known
from beamproof.analysis.pool.pooling import Pool
from beamproof.analysis.pool.study_pools import each_test_once, pools_of
from beamproof.basics.errors import InputError
from beamproof.methods.base import Method
from beamproof.reading.dataset import Dataset
from beamproof.screening.screen import read_dataset
from beamproof.study.folder import Study


def datasets_of(study: Study) -> list[Dataset]:
    study.require().check()
    return [read_dataset(path) for path in study.tables().values()]


def whole_pool(study: Study, datasets: Sequence[Dataset]) -> pd.DataFrame:
    methods = with_inputs_known(study.methods, study)
    return each_test_once(datasets, pools_of(datasets, methods.values()), methods)


def pool_for(method: Method, study: Study, datasets: Sequence[Dataset]) -> Pool:
    """The one that a run would have, with this method among the chosen ones. A learner that is yet to be trained has
    the tables that it names."""
    if method.origin.learner and method.is_untrained:
        return learners_pool(method, study, datasets)
    pools = pools_for({method.id: method}, study, datasets)
    if not pools:
        raise InputError(
            f"The study has no test with a measured {method.predicts} and the inputs of {method.id}. Add some with "
            "'beamproof add', or name a file."
        )
    return pools[method.predicts]
