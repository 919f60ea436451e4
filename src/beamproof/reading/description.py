"""The YAML description that says how to read a table."""

from numbers import Real
from pathlib import Path
from typing import Any, Literal, Self

from pydantic import Field, field_validator, model_validator

from beamproof.basics.documents import Document, Names, Section
from beamproof.basics.errors import InputError, suggestion
from beamproof.reading.format1 import ADDED_SINCE_FORMAT_1
from beamproof.vocabulary.quantities import QUANTITIES, Quantity
from beamproof.vocabulary.quantity import CURVE, NEUTRAL, RESISTANCE, RESPONSE

DESCRIPTION_SUFFIXES = (".yaml", ".yml")
KINDS = {"resistance": RESISTANCE, "response": RESPONSE, "curve": CURVE, "neutral": NEUTRAL}


class Column(Section):
    header: str = ""  # none: the column that is recognised as this quantity
    unit: str = ""
    blank: str = ""  # what an empty cell stands for
    values: dict[str, str] = {}  # the table's words for a text quantity's values
    assumed: str = ""  # why the column is taken as this quantity, where its source does not say so


class Constant(Section):
    value: str
    unit: str = ""
    origin: Literal["assumed", "measured"] = "assumed"
    reason: str


class Selection(Section):
    specimen: Names = []
    series: str = ""
    row: int | None = None
    where: str = ""
    reason: str

    @model_validator(mode="after")
    def _selects(self) -> Self:
        if not (self.specimen or self.series or self.row or self.where):
            raise ValueError("say which rows, by 'specimen', 'series', 'row' or 'where'.")
        return self


class Correction(Selection):
    quantity: str
    value: str  # in the unit of the table's column


class Declared(Section):
    unit: str
    meaning: str = ""
    measured: bool = False
    kind: Literal["resistance", "response", "curve", "neutral"] = "resistance"  # of a result

    @model_validator(mode="after")
    def _is_of_a_result(self) -> Self:
        if self.kind != "resistance" and not self.measured:
            raise ValueError("only a result has a 'kind'. Add 'measured: true'.")
        return self


class Download(Section):
    repository: str
    commit: str
    file: str
    sha256: str
    by_name_only: bool = False  # a plain fetch leaves it out


class Description(Document):
    source: str = ""
    reference: str = ""
    download: Download | None = None
    sheet: str = ""
    header_row: int | None = Field(default=None, ge=1)
    encoding: str = ""
    decimal: Literal["", ".", ","] = ""
    units: Literal["", "si", "us", "metric"] = ""
    load_steps: Literal["", "peak", "tests"] = ""  # rows of one beam with rising loads: keep the peak, or each
    quantities: dict[str, Declared] = {}
    columns: dict[str, Column] = {}
    ignore: Names = []
    constants: dict[str, Constant] = {}
    corrections: list[Correction] = []
    exclusions: list[Selection] = []
    lower_bounds: list[Selection] = []

    @field_validator("columns", mode="before")
    @classmethod
    def _header_alone(cls, given: Any) -> Any:
        if not isinstance(given, dict):
            return given
        return {name: {"header": entry} if isinstance(entry, str) else entry for name, entry in given.items()}

    @field_validator("constants", mode="before")
    @classmethod
    def _value_alone(cls, given: Any) -> Any:
        if not isinstance(given, dict):
            return given
        alone = [name for name, entry in given.items() if isinstance(entry, str | Real)]
        return given | {name: {"value": str(given[name]), "reason": "stated"} for name in alone}

    @model_validator(mode="after")
    def _known_quantities(self) -> Self:
        for name in self.quantities:
            if (name in (*QUANTITIES, *BOOKKEEPING) and name not in ADDED_SINCE_FORMAT_1) or not name.isidentifier():
                raise ValueError(
                    f"quantities: '{name}' is taken, or not made of letters, digits and _. Rename it, or if it is the "
                    "built-in quantity, map its column with --column or under 'columns:'."
                )
        known = self.vocabulary()
        for name in [*self.columns, *self.constants, *(line.quantity for line in self.corrections)]:
            if name not in known:
                raise ValueError(
                    f"'{name}' is no quantity.{suggestion(name, known)} A new one is declared under 'quantities'."
                )
        return self

    def vocabulary(self) -> dict[str, Quantity]:
        return vocabulary(self.quantities)

    @classmethod
    def beside(cls, table: Path) -> Self | None:
        path = description_path(table)
        return cls.load(path) if path else None


# Columns of the specimen table that are not quantities.
BOOKKEEPING = ("dataset", "row", "excluded", "lower_bound", "flags", "identity", "family", "cluster")


def vocabulary(declared: dict[str, Declared]) -> dict[str, Quantity]:
    own = {
        name: Quantity(
            name,
            entry.unit,
            entry.meaning or name,
            may_be_zero=not entry.measured or entry.kind == "curve",
            measured=entry.measured,
            declared=True,
            kind=KINDS[entry.kind],
        )
        for name, entry in declared.items()
    }
    return QUANTITIES | own


def description_path(table: Path) -> Path | None:
    found = [path for suffix in DESCRIPTION_SUFFIXES if (path := table.with_suffix(suffix)).is_file()]
    if len(found) > 1:
        raise InputError(f"{table.name} has two descriptions, {found[0].name} and {found[1].name}. Keep one.")
    return found[0] if found else None
