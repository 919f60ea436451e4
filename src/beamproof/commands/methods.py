from argparse import Namespace
from collections.abc import Iterable

from beamproof.methods.base import Method
from beamproof.methods.catalogue import select
from beamproof.methods.typeset import equations
from beamproof.report.text import aligned
from beamproof.study.folder import available_methods
from beamproof.vocabulary.subjects import SUBJECTS

INTRODUCTION = """\
# Method catalogue

Made by `beamproof methods --format markdown`. All methods take measured strengths and partial factors of 1, in N, mm
and MPa, with ratios as fractions. Outside its range a method is computed and flagged; a condition that cannot be
checked is noted. For a shear test without a span, l0 = 2a is assumed. No official code text was at hand: each entry
says what it was checked against.
"""


def facts(method: Method) -> dict[str, str]:
    assumed = [method.assumption(name) for name in method.assumes if not method.is_optional(name)]
    coefficients = [
        f"{name} (fitted by each run)"
        if method.is_fitted_by_the_run and name in method.free
        else f"{name} = {value:.4g}".replace("= inf", "(no limit, unless it is set)")
        + (" (refitted)" if name in method.free else "")
        for name, value in method.coefficients.items()
    ]
    subject = SUBJECTS.get(method.predicts)
    listed = {
        "In reports": method.label,
        "Source": method.source,
        "Formula": method.typed.text if method.typed else "",
        "Predicts": method.predicts,
        "Inputs": ", ".join(f"{name} (optional)" if method.is_optional(name) else name for name in method.inputs),
        "Learner": type(method.origin.learner.estimator).__name__ if method.origin.learner else "",
        "Needs": "; ".join(method.needs),
        "Range": "; ".join(method.valid),
        "Compared at load steps": "; ".join(subject.window) if subject else "",
        "Flanges": method.for_flanges,
        "Also covers": "; ".join(method.covers),
        "Assumes if not given": "; ".join(dict.fromkeys(assumed)),
        "Coefficients": ", ".join(coefficients),
        "Fitted to": method.origin.fitted_to,
        "Verified": method.verified,
    }
    return {name: text for name, text in listed.items() if text}


def catalogue(methods: Iterable[Method]) -> str:
    parts = [INTRODUCTION]
    for method in methods:
        parts += [f"## {method.id}\n", method.summary + "\n"]
        parts += [f"```math\n{line}\n```\n" for line in equations(method)]
        parts.append("".join(f"- **{name}:** {text}\n" for name, text in facts(method).items()))
    return "\n".join(parts)


def main(arguments: Namespace) -> None:
    methods = select([arguments.id] if arguments.id else [], available_methods(arguments.study, {})).values()
    if arguments.format == "markdown":
        print(catalogue(methods), end="")
    elif arguments.id:
        for method in methods:
            details = [f"{name}: {text}" for name, text in facts(method).items()]
            print(
                method.id, method.summary, *details, *(f"Equation: {line}" for line in equations(method)), "", sep="\n"
            )
    else:
        print(
            aligned(
                ["method", "predicts", "source", "verified"],
                [[m.id, m.predicts, m.source, m.verified] for m in methods],
            )
        )
