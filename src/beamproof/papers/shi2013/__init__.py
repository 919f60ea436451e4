"""Shi, Wang and Wang 2013: the truss-arch model."""

from beamproof.basics.notes import later
from beamproof.papers.paper import Paper

PAPER = Paper("shi2013", later("Shi et al. 2013"), order=4, datasets=("shi2013",), formulas=("shear.shi2013",))
