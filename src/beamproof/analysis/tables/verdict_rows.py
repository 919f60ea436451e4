"""The tables behind the report's verdicts."""

from dataclasses import dataclass
from math import nan

from beamproof.analysis.tables.rows import ComparisonRow, DesignValueRow, ScatterRow, SummaryRow, TrendRow
from beamproof.analysis.tables.storing import Row
from beamproof.basics.notes import Note, Text


@dataclass(kw_only=True)
class OverviewRow(Row):
    TABLE = "overview"
    quantity: str
    subset: str
    method: str
    n: int
    series: int
    mean: float
    cov: float
    rmse: float
    mae: float
    mape: float
    r2: float
    unit: str
    judged: Text
    standing: str
    note: Text
    rows: int  # behind the figures: more than n where a beam has several load steps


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
    note: Text = ""
    quantity: str
    refitted: float = nan  # the number of coefficients that holding out refits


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
    written_over_refit: float  # the method's own prediction, over that of its refit to all training tests


@dataclass(kw_only=True)
class FormRow(Row):
    TABLE = "forms"
    quantity: str
    method: str
    coefficients: int
    n: int
    series: int
    mean: float
    cov: float
    cov_difference: float = nan  # its CoV less that of the simplest form, which comes first
    ci_low: float = nan
    ci_high: float = nan
    verdict: str
    beaten_by: str  # the simplest form that is clearly better
    log_sd: float
    further: Text  # the coefficients that it has beyond the largest form which it contains


@dataclass(kw_only=True)
class LearnerRow(Row):
    TABLE = "learners"
    method: str
    scheme: str
    folds: int
    n: int
    series: int
    mean: float
    cov: float
    rmse: float
    mae: float
    r2: float
    quantity: str
    note: Note


@dataclass(kw_only=True)
class ImportanceRow(Row):
    TABLE = "importance"
    method: str
    input: str
    importance: float  # the rise of the SD of ln(ratio), as the mean of the shuffles
    least: float
    most: float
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
    note: Text = ""
    quantity: str
    standing: str
    beats: Text  # the ranked methods that it is better than


@dataclass(kw_only=True)
class FairComparisonRow(ComparisonRow):
    TABLE = "fair_comparisons"


@dataclass(kw_only=True)
class SensitivityRow(Row):
    TABLE = "sensitivity"
    dataset: str
    subset: str
    scope: str
    variant: Note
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
    changes: Text = ""
    quantity: str
    rank: float
    base_rank: float
    left_out: Text  # the doubtful tests that the variant does without


@dataclass(kw_only=True)
class ModelFactorRow(Row):
    TABLE = "model_factors"
    dataset: str
    method: str
    subset: str
    n: int
    series: int
    median: float
    log_sd: float
    degrees_of_freedom: float
    ratio_low: float
    ratio_high: float
    coverage: float  # of the intervals of these tests, each from the other series
    quantity: str
    follows: Text
    span: Text


@dataclass(kw_only=True)
class CalibrationRow(Row):
    TABLE = "calibration"
    dataset: str
    method: str
    subset: str
    basis: str
    load_ratio: str
    target_beta: float
    factor: float = nan
    factor_low: float = nan
    factor_high: float = nan
    at_factor: float = nan
    beta: float = nan
    beta_min: float = nan
    governs: str = ""
    share_model: float = nan
    share_concrete: float = nan
    share_steel: float = nan
    share_size: float = nan
    share_load: float = nan
    design_over_tested: float = nan
    n: int
    series: int
    n_below: float = nan
    n_expected: float = nan
    lowest_ratio: float = nan
    lowest_expected: float = nan
    lowest_sds: float = nan
    note: Text = ""
    quantity: str
    span: Text = ""
    follows: Text = ""
    factor_heavier_load: float = nan
    factor_without_doubtful: float = nan


FAIR: tuple[type[Row], ...] = (
    OverviewRow,
    StandingRow,
    FairComparisonRow,
    FairSummaryRow,
    FairDesignRow,
    FairTrendRow,
    FairScatterRow,
    SensitivityRow,
    TrainingRow,
    HeldOutRow,
    ModelFactorRow,
    CalibrationRow,
    LearnerRow,
    ImportanceRow,
    FormRow,
)
