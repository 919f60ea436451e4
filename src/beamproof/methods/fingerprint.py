"""A checksum of a user's formula, which its coefficients, its label and its comments do not change."""

import ast
import hashlib
import re
from pathlib import Path
from types import FunctionType
from typing import Any

from beamproof.basics.files import decode
from beamproof.methods.base import Method
from beamproof.methods.typed.words import PLAIN


def fingerprint(method: Method) -> str:
    """Empty for a built-in method, whose source a release may rearrange."""
    if base := method.origin.base:
        return fingerprint(base)
    if method.built_in:
        return ""
    form: Any
    if learner := method.origin.learner:  # its range is that of its tests
        form = re.sub(r" at 0x\w+", "", repr(learner.estimator)), method.inputs
    elif method.typed:
        bases = [(fingerprint(base), {} if base.built_in else base.coefficients) for base in method.typed.bases]
        form = ["".join(text.translate(PLAIN).split()) for text in (method.typed.text, *method.valid)], bases
    else:
        form = _source(method.function), method.inputs, list(method.valid)
    return hashlib.sha256(repr(form).encode()).hexdigest()[:16]


def _source(function: Any) -> list[str]:
    """Its statements, and those of the helpers and constants in its file that it names."""
    if not (isinstance(function, FunctionType) and (file := Path(function.__code__.co_filename)).is_file()):
        return []
    module, defined = ast.parse(decode(file)[0]), dict[str, list[ast.stmt]]()
    for node in module.body:
        if isinstance(node, ast.Assign):
            defined |= {name: [node] for target in node.targets for name in _names(target)}
    for inner in ast.walk(module):
        if isinstance(inner, ast.FunctionDef):
            defined.setdefault(inner.name, []).extend(inner.body[1:] if ast.get_docstring(inner) else inner.body)
    wanted, statements = [function.__code__.co_name], list[ast.stmt]()
    for name in wanted:  # which grows
        for statement in defined.pop(name, []):
            statements.append(statement)
            wanted += _names(statement)
    return list(map(ast.unparse, statements))


def _names(tree: ast.AST) -> list[str]:
    return [node.id for node in ast.walk(tree) if isinstance(node, ast.Name)]
