"""The tables behind the report's verdicts."""

from dataclasses import dataclass
from math import isfinite, nan

from beamproof.analysis.tables.rows import Statistics
from beamproof.analysis.tables.storing import Row
from beamproof.analysis.tables.words import JUDGED, LEADS, NOT_COMPARED
from beamproof.basics.notes import Note, Text


@dataclass(kw_only=True)
class _Judged(Row):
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


@dataclass(kw_only=True)
class OverviewRow(Statistics, _Judged):
    TABLE = "overview"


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
    n_new: int = 0  # the tests in its range that it has not seen, and its figures on them
    mean_new: float = nan
    cov_new: float = nan
    mean_as_written: float = nan  # on those that it has seen, where its coefficients are not those of a fit to them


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
class RankingRow(Row):
    TABLE = "ranking"
    dataset: str
    subset: str
    kind: str
    rank: float
    method: str
    n: int
    series: int
    mean: float
    cov: float
    cov_low: float
    cov_high: float
    shared: float = nan  # the number of tests that it shares with the first
    behind_best: float = nan  # its CoV less the first's, on those tests,
    ci_low: float = nan  # and the 95 % interval of that
    ci_high: float = nan
    verdict: str  # for the first whether it wins, for the others how they compare with the first
    resampled_by: str
    note: Text
    quantity: str
    standing: str
    beats: Text  # among its pairs in `comparisons`, the ranked methods that it is better than


@dataclass(kw_only=True)
class ComparisonRow(Row):
    TABLE = "comparisons"
    dataset: str
    subset: str
    first: str
    second: str
    n: int
    cov_difference: float
    ci_low: float
    ci_high: float
    verdict: str
    quantity: str
    note: Text = ""
    cov_first: float
    cov_second: float

    def cov_of(self, id: str) -> float:
        return self.cov_first if id == self.first else self.cov_second


@dataclass(kw_only=True)
class SameTestsRow(Row):
    TABLE = "same_tests"
    quantity: str
    subset: str
    formula: str  # whose tests these are
    method: str
    n: int
    n_in_range: int
    mean: float
    cov: float
    sd: float
    min: float
    max: float
    share_below_1: float
    formula_mean: float
    formula_cov: float
    verdict: str  # of the method against the formula


@dataclass(kw_only=True)
class TrendRow(Row):
    TABLE = "trends"
    dataset: str
    method: str
    input: str
    n: int
    scale: str
    # The line of this input taken alone.
    intercept: float
    slope: float
    ci_low: float
    ci_high: float
    input_low: float
    input_high: float
    ratio_at_low: float
    ratio_at_high: float
    # The verdict is that of the trend model, whose figures follow.
    strength: str = "none"
    words: Text = ""
    resampled_by: str
    quantity: str
    held_constant: str = ""
    partial_slope: float = nan
    partial_ci_low: float = nan
    partial_ci_high: float = nan
    partial_ratio_at_low: float = nan
    partial_ratio_at_high: float = nan
    partial_strength: str = ""
    partial_words: Text = ""
    note: Text = ""
    subset: str

    @property
    def is_established(self) -> bool:
        """Its interval excludes zero, and the ratio moves by 3 %. It may yet be too slight to be called clear."""
        moves = abs(self.partial_ratio_at_high / self.partial_ratio_at_low - 1) >= 0.03
        return moves and self.partial_ci_low * self.partial_ci_high > 0


@dataclass(kw_only=True)
class ScatterRow(Row):
    TABLE = "scatter"
    dataset: str
    method: str
    n: int
    series: int
    sd_between: float
    sd_within: float
    share_between: float
    quantity: str
    note: Text = ""
    subset: str


@dataclass(kw_only=True)
class DesignValueRow(Row):
    TABLE = "design_values"
    dataset: str
    method: str
    n: int
    b: float
    v_delta: float
    v_rt: float
    v_r: float
    characteristic_factor: float
    design_factor: float
    partial_factor: float
    quantity: str
    note: Text = ""
    n_below: float
    n_expected: float
    n_below_characteristic: int
    subset: str
    series: int


@dataclass(kw_only=True)
class DependenceRow(Row):
    TABLE = "dependences"
    quantity: str
    dataset: str
    column: str  # which no formula reads
    is_declared: str
    method: str
    ratio_low: float
    ratio_high: float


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
    factor_on_average: float = nan  # before it is lowered for the worst members


def is_compared(ranking: list[RankingRow]) -> bool:
    """Whether two formulas can be judged on the tests of a group, and the tests allow an interval between them."""
    has_intervals = any(isfinite(row.ci_low) and isfinite(row.rank) for row in ranking)
    return has_intervals and sum(row.standing in (*JUDGED, NOT_COMPARED) for row in ranking) > 1


def leaders(ranking: list[RankingRow]) -> list[RankingRow]:
    """Those that lead; or where nothing is compared, the first that is safe."""
    leading = [row for row in ranking if row.standing == LEADS]
    return leading or [row for row in ranking if row.standing == NOT_COMPARED][:1]


VERDICTS: tuple[type[Row], ...] = (
    OverviewRow,
    RankingRow,
    ComparisonRow,
    SameTestsRow,
    DesignValueRow,
    TrendRow,
    ScatterRow,
    DependenceRow,
    SensitivityRow,
    TrainingRow,
    HeldOutRow,
    ModelFactorRow,
    CalibrationRow,
    LearnerRow,
    ImportanceRow,
    FormRow,
)
