"""What the words for a failure say about a measured strength."""

from typing import NamedTuple

from beamproof.vocabulary.spellings import denies, pattern, says

AS_TESTED, ANOTHER_WAY, MIXED, NOT_UNDERSTOOD = "as tested", "another way", "mixed", "not understood"


class FailureModes(NamedTuple):
    """The modes of one strength, as keys of [failures] in the spellings."""

    own: tuple[str, ...]  # these show that it was reached,
    other: tuple[str, ...]  # and these that it was not
    compound: dict[str, str] = {}  # one mode with the words of two, such as flexure-shear, and which kind it is
    in_footnotes: bool = True  # whether a footnote that names another mode makes a lower bound, or only a flag

    def kind(self, mode: str) -> str:
        own, other = pattern("failures", *self.own), pattern("failures", *self.other)
        if denies(own, mode):
            return ANOTHER_WAY
        for key, kind in self.compound.items():
            if says(pattern("failures", key), mode):
                return kind
        if says(other, mode):
            return MIXED if says(own, mode) else ANOTHER_WAY
        return AS_TESTED if says(own, mode) else NOT_UNDERSTOOD
