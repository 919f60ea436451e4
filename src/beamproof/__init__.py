"""Test formulas for reinforced-concrete beams against laboratory databases.

The names in `__all__` are the public interface; every submodule is private.
"""

from importlib import import_module
from typing import Any

from beamproof.basics.errors import InputError
from beamproof.basics.version import __version__

__all__ = [
    "InputError",
    "Result",
    "__version__",
    "calibrate",
    "evaluate",
    "fit",
    "get_method",
    "learner",
    "method",
    "plot",
    "predict",
    "read_study",
    "read_table",
    "refitted",
    "summarise",
]


def __getattr__(name: str) -> Any:
    # Loaded on first use, so that `beamproof --help` does not wait for pandas.
    if name in ("Result", "method", "refitted"):
        return getattr(import_module("beamproof.methods.base"), name)
    if name == "learner":
        return import_module("beamproof.methods.learners").learner
    if name in __all__:
        return getattr(import_module("beamproof.api.functions"), name)
    raise AttributeError(f"module 'beamproof' has no attribute {name!r}")


def __dir__() -> list[str]:
    return __all__
