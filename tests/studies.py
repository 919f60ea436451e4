"""A study's analyses and sentences without the workflow, so that a test of them takes a moment."""

from functools import cached_property

import pandas as pd
from helpers import write

from beamproof.analysis.changes.recording import state_of
from beamproof.analysis.changes.since import Since
from beamproof.analysis.changes.state import load
from beamproof.analysis.changes.tables import tables_of
from beamproof.analysis.fitting.jobs import refit
from beamproof.analysis.fitting.trained import with_trained
from beamproof.analysis.pool.study_pools import pools_of
from beamproof.analysis.pool.tested import tested_in
from beamproof.analysis.prediction.accounting import account
from beamproof.analysis.prediction.evaluation import evaluate
from beamproof.analysis.tables.assembling import assembled, for_users
from beamproof.analysis.tables.storing import merge
from beamproof.analysis.verdicts.evidence import gather_evidence
from beamproof.analysis.verdicts.judge import judge
from beamproof.basics.frames import in_words
from beamproof.papers.additions import contributions, setup_with_papers
from beamproof.report.content.compose import compose
from beamproof.report.content.results import Results
from beamproof.report.content.terminal import changes_on_screen, on_screen
from beamproof.report.markup import plain
from beamproof.report.model import Paragraph, flattened
from beamproof.screening.screen import read_dataset
from beamproof.study.folder import Study
from beamproof.study.training import find_sources


class Run:
    def __init__(self, folder, methods="", settings="methods: ['*.own_*']", **tables):
        """`methods` is the text of a method file, and each further keyword a table."""
        for name, beams in tables.items():
            write(folder / f"data/raw/{name}.csv", beams.to_csv(index=False))
        write(folder / "methods/own.py", f"import numpy as np\nfrom beamproof import method, refitted\n{methods}")
        write(folder / "study.yaml", settings)
        study = Study(folder)
        study.check()
        methods = with_trained(study.methods, study)
        setup, evaluated, made = setup_with_papers(methods, study.settings), [], []
        for path in study.tables().values():
            dataset = read_dataset(path)
            predictions, coverage = evaluate(dataset, methods.values())
            evaluated.append((dataset, predictions))
            made += [
                account(dataset, predictions),
                {"coverage": coverage},
            ]
        verdicts, tested = [], tested_in(pools_of([dataset for dataset, _ in evaluated], methods.values()), evaluated)
        for quantity, one in tested.items():
            sources = find_sources(study, quantity)
            fits = refit(one, setup, sources)
            verdicts.append(fits | judge(one, setup, sources, fits))
            tested[quantity] = one = one.judged_by(verdicts[-1])
            evidence = gather_evidence(one, setup, verdicts[-1])
            made += [verdicts[-1], evidence]
        self.results, self.verdicts = (
            Results(study, setup, evaluated, tested, assembled(merge(tables), tested, setup), contributions())
            for tables in (made, verdicts)
        )
        self._whole = self.results.datasets, tested, dict(self.results.tables), setup
        if study.baseline.is_file():
            self.results.since = Since(load(study.baseline), state_of(*self._whole), *self._whole)
            self.results.tables |= tables_of(self.results.since)

    def as_baseline(self):
        state_of(*self._whole).save(self.results.study.baseline)
        return self

    @property
    def news(self):
        return " ".join(changes_on_screen(self.results).split())

    @property
    def exported(self):
        return for_users(self.results.tables, self.results.evaluated, self.results.tested, self.results.setup)

    def __getitem__(self, name):
        return in_words(self.results.tables[name])

    @cached_property
    def document(self):
        return compose(self.results)

    @property
    def findings(self):
        """The paragraphs that stand on pages."""
        blocks = [block for block in self.document.opening + self.document.body if isinstance(block, Paragraph)]
        return plain(" ".join(f"{block.lead} {block.text}" for block in blocks))

    @property
    def text(self):
        return plain(" ".join(getattr(block, "text", "") for block in flattened(self.document.body)))

    @property
    def terminal(self):
        return " ".join(on_screen(self.verdicts).split())

    def block(self, name):
        """A table or a figure of the report."""
        blocks = flattened(self.document.opening + self.document.body)
        return next(block for block in blocks if getattr(block, "name", "") == name)

    def shown(self, name):
        (table,) = [table for table in self.document.tables() if table.name == name]
        return pd.DataFrame(table.rows, columns=list(map(plain, table.columns))).map(plain)


def own(name, body="b * d", inputs="b, d", options="", coefficients="", predicts="V_test"):
    """The text of a method."""
    options = options if "fitted_to" in options or "independent" in options else f"independent=True, {options}"
    signature = f"{inputs}, *, {coefficients}" if coefficients else inputs
    return (
        f"@method('shear.own_{name}', predicts='{predicts}', {options})\ndef {name}({signature}):\n    return {body}\n"
    )
