"""Wang and Gong 1990: the cracking moment of deep beams with an opening."""

from beamproof.basics.notes import later
from beamproof.papers.paper import Paper

PAPER = Paper("wang1990", later("Wang and Gong 1990"), order=1, datasets=("db",), formulas=("cracking.wang1990",))
