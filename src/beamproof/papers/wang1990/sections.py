"""The range analysis in the report."""

from collections.abc import Iterator

from beamproof.basics.notes import later
from beamproof.papers.wang1990.analysis import RangeRow
from beamproof.report.content.contribution import Contribution
from beamproof.report.content.results import Results
from beamproof.report.language import say
from beamproof.report.model import Block, Heading, Reference, Table
from beamproof.report.text import fixed, headers


def cracking(results: Results) -> Iterator[Block]:
    if rows := results.rows(RangeRow):
        yield Heading(say("The L9 design of Wang and Gong"))
        cells = [
            [results.names.words(row.factor), row.levels, fixed(row.range_moment, 1), fixed(row.range_gamma)]
            for row in rows
        ]
        caption = say(
            "Range analysis: the spread of each factor's level means, for the measured moment and for γ = "
            "Mcr/(ft·b·h²/6). Levels are in mm, for the steel in mm²."
        )
        yield Table("range_analysis", caption, headers("Factor", "Levels", "Range of Mcr [kN·m]", "Range of γ"), cells)


CONTRIBUTION = Contribution(
    subjects=("M_cr_test",),
    sections={"M_cr_test": cracking},
    references={
        "wang1990": Reference(
            "Wang, Xinling and Gong, Shaoxi",
            "1990",
            "A calculation of flexural crack resistance of simple supported reinforced concrete deep beams with "
            "midspan web opening under top concentrated loads",
            "Zhengzhou Institute of Technology",
            note=later("The year is that of its receipt"),
        )
    },
)
