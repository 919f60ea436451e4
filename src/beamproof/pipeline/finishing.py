"""The rules that turn the report's content into files, and publish them. They need no tables, settings or methods."""

import shutil
from importlib import import_module
from pathlib import Path

from beamproof.basics.errors import InputError, suggestion
from beamproof.basics.files import replacing, write_text
from beamproof.pipeline.plan import Plan
from beamproof.pipeline.publish import PRODUCTS, publish
from beamproof.pipeline.watching import tell
from beamproof.report import model
from beamproof.report.figures import assets
from beamproof.study.layout import Layout, visible_files

STEPS = ("draw", "share_table", *PRODUCTS)
DRAWING_JOBS = ("first", "second")


def _document(plan: Plan) -> model.Saved:
    return model.load(plan.report / "document.json")


def _publish(plan: Plan, product: str, files: dict[str, Path]) -> None:
    plan.check_inputs()
    for name, kept in publish(Layout(), product, files, plan.state(Layout())).items():
        tell(f"reports/{name} was not as a run had left it. Your version is kept as reports/{kept}.")
    write_text(plan.published(product), "")
    tell(f"reports/{PRODUCTS[product][0]} can be opened.")


def _render(plan: Plan, kind: str) -> None:
    writer, document = import_module(f"beamproof.report.formats.{kind}"), _document(plan)
    assets.draw_missing(writer.pictures(document), plan.cache / "drawn", warn=tell)
    with replacing(plan.report / f"report.{kind}") as path:
        path.write_bytes(writer.render(document, plan.cache / "drawn"))
    _publish(plan, kind, {f"report.{kind}": plan.report / f"report.{kind}"})


def docx(plan: Plan) -> None:
    _render(plan, "docx")


def pdf(plan: Plan) -> None:
    _render(plan, "pdf")


def html(plan: Plan) -> None:
    _render(plan, "html")


def _folder(plan: Plan, name: str) -> dict[str, Path]:
    return {f"{name}/{path.name}": path for path in visible_files(plan.report / name)}


def tables(plan: Plan) -> None:
    _publish(plan, "tables", _folder(plan, "tables"))


def latex(plan: Plan) -> None:
    _publish(plan, "latex", _folder(plan, "latex") | {"references.bib": plan.report / "references.bib"})


def draw(plan: Plan, part: str) -> None:
    assets.draw_missing(model.blocks_of(_document(plan), "figure"), plan.cache / "drawn", warn=tell)
    write_text(plan.report / f"drawn-{part}", "")


def figures(plan: Plan) -> None:
    files = assets.exported(_document(plan))
    _publish(plan, "figures", {name: plan.cache / "drawn" / file for name, file in files.items()})


def share_table(plan: Plan, table: str) -> None:
    known = [path.stem for path in (plan.report / "tables").glob("*.csv")]
    if table not in known:
        raise InputError(f"There is no result table '{table}'.{suggestion(table, known)}")
    with replacing(Layout().processed / "tables" / f"{table}.csv") as path:
        shutil.copyfile(plan.report / "tables" / f"{table}.csv", path)
