"""What came, went or changed; whether the conclusions stand; and how the coefficients moved."""

from collections.abc import Iterator

from beamproof.analysis.changes.conclusions import (
    BIAS,
    CHANGED,
    CONSERVATIVE,
    LEAD,
    LEADERS,
    NOISE,
    SCATTER,
    UNCONSERVATIVE,
    Conclusion,
    bias,
)
from beamproof.analysis.changes.recording import FALLS, RISES
from beamproof.analysis.changes.since import Since
from beamproof.analysis.changes.specimens import specimen_of
from beamproof.analysis.changes.state import FACTOR, TREND, Place
from beamproof.analysis.pool.groups import ALL
from beamproof.basics.notes import later
from beamproof.report.content.changes import blind_test, coefficients
from beamproof.report.content.names import state
from beamproof.report.content.results import Results
from beamproof.report.language import clauses, full_stop, say, sentences
from beamproof.report.model import Paragraph
from beamproof.report.text import NONE, commas, fixed, listed

MOST_NAMED, MOST_CHANGES, MOST_NOISE = 3, 5, 1
NOW_IS = {
    UNCONSERVATIVE: later("{method} is now unconservative (mean {after}, was {before})"),
    CONSERVATIVE: later("{method} is now conservative (mean {after}, was {before})"),
}
IS_NO_LONGER = {
    UNCONSERVATIVE: later("{method} is no longer unconservative (mean {after}, was {before})"),
    CONSERVATIVE: later("{method} is no longer conservative (mean {after}, was {before})"),
}
NOW_TRENDS = {
    RISES: later("the ratio of {method} now clearly rises with {input}"),
    FALLS: later("the ratio of {method} now clearly falls with {input}"),
    "": later("the ratio of {method} no longer has a clear trend with {input}"),
}
SET_ASIDE = {
    "excluded": later("Excluded: {specimens} ({which})."),
    "lower_bound": later("Now only a lower bound: {specimens} ({which})."),
}
HELD_OUT = {
    "series": later("For {methods}, whole series are now held out, which is stricter than single specimens."),
    "specimen": later("For {methods}, single specimens are now held out, which is milder than whole series."),
}
TOPICS = {
    LEADERS: later("the ranking"),
    LEAD: later("the ranking"),
    BIAS: later("bias"),
    SCATTER: later("scatter"),
    TREND: later("trends"),
    FACTOR: later("φ"),
}
FORMULAS = {
    "changed": later("Formula changed: {methods}."),
    "added": later("Formula added: {methods}."),
    "removed": later("Formula removed: {methods}."),
}


def paragraphs(results: Results, since: Since, lead: str) -> Iterator[Paragraph]:
    came = [*_specimens(results, since), *_other_causes(results, since)]
    yield Paragraph(sentences([*came, *_counted(results, since, is_quiet=not came)]), lead)
    changed = [one for one in _shown(results, since) if one.outcome == CHANGED]
    changed.sort(key=lambda one: (one.kind != LEADERS, one.before.method not in results.own(one.before.quantity)))
    for is_by_the_tests, label in ((True, say("Changed:")), (False, say("Changed, but not by the tests alone:"))):
        texts = [worded(results, one) for one in changed if since.is_by_the_tests(one) == is_by_the_tests]
        more = say("And {n} more.", n=len(texts) - MOST_CHANGES) if texts[MOST_CHANGES:] else ""
        if texts:
            label = label if is_by_the_tests or since.has_other_tests else say("Changed:")
            yield Paragraph(sentences([full_stop(clauses(texts[:MOST_CHANGES])), more]), label)
    for text, label in (
        (sentences(blind_test.in_words(results, since)), say("The new tests.")),
        (sentences(coefficients.in_words(results, since)), say("Coefficients.")),
    ):
        if text:
            yield Paragraph(text, label)


