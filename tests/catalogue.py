"""Every sentence that the report can say."""

import ast
import re

from helpers import RAW, ROOT

from beamproof.basics.notes import TOGETHER
from beamproof.methods.base import Unconfirmed
from beamproof.methods.catalogue import built_in
from beamproof.papers.additions import contributions, setup_with_papers
from beamproof.papers.paper import all_papers
from beamproof.reading.description import Description
from beamproof.reading.public import DESCRIPTIONS
from beamproof.report.content.names import our_groups
from beamproof.report.content.references import REFERENCES
from beamproof.study.folder import PACKAGE
from beamproof.study.settings import Settings
from beamproof.vocabulary.derivations import DERIVATIONS
from beamproof.vocabulary.members import FEATURES, NO_TERM
from beamproof.vocabulary.quantities import QUANTITIES
from beamproof.vocabulary.subjects import SUBJECTS
from beamproof.vocabulary.symbols import symbol


def sentences():
    found = []
    for path in sorted(PACKAGE.rglob("*.py")):
        calls = [node for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"))) if isinstance(node, ast.Call)]
        for call in sorted(calls, key=lambda call: (call.lineno, call.col_offset)):
            if getattr(call.func, "id", "") in ("say", "as_typed", "later", "headers", "terms", "Note"):
                found += [argument.value for argument in call.args if isinstance(argument, ast.Constant)]
    found += [Settings().title, *(subject.title for subject in SUBJECTS.values())]
    found += [sketch.caption for subject in SUBJECTS.values() for sketch in subject.sketches]
    found += [*NO_TERM, *FEATURES, *(label for subject in SUBJECTS.values() for label in subject.window)]
    found += ["point loads", "one load at midspan", "one load at midspan, or two at a given a from the supports"]
    found += [
        text for subject in SUBJECTS.values() for text in (subject.if_far_above, subject.if_below, subject.caution)
    ]
    found += [text for quantity in QUANTITIES.values() for text in (quantity.meaning, quantity.short)]
    for path in DESCRIPTIONS.values():
        for name in Description.load(path).quantities:
            found.append(symbol(name))
    found += ["intercept", "slope"]
    setup = setup_with_papers({}, Settings())
    found += [name.replace("_", " ") for name in our_groups(setup)]
    found += [derivation.formula for derivation in DERIVATIONS if re.search("[a-z] [a-z]|, ", derivation.formula)]
    found += [check.__doc__ for paper in all_papers() for check in paper.module("audit").CHECKS]
    for method in built_in().values():
        found += [method.label, method.source, method.summary, method.for_flanges, *method.valid, *method.needs]
        found += [method.assumption(name) for name in method.assumes if callable(method.assumes[name])]
        found += [symbol(name) for name in method.coefficients if re.fullmatch("[a-z ]{4,}", symbol(name))]
        found += [method.verified] * isinstance(method.verified, Unconfirmed)
    return [text for text in dict.fromkeys([*found, TOGETHER]) if text]


def shipped():
    """The words of our own descriptions and settings, and those that a command writes into a user's."""
    found = ["stated", "given as an option", *(fit.name for fit in Settings.load(ROOT / "study.yaml").fits)]
    found += map(str, [*REFERENCES.values(), *(one for added in contributions() for one in added.references.values())])
    for one in map(Description.load, [*DESCRIPTIONS.values(), *sorted(RAW.glob("*.yaml"))]):
        lines = [*one.constants.values(), *one.corrections, *one.exclusions, *one.lower_bounds]
        found += [one.source, *(line.reason for line in lines), *(column.assumed for column in one.columns.values())]
        found += [declared.meaning for declared in one.quantities.values()]
    return [text for text in dict.fromkeys(found) if text]
