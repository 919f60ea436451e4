"""Every sentence that the report can say."""

import ast
import re

from beamproof.methods.catalogue import built_in
from beamproof.papers.additions import brief_with_papers
from beamproof.reading.description import Description
from beamproof.reading.public import DESCRIPTIONS
from beamproof.study.folder import PACKAGE
from beamproof.study.settings import Settings
from beamproof.vocabulary.quantities import QUANTITIES
from beamproof.vocabulary.subjects import SUBJECTS
from beamproof.vocabulary.symbols import symbol


def sentences():
    found = []
    for path in sorted(PACKAGE.rglob("*.py")):
        calls = [node for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"))) if isinstance(node, ast.Call)]
        for call in sorted(calls, key=lambda call: (call.lineno, call.col_offset)):
            if getattr(call.func, "id", "") in ("say", "later", "headers"):
                found += [argument.value for argument in call.args if isinstance(argument, ast.Constant)]
    found += [Settings().title, *(subject.title for subject in SUBJECTS.values())]
    found += [subject.sketch.caption for subject in SUBJECTS.values() if subject.sketch]
    found += [subject.if_far_above for subject in SUBJECTS.values()]
    found += [quantity.meaning for quantity in QUANTITIES.values()]
    for path in DESCRIPTIONS.values():
        for name, declared in Description.load(path).quantities.items():
            found += [symbol(name), declared.meaning]
    found += ["intercept", "slope"]
    for regression in brief_with_papers({}, Settings()).regressions.values():
        found += [regression.label, regression.remark]
    for method in built_in().values():
        found += [method.label, method.source, method.summary, *method.valid, *method.needs]
        found += [method.assumption(name) for name in method.assumes if callable(method.assumes[name])]
        found += [symbol(name) for name in method.coefficients if re.fullmatch("[a-z ]{4,}", symbol(name))]
        found += [method.verified] * method.verified.startswith("Unconfirmed")
    return [text for text in dict.fromkeys(found) if text]
