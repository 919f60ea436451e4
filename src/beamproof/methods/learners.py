"""A method that is trained, not written. analysis/fitting trains it."""

from collections.abc import Sequence
from importlib.util import find_spec
from typing import Any

from beamproof.basics.backslashes import as_typed
from beamproof.basics.errors import InputError
from beamproof.methods.base import DEFINED, Method, check_id
from beamproof.methods.origin import TRAINED, Learner, Origin
from beamproof.vocabulary.table import Rule, parameters

INSTALL = 'Install scikit-learn with: pip install scikit-learn. It is beamproof\'s extra "ml".'


def learner(
    id: str,
    estimator: Any,
    *,
    predicts: str,
    inputs: Sequence[str],
    fitted_to: str,
    scale: Rule | str | Method | None = None,
    label: str | None = None,
) -> Method:
    """Make a method of an estimator that learns ln(result/scale) from tests.

    It is trained when it is used, and is never stored. A test of a series that it was trained on is predicted by a
    copy trained without that series. Its range is that of its training inputs.

    Args:
        id: subject.name, as in "shear.boosted".
        estimator: anything with scikit-learn's `fit` and `predict`. It is cloned, and a `random_state` that is not
            set takes the study's seed. It gets an array with a column for each input, in N, mm and MPa; or, if it
            cannot take that, a DataFrame with the inputs' names. A splitter by groups gets the test series.
        predicts: the measured quantity, such as "V_test".
        inputs: the quantities that it learns from. One of text becomes a column of 0 and 1 for each of its values.
        fitted_to: the dataset to train on, or several with commas between. Outside a study, that is the name of the
            table that is evaluated, or the path of a file.
        scale: what the result is divided by: a function of quantities, such as `lambda b, d: b * d`, or the id of a
            method, which the model then corrects. By default 1.
        label: its name in the report. By default the id.

    Returns:
        The method, to pass to `evaluate`, `calibrate` or `predict`. In a study's method file the call is enough.
    """
    check_id(id)
    if not find_spec("sklearn"):
        raise InputError(f"{id} is a learner. {INSTALL}")
    # Some estimators, such as a stack, offer `predict` only once they are trained.
    can_predict = hasattr(estimator, "predict") or hasattr(type(estimator), "predict")
    if isinstance(estimator, type) or not (hasattr(estimator, "fit") and can_predict):
        raise InputError(f"{id}: give an estimator with fit and predict, such as Ridge(), with its brackets.")
    if isinstance(inputs, str) or not inputs:
        raise InputError(f'{id}: give its inputs as a list of quantities, such as ["b", "d", "fc_cyl"].')
    if not (isinstance(fitted_to, str) and fitted_to):
        raise InputError(f'{id}: name the dataset to train on, as in fitted_to="megahed2024".')
    if not (scale is None or isinstance(scale, str) or callable(scale)):
        raise InputError(f"{id}: its scale is a function of quantities, such as lambda b, d: b * d, or a method's id.")

    def untrained(*_: Any) -> None:
        raise InputError(f"{id} is trained when it is used. Pass it to evaluate or predict, or get it from its study.")

    features = tuple(dict.fromkeys(inputs))
    of_scale = () if scale is None or isinstance(scale, str | Method) else parameters(scale)
    made = Method(
        id=id,
        function=untrained,
        predicts=predicts,
        inputs=tuple(dict.fromkeys([*features, *of_scale])),
        coefficients={},
        origin=Origin(TRAINED, fitted_to, learner=Learner(estimator, features, scale)),
        label=as_typed(label or ""),
    )
    DEFINED.append(made)
    return made
