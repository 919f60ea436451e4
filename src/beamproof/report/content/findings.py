"""The first page: which formula is best for what, how sure that is, and what it rests on."""

from collections import defaultdict
from collections.abc import Iterator
from math import isfinite

from beamproof.analysis.fair.judge import UNSEEN
from beamproof.analysis.fair.rows import FairTrendRow, SensitivityRow, TrainingRow
from beamproof.analysis.fair.sensitivity import SAFETY
from beamproof.analysis.fair.standings import NO_WINNER
from beamproof.analysis.groups import ALL, EXTRAPOLATION
from beamproof.analysis.rows import FitSensitivityRow, SummaryRow
from beamproof.analysis.variants import FLAGS
from beamproof.report.content import verdicts
from beamproof.report.content.results import Results
from beamproof.report.model import Block, Heading, Paragraph, Table
from beamproof.report.text import counted, fixed, listed, percent
from beamproof.screening.series import is_inferred
from beamproof.study.folder import POOL
from beamproof.vocabulary.table import ASSUMED

HELD_OUT = {"by_series": "whole series held out", "by_specimen": "single specimens held out"}


def chapter(results: Results) -> Iterator[Block]:
    yield Heading("Findings", 1)
    bounds = results.lower_bounds_only()
    if results.samples:
        yield Paragraph(
            "Ratios are measured/predicted, so a strength ratio below 1 is unsafe. Each method is judged within its "
            "own range, and a fitted one only by predictions that did not see the test. Methods are ranked by scatter "
            "(CoV), since a bias can be scaled away and scatter cannot.",
            introduces=True,
        )
        yield _headline(results)
    elif not bounds:
        yield Paragraph(
            "The study holds no test that a method can be compared with, so there is nothing to rank.", on_screen=True
        )
    for quantity in results.samples:
        yield from _subject(results, quantity)
    for quantity, count in bounds.items():
        yield Paragraph(only_lower_bounds(count), results.subject(quantity).title + ".", on_screen=True)
    if "V_test" not in {*results.samples, *bounds} and any(
        method.predicts == "V_test" for method in results.methods.values()
    ):
        yield Paragraph(
            "The study holds no shear test yet. 'beamproof fetch' brings in public ones.", "Shear strength."
        )
    for added in results.contributions:
        if added.findings:
            yield from added.findings(results)


def only_lower_bounds(count: int) -> str:
    return (
        f"The study holds only lower bounds ({counted(count, 'test')}): the specimens failed another way, so their "
        "strength is at least the measured value. No method is compared or ranked on them."
    )


def _headline(results: Results) -> Table:
    rows = []
    for quantity in results.samples:
        for group in results.groups(quantity).classes:
            ranking = results.ranking(quantity, group.name)
            cautions = "; ".join(dict.fromkeys(verdicts.cautions(results, ranking)))
            rows.append([results.subject(quantity).title, group.name, *verdicts.cells(results, ranking), cautions])
    caption = (
        "The verdict in each class, all datasets pooled. A winner scatters less than every other ranked method at the "
        "95 % level. Without one, the figures span the contenders: the methods not shown to be worse than the first."
    )
    return Table("headline", caption + verdicts.legend(rows), ["Subject", "Class", *verdicts.COLUMNS, "Caution"], rows)


def _subject(results: Results, quantity: str) -> Iterator[Paragraph]:
    title = results.subject(quantity).title
    general = [
        *_fitted(results, quantity),
        *_trends(results, quantity),
        *_refits(results, quantity),
        *_assumed(results, quantity),
    ]
    classes = results.groups(quantity).classes
    for group in classes:
        sentences = list(verdicts.sentences(results, results.ranking(quantity, group.name)))
        if group.name == ALL:
            yield Paragraph(" ".join(sentences + general), f"{title}.")
            return
        yield Paragraph(" ".join(sentences), f"{title}, {group.name}{verdicts.extent(results, quantity, group.name)}.")
    if general:
        yield Paragraph(" ".join(general), f"{title}, in general.")


