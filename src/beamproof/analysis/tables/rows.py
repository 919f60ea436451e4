"""A class for each result table, whose fields are its columns. docs/tables.md says what they hold."""

from dataclasses import dataclass, field
from math import nan

from beamproof.analysis.tables.storing import Row
from beamproof.basics.notes import Note, Text


@dataclass(kw_only=True)
class Statistics(Row):
    """Of one method's ratios on some tests."""

    n: int
    mean: float
    cov: float
    sd: float
    min: float
    max: float
    mean_low: float
    mean_high: float
    cov_low: float
    cov_high: float
    resampled_by: str
    clusters: float
    share_unsafe: float = nan
    fractile_5: float = nan
    fractile_5_lognormal: float = nan
    lognormal_p: float
    demerit: float = nan
    n_below_0_5: int = field(metadata={"column": "n_below_0.5"})
    n_0_5_to_0_85: int = field(metadata={"column": "n_0.5_to_0.85"})
    n_0_85_to_1_15: int = field(metadata={"column": "n_0.85_to_1.15"})
    n_1_15_to_2: int = field(metadata={"column": "n_1.15_to_2"})
    n_from_2: int
    note: Text = ""
    rows: int  # behind the figures: more than n where a beam has several load steps

    @property
    def demerit_counts(self) -> list[int]:
        return [self.n_below_0_5, self.n_0_5_to_0_85, self.n_0_85_to_1_15, self.n_1_15_to_2, self.n_from_2]


@dataclass(kw_only=True)
class _Summarised(Row):
    dataset: str
    method: str
    subset: str


@dataclass(kw_only=True)
class SummaryRow(Statistics, _Summarised):
    TABLE = "summary"
    quantity: str


@dataclass(kw_only=True)
class CoefficientRow(Row):
    TABLE = "fits"
    fit: str
    dataset: str
    coefficient: str
    published: float
    estimate: float = nan
    ci_low: float = nan
    ci_high: float = nan
    note: Text
    method: str
    quantity: str
    digits: int = 4  # with which its fit's coefficients give the predictions
    subset: str

    @property
    def printed(self) -> float:
        """An equation shows four digits, or all of a number that has under nine."""
        return float(f"{self.estimate:.{self.digits}g}") if self.digits > 4 else self.estimate


@dataclass(kw_only=True)
class FitRow(Row):
    TABLE = "fit_summary"
    fit: str
    dataset: str
    n: int
    lower_bounds: int
    loss: str
    where: Text
    fixed: Text
    R: float = nan
    F: float = nan
    intervals_by: str = ""
    warnings: Text = ""
    equation: str = ""
    method: str
    quantity: str
    subset: str


@dataclass(kw_only=True)
class ValidationRow(Row):
    TABLE = "crossvalidation"
    fit: str
    dataset: str
    scheme: str
    n: int
    mean: float = nan
    cov: float = nan
    folds: float
    mean_published: float
    cov_published: float
    note: Text = ""
    quantity: str
    subset: str


@dataclass(kw_only=True)
class CorrelationRow(Row):
    TABLE = "correlations"
    fit: str
    dataset: str
    first: str
    second: str
    correlation: float
    subset: str


@dataclass(kw_only=True)
class InfluenceRow(Row):
    TABLE = "influence"
    fit: str
    dataset: str
    specimen: str
    specimen_dataset: str
    row: int
    cooks_distance: float
    subset: str


@dataclass(kw_only=True)
class AccountingRow(Row):
    TABLE = "accounting"
    dataset: str
    rows: int
    not_specimens: int
    impossible: int
    repeats: int
    by_description: int
    specimens: int
    lower_bounds: int
    flagged: int


@dataclass(kw_only=True)
class ChangeRow(Row):
    TABLE = "changes"
    dataset: str
    kind: str
    item: str
    change: str
    before: str = ""
    after: str = ""
    quantity: str = ""
    subset: str = ""
    note: str = ""


@dataclass(kw_only=True)
class NewTestsRow(Row):
    TABLE = "new_tests"
    quantity: str
    method: str
    n: int = 0
    mean: float = nan
    cov: float = nan
    n_within: float = nan
    n_with_interval: int = 0
    specimens: int = 0  # fewer than n, where each has several load steps
    note: Text = ""


@dataclass(kw_only=True)
class ScreeningRow(Row):
    TABLE = "screening"
    dataset: str
    specimen: str
    row: int
    check: str
    action: str
    detail: Text


@dataclass(kw_only=True)
class CoverageRow(Row):
    TABLE = "coverage"
    dataset: str
    method: str
    specimens: int
    computed: int
    compared: int
    reason: Text


@dataclass(kw_only=True)
class FitSensitivityRow(Row):
    TABLE = "fit_sensitivity"
    fit: str
    dataset: str
    variant: Note
    n: int
    coefficient: str
    estimate: float
    base_estimate: float
    outside_interval: str
    mean: float
    cov: float
    quantity: str
    subset: str


@dataclass(kw_only=True)
class LeftOutRow(Row):
    TABLE = "left_out"
    fit: str
    left_out: str
    n_fitted: int
    n: int
    mean: float = nan
    cov: float = nan
    note: Text = ""
    method: str
    quantity: str
    subset: str


STATISTICS: tuple[type[Row], ...] = (
    SummaryRow,
    CoefficientRow,
    FitRow,
    ValidationRow,
    CorrelationRow,
    InfluenceRow,
    FitSensitivityRow,
    LeftOutRow,
)
RECORDS: tuple[type[Row], ...] = (AccountingRow, ChangeRow, NewTestsRow, ScreeningRow, CoverageRow)
