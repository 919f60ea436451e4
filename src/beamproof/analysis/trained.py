"""Learners, and formulas that are to be fitted: each is trained when it is used, and is never stored."""

from collections.abc import Callable, Mapping, Sequence
from functools import cache

from beamproof.analysis.learners.training import learned, with_its_scale
from beamproof.analysis.pool.pooling import pool_of
from beamproof.analysis.pool.study_pools import Pools, pools_of
from beamproof.analysis.refit.formulas import fitted
from beamproof.basics.errors import InputError
from beamproof.methods import catalogue
from beamproof.methods.base import Method
from beamproof.reading.dataset import Dataset
from beamproof.screening.screen import read_dataset
from beamproof.study.folder import Study


def with_inputs_known(chosen: Mapping[str, Method], study: Study | None) -> dict[str, Method]:
    """Enough to tell which tests each could predict, without training it."""
    known = (study.all_methods if study else catalogue.built_in()) | dict(chosen)
    return {id: with_its_scale(one, known) if one.learning and one.is_untrained else one for id, one in chosen.items()}


def pools_for(chosen: Mapping[str, Method], study: Study | None, datasets: Sequence[Dataset]) -> Pools:
    """Those that a run would have for these methods' results, with them among its chosen ones."""
    results = {method.predicts for method in chosen.values()}
    rivals = {id: one for id, one in (study.methods if study else {}).items() if one.predicts in results}
    return pools_of(datasets, with_inputs_known(rivals | dict(chosen), study).values())


def with_trained(
    chosen: Mapping[str, Method],
    study: Study | None,
    at_hand: Sequence[Dataset] = (),
    of_the_run: Callable[[], Pools] | None = None,
) -> dict[str, Method]:
    """A formula is fitted to the study's tests, and without a study to those at hand."""

    @cache
    def datasets() -> Sequence[Dataset]:
        return [read_dataset(path) for path in study.tables().values()] if study else at_hand

    pools = of_the_run or cache(lambda: pools_for(chosen, study, datasets()))

    def trained(method: Method) -> Method:
        if method.learning:
            return learned(method, study, at_hand)
        if method.predicts in pools():
            return fitted(method, pools()[method.predicts])
        if not datasets():
            raise InputError(f"{method.id} is to be fitted, and there are no tests. Give a study that has some.")
        return fitted(method, pool_of(datasets()))  # which says what they lack

    return {id: trained(one) if one.is_untrained else one for id, one in with_inputs_known(chosen, study).items()}
