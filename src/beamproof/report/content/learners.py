"""Learned models: three figures for their scatter, which of them to quote, and what they rely on."""

from collections.abc import Iterator

from beamproof.analysis.tables.verdict_rows import ImportanceRow, LearnerRow
from beamproof.analysis.tables.words import IN_SAMPLE, RANDOM_FOLDS, SERIES_FOLDS
from beamproof.methods.base import Method
from beamproof.report.content.results import Results
from beamproof.report.figures import plots
from beamproof.report.language import say, sentences, symbol_of
from beamproof.report.model import Block, Figure, Heading, Paragraph, Table
from beamproof.report.text import NONE, fixed, headers, listed
from beamproof.vocabulary.table import parameters

MOST_INPUTS = 30


def _figures(results: Results, quantity: str) -> dict[str, dict[str, LearnerRow]]:
    """By method and scheme."""
    found: dict[str, dict[str, LearnerRow]] = {}
    for row in results.rows(LearnerRow, quantity=quantity):
        found.setdefault(row.method, {})[row.scheme] = row
    return found


def described(results: Results, method: Method) -> str:
    learner = method.origin.learner
    assert learner
    scale, names = learner.scale, results.names
    about = {
        "estimator": type(learner.estimator).__name__,
        "dataset": method.origin.fitted_to,
        "inputs": listed(map(names.quantity, learner.features), MOST_INPUTS),
        "result": symbol_of(method.predicts),
    }
    if isinstance(scale, Method):
        what = say("a factor on {method}", method=names.method(scale.id))
    elif callable(scale):
        what = say(
            "{result} over a function of {inputs}", **about | {"inputs": listed(map(names.quantity, parameters(scale)))}
        )
    else:
        what = about["result"]
    return say("{estimator}, trained on {dataset}, learns the logarithm of {what} from {inputs}.", what=what, **about)


def summed_up(results: Results, quantity: str) -> Iterator[str]:
    for id, rows in _figures(results, quantity).items():
        about = {"method": results.names.method(id), "seen": fixed(rows[IN_SAMPLE].cov)}
        if SERIES_FOLDS in rows:
            yield say(
                "On {dataset}, {method} has a CoV of {cov} with whole series held out. Quote that for these tests, "
                "not the {seen} after training on all or the {random} in random folds.",
                dataset=results.methods[id].origin.fitted_to,
                cov=fixed(rows[SERIES_FOLDS].cov),
                random=fixed(rows[RANDOM_FOLDS].cov),
                **about,
            )
        else:
            yield say(
                "The training tests of {method} are not from several known series, so no series could be held out. Its "
                "CoV of {cov} in random folds need not hold for another laboratory.",
                cov=fixed(rows[RANDOM_FOLDS].cov),
                method=about["method"],
            )


def section(results: Results, quantity: str) -> Iterator[Block]:
    figures, key = _figures(results, quantity), results.subject(quantity).key
    if not figures:
        return
    yield Heading(say("Learned models"))
    texts = [
        say(
            "Tests of one series resemble each other. In random folds a model has seen a test's companions, so only "
            "holding out whole series estimates how it would fare on new series like these."
        ),
        say("The last column is the one to quote, and the rest of this report uses those predictions.")
        if all(SERIES_FOLDS in rows for rows in figures.values())
        else "",
        say("If the inputs or the settings were chosen by these figures, new tests may scatter more."),
        say("In the figure, related inputs share their importance. What the result is divided by is not shuffled."),
    ]
    yield Paragraph(sentences(texts), introduces=True)
    rows = [
        [
            results.names.method(id),
            f"{own[IN_SAMPLE].n:,} ({own[IN_SAMPLE].series or NONE})",
            *(fixed(own[one].cov) if one in own else NONE for one in (IN_SAMPLE, RANDOM_FOLDS, SERIES_FOLDS)),
        ]
        for id, own in figures.items()
    ]
    columns = headers("Model", "n (series)", "On its training tests", "Random folds", "Whole series held out")
    yield Table(f"{key}_learners", say("CoV of measured/predicted, judged in three ways."), columns, rows)
    yield _importance(results, list(figures), f"{key}_importance")


def _importance(results: Results, ids: list[str], name: str) -> Figure:
    by_method = {id: {row.input: row for row in results.rows(ImportanceRow, method=id)} for id in ids}
    ranked = sorted((row for rows in by_method.values() for row in rows.values()), key=lambda row: -row.importance)
    inputs, panels = list(dict.fromkeys(row.input for row in ranked)), list[plots.Panel]()
    for id, rows in by_method.items():
        layers = [
            plots.interval_layer(inputs.index(one), row.importance, row.least, row.most, results.colours[id])
            for one, row in rows.items()
        ]
        labels = ["" if len(panels) % 3 else results.names.quantity(one) for one in inputs]
        options = {"title": results.names.method(id), "rows": labels}
        panels.append(plots.panel(say("rise of the SD of ln(ratio)"), "", [*layers, plots.rule("x", 0)], **options))
    caption = say(
        "What the models rely on: how much the held-out tests scatter more when one input is shuffled. Bars span five "
        "shuffles."
    )
    return plots.figure(name, caption, panels, 0.75 + 0.16 * len(inputs), max(2, min(len(ids), 3)))
