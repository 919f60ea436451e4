"""Zhang, Li and Jiang 2016: crack angles and deflection of short beams."""

from beamproof.basics.notes import later
from beamproof.papers.paper import Paper

PAPER = Paper(
    "zhang2016",
    later("Zhang et al. 2016"),
    order=3,
    datasets=("hb", "b30", "sb"),
    formulas=("crack_angle.zhang2016", "deflection.zhang2016", "cracking_shear.zhang2016"),
)
