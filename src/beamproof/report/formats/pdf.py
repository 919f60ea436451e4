"""The report as a PDF, through Typst. The content goes in as data, so no text can become a command."""

import json
import re
from collections.abc import Iterable
from pathlib import Path
from typing import Any, NamedTuple

import typst
from noto_cjk_sans_otc import FONT_PATH

from beamproof.report.figures.assets import stem
from beamproof.report.markup import END, plain, runs
from beamproof.report.model import Saved, printed
from beamproof.report.text import unbroken, width

TEMPLATE = Path(__file__).parent / "templates" / "report.typ"
WIDEST_UNWRAPPED, LONGEST_WORD, LINE = 19, 40, 110  # characters
MEASURED = 4


def _breakable(text: str) -> str:
    """A very long word may break anywhere, rather than run into the next column."""
    return re.sub(rf"\S{{{LONGEST_WORD},}}", lambda word: "\u200b".join(word[0]), text)


def _prepared(block: Saved) -> Saved:
    texts = {key: _rich(block[key]) for key in ("text", "lead", "caption", "note") if key in block}
    if block["kind"] in ("figure", "equation"):
        return {key: value for key, value in block.items() if key != "panels"} | texts | {"file": f"/{stem(block)}.svg"}
    if block["kind"] != "table":
        return block | texts
    rows = [list(map(_breakable, row)) for row in block["rows"]]
    columns = [
        _column(plain(header), [plain(row[index]) for row in rows]) for index, header in enumerate(block["columns"])
    ]
    return (
        block
        | texts
        | {
            "columns": list(map(_rich, block["columns"])),
            "rows": [list(map(_rich, row)) for row in rows],
            "layout": [column._asdict() for column in columns],
        }
    )


def _rich(text: str) -> str | list[tuple[str, str]]:
    return runs(text) if END in text else text


class Column(NamedTuple):
    """Texts for Typst to measure: the column needs room for `least`, and would like it for `most`. In a very wide
    table it gets room for its `words` only."""

    least: list[str]
    most: list[str]
    words: list[str]
    header_words: list[str]


def _column(header: str, cells: list[str]) -> Column:
    def longest(texts: Iterable[str]) -> list[str]:
        return sorted(set(texts), key=lambda text: (-len(text), text))[:MEASURED]

    is_prose = max(map(width, cells), default=0) > WIDEST_UNWRAPPED
    words = [word for cell in cells for word in re.split(r"[ \u200b]|[\u2e80-\u9fff]", cell)]
    return Column(
        longest(words if is_prose else cells),
        longest(cell[:LINE] for cell in cells),
        longest([*words, "汉字"]),
        unbroken(header),
    )


def pictures(document: Saved) -> list[Saved]:
    blocks = printed(document["opening"] + document["body"])
    return [block for block in blocks if block["kind"] in ("figure", "equation")]


def render(document: Saved, assets: Path) -> bytes:
    content = {key: document[key] for key in ("title", "authors", "version", "language", "words", "has_contents")}
    content |= {part: [_prepared(block) for block in printed(document[part])] for part in ("opening", "body")}
    compiler: Any = typst.compile  # its annotations do not allow a source in bytes beside paths in text
    return compiler(
        TEMPLATE.read_bytes(),
        root=str(assets.absolute()),
        font_paths=[str(Path(str(FONT_PATH)).parent)],
        ignore_system_fonts=True,
        sys_inputs={"content": json.dumps(content)},
    )
