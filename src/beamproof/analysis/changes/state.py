"""What a baseline holds: names and numbers, and nothing that is executed."""

import json
from math import nan
from pathlib import Path
from typing import Annotated, NamedTuple

from pydantic import BaseModel, BeforeValidator

from beamproof.basics.errors import InputError
from beamproof.basics.files import write_text
from beamproof.methods.catalogue import built_in

FORMAT = 1
MEAN, COV, PAIR, TREND, FACTOR, COEFFICIENT = "mean", "cov", "pair", "trend", "factor", "coefficient"
Number = Annotated[float, BeforeValidator(lambda value: nan if value is None else value)]  # JSON has no NaN
Values = dict[str, float | str]  # a row's given values, by their labels


class Place(NamedTuple):
    dataset: str
    name: str  # of a row


class Finding(BaseModel):
    """A figure that judges a method, with its 95 % interval.

    kind         value                                 other             state
    mean, cov    of its ratios                                           its standing
    pair         the other's CoV less its own          the other method  "better", if that is clear
    trend        the slope of ln(ratio)                the input         "rises" or "falls", if that is clear
    factor       φ
    coefficient  of the fit `method` on the dataset `group`, named by `other`
    """

    kind: str
    quantity: str
    group: str
    method: str
    other: str = ""
    n: int = 0
    value: Number
    low: Number = nan
    high: Number = nan
    state: str = ""


class Formula(BaseModel):
    form: str  # a checksum of what the user wrote, without its coefficients
    coefficients: dict[str, Number]
    declared: str  # how it is fitted and judged
    held_out_by: str


class Predictions(BaseModel):
    """Of one method."""

    position: list[int]
    predicted: list[Number]
    ratio: list[Number]  # the one that its intervals rest on, if any


class Tests(BaseModel):
    """The pooled tests of one measured quantity: enough to make the prediction intervals again."""

    places: list[Place]
    series: list[int]
    inputs: dict[str, list[Number]]
    wholes: dict[str, list[int]]  # the positions in each
    classes: dict[str, list[int]]
    predictions: dict[str, Predictions]


class State(BaseModel):
    """The first releases stored the specimens and the figures alone."""

    format: int = FORMAT
    specimens: dict[str, dict[str, Values]]  # by dataset and name
    figures: dict[str, dict[str, dict[str, float]]]  # as published: by dataset, kind and item
    findings: list[Finding] | None = None
    formulas: dict[str, Formula] = {}
    tests: dict[str, Tests] = {}
    settings: dict[str, str] = {}
    quantities: list[str] = []  # the built-in ones, of the release that stored it

    def rows(self) -> dict[Place, Values]:
        return {Place(table, name): values for table, rows in self.specimens.items() for name, values in rows.items()}

    def save(self, path: Path) -> None:
        write_text(path, self.model_dump_json())


def _with_one_fit_each(state: State) -> State:
    """Release 0.2.0 stored a fit to all tests, and beside it "ID (in range)", which its report quoted. That one is the
    fit now, but for a built-in formula on its own table."""

    def renamed(dataset: str, fit: str) -> str:
        id = fit.removesuffix(" (in range)")
        return fit if id in built_in() and built_in()[id].origin.fitted_to == dataset else id

    for dataset, figures in state.figures.items():
        for item in list(values := figures.get(COEFFICIENT, {})):
            fit, _, coefficient = item.rpartition(": ")
            if renamed(dataset, fit) != fit:
                values[f"{renamed(dataset, fit)}: {coefficient}"] = values.pop(item)
    for finding in [one for one in state.findings or () if one.kind == COEFFICIENT]:
        finding.method = renamed(finding.group, finding.method)  # of two alike, the later counts
    return state


def load(path: Path) -> State:
    try:
        stored = json.loads(path.read_bytes())
        if stored["format"] == FORMAT:
            return _with_one_fit_each(State.model_validate(stored))
    except (ValueError, KeyError, TypeError, RecursionError):
        raise InputError(f"{path.name} is damaged. Restore it, or delete it and run 'beamproof baseline'.") from None
    raise InputError(f"{path.name} has format {stored['format']}, and this release reads {FORMAT}. Upgrade beamproof.")
