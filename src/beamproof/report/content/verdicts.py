"""Which formula to use for which member, in sentences."""

from collections.abc import Collection, Iterator

import numpy as np

from beamproof.analysis.pool.groups import ALL, CLASS, in_range
from beamproof.analysis.pool.variants import FLAGS
from beamproof.analysis.tables.verdict_rows import RankingRow, SensitivityRow, is_compared, leaders
from beamproof.analysis.tables.words import (
    BEHIND,
    FEWEST_FOR_SAFETY,
    JUDGED,
    LEADS,
    MAY_HAVE_SEEN,
    NOT_COMPARED,
    NOT_SEPARATED,
    OVERESTIMATES,
    UNDERESTIMATES,
    UNRANKED,
)
from beamproof.basics.notes import LISTED, later, parts
from beamproof.report.content.names import FORMS_OF_TEST
from beamproof.report.content.results import Results
from beamproof.report.language import say, sentences
from beamproof.report.text import fixed, opening, spanning, tests
from beamproof.statistics.words import BETTER

MOST_NAMED = 2
VERY_CONSERVATIVE = 1.5  # a mean
FAR_APART = 0.2  # of a CoV


def verdicts_on(results: Results, quantity: str) -> list[tuple[str, str]]:
    """Each class by its name, which is empty if all tests are one class, with its verdict."""
    found = []
    for group in results.judged_classes(quantity):
        name = results.names.group(group.name)
        name = (
            ""
            if group.name == ALL
            else say("{kind} tests", kind=opening(name))
            if group.name in FORMS_OF_TEST
            else name
        )
        found.append((name, sentences(_verdict(results, quantity, group.name))))
    ours = sentences(_of_ours(results, quantity))
    return [*found, (say("Our own formulas"), ours)] if ours else found


def _of_ours(results: Results, quantity: str) -> Iterator[str]:
    ids = results.ours(quantity)
    if rows := [row for row in results.rows(RankingRow, quantity=quantity, kind=CLASS) if row.method in ids]:
        yield say(
            "Held out, the means of {methods} are {means} and the CoVs {covs} by class, but we chose among forty forms "
            "on these very tests, so we give no rank.",
            methods=results.names.all(row.method for row in rows),
            means=spanning([row.mean for row in rows], 2),
            covs=spanning([row.cov for row in rows]),
        )
        yield from (without_flexural(results, row) for row in rows)


def without_flexural(results: Results, row: RankingRow) -> str:
    """Where beams that may have failed in flexure keep a formula's mean on the safe side."""
    kind, key = results.kind(row.quantity), {"subset": row.subset, "method": row.method}
    others = next(iter(results.rows(SensitivityRow, variant=FLAGS["flagged.flexure"], **key)), None)
    if not others or others.n < FEWEST_FOR_SAFETY or row.quantity != "V_test":
        return ""
    if kind.is_unconservative(row.mean) or not kind.is_unconservative(others.mean):
        return ""
    return say(
        "Without the tests at their flexural capacity, the mean of {method}{where} is {after} instead of {before}.",
        method=results.names.method(row.method),
        where=results.names.where(row.subset),
        after=fixed(others.mean, 2),
        before=fixed(row.mean, 2),
    )


def _with_figures(results: Results, row: RankingRow) -> str:
    about = {"method": results.names.method(row.method), "mean": fixed(row.mean, 2), "cov": fixed(row.cov)}
    part = results.fair_samples[row.quantity].by_method[row.method]
    group = next(group for group in results.groups(row.quantity).classes if group.name == row.subset)
    if row.quantity in results.featured and part["seen"][group.rows[part["position"]]].any():
        return say("{method} (held out: mean {mean}, CoV {cov})", **about)
    return say("{method} (mean {mean}, CoV {cov})", **about)


