"""Assumptions, coverage and traceability."""

import json
from collections import defaultdict
from collections.abc import Iterable, Iterator

from beamproof.analysis.prediction.evaluation import RESTS_ON, UNCHECKED
from beamproof.basics.files import checksum
from beamproof.basics.notes import Note, note_in
from beamproof.methods.base import Method
from beamproof.reading.description import description_path
from beamproof.report.content.results import Results
from beamproof.report.language import clauses, say, symbol_of
from beamproof.report.model import Block, Heading, Table
from beamproof.report.text import commas, either, headers, listed
from beamproof.study.layout import visible_files
from beamproof.vocabulary.quantities import CONCRETE_STRENGTHS
from beamproof.vocabulary.subjects import SUBJECTS
from beamproof.vocabulary.table import ASSUMED, CORRECTED, MEASURED

# Other derivations are mere arithmetic, like the shear force as half the load.
CONVERTED = (*CONCRETE_STRENGTHS, "ft", "Ec", *(result for result in SUBJECTS if result != "V_test"))
CONSTANTS = ("Es", "Ec", "ft", "d", "d_g", "l0")  # of what methods assume, those that are no plain absence


def section(results: Results, methods: list[Method]) -> Iterator[Block]:
    yield from _assumptions(results)
    yield from _assumed_by_methods(results, methods)
    yield from [*_unchecked_ranges(results), *_coverage(results), *_traceability(results)]


def conversions(results: Results, quantity: str) -> str:
    """What the formulas of a thesis take that was not measured, unless an earlier chapter has said it."""

    def of(one: str) -> Iterator[str]:
        methods = [results.methods[id] for id in results.compared(one)]
        taken = {one, *(name for method in methods for name in method.inputs)}
        taken |= {"A_sv"} if "rho_v" in taken else set()
        for name, origin in [found for dataset, _ in results.parts[one] for found in dataset.origins()]:
            how, symbol = results.names.words(origin.fields["how"]), results.names.quantity(name)
            if name in taken and origin.kind in (ASSUMED, CORRECTED):
                why = getattr(origin.fields["how"], "fields", {}).get("what")  # such as "two legs", without its cell
                yield say("{name} ({kind})", name=symbol, kind=listed(map(results.names.words, why)) if why else how)
            elif name in taken and origin.kind != MEASURED and name in (*CONVERTED, "d"):
                yield f"{symbol} = {how}"
        rules = defaultdict[str, list[str]](list)
        for method in [method for method in methods if method.built_in]:
            notes = [note_in(note, RESTS_ON) for note in results.samples[one].by_method[method.id]["note"].unique()]
            used = {str(item) for note in notes if note for item in note.fields["items"]}
            for name in [name for name in method.assumes if name in CONSTANTS and method.assumption(name) in used]:
                unit = "" if callable(method.assumes[name]) else f" {results.quantities[name].unit}"
                rules[say(method.assumption(name)) + unit] += [] if unit else [method.id]
        for text, ids in rules.items():
            yield say("{name} ({kind})", name=text, kind=results.names.all(ids)) if ids else text

    earlier = [one for one in results.featured[: results.featured.index(quantity)] if results.is_thesis(one)]
    said = {text for one in earlier for text in of(one)}
    texts = [text for text in dict.fromkeys(of(quantity)) if text not in said]
    return say("Derived or assumed, not measured: {values}.", values=clauses(texts)) if texts else ""


def _assumptions(results: Results) -> Iterator[Block]:
    yield Heading(say("Assumptions"))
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
        if method not in shown:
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
    yield Heading(say("Which method ran on which dataset"))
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
    caption = say("The tests that each method is compared on, and what the others lack.")
    note = say("A method whose inputs are there is computed even without a measurement.")
    yield Table("coverage", caption, headers("Dataset", "Methods", "n", "Why not on all"), rows, note=note)


def _traceability(results: Results) -> Iterator[Block]:
    study = results.study
    yield Heading(say("Traceability"))
    settings = study.settings.model_dump(exclude={"title", "authors", "formulas", "fits"}, exclude_none=True)
    for id, formula in study.settings.formulas.items():  # without the starting values
        settings[id] = formula.model_dump(exclude_defaults=True) | ({"fit": list(formula.fit)} if formula.fit else {})
    settings["fits"] = [fit.model_dump(exclude_defaults=True) for fit in study.settings.fits]
    rows = [
        [name, json.dumps(value, ensure_ascii=False) if value or value == 0 else say("default")]
        for name, value in settings.items()
    ]
    yield Table("settings", say("The settings of this run."), headers("Setting", "Value"), rows)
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
    yield Table("checksums", say("Every input, with its SHA-256 checksum."), [say("File"), "SHA-256"], rows)
