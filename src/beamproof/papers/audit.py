"""The papers' printed claims against recomputed ones."""

from collections.abc import Mapping
from pathlib import Path

from beamproof.analysis.tables.storing import Row, Tables, tabulate
from beamproof.basics.notes import Note
from beamproof.papers.claims import Claims, Lacking
from beamproof.papers.paper import all_papers
from beamproof.reading.dataset import Dataset


def audit(datasets: Mapping[str, Dataset], printed: Path) -> Tables:
    rows: list[Row] = []
    for paper in [paper for paper in all_papers() if datasets.keys() & paper.datasets]:
        module, claims = paper.module("audit"), Claims(paper.key, datasets, printed)
        for check in module.CHECKS if module else ():
            claims.topic = Note((check.__doc__ or "").strip())
            try:
                check(claims)
            except Lacking as reason:
                claims.not_checkable(claims.topic, "", reason.args[0])
        rows += claims.rows
    return tabulate(rows)