def _shown(results: Results, since: Since) -> list[Conclusion]:
    """A thesis has only a few of the methods."""

    def is_shown(one: Conclusion) -> bool:
        quantity = one.before.quantity
        moved = set(one.leaders[0]) ^ set(one.leaders[1]) if one.kind == LEADERS else set()
        ids = moved or {one.before.method, *[one.before.other] * (one.kind == LEAD)} - {""}
        return not results.is_thesis(quantity) or ids <= set(results.compared(quantity))

    return list(filter(is_shown, since.conclusions))


def _specimens(results: Results, since: Since) -> Iterator[str]:
    found = since.specimens

    def count(places: list[Place], rows: dict[Place, dict[str, float | str]]) -> str:
        if all({"d [mm]", "h [mm]"} & rows[place].keys() for place in places):
            return say("1 beam") if len(places) == 1 else say("{n} beams", n=f"{len(places):,}")
        return say("1 specimen") if len(places) == 1 else say("{n} specimens", n=f"{len(places):,}")

    def which(places: list[Place]) -> str:
        if len(places) <= MOST_NAMED and all(map(specimen_of, places)):
            return listed(map(found.name_of, places))
        return say("in {datasets}", datasets=listed(dict.fromkeys(place.dataset for place in places), MOST_NAMED))

    if found.added:
        added = count(found.added, found.new)
        if series := max((blind.new_series for blind in since.blind.values()), default=0):
            added = say("{specimens} of {n} new series", specimens=added, n=series)
        yield say("Added: {specimens} ({which}).", specimens=added, which=which(found.added))
    if found.repeats:
        yield say("Added, but repeats of other tests: {specimens}.", specimens=count(found.repeats, found.new))
    edited = found.edited
    for key, sentence in SET_ASIDE.items():
        if places := [one for one in edited if key in found.differences.get(one, ()) and key in found.new[one]]:
            said = set(places)
            edited = [one for one in edited if one not in said]
            yield say(sentence, specimens=count(places, found.new), which=which(places))
    if edited:
        what = clauses(_edits(results, since, edited)) or which(edited)
        yield say("Edited: {specimens} ({which}).", specimens=count(edited, found.new), which=what)
    if found.removed:
        yield say(
            "Removed: {specimens} ({which}).", specimens=count(found.removed, found.old), which=which(found.removed)
        )


def _edits(results: Results, since: Since, places: list[Place]) -> list[str]:
    """Where they are few, each value before and after."""
    found, texts = since.specimens, []
    quantities = {one.label: one for one in results.quantities.values()}
    if len(places) > MOST_NAMED or not all(place in found.differences for place in places):
        return []
    steps = {(place.dataset, specimen_of(place)) for place in places if specimen_of(place)}
    for place, labels in found.differences.items():
        if place not in places and (place.dataset, specimen_of(place)) not in steps:
            continue
        name, old, new = found.name_of(place), found.old[found.earlier[place]], found.new[place]
        for label in labels:
            if one := quantities.get(label):
                values = [side.get(label, NONE) for side in (old, new)]
                before, after = (value if isinstance(value, str) else f"{value:g}" for value in values)
                after += "" if one.is_text or one.unit == "-" or label not in new else f"\u00a0{one.unit}"
                what = say(
                    "{name} from {before} to {after}", name=results.names.quantity(one.name), before=before, after=after
                )
            elif label in ("excluded", "lower_bound"):
                what = say("no longer {state}", state=state(label))
            else:
                return []
            texts.append(say("{place}: {what}", place=name, what=what))
    return texts if len(texts) <= MOST_NAMED else []


def _other_causes(results: Results, since: Since) -> Iterator[str]:
    for how, sentence in FORMULAS.items():
        if ids := [id for id in since.formulas if since.formulas[id] == how]:
            yield say(sentence, methods=listed(map(results.names.method, ids), MOST_NAMED))
    if since.is_regrouped:
        yield say("The earlier tests fall into other series now.")
    for way, sentence in HELD_OUT.items():
        if ids := [id for id, now in since.held_out_otherwise.items() if now == way]:
            yield say(sentence, methods=listed(map(results.names.method, ids), MOST_NAMED))
    if since.settings:
        yield say("Settings changed: {keys}.", keys=listed(since.settings))
    if since.formulas or since.settings:
        yield (
            say("So not every move below is due to the tests.")
            if since.has_other_tests
            else say("The tests are the same.")
        )


