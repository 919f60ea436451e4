"""The content of a report, free of any format. Numbers are text by now, so both renderers show the same digits."""

import json
import re
from collections import Counter
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from pathlib import Path
from typing import Any, NamedTuple

from beamproof.basics.files import write_text
from beamproof.report.markup import plain

DOTS_PER_INCH = 300  # of a figure as PNG
# SVG and Word are XML, which cannot hold control characters. This finds them in JSON, past a plain backslash.
FORBIDDEN_IN_XML = re.compile(r"(\\\\)|\\[bf]|\\u00[01].|[\ud800-\udfff\ufffe\uffff]")
Saved = dict[str, Any]  # a document or a block, as the renderers read it


@dataclass
class Heading:
    text: str
    level: int = 2


@dataclass
class Paragraph:
    text: str
    lead: str = ""  # set in bold before the text
    introduces: bool = False  # stays on one page with what follows
    small: bool = False


@dataclass
class Equation:
    latex: str


@dataclass
class Table:
    name: str
    caption: str
    columns: list[str]
    rows: list[list[str]]
    detail: bool = False  # too long for the PDF: it stands folded in the HTML, and has no number
    footer: int = 0  # rows at its end that sum up the others
    note: str = ""  # beneath it

    def __post_init__(self) -> None:
        """A column without any content, such as one of notes, is left out."""
        kept = [index for index in range(len(self.columns)) if not self.rows or any(row[index] for row in self.rows)]
        self.columns, self.rows = (
            [self.columns[index] for index in kept],
            [[row[index] for index in kept] for row in self.rows],
        )


@dataclass
class Figure:
    name: str
    caption: str
    panels: list[dict[str, Any]]
    columns: int
    height: float  # of a row of panels, in inches


@dataclass
class Explorer:
    """The HTML's interactive plot."""

    quantity: str
    detail: bool = True


@dataclass
class More:
    """What a short report leaves out of its pages. It stands folded in the HTML, without numbers."""

    blocks: list["Block"]


Block = Heading | Paragraph | Equation | Table | Figure | Explorer | More


def flattened(blocks: Iterable[Block]) -> Iterator[Block]:
    for block in blocks:
        yield from flattened(block.blocks) if isinstance(block, More) else [block]


class Reference(NamedTuple):
    authors: str  # joined by " and "; an organisation stands in braces
    year: str
    title: str
    where: str  # an article's journal, or else how it was published
    kind: str = "misc"
    volume: str = ""
    number: str = ""
    pages: str = ""
    doi: str = ""
    note: str = ""

    def __str__(self) -> str:
        authors = self.authors.replace(" and ", "; ") if "{" not in self.authors else self.authors.strip("{}")
        issue = (
            f"{self.volume}({self.number})"
            if self.volume and self.number
            else self.volume or (self.number and f"no. {self.number}")
        )
        place = ", ".join(filter(None, [self.where, issue, self.pages]))
        parts = [
            f"{authors} ({self.year})" if self.year else authors,
            self.title,
            place,
            self.doi and f"doi:{self.doi}",
            self.note,
        ]
        return ". ".join(filter(None, parts)).rstrip(".") + "."


@dataclass
class Document:
    title: str
    authors: list[str]
    version: str
    opening: list[Block]  # before the contents
    body: list[Block]
    explorers: dict[str, Any]
    files: list[Figure]  # figures that are only saved
    language: str
    words: dict[str, str]  # that the formats add, such as "Table"
    has_contents: bool
    bibliography: dict[str, Reference]

    def tables(self) -> list[Table]:
        return [block for block in flattened(self.opening + self.body) if isinstance(block, Table)]

    def save(self, path: Path) -> None:
        counts = Counter[str]()

        def saved(block: Block, numbered_headings: bool, numbered: bool = True) -> Saved:
            kind, number = type(block).__name__.lower(), ""
            if isinstance(block, More):
                parts = [saved(part, False, False) for part in flattened(block.blocks)]
                return {"kind": kind, "blocks": parts, "label": _label(parts)}
            if isinstance(block, Heading):
                counts["heading"] += 1
                if numbered_headings:
                    counts["chapter"] += block.level == 1
                    counts["section"] = 0 if block.level == 1 else counts["section"] + 1
                    number = str(counts["chapter"]) + (f".{counts['section']}" if block.level > 1 else "")
            elif numbered and not isinstance(block, Paragraph) and not getattr(block, "detail", False):
                counts[kind] += 1
                number = str(counts[kind])
            extra = {"numeric": numeric_columns(block)} if isinstance(block, Table) else {}
            return vars(block) | extra | {"kind": kind, "number": number, "anchor": f"part-{counts['heading']}"}

        blocks = {
            "opening": [saved(block, False) for block in self.opening],
            "body": [saved(block, True) for block in self.body],
            "files": [saved(figure, False, False) for figure in self.files],
        }
        text = json.dumps(vars(self) | blocks, ensure_ascii=False, allow_nan=False)
        write_text(path, FORBIDDEN_IN_XML.sub(lambda found: found[1] or "", text))


def _label(parts: list[Saved]) -> str:
    """Of a fold: its headings, or else what it starts with."""
    headings = [part["text"] for part in parts if part["kind"] == "heading"]
    first = next(filter(None, (part.get("caption") or part.get("lead") for part in parts)), "")
    return " · ".join(headings) or first


def numeric_columns(table: Table) -> list[bool]:
    number = re.compile(r"(?:[-−+<]? ?[\d.,e+-]+(?: ?%)?(?: to | / |[–～]| \(|\)|$)|–(?: \(|$))+[*°]?|\[.*\]")
    return [
        all(number.fullmatch(plain(row[index])) or not row[index] for row in table.rows)
        for index in range(len(table.columns))
    ]


def load(path: Path) -> Saved:
    return json.loads(path.read_bytes())


def blocks_of(document: Saved, kind: str) -> list[Saved]:
    blocks = document["opening"] + document["body"] + document["files"]
    return [part for block in blocks for part in block.get("blocks", [block]) if part["kind"] == kind]


def printed(blocks: list[Saved]) -> list[Saved]:
    """Those that stand on pages."""
    return [block for block in blocks if block["kind"] != "more" and not block.get("detail")]
