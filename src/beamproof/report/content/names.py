"""What the report calls methods, refits, quantities and groups. Ids stay in the commands and the result tables."""

import re
from collections import Counter
from collections.abc import Callable, Iterable, Mapping

from beamproof.analysis.pool.groups import ALL, Group
from beamproof.analysis.study_setup import StudySetup
from beamproof.analysis.tables.rows import FitRow, LeftOutRow
from beamproof.basics.notes import Note, Text
from beamproof.methods.base import Method, is_limit
from beamproof.report.language import said, say, symbol_of, terms, verbatim, with_symbols
from beamproof.report.text import commas, listed
from beamproof.study.folder import POOL
from beamproof.vocabulary.quantities import QUANTITIES, Quantity, subject_of
from beamproof.vocabulary.subjects import SUBJECTS
from beamproof.vocabulary.table import parameters

# The fixed words in the columns of the result tables. A space stands for _.
STATES = terms(
    "series", "specimen", "winner", "no winner", "only method", "worse", "better", "cannot be told apart",
    "too few tests", "series unknown", "no shared tests", "added", "changed", "removed", "flagged", "excluded",
    "skipped", "counted once", "lower bound", "inferred", "corrected", "calculated", "nominal", "within the noise",
)  # fmt: skip
FORMS_OF_TEST = terms("pull-out", "beam", "deep beam")
GROUPS = terms("all", "in range", "unseen", "in no class", "form not stated", "steel bars", "FRP bars") + FORMS_OF_TEST


