"""The words and notes of the result tables that other code looks for."""

from beamproof.basics.notes import Note, later

# Beside any figure
ONE_SERIES = Note("one series: holds for that laboratory only")
ONE_SOURCE = Note("no interval: it rests on a single series or specimen")
NO_SERIES = Note(
    "no interval: the table names no series, and its rows show none; name them, in a column 'series' or "
    "as a constant of the description"
)
WILD_TESTS = later("dominated by {tests: and }, without which the CoV is {cov:.3f}")
VARY_WITH_IT = later("the cause may also be {quantities}, since they vary together")
NOT_SEPARABLE = Note("no partial trend: it cannot be told from that of the other inputs")

# Of a fit
BY_SERIES, BY_SPECIMEN = "series", "specimen"
SPECIMEN_BY_SPECIMEN = later(
    "the other series cannot carry the fit without {names: and }, so those {n} tests are held out a specimen at a time"
)

IN_SAMPLE = "in_sample"
TOO_FEW_TO_FIT = later("too few tests: {count} coefficient(s) need at least {least}, and there are {n}")
UNRELIABLE = later(
    "too few tests for a reliable fit: {n} in {clusters} independent group(s), for {count} coefficient(s)"
)
NOT_IDENTIFIABLE = Note("not identifiable: these tests cannot tell its values apart; fix it or another")
AT_A_BOUND = Note("at a bound, or at the edge of where the formula is defined, so it has no interval")
NOT_DETERMINED = Note("not determined by the data: the interval does not even fix its sign")
THRESHOLD = Note("not determined by the data: it only switches between branches, so it keeps its starting value")
NOT_CONVERGED = Note("not converged")
OUT_OF_RANGE = later("{n} of its tests lie outside the method's range")
OTHER_BARS = later("FRP and steel bars are not fitted together, so {n} tests of the rarer kind are left out")

RANDOM_FOLDS, SERIES_FOLDS = "random_folds", "series_folds"

POOLS_UNLIKE = later("it pools unlike forms of test ({groups}): refit each by itself")

# Of what a method has seen
FLATTERED = Note("it may be flattered: see training.csv")
HIDDEN_NUMBERS = Note("it holds numbers that cannot be refitted, such as a trained model's, so nothing is held out")

MEMORISED = Note("it predicts its tests better than its training can explain, so it was trained elsewhere")

NOT_ITS_FIT = Note("its written coefficients are not those that fit its tests")
FOR_EACH_SERIES = Note("most series cannot be predicted from the others, so it may only describe these")

UNDECLARED = Note(
    'it does not say whether any number in it came from these tests: declare fitted_to="TABLE" or independent=True'
)
BUILT_ON = later("it is built on {method}, which may have been fitted to these tests")
TOO_TIGHT = later(
    "it scatters less ({own:.2f}) than twin specimens differ ({twins:.2f}), which is a sign of having seen the tests"
)

# Verdicts and standings
WINNER, NO_WINNER, ONLY, WORSE, NO_OVERLAP = "winner", "no winner", "only method", "worse", "no shared tests"
LEADS, OVERESTIMATES, NOT_SEPARATED, BEHIND = "leads", "overestimates", "not shown to be worse", "behind"
UNRANKED, MAY_HAVE_SEEN = "too few tests in range", "may have seen the tests"
NOT_COMPARED = "not compared"
UNDERESTIMATES = "underestimates"
UNSAFE = (OVERESTIMATES, UNDERESTIMATES)
JUDGED = (LEADS, *UNSAFE, NOT_SEPARATED, BEHIND)
SET_ASIDE = "chosen on these tests"

# Variants
WITH_EXTRAPOLATION = Note("with the tests outside the ranges")
UNSEEN_BY = later("on the tests that {method} has not seen")
RANKING, SAFETY = "ranking", "safety"
FEWEST_FOR_SAFETY = 4

# Subsets of the summary
UNSEEN = "unseen"
OUTSIDE_RANGE, NOT_FLEXURAL = "outside_range", "below_flexural_capacity"
SPECIAL = "with_special_members"  # in range, or outside it only for fibres or the like

# Of a factor
EVERY_RATIO = "all"
HEAVY_TAIL = Note("the lowest tests lie below the lognormal tail, so the factor may be too high")
UNDEFINED = Note("the formula has no value at some strengths or sizes that may occur, which count as failures")
FEWEST_FOR_A_FACTOR = 5
TOLERANCE = 0.5  # by which a member's β may lie below the target
LOWERED = later("lowered from {factor:.3f}, so that the worst member, {specimen}, lies only {gap:g} below the target β")

LOW_TAIL = later(
    "{share:.0f} % of the tests lie below the characteristic value, not 5 %, since b follows the largest ones"
)
