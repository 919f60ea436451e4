"""Which of several fitted forms of a formula the tests justify. The answer may be that they do not decide."""

from collections.abc import Mapping
from dataclasses import replace
from itertools import combinations
from typing import NamedTuple

import numpy as np

from beamproof.statistics.clusters import Clusters
from beamproof.statistics.comparison import compare
from beamproof.statistics.fitting import Problem, jacobian_at, solve
from beamproof.statistics.words import BETTER, CHOSEN, CLEAR, NEEDLESS, NO_INTERVAL, OPEN, STRONG, UNDECIDED, WORSE


class Form(NamedTuple):
    """On the tests that all the forms share."""

    problem: Problem  # which starts at the fitted coefficients
    low: np.ndarray  # the ends of their 95 % intervals
    high: np.ndarray
    ratios: np.ndarray  # held out

    @property
    def size(self) -> int:
        return len(self.problem.start)

    @property
    def predicted(self) -> np.ndarray:
        return self.problem.model(self.problem.start)

    def needs(self, index: int, off: float) -> bool:
        """Whether a coefficient's interval excludes the value that would switch its term off."""
        return bool(off < self.low[index] or off > self.high[index])


class Outcome(NamedTuple):
    verdict: str
    beaten_by: str  # the simplest form that is clearly better
    further: list[int]  # the coefficients that it has beyond the largest form which it contains


def further_terms(simpler: Form, richer: Form) -> dict[int, float]:
    """Where the richer form contains the simpler: the coefficients that make it so, and their values then, such as 0
    for an exponent. It is fitted to the simpler's predictions twice, and these are the ones that do not move."""
    if richer.size <= simpler.size:
        return {}
    everything, found = np.full(len(richer.ratios), True), []
    for change in (0, 0.02):
        predicted = simpler.problem.model(simpler.problem.start * (1 + change / np.arange(1, simpler.size + 1)))
        problem = replace(richer.problem, measured=predicted, censored=~everything, loss="log")
        found.append(solve(problem, everything).estimate)
        if not np.allclose(problem.model(found[-1]), predicted, rtol=1e-4, atol=0):
            return {}
    size = np.abs(richer.problem.start) + np.nan_to_num(np.minimum(richer.high - richer.low, 1))
    further = np.flatnonzero(np.abs(found[1] - found[0]) < 1e-4 * size)
    return {int(index): found[0][index] for index in further} if len(further) == richer.size - simpler.size else {}


def _change(logs: np.ndarray) -> float:
    """The factor between the two ends of the middle 90 % of the tests, as for a trend."""
    return float(np.exp(np.ptp(np.quantile(logs, [0.05, 0.95]))))


def may_be_strong(form: Form, index: int, off: float) -> bool:
    """Whether a term would make a strong trend at the far end of its interval, beyond what the others can take over."""
    problem = replace(form.problem, loss="log")
    slopes = jacobian_at(problem, problem.start / problem.scale) / problem.scale
    others = np.delete(slopes, index, axis=1)
    own = slopes[:, index] - others @ np.linalg.lstsq(others, slopes[:, index])[0]
    return _change(own * max(abs(form.low[index] - off), abs(form.high[index] - off))) >= STRONG


def can_be_dismissed(other: Form, first: Form, terms: Mapping[int, float]) -> bool:
    """Its further terms are neither needed nor possibly strong. Where it has none with an interval, the two forms must
    differ by less than a clear trend."""
    if terms and np.isfinite(other.low[list(terms)]).all():
        return not any(other.needs(index, off) or may_be_strong(other, index, off) for index, off in terms.items())
    return _change(np.log(other.predicted / first.predicted)) < CLEAR


def choose_form(forms: Mapping[str, Form], clusters: Clusters) -> dict[str, Outcome]:
    """In the order of their sizes, and then of their scatter.

    1. One form beats another if its held-out SD of ln(ratio) is clearly less; or else if it contains the other, and
       the interval of each further coefficient excludes the value that would switch it off.
    2. The simplest unbeaten form is chosen if every other unbeaten one can be dismissed. Otherwise the tests do not
       decide between them.
    """
    by_scatter, pairs = compare({name: form.ratios for name, form in forms.items()}, clusters, on_the_logarithm=True)
    order = sorted(by_scatter, key=lambda name: forms[name].size)
    wins = {(pair.first, pair.second) for pair in pairs if pair.verdict == BETTER}
    terms = {pair: further_terms(*map(forms.__getitem__, pair)) for pair in combinations(order, 2)}
    further = {richer: list(own) for (_, richer), own in terms.items() if own}
    for (simpler, richer), own in terms.items():
        if own and all(map(forms[richer].needs, own, own.values())) and (simpler, richer) not in wins:
            wins.add((richer, simpler))

    beaten_by = {loser: winner for winner in reversed(order) for loser in order if (winner, loser) in wins}
    first, *others = [name for name in order if name not in beaten_by] or order
    rivals = [name for name in others if not can_be_dismissed(forms[name], forms[first], terms[first, name])]
    verdicts = {name: WORSE if name in beaten_by else NEEDLESS for name in order}
    verdicts |= dict.fromkeys([first, *rivals], OPEN if rivals else CHOSEN)
    if any(pair.verdict not in (BETTER, UNDECIDED) for pair in pairs):
        verdicts = dict.fromkeys(order, NO_INTERVAL)
    return {name: Outcome(verdicts[name], beaten_by.get(name, ""), further.get(name, [])) for name in order}
