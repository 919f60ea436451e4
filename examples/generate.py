"""Write the tables of `init --example`: python examples/generate.py

The beams are generated. None was ever cast, and no figure from them says anything about concrete.
"""

import csv
from datetime import datetime
from math import ceil
from pathlib import Path

import numpy as np
import xlsxwriter

B, D, SPAN = 200, 355, 3000
STIRRUP_STRESS = {"": 0, "Φ6@200": 0.49, "Φ6@150": 0.65, "Φ8@200": 0.85}  # ρv·fyv in MPa
STEEL = [["HPB300", 6, 345], ["HPB300", 8, 340], ["HRB400", 25, 448]]
ENGLISH = {
    "file": "generated_thesis.xlsx",
    "sheets": ["Beams", "Steel"],
    "title": "Generated data for the beamproof walk-through. These beams were never cast.",
    "beams": ["Specimen", "b×h [mm]", "Span [mm]", "a/d", "Cube strength [MPa]", "Tension bars", "Stirrups"]
    + ["Ultimate load [kN]", "Failure mode"],
    "steel": ["Grade", "Diameter [mm]", "Yield strength [MPa]"],
    "words": ["none", "shear", "flexure"],
}
CHINESE = {
    "file": "generated_thesis_zh.xlsx",
    "sheets": ["试件", "材性"],
    "title": "beamproof 入门示例：数据由程序生成，并非真实试验。",
    "beams": ["试件编号", "截面尺寸b×h/mm", "跨度/mm", "剪跨比λ", "实测立方体强度/MPa", "纵筋", "箍筋"]
    + ["极限荷载/kN", "破坏形态"],
    "steel": ["钢筋类型", "直径/mm", "屈服强度/MPa"],
    "words": ["无", "剪压", "弯曲"],
}


def beams(none: str, shear: str, flexure: str) -> list[list[object]]:
    """Nineteen that fail at V = (2.2/(λ + 1)·ft + ρv·fyv)·b·d, with a scatter of 7 %, and one that fails in flexure."""
    random, rows = np.random.default_rng(0), []
    for index in range(19):
        a_d, (stirrups, stress) = 1 + index % 5 / 2, list(STIRRUP_STRESS.items())[index % 4]
        cube = round(random.uniform(33, 42), 1)
        force = (2.2 / (a_d + 1) * 0.395 * cube**0.55 + stress) * B * D / 1e3 * random.lognormal(0, 0.07)
        rows.append([a_d, cube, "3Φ25", stirrups or none, round(2 * force), shear])
    rows.append([3, 37.5, "3Φ25", "Φ8@100", 385, flexure])
    return [[f"L-{number}", f"{B}×400", SPAN, *row] for number, row in enumerate(rows, 1)]


def write(language: dict, folder: Path) -> None:
    with xlsxwriter.Workbook(folder / language["file"]) as book:
        book.set_properties({"created": datetime(2000, 1, 1)})  # so that the same data are the same bytes
        tables = [[language["beams"], *beams(*language["words"])], [language["steel"], *STEEL]]
        for name, rows in zip(language["sheets"], tables, strict=True):
            sheet = book.add_worksheet(name)
            sheet.set_column(0, len(rows[0]), 19)
            sheet.write(0, 0, language["title"])
            for number, row in enumerate(rows, 1):
                sheet.write_row(number, 0, row, book.add_format({"bold": number == 1, "align": "center"}))


def write_for_the_workbook(folder: Path) -> None:
    """The same beams under the workbook's headers."""
    headers = ["specimen", "b [mm]", "h [mm]", "a [mm]", "l0 [mm]", "cover [mm]", "bars", "stirrups", "fc_cube [MPa]"]
    rows: list[list[object]] = [[*headers, "fy [MPa]", "fyv [MPa]", "P_symmetric [kN]", "failure_mode", "series"]]
    for name, _, span, a_d, cube, _, stirrups, load, mode in beams("none", "shear compression", "flexure"):
        fyv = next((strength for _, diameter, strength in STEEL if stirrups.startswith(f"Φ{diameter}@")), "")
        d = 400 - 25 - (int(stirrups[1]) if fyv else 0) - 25 / 2
        sizes = [B, 400, ceil(a_d * d), span, 25]
        rows.append(
            [
                name,
                *sizes,
                "3C25",
                stirrups.replace("Φ", "A") + "(2)" * bool(fyv),
                cube,
                448,
                fyv,
                load,
                mode,
                "Generated",
            ]
        )
    with (folder / "generated_shear.csv").open("w", encoding="utf-8", newline="") as file:
        csv.writer(file, lineterminator="\n").writerows(rows)


if __name__ == "__main__":
    write_for_the_workbook(Path(__file__).parent)
    for one in (ENGLISH, CHINESE):
        write(one, Path(__file__).parent)