def _verdict(results: Results, quantity: str, group: str) -> Iterator[str]:
    """The leading group and whom it beats; then what overestimates, and the user's formulas."""
    ranking, own, kind = results.ranking(quantity, group), results.own(quantity), results.kind(quantity)
    judged = [row for row in ranking if row.standing in (*JUDGED, NOT_COMPARED)]
    unsafe = [row for row in judged if kind.is_unconservative(row.mean)]
    leading, said = leaders(ranking), judged[:1]
    first = _with_figures(results, judged[0]) if judged else ""
    if not ranking:
        yield say("No formula has two of these tests within its range.")
        return
    if len(judged) == 1:
        yield say("Only {method} can be ranked on these tests.", method=first)
    elif judged and not is_compared(ranking):
        said = [] if quantity not in results.featured or own else said
        is_known = judged[0].series > 0
        yield (
            say("The tests are too few to rank the formulas.")
            if is_known
            else say("Without known test series, the formulas cannot be ranked.")
        )
        if said:
            yield say("{method} scatters least.", method=first)
    elif judged and judged[0] not in leading:
        yield (
            say("{method} scatters least, but is unconservative.", method=first)
            if judged[0] in unsafe
            else say("{method} scatters least.", method=first)
        )
        unsafe, said = [row for row in unsafe if row is not judged[0]], judged[:1] + leading
        if leading and len(judged) == 2:
            yield say("The only other formula ranked is {method}.", method=_with_figures(results, judged[1]))
        elif leading:
            yield say("Of the others, {verdict}", verdict=sentences(_leading_group(results, leading, judged[1:])))
            said += _close_behind(leading, judged)
    elif judged:
        yield from _leading_group(results, leading, judged)
        said = leading + _close_behind(leading, judged)
    if len(judged) > 1 and kind.unsafe and min(kind.margin(row.mean) for row in ranking) > VERY_CONSERVATIVE:
        yield say("Every formula is very conservative.")
    else:
        for row in [row for row in leading if kind.unsafe and kind.margin(row.mean) > VERY_CONSERVATIVE]:
            about = {"method": results.names.method(row.method), "mean": fixed(row.mean, 2)}
            yield say("{method} is very conservative on average (mean {mean}).", **about)
    for row in [row for row in ranking if row.standing == UNRANKED and row.verdict == BETTER][:1]:
        about = {"method": results.names.method(row.method), "tests": tests(int(row.shared))}
        yield say("On the {tests} in its narrower range, {method} scatters clearly less.", **about)
    unsafe = sorted((row for row in unsafe if row in said or row.method not in own), key=lambda row: row.mean)
    if len(unsafe) > MOST_NAMED:
        means = spanning([row.mean for row in unsafe], 2)
        about = {"methods": results.names.all(row.method for row in unsafe), "means": means}
        yield say("{methods} are unconservative (means {means}).", **about)
    for row in unsafe if len(unsafe) <= MOST_NAMED else []:
        about = {"method": results.names.method(row.method), "mean": fixed(row.mean, 2)}
        yield say("{method} is unconservative (mean {mean}).", **about)
    for row in [row for row in ranking if row.method in own and row not in said]:
        better = [one.method for one in judged if row.method in parts(one.beats, LISTED)]
        sentence = BEHIND_IN_ORDER if row.standing == BEHIND and not better else OF_THE_USERS[row.standing]
        better = better or [one.method for one in judged if one.standing == BEHIND]
        about = {"method": results.names.method(row.method), "mean": fixed(row.mean, 2), "cov": fixed(row.cov)}
        yield say(sentence, tests=tests(row.n), other=results.names.all(better[:1]), **about)
    yield from (without_flexural(results, row) for row in ranking if row in leading or row.method in own)
    yield on_shared_tests(results, ranking, named_rivals(results, ranking))
    absent = [id for id in own if id not in [row.method for row in ranking]]
    covered = in_range(results.samples[quantity], results.group(quantity, group))
    if outside := [id for id in absent if id not in covered]:
        yield say("None of these tests is within the range of {methods}.", methods=results.names.all(outside))
    if unjudged := [id for id in absent if id in covered]:
        yield say("These tests do not judge {methods}.", methods=results.names.all(unjudged))


BEHIND_IN_ORDER = later("{method} (mean {mean}, CoV {cov}) scatters more than {other}, which is clearly behind.")
OF_THE_USERS = {
    NOT_COMPARED: later("{method} has mean {mean} and CoV {cov}."),
    LEADS: later("{method} has mean {mean} and CoV {cov}."),
    BEHIND: later("{method} (mean {mean}, CoV {cov}) scatters clearly more than {other}."),
    NOT_SEPARATED: later("{method} scatters more, but not clearly (mean {mean}, CoV {cov})."),
    OVERESTIMATES: later("{method} is unconservative (mean {mean}, CoV {cov})."),
    UNDERESTIMATES: later("{method} is unconservative (mean {mean}, CoV {cov})."),
    UNRANKED: later("{method} covers only {tests} (mean {mean}, CoV {cov})."),
    MAY_HAVE_SEEN: later("{method} has mean {mean} and CoV {cov}, but is not ranked."),
}


