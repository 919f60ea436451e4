"""A study folder: its tables, settings and formulas, and the places of its results."""

from collections.abc import Iterable, Mapping
from functools import cached_property
from os import PathLike
from pathlib import Path
from typing import TYPE_CHECKING

from beamproof.basics.errors import PLACED, InputError, raise_together, suggestion, within
from beamproof.basics.notes import Note, Text
from beamproof.methods import base, catalogue
from beamproof.methods.base import Method
from beamproof.methods.typed.on_tables import check_condition
from beamproof.reading.description import DESCRIPTION_SUFFIXES, Declared, Description, vocabulary
from beamproof.reading.files.opening import TABLE_SUFFIXES
from beamproof.reading.workbook import MOST_PROBLEMS, mark_in
from beamproof.study.copies import refuse_copies
from beamproof.study.layout import Layout, visible_files
from beamproof.study.own_methods import check_methods, load_methods, problems_of
from beamproof.study.settings import FitSettings, FormulaSettings, Settings
from beamproof.vocabulary.quantities import QUANTITIES, Quantity
from beamproof.vocabulary.subjects import SUBJECTS

if TYPE_CHECKING:
    from beamproof.reading.workbook.filled import Filled

POOL = "all"
PACKAGE = Path(__file__).parents[1]
# A wheel carries a copy of the repository's own study; a checkout is that study.
BUNDLED = PACKAGE / "bundled" if (PACKAGE / "bundled").is_dir() else PACKAGE.parents[1]


