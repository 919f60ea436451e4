"""Hand what the papers add to the analyses and to the report, neither of which knows any paper."""

from collections.abc import Mapping
from dataclasses import replace

from beamproof.analysis.study_setup import Extras, StudySetup
from beamproof.methods.base import Method
from beamproof.papers.claims import ClaimRow
from beamproof.papers.paper import all_papers, bundled_datasets
from beamproof.report.content.contribution import Contribution
from beamproof.study.settings import Settings


def setup_with_papers(methods: Mapping[str, Method], settings: Settings) -> StudySetup:
    extras = [Extras(tables=(ClaimRow,))]
    for paper in all_papers():
        own = module.EXTRAS if (module := paper.module("analysis")) else Extras()
        extras.append(replace(own, formulas=paper.formulas, datasets=paper.datasets))
    return StudySetup(methods, settings, extras)


def contributions() -> list[Contribution]:
    from beamproof.papers import audit_chapter

    own = [
        replace(module.CONTRIBUTION, datasets=paper.datasets, methods=paper.formulas)
        for paper in all_papers()
        if (module := paper.module("sections"))
    ]
    return [*own, replace(audit_chapter.CONTRIBUTION, datasets=tuple(bundled_datasets()))]
