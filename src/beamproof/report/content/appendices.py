"""Notation, assumptions, coverage, traceability and references."""

import json
from collections import defaultdict
from collections.abc import Iterable, Iterator
from importlib.metadata import version

from beamproof.analysis.evaluation import UNCHECKED
from beamproof.analysis.fair.rows import CalibrationRow
from beamproof.analysis.rows import CoverageRow
from beamproof.basics.files import checksum
from beamproof.basics.notes import Note, later, note_in
from beamproof.basics.version import __version__
from beamproof.methods.base import Method
from beamproof.reading.description import description_path
from beamproof.report.content.references import references
from beamproof.report.content.results import Results
from beamproof.report.language import is_english, say, sentences, symbol_of
from beamproof.report.markup import with_symbols
from beamproof.report.model import Block, Heading, Paragraph, Table
from beamproof.report.text import commas, either, headers, listed
from beamproof.study.layout import visible_files
from beamproof.vocabulary.quantities import CONCRETE_STRENGTHS
from beamproof.vocabulary.subjects import SUBJECTS
from beamproof.vocabulary.table import ASSUMED, CORRECTED, MEASURED, parameters

# Other derivations are mere arithmetic, like the shear force as half the load.
CONVERTED = (*CONCRETE_STRENGTHS, "ft", "Ec", *(result for result in SUBJECTS if result != "V_test"))
LIBRARIES = ("numpy", "scipy", "pandas")
STATISTICS = {"n": later("number of tests"), "CoV": later("coefficient of variation of measured/predicted")}
OF_THE_CALIBRATION = {"β": later("reliability index"), "φ": later("resistance factor")}


def chapters(results: Results, methods: list[Method]) -> Iterator[Block]:
    yield from _notation(results, methods)
    yield from _assumptions(results)
    yield from _assumed_by_methods(results, methods)
    yield from results.aside([*_unchecked_ranges(results), *_coverage(results)])
    yield from _traceability(results)
    yield Heading(say("References"), 1)
    for number, reference in enumerate(references(results, methods).values(), 1):
        yield Paragraph(str(reference), f"[{number}]", small=True)


def _notation(results: Results, methods: list[Method]) -> Iterator[Block]:
    used = {name for method in methods for name in (method.predicts, *method.inputs)}
    used |= {name for method in methods for rule in method.valid.values() for name in parameters(rule)}
    used |= {
        name
        for quantity in results.samples
        for name in results.subject(quantity).inputs
        if name in results.samples[quantity].table
    }
    used |= {
        name
        for dataset in results.datasets
        for name, origin in dataset.origins()
        if origin.kind in (ASSUMED, CORRECTED)
    }
    entries = [
        [symbol_of(name), results.names.meaning(name) + ("" if quantity.unit == "-" else f" [{quantity.unit}]")]
        for name, quantity in results.quantities.items()
        if name in used and not quantity.is_text
    ]
    if not entries:
        return
    is_calibrated = results.tables[CalibrationRow.TABLE]["factor"].notna().any()
    entries += [
        [with_symbols(name), say(text)]
        for name, text in (STATISTICS | (OF_THE_CALIBRATION if is_calibrated else {})).items()
    ]
    half = (len(entries) + 1) // 2
    rows = [left + right for left, right in zip(entries[:half], [*entries[half:], ["", ""]], strict=False)]
    yield Heading(say("Notation"), 1)
    caption = say(
        "The symbols of the text, the tables and the axes, with the units used there. An equation keeps those of its "
        "source, such as h0 for d and λ for a/d."
    )
    yield Table("notation", caption, headers("Symbol", "Meaning", "Symbol", "Meaning"), rows, dense=True)


def _assumptions(results: Results) -> Iterator[Block]:
    yield Heading(say("Assumptions"), 1)
    yield Paragraph(
        say(
            "All methods take measured strengths and partial factors of 1, and loading is by point loads unless a "
            "table says otherwise. A shear test without a span is given the shortest that it can have, l0 = 2a. The "
            "CoV has the divisor n − 1. Each prediction's note names the assumed values that it rests on. For the "
            "safety figures, the basic variables are assumed to scatter with these CoVs: concrete {concrete}, steel "
            "{steel}, width {width}, depth {depth}.",
            **{name: f"{value:g}" for name, value in results.study.settings.variation},
        )
    )
    of_data: dict[tuple[str, Note], list[str]] = defaultdict(list)
    for dataset in results.datasets:
        for name, origin in dataset.origins():
            if origin.kind in (ASSUMED, CORRECTED) or (origin.kind != MEASURED and name in (*CONVERTED, "d")):
                of_data[name, origin].append(dataset.name)
    rows = [
        [
            results.names.quantity(name),
            results.names.words(origin),
            listed(datasets) if len(results.datasets) > 1 else "",
        ]
        for (name, origin), datasets in sorted(of_data.items(), key=lambda item: str(item[0][1]))
    ]
    if rows:
        caption = say("Values that are assumed, and the conversions that derive others.")
        yield Table("assumed_data", caption, headers("Quantity", "Origin", "Datasets"), rows)


def _methods(results: Results, ids: Iterable[str], most: int) -> str:
    return listed(map(results.names.with_subject, ids), most)


