"""Whether a formula holds more fitted numbers than its coefficients: a trained model, a table, a file."""

import builtins
import dis
import re
from collections.abc import Iterator, Mapping
from functools import partial
from math import inf
from numbers import Real
from types import CodeType, FunctionType, MethodType, ModuleType
from typing import Any

import numpy as np

from beamproof.methods.base import Method
from beamproof.methods.origin import INDEPENDENT

MOST_NUMBERS = 60  # written into a formula and its helpers
LIBRARIES = ("numpy", "scipy", "math", "beamproof", "builtins")
# How those libraries read files or run other code.
READERS = {"open", "eval", "exec", "__import__", "getattr", "globals"}
READERS |= {"load", "loadtxt", "genfromtxt", "fromfile", "fromregex", "memmap", "io", "get_method"}


def hides_numbers(method: Method) -> bool:
    """Whether it rests on numbers that no refit can reach. Whatever is not understood counts as such."""
    if method.typed and any(map(hides_numbers, method.typed.bases)):
        return True
    original = method
    while original.origin.base:
        original = original.origin.base
    return not (original.origin.kind == INDEPENDENT or method.typed) and is_opaque(method)


def is_opaque(method: Method) -> bool:
    if method.origin.learner:  # the model itself is trained anew, but its scale may hide another
        scale = method.origin.learner.scale
        return hides_numbers(scale) if isinstance(scale, Method) else _count(scale, set()) > MOST_NUMBERS
    if method.typed:
        return any(map(is_opaque, method.typed.bases))
    return _count(method.function, set()) > MOST_NUMBERS


def _is_of_a_library(module: str | None) -> bool:
    return (module or "").partition(".")[0] in LIBRARIES


def _count(value: Any, seen: set[int]) -> float:
    match value:
        case Real():
            return 1
        case str():  # a table may be written as text
            return len(re.findall(r"\d+\.\d+|\d{2,}", value))
        case None:
            return 0
        case np.ufunc():  # one from np.frompyfunc does not show what it calls
            return inf if value.__name__.endswith("(vectorized)") else 0
        case np.vectorize():
            return _count(value.pyfunc, seen)
        case partial():
            return _count([value.func, value.args, value.keywords], seen)
        case MethodType():
            return _count([value.__self__, value.__func__], seen)
        case np.ndarray() if value.dtype != object:
            return value.size
        case tuple() | list() | frozenset():
            return sum(_count(item, seen) for item in value)
        case Mapping():
            return _count(list(value.values()), seen)
        case Method():
            return inf if value.is_fitted else _count(value.function, seen)
        case ModuleType():
            return 0 if _is_of_a_library(value.__name__) else inf
        case FunctionType() if not _is_of_a_library(value.__module__):
            if id(value) in seen:
                return 0
            seen.add(id(value))
            held = [cell.cell_contents for cell in value.__closure__ or ()]
            return _count([*held, value.__defaults__, value.__kwdefaults__, *_used(value.__code__, value)], seen)
    # A function or class of a library holds nothing. An object of one, such as an interpolator, may.
    return 0 if hasattr(value, "__qualname__") and _is_of_a_library(getattr(value, "__module__", "")) else inf


def _used(code: CodeType, function: FunctionType) -> Iterator[Any]:
    """The constants and the global values of some code. An object() stands for what cannot be followed."""
    for step in dis.get_instructions(code):
        if (
            step.opname == "IMPORT_NAME"
            and not _is_of_a_library(step.argval)
            or step.opname in ("LOAD_GLOBAL", "LOAD_ATTR", "LOAD_METHOD", "IMPORT_FROM")
            and step.argval in READERS
        ):
            yield object()
        elif step.opname == "LOAD_GLOBAL":
            yield function.__globals__.get(step.argval, getattr(builtins, step.argval, None))
    for constant in [one for one in code.co_consts if one is not function.__doc__]:
        yield from _used(constant, function) if isinstance(constant, CodeType) else [constant]
