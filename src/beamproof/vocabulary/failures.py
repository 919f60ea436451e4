"""What the words for a failure say about a measured strength."""

import re

from beamproof.vocabulary.spellings import pattern, spelling

# For each strength, the failure modes that show it was not reached, and those that show it was.
FAILURE_MODES = {
    "V_test": (pattern("failures", "flexure", "end_zone", "unfailed"), pattern("failures", "shear")),
    "tau_test": (pattern("failures", "flexure", "bar", "unfailed"), pattern("failures", "bond")),
}
AS_TESTED, ANOTHER_WAY, MIXED, NOT_UNDERSTOOD = "as tested", "another way", "mixed", "not understood"


def failure_kind(result: str, mode: str) -> str:
    if re.search(pattern("failures", "flexure_shear"), spelling(mode)) and result == "V_test":
        return AS_TESTED
    other, own = (bool(re.search(words, spelling(mode))) for words in FAILURE_MODES[result])
    if other:
        return MIXED if own else ANOTHER_WAY
    return AS_TESTED if own else NOT_UNDERSTOOD
