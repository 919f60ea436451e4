"""The tables behind the report's verdicts."""

from dataclasses import dataclass
from math import nan

from beamproof.analysis.rows import ComparisonRow, DesignValueRow, ScatterRow, SummaryRow, TrendRow
from beamproof.analysis.tables import Row


@dataclass(kw_only=True)
class TrainingRow(Row):
    TABLE = "training"
    method: str
    fitted_to: str
    known_by: str
    n_seen: float = nan
    n_unseen: float = nan
    held_out_by: str = ""
    flattered: str = ""
    note: str = ""
    quantity: str


@dataclass(kw_only=True)
class HeldOutRow(Row):
    TABLE = "held_out"
    dataset: str
    specimen: str
    row: int
    method: str
    predicted: float
    ratio: float
    held_out_by: str
    quantity: str


@dataclass(kw_only=True)
class FairSummaryRow(SummaryRow):
    TABLE = "fair_summary"
    scope: str
    series: int


@dataclass(kw_only=True)
class FairDesignRow(DesignValueRow):
    TABLE = "fair_design_values"
    subset: str
    series: int


@dataclass(kw_only=True)
class FairTrendRow(TrendRow):
    TABLE = "fair_trends"
    subset: str


@dataclass(kw_only=True)
class FairScatterRow(ScatterRow):
    TABLE = "fair_scatter"
    subset: str


@dataclass(kw_only=True)
class StandingRow(Row):
    TABLE = "fair_ranking"
    dataset: str
    subset: str
    kind: str
    rank: float = nan
    method: str
    n: int
    series: int
    mean: float
    cov: float
    cov_low: float = nan
    cov_high: float = nan
    shared: float = nan
    behind_first: float = nan
    ci_low: float = nan
    ci_high: float = nan
    verdict: str
    note: str = ""
    quantity: str


@dataclass(kw_only=True)
class FairComparisonRow(ComparisonRow):
    TABLE = "fair_comparisons"


@dataclass(kw_only=True)
class SensitivityRow(Row):
    TABLE = "sensitivity"
    dataset: str
    subset: str
    scope: str
    variant: str
    method: str
    n: int
    mean: float
    cov: float
    share_unsafe: float
    verdict: str
    base_n: int
    base_mean: float
    base_cov: float
    base_share_unsafe: float
    base_verdict: str
    changes: str = ""
    quantity: str


FAIR: tuple[type[Row], ...] = (
    StandingRow,
    FairComparisonRow,
    FairSummaryRow,
    FairDesignRow,
    FairTrendRow,
    FairScatterRow,
    SensitivityRow,
    TrainingRow,
    HeldOutRow,
)
