"""The rules that turn the report's content into files. They need no tables, settings or methods."""

from importlib import import_module

from beamproof.basics.files import keep_only, replacing, write_text
from beamproof.pipeline import publish as publishing
from beamproof.pipeline.plan import Plan
from beamproof.pipeline.watching import tell
from beamproof.report import model
from beamproof.report.figures import assets
from beamproof.study.layout import Layout, visible_files

STEPS = ("draw", "render", "publish")
FORMATS = ("html", "pdf", "docx")
DRAWING_JOBS = ("figures", "equations")  # what each starts with


def _document(plan: Plan) -> model.Saved:
    return model.load(plan.report / "document.json")


def draw(plan: Plan, part: str) -> None:
    assets.draw_missing(_document(plan), plan.cache / "drawn", part == "equations", warn=tell)
    write_text(plan.report / f"drawn-{part}", "")


def render(plan: Plan, kind: str) -> None:
    writer = import_module(f"beamproof.report.formats.{kind}")
    with replacing(plan.report / f"report.{kind}") as path:
        path.write_bytes(writer.render(_document(plan), plan.cache / "drawn"))


def publish(plan: Plan) -> None:
    folder, drawn, document = plan.report, plan.cache / "drawn", _document(plan)
    files = {name: folder / name for name in (*(f"report.{kind}" for kind in FORMATS), "references.bib")}
    files |= {f"{kind}/{path.name}": path for kind in ("tables", "latex") for path in visible_files(folder / kind)}
    files |= {name: drawn / file for name, file in assets.exported(document).items()}
    for name, kept in publishing.publish(Layout(), files).items():
        tell(f"reports/{name} was not as a run had left it. Your version is kept as reports/{kept}.")
    keep_only(drawn, assets.in_use(document))
    write_text(plan.published, "")