def _fitted(results: Results, quantity: str) -> Iterator[str]:
    contenders = {
        row.method
        for group in results.groups(quantity).classes
        for row in verdicts.contenders(results.ranking(quantity, group.name))
    }
    alike: dict[tuple[str, str], list[str]] = defaultdict(list)
    for about in results.rows(TrainingRow, quantity=quantity):
        if about.method not in contenders:
            continue
        if about.flattered != "no":
            yield f"{about.method} may be flattered: {about.note}."
        elif about.n_seen and not about.held_out_by:
            yield f"{about.method} cannot be refitted without its training tests, so it is judged on the others only."
        elif about.n_seen:
            alike[about.fitted_to, about.held_out_by].append(about.method)
    for (dataset, scheme), ids in alike.items():
        yield (
            f"The tests of {dataset} that gave the coefficients of {listed(ids)} are held out by {scheme}; "
            "that does not undo a choice of form made on them."
        )
        for id in (
            ids if len(results.groups(quantity).wholes) == 1 and UNSEEN not in results.subject(quantity).subsets else ()
        ):
            for row in results.rows(SummaryRow, dataset=POOL, method=id, subset=UNSEEN):
                yield (
                    f"On all {counted(row.n, 'test')} that {id} has never seen, in range or not, its mean is "
                    f"{fixed(row.mean, 2)} and its CoV {fixed(row.cov)}."
                )
    if any(is_inferred(family) for family in results.samples[quantity].table["family"]):
        yield "Some series are inferred, since their table names none."


def _trends(results: Results, quantity: str) -> Iterator[str]:
    """Of the methods that the verdicts single out."""
    firsts = [results.ranking(quantity, group.name)[:1] for group in results.groups(quantity).classes]
    for id in dict.fromkeys(row.method for first in firsts for row in first if row.verdict != NO_WINNER):
        for row in results.rows(FairTrendRow, quantity=quantity, method=id):
            if row.partial_words:
                place = "" if row.subset == ALL else f" ({row.subset})"
                yield f"Trend of {id}{place}, with the other inputs held constant: {row.partial_words}."


def _refits(results: Results, quantity: str) -> Iterator[str]:
    fits = [fit for fit in results.main_refits(quantity) if fit.method in results.methods]
    for fit in fits:
        held = results.held_out(fit.fit, fit.dataset)
        # A fitted method's published figure may be in sample, so it is no yardstick.
        if held and isfinite(held.cov) and not results.methods[fit.method].is_fitted:
            tests = f"{counted(fit.n, 'test')} ({fit.where or 'in range or not'})"
            yield (
                f"Refitted to {tests}, {fit.fit} has mean {fixed(held.mean, 2)} and CoV {fixed(held.cov)} with "
                f"{HELD_OUT[held.scheme]}, against {fixed(held.mean_published, 2)} and {fixed(held.cov_published)} "
                "as published on the same tests."
            )
            if "not determined" in fit.warnings or "not identifiable" in fit.warnings:
                yield "The tests do not determine all its coefficients."
            if held.note:
                yield f"Held out: {held.note}."
    for fit in fits:
        moved = results.rows(FitSensitivityRow, fit=fit.fit, dataset=fit.dataset, outside_interval="yes")
        for row in (row for row in moved if row.variant in FLAGS.values()):
            yield (
                f"In the refit {fit.fit}, {row.coefficient} moves from {row.base_estimate:.3g} to "
                f"{row.estimate:.3g} {row.variant}, which is outside its interval."
            )


def _assumed(results: Results, quantity: str) -> Iterator[str]:
    places = []
    for dataset, _ in results.parts[quantity]:
        if names := list(dict.fromkeys(name for name, origin in dataset.origins() if origin.startswith(f"{ASSUMED}:"))):
            places.append(f"{listed(names)} in {dataset.name}")
    if places:
        yield f"Assumed, not measured: {'; '.join(places)}."

    overturned: dict[tuple[str, str], list[SensitivityRow]] = defaultdict(list)
    for row in results.rows(SensitivityRow, quantity=quantity, scope=EXTRAPOLATION):
        if SAFETY in row.changes and row.base_share_unsafe == 1 and row.n == row.base_n:
            overturned[row.subset, row.variant].append(row)
    for (group, variant), rows in overturned.items():
        place, shares = "" if group == ALL else f" ({group})", listed(percent(row.share_unsafe) for row in rows)
        yield (
            f"In extrapolation{place}, every test is overestimated by {listed(row.method for row in rows)}; "
            f"{variant}, only {shares} are."
        )

    resting = [
        fit.fit
        for fit in results.main_refits(quantity)
        if any(
            row.variant not in FLAGS.values()
            for row in results.rows(FitSensitivityRow, fit=fit.fit, dataset=fit.dataset, outside_interval="yes")
        )
    ]
    if resting:
        yield f"Other values of the assumed inputs move coefficients of {listed(resting)} out of their intervals."