class Names:
    def __init__(
        self,
        methods: Mapping[str, Method],
        setup: StudySetup,
        quantities: Mapping[str, Quantity],
        groups: Iterable[Group],
    ) -> None:
        self.methods, self.setup, self.quantities = methods, setup, quantities
        self._labels = Counter((method.predicts, method.label) for method in methods.values())
        self._groups = {group.name: group for group in groups}
        self._our_groups = {name.replace("_", " ") for name in our_groups(setup)} | set(GROUPS)

    def method(self, id: str) -> str:
        method = self.methods.get(id)
        if method is None:
            return id
        if not method.label:
            return self._saved_refit(method)
        if method.built_in:
            return say(method.label)
        return method.label if self._labels[method.predicts, method.label] == 1 else f"{method.label} ({id})"

    def _saved_refit(self, method: Method) -> str:
        """By the method that it refits, if no other refit would have that name too."""
        base = method.origin.base
        if not base or not base.label:
            return method.id
        if self._saved_refits(base.id) > 1:
            return method.id
        return say("{name} (refitted)", name=say(base.label) if base.built_in else base.label)

    def _saved_refits(self, id: str) -> int:
        return sum(one.origin.base.id == id for one in self.methods.values() if one.origin.base)

    def all(self, ids: Iterable[str], most: int = 6) -> str:
        return listed(map(self.method, dict.fromkeys(ids)), most)

    def with_subject(self, id: str) -> str:
        """Where the methods of several subjects stand together."""
        method = self.methods.get(id)
        subject = subject_of(method.predicts, self.quantities) if method else None
        if method and subject and sum(label == method.label for _, label in self._labels) > 1 and method.label:
            return say("{name} ({kind})", name=self.method(id), kind=say(subject.title).lower())
        return self.method(id)

    def fit(self, row: FitRow | LeftOutRow) -> str:
        """A refit is another formula than its method, unless the method has its coefficients from it."""
        if row.method in self.setup.regressions:
            return say(self.setup.regressions[row.method].line.label)
        method = self.methods[row.method]
        if row.fit == method.id and (method.is_fitted_by_the_run or method.origin.base):
            return self.method(method.id)
        return self.refit(method.id, row.fit, row.subset)

    def refit(self, id: str, name: str, subset: str = ALL) -> str:
        usual = say("refitted again") if self._saved_refits(id) else say("refitted")
        words = [usual if name == id else verbatim(name).replace("_", " ")]
        words += [] if subset == ALL else [self.group(subset)]
        return say("{name} ({kind})", name=self.method(id), kind=commas(words))

    def dataset(self, name: str) -> str:
        return say("all datasets") if name == POOL else name

    def specimen(self, name: str) -> str:
        return say("unnamed") if re.fullmatch(r"\(row \d+\)", name) else name

    def group(self, name: str) -> str:
        if name in self._groups and self._groups[name].within:
            return commas(map(self.group, self._groups[name].within))
        return state(name) if name.replace("_", " ") in self._our_groups else name

    def where(self, group: str) -> str:
        return "" if group == ALL else say(" ({reason})", reason=self.group(group))

    def condition(self, text: str) -> str:
        """As in a study's settings. What stands in quotes is a user's word."""
        signs = {">=": "≥", "<=": "≤", "==": "=", " and ": say(" and "), " or ": say(" or ")}
        parts = re.split(r"""("[^"]*"|'[^']*')""", text)
        parts[::2] = [with_symbols(re.sub("|".join(signs), lambda sign: signs[sign[0]], part)) for part in parts[::2]]
        return "".join(parts)

    def rule(self, method: Method, label: str) -> str:
        """A condition of a method's range."""
        for source in (method, *method.built_on):
            if source.typed and label in source.typed.conditions:
                return self.condition(label)
        method = next((base for base in method.built_on if label in base.valid and not base.typed), method)
        if not is_limit(method.valid[label]):
            return self.of_method(method, label)
        one = self.quantities.get(parameters(method.valid[label])[0])
        return say(label) + (f"\u00a0{one.unit}" if one and one.scale == 1 and one.unit != "-" else "")

    def range_label(self, label: str) -> str:
        """Why a test lies outside a range: a method's own condition, or a rule for all beams."""
        method = next((method for method in self.methods.values() if label in method.valid), None)
        return self.rule(method, label) if method else say(label)

    def of_method(self, method: Method, text: str) -> str:
        """Words from a method's declaration."""
        base = method.origin.base
        return self.of_method(base, text) if base else say(text) if method.built_in else text

    def meaning(self, name: str) -> str:
        quantity = self.quantities[name]
        return verbatim(quantity.meaning) if quantity.declared else say(quantity.meaning)

    def _short_meaning(self, meaning: str) -> str:
        name = next(name for name, one in (*QUANTITIES.items(), *self.quantities.items()) if one.meaning == meaning)
        short = self.quantities[name].short
        return f"{say(short)} {symbol_of(name)}" if short else self.meaning(name)

    def quantity(self, name: str) -> str:
        if name not in self.quantities:  # a method's own condition
            return say(name) if any(name in one.needs for one in self.methods.values() if one.built_in) else name
        return self.meaning(name) if self.quantities[name].is_text else symbol_of(name)

    def words(self, text: Text) -> str:
        """A note of a result table. A plain text stays as it is."""
        return said(text.kind, text.fields, self._field) if isinstance(text, Note) else text

    def _field(self, name: str, text: Text) -> str:
        """The name of a note's field says what its texts are."""
        if isinstance(text, Note):
            return self.words(text)
        kinds: dict[str, Callable[[str], str]] = {
            "method": self.method,
            "quantity": self.quantity,
            "quantities": self.quantity,
            "coefficient": symbol_of,
            "coefficients": symbol_of,
            "specimen": self.specimen,
            "meaning": self._short_meaning,
            "formula": self.condition,
            "groups": self.group,
            "reason": verbatim,
            "state": state,
        }
        return kinds.get(name.rstrip("12"), str)(text)


def state(word: str) -> str:
    return say(word.replace("_", " "))


def our_groups(setup: StudySetup) -> list[str]:
    papers = [name for extra in setup.extras for subsets in extra.subsets.values() for name in subsets]
    kinds = [kind for one in SUBJECTS.values() for kind in (one.classes, one.frp_classes or {}, one.subsets)]
    return [name for kind in kinds for name in kind] + papers
