"""Generated tables as theses lay them out."""

from pathlib import Path

import openpyxl

CASES = Path(__file__).parent / "cases"
HEADER = ["试件编号", "b/mm", "h/mm", "h0/mm", "剪跨比", "fcu/MPa", "配箍率/%", "fyv/MPa"]
BEAMS = [
    ["L1", 200, 400, 360, 2, 35.2, 0.33, 340],
    ["L2", 200, 400, 360, 2.5, 36.8, 0.25, 340],
    ["L3", 200, 400, 360, 3, 42.5, 0.21, 340],
]
TESTED = [212.4, 188.1, 171.7]
BY_GB = [198.4, 164.5, 149.2]  # by hand: (1.75/(λ + 1)·0.395·fcu^0.55 + ρv·fyv)·b·h0
STEEL = [
    ["钢筋类型", "直径/mm", "屈服强度/MPa", "极限强度/MPa", "弹性模量/GPa"],
    ["HPB300", 6, 345, 480, 210],
    ["HPB300", 8, 340, 470, 210],
    ["HRB400", 22, 452, 610, 200],
    ["HRB400", 25, 448, 605, 200],
]


def workbook(path, merged=(), edit=None, **sheets):
    book = openpyxl.Workbook()
    book.remove(book.active)
    for name, rows in sheets.items():
        sheet = book.create_sheet(name)
        for row in rows:
            sheet.append(row)
    for cells in merged:
        book.worksheets[0].merge_cells(cells)
    if edit:
        edit(book)
    book.save(path)
    return path


def with_columns(*columns, without=()):
    """The three beams, and columns given as a header and three values."""
    rows = [[cell for cell, head in zip(row, HEADER, strict=True) if head not in without] for row in [HEADER, *BEAMS]]
    return [row + [column[index] for column in columns] for index, row in enumerate(rows)]


def thesis(path):
    """Twenty beams, with all that a thesis writes in notation, and its steel on a second sheet."""
    header = ["试件编号", "截面尺寸b×h/mm", "混凝土强度等级", "实测立方体强度/MPa", "纵筋", "箍筋", "剪跨比λ"]
    rows = [["表3-1 试件参数及试验结果"], [*header, "开裂荷载/kN", "极限荷载/kN", "破坏形态"]]
    for index in range(20):
        a_d, stirrups = 1 + index % 6 / 2, ["Φ8@150", "Φ6@200", "无", "Φ8@200"][index % 4]
        load = round(900 / a_d**0.7 * (1 + (index * 7 % 11 - 5) / 50) * (0.8 if stirrups == "无" else 1), 1)
        bars, mode = "3Φ22" if index < 12 else "2C25+1C20", "弯曲" if index == 16 else "剪压"
        rows.append(
            [f"L-{index + 1}", "200×400", "C30", 33 + index * 3 % 8, bars, stirrups, a_d, 60 + index, load, mode]
        )
    return workbook(path, ["A1:J1"], 试件=[*rows, ["注：*表示弯曲破坏"]], 材性=STEEL)
