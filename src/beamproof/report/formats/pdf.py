"""The report as a PDF, through Typst. The content goes in as data, so no text can become a command."""

import json
import re
from pathlib import Path
from typing import Any

import typst
from noto_cjk_sans_otc import FONT_PATH

from beamproof.report.figures.assets import stem
from beamproof.report.model import Saved

TEMPLATE = Path(__file__).parent / "templates" / "report.typ"
WIDEST_UNWRAPPED, LONGEST_WORD, LINE = 32, 65, 110  # characters


def _breakable(text: str) -> str:
    """A very long word may break anywhere, rather than run into the next column."""
    return re.sub(rf"\S{{{LONGEST_WORD},}}", lambda word: "\u200b".join(word[0]), text)


def _prepared(block: Saved) -> Saved:
    if block["kind"] in ("figure", "equation"):
        return {key: value for key, value in block.items() if key != "panels"} | {"file": f"/{stem(block)}.svg"}
    if block["kind"] != "table":
        return block
    # Columns of prose share what the others leave, in proportion to their text; 0 takes its natural width.
    lengths = [[len(row[index]) for row in block["rows"]] or [0] for index in range(len(block["columns"]))]
    crowded = sum(map(max, lengths)) > LINE
    shares = [
        max(sum(column) / len(column), 25) if crowded and max(column) > WIDEST_UNWRAPPED else 0 for column in lengths
    ]
    return block | {"rows": [list(map(_breakable, row)) for row in block["rows"]], "shares": shares}


def render(document: Saved, assets: Path) -> bytes:
    content = {key: document[key] for key in ("title", "authors", "version")}
    content |= {
        part: [_prepared(block) for block in document[part] if not block.get("detail")] for part in ("opening", "body")
    }
    compiler: Any = typst.compile  # its annotations do not allow a source in bytes beside paths in text
    return compiler(
        TEMPLATE.read_bytes(),
        root=str(assets.resolve()),
        font_paths=[str(Path(str(FONT_PATH)).parent)],
        ignore_system_fonts=True,
        sys_inputs={"content": json.dumps(content)},
    )
