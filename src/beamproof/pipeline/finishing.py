"""The rules that turn the report's content into files. They need no tables, settings or methods."""

from importlib import import_module

from beamproof.basics.files import keep_only, replacing, write_text
from beamproof.pipeline import publish as publishing
from beamproof.report import model
from beamproof.report.figures import assets
from beamproof.study.layout import Layout, visible_files

STEPS = ("draw", "render", "publish")
FORMATS = ("html", "pdf", "docx")
DRAWING_JOBS = ("figures", "equations")  # what each starts with


def _document(study: Layout) -> model.Saved:
    return model.load(study.processed / "report" / "document.json")


def draw(study: Layout, part: str) -> None:
    assets.draw_missing(_document(study), study.processed / "assets", equations_first=part == "equations")
    write_text(study.processed / "assets" / f"drawn-{part}", "")


def render(study: Layout, kind: str) -> None:
    writer = import_module(f"beamproof.report.formats.{kind}")
    with replacing(study.processed / "report" / f"report.{kind}") as path:
        path.write_bytes(writer.render(_document(study), study.processed / "assets"))


def publish(study: Layout) -> None:
    folder, drawn, document = study.processed / "report", study.processed / "assets", _document(study)
    files = {name: folder / name for name in (*(f"report.{kind}" for kind in FORMATS), "references.bib")}
    files |= {f"{kind}/{path.name}": path for kind in ("tables", "latex") for path in visible_files(folder / kind)}
    files |= {name: drawn / file for name, file in assets.exported(document).items()}
    publishing.publish(study, files)
    keep_only(drawn, assets.in_use(document) | {f"drawn-{part}" for part in DRAWING_JOBS})
    write_text(study.processed / publishing.PUBLISHED, "")
