"""The first page: which formula is best for what, how sure that is, where it is unsafe, and what the refit changed."""

from collections.abc import Iterator
from math import isfinite, log

from beamproof.analysis.rows import FitRow, RankingRow, SummaryRow, TrendRow, ValidationRow
from beamproof.report.content.results import Results
from beamproof.report.model import Block, Heading, Paragraph, Table
from beamproof.report.text import NONE, counted, fixed, listed, percent, span
from beamproof.statistics.comparison import TOO_FEW, UNDECIDED
from beamproof.study.folder import POOL
from beamproof.vocabulary.table import ASSUMED

HELD_OUT = {"by_series": "whole series held out", "by_specimen": "specimens held out"}


def chapter(results: Results) -> Iterator[Block]:
    yield Heading("Findings", 1)
    if results.samples:
        yield Paragraph(
            "Ratios are measured/predicted, so a strength ratio below 1 is unsafe. Methods are ranked by the scatter "
            "(CoV) of their ratios on the tests that they share, since a bias can be scaled away and scatter cannot.",
            introduces=True,
        )
        yield _headline(results)
    else:
        yield Paragraph("The study holds no test that a method can be compared with, so there is nothing to rank.")
    for quantity in results.samples:
        yield Paragraph(" ".join(filter(None, _sentences(results, quantity))), results.subject(quantity).title + ".")
    if "V_test" not in results.samples and any(method.predicts == "V_test" for method in results.methods.values()):
        yield Paragraph(
            "The study holds no shear test yet. 'beamproof fetch' brings in public ones.", "Shear strength."
        )
    for added in results.contributions:
        if added.findings:
            yield from added.findings(results)


def _leader(results: Results, quantity: str) -> RankingRow | SummaryRow:
    ranking = results.ranking(quantity)
    return ranking[0] if ranking else next(iter(results.summaries(quantity).values()))


def _own_held_out(results: Results, id: str) -> ValidationRow | None:
    return results.held_out(id, results.methods[id].fitted_to)


def _headline(results: Results) -> Table:
    rows, any_in_sample = [], False
    for quantity in results.samples:
        best = _leader(results, quantity)
        in_sample = results.is_in_sample(best.method, quantity)
        held_out = _own_held_out(results, best.method) if in_sample else None
        any_in_sample |= in_sample
        figures = [f"{best.n:,}", fixed(best.mean), fixed(best.cov), span(best.cov_low, best.cov_high)]
        rows.append(
            [
                results.subject(quantity).title,
                results.marked(best.method, quantity),
                *figures,
                fixed(held_out.cov) if held_out else NONE,
            ]
        )
    caption = "The method with the least scatter in each subject, all datasets pooled."
    if any_in_sample:
        caption += (
            " † Fitted to some of these tests, which flatters it; the last column is its refit's CoV on held-out tests "
            "of that dataset."
        )
    return Table("headline", caption, ["Subject", "Method", "n", "Mean", "CoV", "95 % interval", "Held out"], rows)


def _sentences(results: Results, quantity: str) -> Iterator[str]:
    ranking, best = results.ranking(quantity), _leader(results, quantity)
    id = best.method
    figures = f"mean {fixed(best.mean)}"
    if isfinite(best.cov):
        figures += f", CoV {fixed(best.cov)}"
    if len(ranking) < 2:
        yield f"No ranking is possible; on {counted(best.n, 'test')}, {id} gives {figures}."
    else:
        yield f"On {counted(best.n, 'shared test')}, {id} scatters least ({figures}){_certainty(ranking)}."
    if results.is_in_sample(id, quantity):
        independent = next((row for row in ranking if not results.is_in_sample(row.method, quantity)), None)
        yield f"{id} was fitted to {results.methods[id].fitted_to}" + (
            f"; the best method that was not is {independent.method} (mean {fixed(independent.mean)}, CoV "
            f"{fixed(independent.cov)})."
            if independent
            else "."
        )
    elif fitted_to := results.methods[id].fitted_to:
        yield f"{id} was fitted to {fitted_to}, which may share tests with this study."
    yield _least_biased(ranking)
    yield _other_leaders(results, quantity, id)
    yield _safety(results, quantity, id)
    yield _refit(results, quantity, id)
    yield _assumed(results, quantity)


