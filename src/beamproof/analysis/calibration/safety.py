"""The resistance factor φ that gives members designed with a method their target reliability.

A member is designed by φ·Rn = γG·Gk + γQ·Qk, where Rn is the method at nominal strengths. It fails if θ·R < G + Q,
where R is the method at the real strengths and sizes, and the model factor θ is measured/predicted in a new series.

1. φ makes Σ(β − target)² least, over the members and the load ratios.
2. It is then lowered until no member, with its own θ, lies more than 0.5 below the target at any load ratio.

docs/calibration.md has the assumptions.
"""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from beamproof.analysis.calibration.members import MOST_MEMBERS, ROUGHLY, Members, even_choice, nominal, resistances
from beamproof.analysis.tables.words import TOLERANCE
from beamproof.methods.base import Method
from beamproof.statistics.bases import LOAD_RATIOS, Basis
from beamproof.statistics.model_factor import ModelFactor
from beamproof.statistics.predictive import Predictive, margin_of_fractile
from beamproof.statistics.reliability import Design, EachMember
from beamproof.study.settings import Variation

WORST = 8  # members for each load ratio, which a rough search hands on


@dataclass
class Safety:
    method: Method
    theta: ModelFactor
    members: Members  # each with a nominal resistance
    are_the_tested: bool
    basis: Basis
    variation: Variation

    def theta_of(self, members: Members) -> Predictive:
        """With the trends. Any other slope is part of the scatter of the tests, for which φ pays already."""
        return self.theta.of(members.main, members.size, with_unclear_slopes=not self.are_the_tested)

    @cached_property
    def typical(self) -> Members:
        return self.members.at(even_choice(nominal(self.method, self.members, self.variation)))

    @cached_property
    def average(self) -> Design:
        """The tested members share the θ of all the tests. Others lie elsewhere among them, and follow the trends."""
        found, plain = resistances(self.method, self.typical, self.variation), self.theta.plain
        if self.are_the_tested:
            return Design(found, self.basis, plain.centre, plain.scale, plain.degrees)
        own = self.theta_of(self.typical)
        centre, scale = own.centre.mean(), np.sqrt((own.scale**2).mean())
        return Design(found.shifted(own.centre - centre), self.basis, centre, scale, own.degrees.min())

    def _each(self, members: Members, most_points: int = 11) -> EachMember:
        found = resistances(self.method, members, self.variation, most_points)
        return EachMember(found, self.basis, self.theta_of(members))

    @cached_property
    def weakest(self) -> Members:
        """All members, or of many those with the lowest β by a rough integral: at the usual φ, and at a lower one."""
        if self.members.size <= MOST_MEMBERS:
            return self.members
        rough, factor = self._each(self.members, ROUGHLY), self.average.factor(range(len(LOAD_RATIOS)))
        betas = np.vstack([rough.betas(share * np.nan_to_num(factor, nan=0.1)) for share in (1, 0.6)])
        return self.members.at(np.unique(np.argsort(betas, kind="stable")[:, :WORST]))

    @cached_property
    def worst(self) -> EachMember:
        return self._each(self.weakest)

    def factor(self, load_ratios: list[int]) -> float:
        return self.worst.lowered(self.average.factor(load_ratios), self.basis.target_beta - TOLERANCE, load_ratios)

    def interval(self, served: list[list[int]]) -> tuple[np.ndarray, np.ndarray]:
        """The ends of the 95 % interval of each φ over that φ, from the doubt about θ that the few series leave.

        φ is nearly in proportion to the design value of θ, exp(centre − k·sd), where k = αθ·β is how many SDs below its
        centre ln θ lies in the average failure. So ln φ is given the margin m of centre − k·sd, and the ends are

            φ·exp(−m)   and   max(φ, φ∞)·exp(m).

        φ already pays for that doubt, by Student's t. φ∞ does not: it takes θ as lognormal and known exactly, so the
        interval also holds the factor that many series would give. `served` has the load ratios of each φ, all last.
        """
        design = self.average
        sd = self.theta.plain.sd if self.are_the_tested else self.theta_of(self.typical).sd.mean()
        known_theta = Design(design.members, design.basis, design.centre, sd)
        usual, if_known = (np.array([one.factor(at) for at in served]) for one in (design, known_theta))
        k_by_load_ratio = -known_theta.failing_scores(if_known[-1])[:, 0]
        k = np.array([k_by_load_ratio[at].mean() for at in served])
        margins = margin_of_fractile(self.theta.ratios, self.theta.series, k)
        return np.exp(-margins), np.fmax(1, if_known / usual) * np.exp(margins)
