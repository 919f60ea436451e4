"""The settings in study.yaml."""

from math import inf
from pathlib import Path
from typing import Any, Literal, Self

from pydantic import Field, FiniteFloat, PrivateAttr, field_validator, model_validator

from beamproof.basics.documents import Document, Names, Section
from beamproof.basics.notes import Note

CATALOGUES = Path(__file__).parents[1] / "report" / "catalogues"


class FitOptions(Section):
    datasets: Names = []  # none: their pool
    where: str = ""
    in_range: bool | None = None  # none: yes, but for a paper's formula on the paper's own tests
    free: Names = []
    fixed: dict[str, FiniteFloat] = {}
    bounds: dict[str, tuple[float, float]] = {}
    loss: Literal["log", "robust", "linear"] = "log"
    lower_bounds: bool = False

    @field_validator("bounds", mode="before")
    @classmethod
    def _open_ends(cls, given: Any) -> Any:
        def closed(pair: Any) -> Any:
            if not isinstance(pair, list | tuple) or len(pair) != 2:
                return pair
            return [limit if end in (None, "", "null") else end for end, limit in zip(pair, (-inf, inf), strict=True)]

        return {name: closed(pair) for name, pair in given.items()} if isinstance(given, dict) else given


class FitSettings(FitOptions):
    method: str
    name: str = ""  # tells two refits of one method apart


class FormulaSettings(FitOptions):
    formula: str
    fit: dict[str, FiniteFloat] = {}  # starting values
    label: str = ""
    source: str = ""
    predicts: str = ""
    valid: Names | None = None
    independent: bool = False
    fitted_to: str = ""
    _cells: dict[str, Note] = PrivateAttr(default_factory=dict)

    @property
    def cells(self) -> dict[str, Note]:
        """The place of each key, if the formula stands in a workbook."""
        return self._cells

    @field_validator("fit", mode="before")
    @classmethod
    def _has_starting_values(cls, given: Any) -> Any:
        if not isinstance(given, dict) or "" in given.values():
            raise ValueError("give each coefficient a starting value, as in {k1: 1, k2: 0}.")
        return given


class Variation(Section):
    """Coefficients of variation of the basic variables, for EN 1990 Annex D and the calibration."""

    concrete: float = Field(default=0.15, ge=0, le=1)
    steel: float = Field(default=0.05, ge=0, le=1)
    width: float = Field(default=0.02, ge=0, le=1)
    depth: float = Field(default=0.02, ge=0, le=1)


class Calibration(Section):
    """The basis, and any of its values that the study replaces."""

    basis: Literal["en1990", "aci318", "gb50068"] = "en1990"
    target_beta: float | None = Field(default=None, ge=0.5, le=6)
    gamma_G: float | None = Field(default=None, ge=0.5, le=3)
    gamma_Q: float | None = Field(default=None, ge=0.5, le=3)
    G_mean: float | None = Field(default=None, ge=0.5, le=2)
    G_cov: float | None = Field(default=None, ge=0.01, le=0.2)
    Q_mean: float | None = Field(default=None, ge=0.1, le=2)
    Q_cov: float | None = Field(default=None, ge=0.05, le=1.5)
    load_ratios: tuple[float, float] = (0.1, 0.9)  # the range that one factor serves
    factor: float | None = Field(default=None, gt=0, le=10)  # for which β is given; else the calibrated one

    @field_validator("load_ratios")
    @classmethod
    def _holds_a_ratio(cls, ends: tuple[float, float]) -> tuple[float, float]:
        if not any(ends[0] <= tenth / 10 <= ends[1] for tenth in range(1, 10)):
            raise ValueError("give [low, high], with one of 0.1, 0.2, … 0.9 between them.")
        return ends


class Settings(Document):
    title: str = "Validation of formulas for reinforced-concrete beams"
    language: str = "en"
    length: Literal["auto", "short", "full"] = "auto"  # of the PDF and the Word file
    authors: Names = []
    methods: Names = []  # none: all
    focus: Names = []  # the formulas that the report is about; none: the user's, or else the papers'
    datasets: Names = []
    subsets: dict[str, str] = {}
    classes: dict[str, dict[str, str]] = {}  # by subject
    formulas: dict[str, FormulaSettings] = {}
    fits: list[FitSettings] = []
    variation: Variation = Variation()
    calibration: Calibration = Calibration()
    seed: int = Field(default=0, ge=0)

    @field_validator("language")
    @classmethod
    def _has_a_catalogue(cls, language: str) -> str:
        known = ["en", *sorted(path.stem for path in CATALOGUES.glob("*.po"))]
        if language not in known:
            raise ValueError(f"choose one of {', '.join(known)}.")
        return language

    @field_validator("subsets")
    @classmethod
    def _own_names(cls, subsets: dict[str, str]) -> dict[str, str]:
        if {"all", "in_range"} & set(subsets):
            raise ValueError("'all' and 'in_range' have a fixed meaning. Choose another name.")
        return subsets

    @model_validator(mode="after")
    def _distinct_names(self) -> Self:
        for name in {name for classes in self.classes.values() for name in classes} & {"all", *self.subsets}:
            raise ValueError(f"classes: the name '{name}' is that of a subset. Choose another.")
        return self