def _assumed(results: Results, quantity: str) -> str:
    places = [
        f"{listed(names)} in {dataset.name}"
        for dataset, _ in results.parts[quantity]
        if (
            names := list(dict.fromkeys(name for name, origin in dataset.origins() if origin.startswith(f"{ASSUMED}:")))
        )
    ]
    return f"Assumed, not measured: {'; '.join(places)}." if places else ""


def _certainty(ranking: list[RankingRow]) -> str:
    if ranking[1].verdict == TOO_FEW:
        return ", but the tests are too few to say how sure that is"
    if ties := [row.method for row in ranking if row.verdict == UNDECIDED]:
        return f", but cannot be told apart from {listed(ties, 2)}"
    return (
        ", and is better than "
        + ("every other ranked method" if len(ranking) > 2 else ranking[1].method)
        + " at the 95 % level"
    )


def _least_biased(ranking: list[RankingRow]) -> str:
    """Where scatter does not decide, bias may."""
    tied = [row for row in ranking if row.verdict != "worse"]
    nearest = min(tied, key=lambda row: abs(log(row.mean)), default=None)
    if nearest is None or nearest is tied[0]:
        return ""
    return f"Of those not shown to be worse, {nearest.method} has the mean nearest to 1 ({fixed(nearest.mean)})."


def _other_leaders(results: Results, quantity: str, id: str) -> str:
    """Only where the overall leader is clearly behind."""
    beaten = results.rows(RankingRow, quantity=quantity, dataset=POOL, method=id, verdict="worse")
    leaders = [f"{results.ranking(quantity, row.subset)[0].method} for the subset {row.subset}" for row in beaten]
    return f"Better than it: {listed(leaders, 2)}." if leaders else ""


def _safety(results: Results, quantity: str, id: str) -> str:
    summary = results.summaries(quantity)[id]
    trends = results.rows(TrendRow, quantity=quantity, dataset=POOL, method=id)
    named = [row.words for row in trends if row.words]
    parts = []
    if isfinite(summary.share_unsafe):
        parts.append(f"{id} overestimates {percent(summary.share_unsafe)} of its {counted(summary.n, 'test')}")
        if isfinite(summary.fractile_5):
            parts.append(f" (5 % fractile of the ratio: {fixed(summary.fractile_5, 2)})")
        parts.append(". ")
    if trends:
        parts.append(f"Trends: {'; '.join(named[:2])}." if named else "No clear trend with an input is found.")
    return "".join(parts).strip()


def _is_undetermined(fit: FitRow) -> bool:
    return "not determined" in fit.warnings or "not identifiable" in fit.warnings


def _refit(results: Results, quantity: str, id: str) -> str:
    judged = [
        (row, held)
        for row in results.main_refits(quantity)
        if row.method in results.methods and (held := results.held_out(row.fit, row.dataset)) and isfinite(held.cov)
    ]
    judged.sort(key=lambda pair: (pair[0].method != id, pair[1].cov))
    changes = [
        f"{row.fit}{' on ' + row.dataset if row.dataset != POOL else ' on the pool'} from "
        f"{fixed(held.mean_published, 2)} and {fixed(held.cov_published)} "
        f"to {fixed(held.mean, 2)} and {fixed(held.cov)} ({HELD_OUT[held.scheme]}"
        + ("; not every coefficient is determined" if _is_undetermined(row) else "")
        + ")"
        for row, held in judged[:2]
    ]
    return f"Refitting moves the mean and CoV of {', and of '.join(changes)}." if changes else ""
