"""Whether the conclusions of an earlier state stand.

More tests of the same kind move every figure a little, and tip some over a threshold. So a conclusion has changed only
if it reads differently and its figure has also moved beyond that noise.
"""

from collections.abc import Collection, Iterable, Iterator, Mapping
from math import inf, isfinite, log, sqrt
from typing import NamedTuple

from beamproof.analysis.changes.state import COV, FACTOR, MEAN, PAIR, TREND, Finding
from beamproof.analysis.tables.words import JUDGED, LEADS, UNSAFE
from beamproof.vocabulary.quantity import LEAST_MEAN, RESISTANCE, Kind

LEADERS, LEAD, BIAS, SCATTER = "leaders", "lead", "bias", "scatter"
STANDS, NOISE, CHANGED = "stands", "within the noise", "changed"
UNCONSERVATIVE, NEITHER, CONSERVATIVE = "unconservative", "neither", "conservative"
CONSERVATIVE_MEAN = 1.05
FEWEST_IN_BOTH, FEWEST_FOR_AN_INTERVAL = 3, 5  # tests, for a conclusion on a mean or a CoV
OTHER_SCATTER = 1.25  # a CoV over another
LEAST_MOVE = {MEAN: 0.02, COV: 0.01, PAIR: 0.005, FACTOR: log(1.05), TREND: 0.0}
# A report has many conclusions, so a move must pass about three standard errors, where a 95 % interval has two.
STRICTER = 1.5


class Conclusion(NamedTuple):
    kind: str  # LEADERS, LEAD, BIAS, SCATTER, TREND or FACTOR
    before: Finding  # of the leaders, the mean of the first
    after: Finding | None
    outcome: str
    leaders: tuple[list[str], list[str]] = ([], [])  # before and after

    @property
    def methods(self) -> set[str]:
        """Those that it is about."""
        rivals = [self.before.other] if self.kind == LEAD else []
        return {self.before.method, *rivals, *self.leaders[0], *self.leaders[1]}


class Findings:
    def __init__(self, findings: Iterable[Finding]) -> None:
        self.all = {(one.kind, one.quantity, one.group, one.method, one.other): one for one in findings}

    def of(self, kind: str, quantity: str) -> list[Finding]:
        return [one for one in self.all.values() if (one.kind, one.quantity) == (kind, quantity)]

    def like(self, one: Finding, kind: str = "", other: str | None = None) -> Finding | None:
        """For the same method in the same group."""
        key = (kind or one.kind, one.quantity, one.group, one.method, one.other if other is None else other)
        if key[0] == PAIR and (turned := self.all.get((*key[:3], key[4], key[3]))):
            figures = {"value": -turned.value, "low": -turned.high, "high": -turned.low, "state": ""}
            return turned.model_copy(update={"method": key[3], "other": key[4]} | figures)
        return self.all.get(key)

    def ranking(self, quantity: str, group: str) -> list[Finding]:
        return [one for one in self.of(MEAN, quantity) if one.group == group]


def bias(mean: float, kind: Kind) -> str:
    margin = kind.margin(mean)
    return UNCONSERVATIVE if margin < LEAST_MEAN else CONSERVATIVE if margin > CONSERVATIVE_MEAN else NEITHER


def has_moved(before: Finding | None, after: Finding | None, share: float) -> bool:
    """Beyond the noise, where this share of the tests is new.

    An estimate from n tests and one from those and m more differ by a standard error of √(m/(n + m)) times that of the
    first. Where the tests give no interval, nothing can be put down to noise.
    """
    if not (before and after):
        return True
    scaled = log if before.kind == FACTOR else float
    halves = [(scaled(one.high) - scaled(one.low)) / 2 for one in (before, after) if isfinite(one.low)]
    share = max(share, 1 - before.n / after.n) if share else 0  # the method may cover few of the earlier tests
    noise = STRICTER * halves[0] * sqrt(share) if halves else 0
    return abs(scaled(after.value) - scaled(before.value)) > max(noise, LEAST_MOVE[before.kind])


