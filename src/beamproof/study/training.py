"""Where the tests are that a method was fitted to."""

from collections.abc import Iterable, Mapping
from pathlib import Path
from typing import NamedTuple

from beamproof.basics.files import checksum
from beamproof.methods.base import Method
from beamproof.reading import public
from beamproof.reading.description import Description
from beamproof.study.folder import BUNDLED, Study

BY_TESTS, BY_NAME, UNKNOWN = "the tests themselves", "the dataset's name", "unknown"


class Source(NamedTuple):
    tables: tuple[Path, ...]
    known_by: str
    lacking: tuple[str, ...] = ()  # the training tables that the study does not have


def find_sources(study: Study, quantity: str) -> dict[str, Source]:
    """For each fitted method of a measured quantity, chosen or not: a saved refit may build on any."""
    return sources_at_hand([one for one in study.all_methods.values() if one.predicts == quantity], study)


def sources_at_hand(methods: Iterable[Method], study: Study | None, file: Path | None = None) -> dict[str, Source]:
    """For each of these that is fitted, among a study's tables and one more."""
    tables = (study.all_tables() if study else {}) | ({file.stem: file} if file else {})
    return {method.id: source_of(tables, method, study) for method in methods if method.is_fitted}


def source_of(tables: Mapping[str, Path], method: Method, study: Study | None) -> Source:
    origin = method.origin
    if method.is_fitted_by_the_run:  # to whatever the study has
        return Source((), BY_TESTS)
    if study and origin.tests and (saved := study.own_methods / origin.tests).is_file():
        return Source((saved,), BY_TESTS)
    names = [name.strip() for name in origin.fitted_to.split(",")]
    if not set(names) <= {*public.DESCRIPTIONS, *tables}:  # the name of a user's table may hold a comma
        names = [origin.fitted_to]
    found = {name: place for name in names if (place := _find(tables, name, method.built_in))}
    ways = {way for _, way in found.values()}
    known_by = BY_NAME if BY_NAME in ways else BY_TESTS if ways else UNKNOWN
    return Source(
        tuple(table for table, _ in found.values()), known_by, tuple(name for name in names if name not in found)
    )


def _find(tables: Mapping[str, Path], name: str, built_in: bool) -> tuple[Path, str] | None:
    download = Description.load(public.DESCRIPTIONS[name]).download if name in public.DESCRIPTIONS else None
    if download:
        for table in tables.values():
            if checksum(table) == download.sha256:
                return table, BY_TESTS
    elif built_in and (bundled := BUNDLED / "data" / "raw" / f"{name}.csv").is_file():
        return bundled, BY_TESTS
    if name in tables:
        return tables[name], BY_NAME
    for table in tables.values() if download else ():  # such as a copy that Excel has saved anew
        description = Description.beside(table)
        if description and (
            description.download == download if description.download else description.reference == name
        ):
            return table, BY_NAME
    return None