class Study(Layout):
    def require(self) -> "Study":
        if not self.raw.is_dir():
            raise InputError(
                f"{self.folder.resolve()} is no study: it has no data/raw. 'beamproof init DIR' makes one."
            )
        return self

    @cached_property
    def workbooks(self) -> "list[Filled]":
        paths = [path for path in visible_files(self.raw) if mark_in(path)]
        if not paths:
            return []
        from beamproof.reading.workbook.filled import Filled  # here, since it brings pandas

        return [Filled(path, every_step=False) for path in paths]

    @cached_property
    def settings(self) -> Settings:
        """With the formulas of the workbooks."""
        settings = Settings.load(self.settings_file) if self.settings_file.is_file() else Settings()
        refuse_copies(
            [one for one in self.workbooks if Path(one.file).stem in settings.datasets or not settings.datasets]
        )
        for id, given, cells in (row for workbook in self.workbooks for row in workbook.formulas):
            if id in settings.formulas:
                other = settings.formulas[id].cells.get("formula", "study.yaml")
                problem = Note("the id '{id}' is also that of {place}. Rename one.", id=id, place=other)
                raise InputError(Note(PLACED, place=cells.get("label", cells["formula"]), what=problem))
            formula = settings.formulas[id] = FormulaSettings.checked(given, str(cells["formula"]))
            formula.cells.update(cells)
        return settings

    @property
    def printed(self) -> Path:
        return self.raw / "printed" if (self.raw / "printed").is_dir() else BUNDLED / "data" / "raw" / "printed"

    def all_tables(self) -> dict[str, Path]:
        tables: dict[str, Path] = {}
        for path in visible_files(self.raw):
            is_note = path.suffix.lower() == ".txt" and path.stem.lower() in ("readme", "notes", "license", "licence")
            if path.suffix.lower() not in TABLE_SUFFIXES or is_note:
                continue
            if path.stem.casefold() == POOL:
                raise InputError(f"{path.name}: the name '{POOL}' stands for all datasets pooled. Rename the file.")
            for other in tables.values():
                if other.stem.casefold() == path.stem.casefold():
                    raise InputError(f"{other.name} and {path.name} would be one dataset. Rename or remove one.")
            tables[path.stem] = path
        return tables

    def tables(self) -> dict[str, Path]:
        """The tables that the settings choose, by dataset name."""
        tables, wanted = self.all_tables(), self.settings.datasets
        for name in wanted:
            if name not in tables:
                raise InputError(f"study.yaml: datasets: data/raw has no table '{name}'.{suggestion(name, tables)}")
        return {name: path for name, path in tables.items() if name in wanted or not wanted}

    def unread_files(self) -> list[Path]:
        """Files in data/raw that a user might think are part of the results."""
        tables = self.all_tables()
        return [
            path
            for path in visible_files(self.raw)
            if path not in tables.values()
            and not (path.suffix in DESCRIPTION_SUFFIXES and path.stem in tables)
            and path.suffix.lower() not in (".md", ".txt", ".pdf")
        ]

    @cached_property
    def _loaded(self) -> tuple[dict[str, Method], list[Text]]:
        methods, problems = load_methods(self.method_files(), self.settings)
        return methods, [*(problem for workbook in self.workbooks for problem in workbook.problems), *problems]

    @cached_property
    def all_methods(self) -> dict[str, Method]:
        if self._loaded[1]:
            self._check_methods()
        return self._loaded[0]

    def _check_methods(self) -> None:
        methods, problems = self._loaded
        raise_together([*problems, *problems_of(methods, self.vocabulary())], MOST_PROBLEMS)

    @cached_property
    def methods(self) -> dict[str, Method]:
        """The methods that the settings choose."""
        known = self.all_methods
        with within("study.yaml: methods"):
            return catalogue.select(self.settings.methods, known)

    @cached_property
    def focus(self) -> list[str]:
        with within("study.yaml: focus"):
            ids = [id for pattern in self.settings.focus for id in catalogue.select([pattern], self.all_methods)]
            for id in [id for id in ids if id not in self.methods and id in self.settings.focus]:
                raise InputError(f"'methods:' leaves {id} out. Add it there.")
        return [id for id in dict.fromkeys(ids) if id in self.methods]

    def _declarations(self) -> Iterable[tuple[str, dict[str, Declared]]]:
        """By file. A description's comes before that of its workbook."""
        found = {Path(one.file).stem: (one.file, one.declared) for one in self.workbooks}
        for path in [path for path in visible_files(self.raw) if path.suffix in DESCRIPTION_SUFFIXES]:
            found[path.stem] = path.name, found.get(path.stem, ("", {}))[1] | Description.load(path).quantities
        return found.values()

    def vocabulary(self) -> dict[str, Quantity]:
        """The built-in quantities, and those that any description of the study declares."""
        declared: dict[str, Quantity] = {}
        for file, own in self._declarations():
            for name in own:
                quantity = vocabulary(own)[name]
                first = declared.setdefault(name, quantity)
                if (first.unit, first.measured, first.kind) != (quantity.unit, quantity.measured, quantity.kind):
                    raise InputError(f"{file}: another table declares '{name}' differently. Make them agree.")
        return QUANTITIES | declared

    def check(self) -> None:
        """Find the misspelt names that only the whole study can tell from absent data."""
        known, settings = self.vocabulary(), self.settings
        self._check_methods()
        _ = self.focus
        with within("study.yaml"):
            for condition in settings.subsets.values():
                check_condition(condition, known)
            subjects = [
                *(subject.key for subject in SUBJECTS.values()),
                *(name for name in known if known[name].measured),
            ]
            for subject, classes in settings.classes.items():
                if subject not in subjects:
                    raise InputError(f"classes: there is no subject '{subject}'.{suggestion(subject, subjects)}")
                for condition in classes.values():
                    check_condition(condition, known)
            tables = [POOL, *self.tables()]
            fitted = [method for method in self.all_methods.values() if method.is_fitted_by_the_run]
            own_fits = [FitSettings(method=method.id, **method.origin.options) for method in fitted]
            for fit in [*settings.fits, *own_fits]:
                if fit.where:
                    check_condition(fit.where, known)
                method = catalogue.find(fit.method, self.all_methods)
                base.check_coefficients(method.id, [*fit.free, *fit.fixed, *fit.bounds], method.coefficients)
                for name in set(fit.datasets) - set(tables):
                    raise InputError(f"fits: there is no dataset '{name}'.{suggestion(name, tables)}")
            runs = [(fit.name or fit.method, name) for fit in settings.fits for name in fit.datasets or [POOL]]
            if len(set(runs)) < len(runs):
                raise InputError("fits: two refits of one method on one dataset need a 'name:' each.")


def available_methods(folder: str | PathLike[str] | None, quantities: Mapping[str, Quantity]) -> dict[str, Method]:
    """The built-in methods, and those of a study if one is named. `quantities` are known beside the study's."""
    if folder is None:
        return catalogue.built_in()
    study = Study(Path(folder))
    if not (study.raw.is_dir() or study.method_files() or study.settings.formulas):
        study.require()
    check_methods(study.all_methods, study.vocabulary() | dict(quantities))
    return study.all_methods
