"""What the words for a failure say about a measured strength."""

from beamproof.vocabulary.spellings import denies, pattern, says

# For each strength, the failure modes that show it was not reached, and those that show it was.
FAILURE_MODES = {
    "V_test": (pattern("failures", "flexure", "end_zone", "unfailed"), pattern("failures", "shear")),
    "tau_test": (pattern("failures", "flexure", "bar", "unfailed"), pattern("failures", "bond")),
}
AS_TESTED, ANOTHER_WAY, MIXED, NOT_UNDERSTOOD = "as tested", "another way", "mixed", "not understood"


def failure_kind(result: str, mode: str) -> str:
    other, own = (says(words, mode) for words in FAILURE_MODES[result])
    if denies(FAILURE_MODES[result][1], mode):
        return ANOTHER_WAY
    if result == "V_test" and says(pattern("failures", "flexure_shear"), mode):
        return AS_TESTED
    if other:
        return MIXED if own else ANOTHER_WAY
    return AS_TESTED if own else NOT_UNDERSTOOD