class Review(NamedTuple):
    """Of one measured quantity. `shares` are those of each group's tests that are new, and like the earlier ones."""

    quantity: str
    before: Findings
    after: Findings
    own: Collection[str]
    shares: Mapping[str, float]
    kind: Kind = RESISTANCE

    def conclusions(self) -> Iterator[Conclusion]:
        """Those on the user's formulas and on the earlier leaders, unless the method or the class has gone."""
        means = self.before.of(MEAN, self.quantity)
        for group in dict.fromkeys(one.group for one in means):
            then, now = (state.ranking(self.quantity, group) for state in (self.before, self.after))
            if now:
                yield from self._of_the_ranking(then, now)
            for mean in [one for one in then if one.method in self.own or one.state == LEADS or one is then[0]]:
                if after := self.after.like(mean):
                    yield from self._of_a_method(mean, after)
        leader = max(means, key=lambda one: one.n if one.state == LEADS else -inf, default=None)
        for trend in self.before.of(TREND, self.quantity):
            is_watched = trend.method in self.own if self.own else leader and trend.method == leader.method
            if is_watched and (after := self.after.like(trend)) and (trend.state or after.state):
                yield Conclusion(TREND, trend, after, self._outcome(trend, after, trend.state != after.state))

    def _outcome(self, before: Finding, after: Finding | None, differs: bool) -> str:
        return (
            STANDS if not differs else CHANGED if has_moved(before, after, self.shares.get(before.group, 0)) else NOISE
        )

    def _of_the_ranking(self, then: list[Finding], now: list[Finding]) -> Iterator[Conclusion]:
        old, new = ([one for one in ranking if one.state == LEADS] for ranking in (then, now))
        if not old:
            return
        ids = [one.method for one in old], [one.method for one in new]
        swaps = [(one, new) for one in old if one.method not in ids[1]]
        swaps += [(one, old) for one in new if one.method not in ids[0]]
        outcome = STANDS if not swaps else CHANGED if any(self._is_real(*swap) for swap in swaps) else NOISE
        yield Conclusion(LEADERS, old[0], self.after.like(old[0]), outcome, ids)
        rivals = [one.method for one in then if one.state in JUDGED and one not in old]
        for rival in [id for id in rivals if (id in self.own or id == rivals[0]) and outcome != CHANGED]:
            before, after = (state.like(old[0], PAIR, rival) for state in (self.before, self.after))
            if before and after and (before.state or after.state):
                yield Conclusion(LEAD, before, after, self._outcome(before, after, before.state != after.state))

    def _is_real(self, mean: Finding, leaders: list[Finding]) -> bool:
        """Whether a method has joined or left the leaders by more than noise."""
        before, after, share = self.before.like(mean), self.after.like(mean), self.shares.get(mean.group, 0)
        if not (before and after and before.state in JUDGED and after.state in JUDGED):
            return True
        if before.state in UNSAFE or after.state in UNSAFE:
            return has_moved(before, after, share)
        return any(
            has_moved(self.before.like(mean, PAIR, first.method), self.after.like(mean, PAIR, first.method), share)
            for first in leaders[:1]
        )

    def _of_a_method(self, before: Finding, after: Finding) -> Iterator[Conclusion]:
        if min(before.n, after.n) >= FEWEST_IN_BOTH and max(before.n, after.n) >= FEWEST_FOR_AN_INTERVAL:
            differs = bias(before.value, self.kind) != bias(after.value, self.kind)
            yield Conclusion(BIAS, before, after, self._outcome(before, after, differs))
            old, new = self.before.like(before, COV), self.after.like(after, COV)
            assert old and new
            is_other = max(old.value, new.value) > OTHER_SCATTER * min(old.value, new.value)
            yield Conclusion(SCATTER, old, new, self._outcome(old, new, is_other))
        if (factor := self.before.like(before, FACTOR)) and (before.method in self.own or before.state == LEADS):
            now = self.after.like(factor)
            differs = not now or abs(log(now.value / factor.value)) > LEAST_MOVE[FACTOR]
            yield Conclusion(FACTOR, factor, now, self._outcome(factor, now, differs))
