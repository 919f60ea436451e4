"""The built-in methods, and choosing among methods by id."""

import pkgutil
from collections.abc import Mapping, Sequence
from fnmatch import fnmatchcase
from functools import cache
from importlib import import_module

from beamproof import methods
from beamproof.basics.errors import InputError, suggestion
from beamproof.methods.base import Method
from beamproof.methods.origin import INDEPENDENT


@cache
def built_in() -> dict[str, Method]:
    modules = [import_module(found.name) for found in pkgutil.walk_packages(methods.__path__, "beamproof.methods.")]
    found = {item.id: item for module in modules for item in vars(module).values() if isinstance(item, Method)}
    return dict(sorted(found.items()))


def is_ours(method: Method) -> bool:
    """Whether its code is the package's own, whatever it declares."""
    return built_in().get(method.id) is method


def runs_users_code(method: Method) -> bool:
    return not all(is_ours(one) or one.typed for one in (method, *method.built_on))


def is_independent(method: Method) -> bool:
    """The codes say nothing, since they list no tests."""
    return method.origin.kind == INDEPENDENT or (is_ours(method) and not method.is_fitted)


def may_have_seen_tests(method: Method) -> bool:
    return not all(map(is_independent, (method, *method.built_on)))


def find(id: str, known: Mapping[str, Method]) -> Method:
    if not isinstance(id, str):
        raise InputError(f"A {type(id).__name__} is no method's id. 'beamproof methods' lists them.")
    if id not in known:
        raise InputError(f"There is no method '{id}'.{suggestion(id, known)} 'beamproof methods' lists them.")
    return known[id]


def select(patterns: Sequence[str], known: Mapping[str, Method]) -> dict[str, Method]:
    """The methods that match ids or patterns such as 'shear.*'. No pattern selects all."""
    chosen: dict[str, Method] = {}
    for pattern in patterns or ["*"]:
        matches = {id: item for id, item in known.items() if fnmatchcase(id, pattern)}
        chosen |= matches or {pattern: find(pattern, known)}
    return chosen
