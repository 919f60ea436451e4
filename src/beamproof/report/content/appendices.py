"""Assumptions, coverage, traceability and references."""

import json
from collections import defaultdict
from collections.abc import Iterator
from importlib.metadata import version

from beamproof.analysis.evaluation import UNCHECKED
from beamproof.basics.files import checksum
from beamproof.basics.version import __version__
from beamproof.reading.description import description_path
from beamproof.report.content.references import references
from beamproof.report.content.results import Results
from beamproof.report.model import Block, Heading, Paragraph, Table
from beamproof.report.text import listed
from beamproof.study.folder import visible_files
from beamproof.vocabulary.quantities import CONCRETE_STRENGTHS
from beamproof.vocabulary.table import ASSUMED, DERIVED

CONVERTED = (
    *CONCRETE_STRENGTHS,
    "ft",
    "Ec",
    "tau_test",
    "theta_test",
    "M_cr_test",
)  # other derivations are mere arithmetic
LIBRARIES = ("numpy", "scipy", "pandas", "statsmodels")


def chapters(results: Results) -> Iterator[Block]:
    yield from _assumptions(results)
    yield from _unchecked_ranges(results)
    yield from _coverage(results)
    yield from _traceability(results)
    yield Heading("References", 1)
    yield from (
        Paragraph(str(reference), f"[{number}]") for number, reference in enumerate(references(results).values(), 1)
    )


def _assumptions(results: Results) -> Iterator[Block]:
    yield Heading("Assumptions", 1)
    variation = ", ".join(f"{name} {value:g}" for name, value in results.study.settings.variation)
    yield Paragraph(
        "All methods take measured strengths and partial factors of 1, and loading is by point loads unless a table "
        "says otherwise. A shear test without a span is given the shortest that it can have, l0 = 2a. The CoV has "
        "the divisor n − 1. Each prediction's note names the assumed values that it "
        f"rests on. For EN 1990, the basic variables are assumed to scatter with these CoVs: {variation}."
    )
    of_data: dict[tuple[str, str], list[str]] = defaultdict(list)
    for dataset in results.datasets:
        for name, origin in dataset.origins():
            if origin.startswith(f"{ASSUMED}:") or (origin.startswith(DERIVED) and name in CONVERTED):
                of_data[name, origin].append(dataset.name)
    rows = [
        [name, origin, listed(names)] for (name, origin), names in sorted(of_data.items(), key=lambda item: item[0][1])
    ]
    if rows:
        yield Table(
            "assumed_data",
            "Values that are assumed, and the conversions that derive others.",
            ["Quantity", "Origin", "Datasets"],
            rows,
        )
    of_methods: dict[str, dict[str, None]] = defaultdict(dict)
    for id in results.predictions["method"].unique():
        method = results.methods[id]
        for name in method.assumes:
            if name != "loading" and not method.is_optional(name):
                of_methods[method.assumption(name)][id] = None
    rows = [[assumption, listed(ids, 4)] for assumption, ids in sorted(of_methods.items())]
    if rows:
        yield Table(
            "assumed_methods",
            "What methods assume where a table does not give the value, in N, mm and MPa.",
            ["Assumption", "Methods"],
            rows,
        )


def _unchecked_ranges(results: Results) -> Iterator[Table]:
    taken = results.predictions[(results.predictions["status"] == "ok") & results.predictions["ratio"].notna()]
    conditions = taken["note"].str.extract(f"{UNCHECKED}([^;]*)", expand=False)
    alike: dict[tuple[str, str], list[str]] = defaultdict(list)
    for (dataset, condition, id), _ in taken.groupby(["dataset", conditions, "method"]):
        alike[dataset, condition].append(id)
    if alike:
        caption = "Conditions of a range that some tests lack the values for. Those tests are taken to meet them."
        yield Table(
            "unchecked_ranges",
            caption,
            ["Dataset", "Condition", "Methods"],
            [[*key, listed(ids, 3)] for key, ids in alike.items()],
        )


def _coverage(results: Results) -> Iterator[Block]:
    coverage = results.tables["coverage"]
    if coverage.empty:
        return
    yield Heading("Which method ran on which dataset", 1)
    rows = []
    quantities = coverage["method"].map({id: method.predicts for id, method in results.methods.items()})
    for dataset, own in coverage.assign(quantity=quantities).groupby("dataset", sort=False):
        unmeasured = [
            quantity
            for quantity, part in own.groupby("quantity")
            if part["reason"].str.contains(rf"\b{quantity}$").all()
        ]
        for (compared, reason), alike in own[~own["quantity"].isin(unmeasured)].groupby(
            ["compared", "reason"], sort=False
        ):
            rows.append([dataset, listed(alike["method"], 3), str(compared), reason])
        if unmeasured:
            rows.append(
                [
                    dataset,
                    "all others" if len(unmeasured) < quantities.nunique() else "all",
                    "0",
                    "the table has no measured " + listed(unmeasured).replace(" and ", " or "),
                ]
            )
    caption = (
        "The tests that each method is compared on, and what the others lack. A method whose inputs are there is "
        "computed even without a measurement; coverage.csv has every pair."
    )
    yield Table("coverage", caption, ["Dataset", "Methods", "n", "Why not on all"], rows)
    yield Table(
        "coverage_all",
        "Every dataset and method",
        [name.capitalize() for name in coverage],
        coverage.astype(str).to_numpy().tolist(),
        detail=True,
    )


def _traceability(results: Results) -> Iterator[Block]:
    study = results.study
    yield Heading("Traceability", 1)
    yield Paragraph(
        f"Made by beamproof {__version__}, with {listed(f'{name} {version(name)}' for name in LIBRARIES)}. The same "
        "inputs and versions give the same tables, byte for byte."
    )
    settings = study.settings.model_dump(exclude={"title", "authors", "fits"})
    settings["fits"] = [fit.model_dump(exclude_defaults=True) for fit in study.settings.fits]
    rows = [
        [name, json.dumps(value, ensure_ascii=False) if value or value == 0 else "default"]
        for name, value in settings.items()
    ]
    yield Table("settings", "The settings of this run.", ["Setting", "Value"], rows)
    sums = {f"data/raw/{dataset.provenance.file}": dataset.provenance.sha256 for dataset in results.datasets}
    others = [
        *map(description_path, study.tables().values()),
        *study.method_files(),
        study.settings_file,
        study.baseline,
    ]
    others += [path for path in visible_files(study.raw / "printed") if path.suffix == ".csv"]
    sums |= {path.relative_to(study.folder).as_posix(): checksum(path) for path in others if path and path.is_file()}
    yield Table(
        "checksums",
        "Every input, with its SHA-256 checksum.",
        ["File", "SHA-256"],
        [list(row) for row in sorted(sums.items())],
    )