def _counted(results: Results, since: Since, is_quiet: bool) -> Iterator[str]:
    changed, noise = ([one for one in _shown(results, since) if one.outcome == outcome] for outcome in (CHANGED, NOISE))
    if not since.is_whole:
        yield say("No test has changed.") if is_quiet else ""
        yield say(
            "This baseline is from an earlier release, which kept no verdicts, intervals or formulas. So the "
            "conclusions cannot be compared, nor the earlier formulas tried on new tests."
        )
    elif is_quiet:
        yield say("No test, formula or setting has changed.")
    kinds = {one.kind for one in _shown(results, since)}
    about = {
        "n": len(_shown(results, since)),
        "topics": listed(dict.fromkeys(say(TOPICS[one]) for one in TOPICS if one in kinds)),
    }
    if changed:
        yield say("Conclusions on {topics}: {k} of {n} changed.", k=len(changed), **about)
    elif kinds:
        yield (
            say("Conclusions on {topics}: all {n} stand.", **about)
            if about["n"] != 1
            else say("The conclusion stands.")
        )
    if len(noise) > MOST_NOISE:
        yield say("{n} moved only within the noise, which is no change.", n=len(noise))
    elif noise:
        yield say("Within the noise, and so no change: {moves}.", moves=clauses(worded(results, one) for one in noise))


def _leaders(results: Results, then: list[str], now: list[str]) -> str:
    left, joined = (
        listed((results.names.method(id) for id in one if id not in other), MOST_NAMED)
        for one, other in ((then, now), (now, then))
    )
    if not now:
        return say("no formula leads now, where {methods} did", methods=left)
    if left and joined:
        return say("the lead has passed from {before} to {after}", before=left, after=joined)
    return (
        say("the leaders no longer include {methods}", methods=left)
        if left
        else say("the leaders now include {methods}", methods=joined)
    )


def worded(results: Results, conclusion: Conclusion) -> str:
    """How it reads now, as a clause."""
    names, before, after = results.names, conclusion.before, conclusion.after
    method = names.method(before.method)
    if conclusion.kind == LEADERS:
        text = _leaders(results, *conclusion.leaders)
    elif not after:
        text = say(
            "the tests no longer support the factor φ = {before} of {method}",
            before=fixed(before.value, 2),
            method=names.method(before.method),
        )
    elif conclusion.kind == LEAD:
        pair = {"first": method, "second": names.method(before.other)}
        text = (
            say("{first} now scatters clearly less than {second}", **pair)
            if after.state
            else say("{first} no longer scatters clearly less than {second}", **pair)
        )
    elif conclusion.kind == SCATTER:
        figures = {"before": fixed(before.value), "after": fixed(after.value)}
        text = say("the CoV of {method} went from {before} to {after}", method=method, **figures)
    elif conclusion.kind == TREND:
        text = say(NOW_TRENDS[after.state], method=method, input=names.quantity(before.other))
    else:
        figures = {"before": fixed(before.value, 2), "after": fixed(after.value, 2)}
        if conclusion.kind != BIAS:
            text = say("φ of {method} went from {before} to {after}", method=names.method(before.method), **figures)
        elif not (kind := results.kind(before.quantity)).unsafe:
            text = say("the mean of {method} went from {before} to {after}", method=method, **figures)
        else:
            now = NOW_IS.get(bias(after.value, kind)) or IS_NO_LONGER[bias(before.value, kind)]
            text = say(now, method=method, **figures)
    where = [] if results.featured[:1] == [before.quantity] else [results.title(before.quantity).lower()]
    where += [] if before.group == ALL else [names.group(before.group)]
    return say("for {group}, {what}", group=commas(where), what=text) if where else text
