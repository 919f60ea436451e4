"""Gong and Liu 1986: the anchorage of bars in deep beams."""

from beamproof.basics.notes import later
from beamproof.papers.paper import Paper

PAPER = Paper("gong1986", later("Gong and Liu 1986"), order=2, datasets=("iii_m",), formulas=("bond.gong1986",))
