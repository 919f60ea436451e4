"""What the report calls methods, refits, quantities and groups. Ids stay in the commands and the result tables."""

import re
from collections import Counter
from collections.abc import Iterable, Mapping

from beamproof.analysis.targets import Regression
from beamproof.methods.base import Method
from beamproof.report.figures.plots import AXIS_NAMES
from beamproof.report.language import is_english, recorded, say, symbol_of
from beamproof.report.markup import with_symbols
from beamproof.report.text import commas, listed
from beamproof.study.folder import POOL
from beamproof.vocabulary.quantities import QUANTITIES, Quantity
from beamproof.vocabulary.subjects import SUBJECTS


class Names:
    def __init__(
        self,
        methods: Mapping[str, Method],
        regressions: Mapping[str, Regression],
        quantities: Mapping[str, Quantity],
        by_id: bool = False,
    ) -> None:
        self.methods, self.regressions, self.quantities, self.by_id = methods, regressions, quantities, by_id
        self._said: dict[tuple[bool, str], str] = {}
        self._labels = Counter((method.predicts, method.label) for method in methods.values())

    def method(self, id: str) -> str:
        method = self.methods.get(id)
        if self.by_id or method is None:
            return id
        if not method.label:
            return self._saved_refit(method)
        if method.built_in:
            return say(method.label)
        return method.label if self._labels[method.predicts, method.label] == 1 else f"{method.label} ({id})"

    def _saved_refit(self, method: Method) -> str:
        """By the method that it refits, if no other refit would have that name too."""
        base = method.base
        if not base or not base.label:
            return method.id
        if sum(one.base.id == base.id for one in self.methods.values() if one.base) > 1:
            return method.id
        return say("{name} (refitted)", name=say(base.label) if base.built_in else base.label)

    def all(self, ids: Iterable[str], most: int = 6) -> str:
        return listed(map(self.method, dict.fromkeys(ids)), most)

    def with_subject(self, id: str) -> str:
        """Where the methods of several subjects stand together."""
        method = self.methods.get(id)
        subject = SUBJECTS.get(method.predicts) if method else None
        if method and subject and sum(label == method.label for _, label in self._labels) > 1 and method.label:
            return say("{name} ({kind})", name=self.method(id), kind=say(subject.title).lower())
        return self.method(id)

    def fit(self, name: str) -> str:
        """A refit is named by its method, or by the user; for one form of test, with that in brackets."""
        if name in self.regressions:
            return say(self.regressions[name].label)
        base, _, kind = name.removesuffix(")").partition(" (")
        called = self.method(base) if base in self.methods else self.words(base.replace("_", " "))
        return say("{name} ({kind})", name=called, kind=self.group(kind)) if kind else called

    def dataset(self, name: str) -> str:
        return say("all datasets") if name == POOL else name

    def specimen(self, name: str) -> str:
        return say("unnamed") if re.fullmatch(r"\(row \d+\)", name) else name

    def group(self, name: str) -> str:
        kind, _, rest = name.partition(", ")
        if kind in ("pull-out", "beam", "deep beam") and rest:
            return commas([self.words(kind), self.group(rest)])
        return self.words(name.replace("_", " ") if re.fullmatch(r"[a-z\d_]+", name) else name)

    def condition(self, text: str) -> str:
        """As in a study's settings."""
        for written, printed in {">=": "≥", "<=": "≤", "==": "=", " and ": say(" and "), " or ": say(" or ")}.items():
            text = text.replace(written, printed)
        return with_symbols(text)

    def meaning(self, name: str) -> str:
        return say(self.quantities[name].meaning)

    def _said_meaning(self, meaning: str) -> str:
        """A built-in quantity's, in its short form where it has one."""
        name = next((name for name, quantity in QUANTITIES.items() if quantity.meaning == meaning), "")
        return f"{say(AXIS_NAMES[name])} {symbol_of(name)}" if name in AXIS_NAMES else say(meaning)

    def quantity(self, name: str) -> str:
        if name not in self.quantities:
            return self.words(name)
        return self.meaning(name) if self.quantities[name].is_text else symbol_of(name)

    def words(self, note: str) -> str:
        """A note of a result table."""
        if (is_english(), note) not in self._said:
            convert = {
                "method": self.method,
                "quantity": self.quantity,
                "specimen": self.specimen,
                "value": self.words,
                "meaning": self._said_meaning,
                "quantities": lambda names: commas(map(self.quantity, re.split(", | and ", names))),
                "coefficient": symbol_of,
                "coefficients": lambda names: commas(map(symbol_of, re.split(", | and ", names))),
                "formula": self.condition,
                "list": lambda notes: commas(map(self.words, notes.split(", "))),
                "groups": lambda names: commas(map(self.group, names.split(", "))),
            }
            self._said[is_english(), note] = recorded(note, convert)
        return self._said[is_english(), note]
