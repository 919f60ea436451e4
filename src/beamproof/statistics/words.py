"""The verdicts of the statistics, and the limits that define them."""

# Of two methods
BETTER, UNDECIDED, TOO_FEW = "better", "cannot be told apart", "too few tests"
UNKNOWN_SERIES = "series unknown"

# Of a form
CHOSEN, WORSE, NEEDLESS = "chosen", "clearly worse", "not clearly better"
OPEN, NO_INTERVAL = "undecided", "cannot be compared"

# The factor by which the ratio must change over the middle 90 % of an input for a trend to be named
CLEAR, STRONG = 1.10, 1.25
