"""Figures and equations as files, named by a checksum of their content so that only new ones are drawn."""

import hashlib
import json
from collections.abc import Callable, Iterable
from contextlib import suppress
from dataclasses import fields
from pathlib import Path

from filelock import FileLock, Timeout

from beamproof.basics.files import write_text
from beamproof.report.model import Figure, Saved, blocks_of

AROUND = ("name", "caption", "number", "anchor", "explorer")  # a block's parts that are not in its picture


def stem(block: Saved) -> str:
    if "stem" not in block:
        content = json.dumps({key: value for key, value in block.items() if key not in AROUND})
        block["stem"] = hashlib.sha256(content.encode()).hexdigest()[:20]
    return str(block["stem"])


def draw_missing(blocks: Iterable[Saved], folder: Path, warn: Callable[[str], None]) -> None:
    """Jobs share the work: each passes over what another has taken, and then waits for that."""
    folder.mkdir(parents=True, exist_ok=True)
    by_effort = sorted(blocks, key=lambda block: -len(block.get("panels", ())))
    for patience in (0, -1):
        for block in by_effort:
            with suppress(Timeout), FileLock(folder / f"{stem(block)}.lock", timeout=patience):
                if not (folder / f"{stem(block)}.svg").is_file():
                    _draw(block, folder / stem(block), warn)


def _draw(block: Saved, stem: Path, warn: Callable[[str], None]) -> None:
    if block["kind"] == "equation":
        from beamproof.report.figures.equations import typeset

        svg, lacking = typeset(block["latex"])
        if lacking:
            warn(f"warning: no font has '{lacking}', so the PDF and the HTML show a box in '{block['latex']}'.")
        write_text(stem.with_suffix(".svg"), svg)
    else:
        from beamproof.report.figures import drawing

        drawing.save(Figure(**{field.name: block[field.name] for field in fields(Figure)}), stem)


def exported(document: Saved) -> dict[str, str]:
    """The files of each figure, by their paths in reports/."""
    figures = blocks_of(document, "figure")
    return {f"figures/{block['name']}.{kind}": f"{stem(block)}.{kind}" for block in figures for kind in ("svg", "png")}


def in_use(document: Saved) -> set[str]:
    blocks = [*blocks_of(document, "figure"), *blocks_of(document, "equation")]
    return {f"{stem(block)}.{kind}" for block in blocks for kind in ("svg", "png")}
