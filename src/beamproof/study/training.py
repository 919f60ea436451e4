"""Where the tests are that a method was fitted to."""

from pathlib import Path
from typing import NamedTuple

from beamproof.basics.files import checksum
from beamproof.methods.base import Method
from beamproof.reading import public
from beamproof.reading.description import Description, description_path
from beamproof.study.folder import BUNDLED, Study

BY_TESTS, BY_NAME, UNKNOWN = "the tests themselves", "the dataset's name", "unknown"


class Source(NamedTuple):
    table: Path | None
    known_by: str

    @property
    def files(self) -> list[Path | None]:
        return [self.table, description_path(self.table)] if self.table else []


def find_sources(study: Study, quantity: str) -> dict[str, Source]:
    """For each fitted method of a measured quantity, chosen or not: a saved refit may build on any."""
    fitted = [method for method in study.all_methods.values() if method.is_fitted and method.predicts == quantity]
    return {method.id: _source(study, method) for method in fitted}


def _source(study: Study, method: Method) -> Source:
    name, tables = method.fitted_to, study.all_tables()
    if method.refit and method.refit.tests and (saved := study.own_methods / method.refit.tests).is_file():
        return Source(saved, BY_TESTS)
    if name in public.DESCRIPTIONS and (download := Description.load(public.DESCRIPTIONS[name]).download):
        for table in tables.values():
            if checksum(table) == download.sha256:
                return Source(table, BY_TESTS)
    elif method.built_in and (bundled := BUNDLED / "data" / "raw" / f"{name}.csv").is_file():
        return Source(bundled, BY_TESTS)
    if name in tables:
        return Source(tables[name], BY_NAME)
    for table in tables.values() if name in public.DESCRIPTIONS else ():  # such as a copy that Excel has saved anew
        if (description := Description.beside(table)) and description.reference == name:
            return Source(table, BY_NAME)
    return Source(None, UNKNOWN)