def _close_behind(leading: list[RankingRow], judged: list[RankingRow]) -> list[RankingRow]:
    """Those that the verdict names beside the leaders."""
    close = [row for row in judged if row.standing == NOT_SEPARATED]
    return close if len(close) + len(leading) <= MOST_NAMED else []


def _leading_group(results: Results, leading: list[RankingRow], judged: list[RankingRow]) -> Iterator[str]:
    names, others = results.names, [row for row in judged if row not in leading]
    if len(leading) > MOST_NAMED:
        covs, nearest = [row.cov for row in leading], min(leading, key=lambda row: abs(np.log(row.mean)))
        yield say(
            "{methods} scatter about equally (CoV {covs}). Of these, {method} is the least biased (mean {mean}).",
            methods=names.all(row.method for row in leading),
            covs=spanning(covs),
            method=names.method(nearest.method),
            mean=fixed(nearest.mean, 2),
        )
        return
    named = [_with_figures(results, row) for row in leading]
    if len(leading) == 1:
        least = say("{method} scatters least", method=named[0])
    else:
        least = say("{first} and {second} scatter least", first=named[0], second=named[1])
    beaten = [row.method for row in others if all(row.method in parts(one.beats, LISTED) for one in leading)]
    if not others:
        yield say("{first} and {second} scatter about equally.", first=named[0], second=named[1])
    elif not beaten:
        yield say("{least}, but the lead is not clear.", least=least)
    elif len(beaten) <= MOST_NAMED:
        yield say("{least}, clearly less than {others}.", least=least, others=names.all(beaten))
    elif len(beaten) == len(others):
        yield say("{least}, clearly less than each of the {n} others.", least=least, n=len(others))
    elif len(others) - len(beaten) <= MOST_NAMED:
        unbeaten = names.all(row.method for row in others if row.method not in beaten)
        yield say("{least}, clearly less than every ranked formula but {others}.", least=least, others=unbeaten)
        return
    else:
        about = {"least": least, "k": len(others) - len(beaten), "n": len(others)}
        yield say("{least}, but the lead over {k} of the {n} others is not clear.", **about)
    for row in _close_behind(leading, judged):
        yield say("The closest rival is {method}.", method=_with_figures(results, row))


def on_shared_tests(results: Results, ranking: list[RankingRow], ids: Collection[str]) -> str:
    """Where one of these does not lead, yet shows a lower CoV than the first, or where two leaders' CoVs lie far apart:
    the figures that gave the order."""
    first = next((row for row in ranking if row.standing == LEADS), None)
    if not (first and is_compared(ranking)):
        return ""
    behind = [row for row in ranking if row.method in ids and row.standing in (BEHIND, NOT_SEPARATED)]
    rivals = sorted((row for row in behind if row.cov < first.cov), key=lambda row: row.cov)
    rivals += [row for row in ranking if row.standing == LEADS and abs(row.cov - first.cov) > FAR_APART * first.cov]
    if not (rivals and (pair := results.pair(first.quantity, first.subset, first.method, rivals[0].method))):
        return ""
    rival = rivals[0]
    return say(
        "Formulas are compared on the tests that they share: on {tests}, {first} has a CoV of {own} and "
        "{second} {other}.",
        tests=tests(pair.n),
        first=results.names.method(first.method),
        own=fixed(pair.cov_of(first.method)),
        second=results.names.method(rival.method),
        other=fixed(pair.cov_of(rival.method)),
    )


def named_rivals(results: Results, ranking: list[RankingRow]) -> list[str]:
    """Those whose CoV a verdict gives beside the leaders'."""
    judged = [row for row in ranking if row.standing in (*JUDGED, NOT_COMPARED)]
    close = _close_behind([row for row in judged if row.standing == LEADS], judged)
    return [row.method for row in judged if row in close or not results.methods[row.method].built_in]
