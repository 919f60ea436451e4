"""A method's equations as LaTeX, with numbers in the places of its coefficients."""

import re
from collections.abc import Mapping
from math import isinf, isnan, nan

from beamproof.methods.base import Method
from beamproof.methods.latex import from_source, latex_number, latex_symbol

GAP = r"(?:\s|\\[,;:! ])*"


def equations(method: Method, coefficients: Mapping[str, float] | None = None) -> list[str]:
    """The declared equations, where <k> stands for the coefficient k; or else those read off a simple function."""
    if method.origin.learner:
        return []
    written = dict.fromkeys(method.coefficients, nan) if method.is_untrained else method.coefficients
    values = written | dict(coefficients or {})

    def number(match: re.Match[str]) -> str:
        if match[1] not in values:
            return match[0]
        if isnan(values[match[1]]):  # it is not fitted yet, or a refit could not identify it
            return latex_symbol(match[1])
        return _in_place(latex_number(values[match[1]]), match.string[: match.start()], match.string[match.end() :])

    unset = [f"<{name}>" for name, value in values.items() if isinf(value)]  # a limit that is off
    lines = [line for line in method.equation or from_source(method) if not any(name in line for name in unset)]
    return [_tidy(re.sub(r"<(\w+)>", number, line)) for line in lines]


def _in_place(number: str, before: str, after: str) -> str:
    """A letter can stand where a number would run into its neighbours."""
    is_bound = before.rstrip().endswith("/") or re.match(r"\}?\s*\^", after)
    if number.startswith("-") or ("cdot" in number and is_bound):
        number = f"({number})"
    if before.rstrip().endswith(("^", "_")):
        return f"{{{number}}}"
    follows_number = re.search(rf"(?:(?<![_^])\d|<\w+>){GAP}$", before)
    return (r" \cdot " if follows_number else "") + number + (r" \cdot " if re.match(rf"{GAP}\d", after) else "")


def _tidy(line: str) -> str:
    """A negative number takes over the sign before it, and a factor of one goes unwritten."""
    negative = r"(?:\(|\\left\()-([\d.]+(?: \\cdot 10\^\{-?\d+\})?)(?:\)|\\right\))(?!\s*\^)"
    line = re.sub(
        rf"([+-])( ?){negative}", lambda found: f"{'+' if found[1] == '-' else '-'}{found[2]}{found[3]}", line
    )
    line = re.sub(r"\+ -(?=[\d.])", "- ", line)
    line = re.sub(rf"(= |\(|\\frac\{{|\^\{{){negative}", r"\1-\2", line)
    line = re.sub(r"(= |\(|\{)\+(?=\d)", r"\1", line)
    return re.sub(r"(?<=[=+-] )1(\\, | \\cdot (?!10\^)| (?=\\left))", "", line)
