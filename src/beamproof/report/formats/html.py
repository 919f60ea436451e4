"""The report as one HTML file that works offline."""

import base64
from importlib.util import find_spec
from pathlib import Path

from jinja2 import Environment, FileSystemLoader, StrictUndefined
from markupsafe import Markup, escape

from beamproof.report.figures.assets import stem
from beamproof.report.markup import END, plain, runs
from beamproof.report.model import Saved, blocks_of

TEMPLATES = Path(__file__).parent / "templates"


def _plotly() -> str:
    package = find_spec("plotly")  # found, not imported: only its script is needed
    assert package and package.origin
    return (Path(package.origin).parent / "package_data" / "plotly.min.js").read_text(encoding="utf-8")


def _rich(text: str) -> Markup:
    tags = {
        "": "{}",
        "italic": "<i>{}</i>",
        "subscript": "<sub>{}</sub>",
        "superscript": "<sup>{}</sup>",
        "bold": "<b>{}</b>",
    }
    return (
        Markup("").join(Markup(tags[style]).format(piece) for piece, style in runs(text))
        if END in text
        else escape(text)
    )


def pictures(document: Saved) -> list[Saved]:
    shown: Saved = document | {"files": []}
    return [*blocks_of(shown, "figure"), *blocks_of(shown, "equation")]


def render(document: Saved, assets: Path) -> bytes:
    def picture(block: Saved) -> str:
        return "data:image/svg+xml;base64," + base64.b64encode((assets / f"{stem(block)}.svg").read_bytes()).decode()

    environment = Environment(
        loader=FileSystemLoader(TEMPLATES), autoescape=True, undefined=StrictUndefined, trim_blocks=True
    )
    environment.filters |= {"rich": _rich, "plain": plain}
    environment.policies["json.dumps_kwargs"] = {"separators": (",", ":")}
    plotly = _plotly() if document["explorers"] else ""
    return environment.get_template("report.html").render(document, picture=picture, plotly=plotly).encode()
