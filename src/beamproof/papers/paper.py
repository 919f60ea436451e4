"""What a paper's folder declares, and finding those folders."""

import pkgutil
from dataclasses import dataclass
from functools import cache
from importlib import import_module
from importlib.util import find_spec
from types import ModuleType

from beamproof import papers


@dataclass(frozen=True)
class Paper:
    """The `PAPER` of a folder. Its modules, each optional, are imported only by the steps that need them:

    audit     CHECKS, the functions that test its printed claims
    analysis  EXTRAS, its own subsets, refits, statistics and tables
    sections  CONTRIBUTION, what it adds to the report
    """

    key: str  # the folder's name
    name: str  # by its authors and year, for the report
    order: int  # in the audit
    datasets: tuple[str, ...]  # its tables in data/raw
    formulas: tuple[str, ...]  # the ids of its main ones

    def module(self, name: str) -> ModuleType | None:
        path = f"{papers.__name__}.{self.key}.{name}"
        return import_module(path) if find_spec(path) else None


@cache
def all_papers() -> list[Paper]:
    folders = [found.name for found in pkgutil.iter_modules(papers.__path__, f"{papers.__name__}.") if found.ispkg]
    return sorted((import_module(name).PAPER for name in folders), key=lambda paper: paper.order)


def bundled_datasets() -> list[str]:
    return [name for paper in all_papers() for name in paper.datasets]