def _assumed_by_methods(results: Results, shown: list[Method]) -> Iterator[Table]:
    of_methods: dict[str, dict[str, None]] = defaultdict(dict)
    for id in results.predictions["method"].unique():
        method = results.methods[id]
        if results.is_short and method not in shown:
            continue
        for name in method.assumes:
            if name != "loading" and not method.is_optional(name):
                of_methods[results.names.of_method(method, method.assumption(name))][id] = None
    rows = [[assumption, _methods(results, ids, 4)] for assumption, ids in sorted(of_methods.items())]
    if rows:
        caption = say("What methods assume where a table does not give the value, in N, mm and MPa.")
        yield Table("assumed_methods", caption, headers("Assumption", "Methods"), rows)


def _unchecked_ranges(results: Results) -> Iterator[Table]:
    taken = results.predictions[(results.predictions["status"] == "ok") & results.predictions["ratio"].notna()]
    taken = taken.drop_duplicates(["dataset", "method", "note"])
    alike: dict[tuple[str, str], list[str]] = defaultdict(list)
    for dataset, id, note in zip(taken["dataset"], taken["method"], taken["note"], strict=True):
        if unchecked := note_in(note, UNCHECKED):
            rules = (results.names.rule(results.methods[id], label) for label in unchecked.fields["items"])
            alike[dataset, commas(rules)].append(id)
    rows = [[dataset, rules, _methods(results, dict.fromkeys(ids), 3)] for (dataset, rules), ids in alike.items()]
    if rows:
        caption = say("Conditions of a range that some tests lack the values for. Those tests are taken to meet them.")
        yield Table("unchecked_ranges", caption, headers("Dataset", "Condition", "Methods"), rows)


def _coverage(results: Results) -> Iterator[Block]:
    coverage, names = results.tables["coverage"], results.names
    if coverage.empty:
        return
    yield Heading(say("Which method ran on which dataset"), 1)
    rows = []
    quantities = coverage["method"].map({id: method.predicts for id, method in results.methods.items()})
    for dataset, own in coverage.assign(quantity=quantities).groupby("dataset", sort=False):
        unmeasured = [
            one
            for one, part in own.groupby("quantity")
            if all(reason and one in reason.fields["quantities"] for reason in part["reason"])
        ]
        for (compared, reason), alike in own[~own["quantity"].isin(unmeasured)].groupby(
            ["compared", "reason"], sort=False
        ):
            rows.append([dataset, _methods(results, alike["method"], 3), str(compared), names.words(reason)])
        if unmeasured:
            others = say("all others") if len(unmeasured) < quantities.nunique() else say("all")
            reason = say("the table has no measured {results}", results=either(map(symbol_of, unmeasured)))
            rows.append([dataset, others, "0", reason])
    caption = say(
        "The tests that each method is compared on, and what the others lack. A method whose inputs are there is "
        "computed even without a measurement; coverage.csv has every pair."
    )
    yield Table("coverage", caption, headers("Dataset", "Methods", "n", "Why not on all"), rows, dense=True)
    rows = [
        [
            row.dataset,
            names.with_subject(row.method),
            str(row.specimens),
            str(row.computed),
            str(row.compared),
            names.words(row.reason),
        ]
        for row in results.rows(CoverageRow)
    ]
    columns = headers("Dataset", "Method", "Specimens", "Computed", "Compared", "Reason")
    yield Table("coverage_all", say("Every dataset and method"), columns, rows, detail=True)


def _traceability(results: Results) -> Iterator[Block]:
    study = results.study
    yield Heading(say("Traceability"), 1)
    texts = [
        say(
            "Made by beamproof {version}, with {libraries}. The same inputs and versions give the same tables, "
            "byte for byte.",
            version=__version__,
            libraries=listed(f"{name} {version(name)}" for name in LIBRARIES),
        ),
        say("This is the short report; report.html has more tables, and 'length: full' in study.yaml prints them.")
        if results.is_short
        else "",
        "" if is_english() else say("This translation is model-made, and no translator has checked it."),
    ]
    yield Paragraph(sentences(texts))
    settings = study.settings.model_dump(exclude={"title", "authors", "fits"}, exclude_none=True)
    settings["fits"] = [fit.model_dump(exclude_defaults=True) for fit in study.settings.fits]
    rows = [
        [name, json.dumps(value, ensure_ascii=False) if value or value == 0 else say("default")]
        for name, value in settings.items()
    ]
    yield from results.aside(
        [Table("settings", say("The settings of this run."), headers("Setting", "Value"), rows, dense=True)]
    )
    sums = {f"data/raw/{dataset.provenance.file}": dataset.provenance.sha256 for dataset in results.datasets}
    others = [
        *map(description_path, study.tables().values()),
        *study.method_files(),
        study.settings_file,
        study.baseline,
    ]
    others += [path for path in visible_files(study.raw / "printed") if path.suffix == ".csv"]
    sums |= {path.relative_to(study.folder).as_posix(): checksum(path) for path in others if path and path.is_file()}
    rows = [list(row) for row in sorted(sums.items())]
    yield Table("checksums", say("Every input, with its SHA-256 checksum."), [say("File"), "SHA-256"], rows, dense=True)
