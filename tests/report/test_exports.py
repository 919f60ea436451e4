"""The result tables as files, read back by other libraries."""

import io
from math import inf, nan

import openpyxl
import pandas as pd
import pytest
from openpyxl.utils.escape import unescape

from beamproof.basics.csv import as_csv
from beamproof.report.formats import workbook

TEXTS = [
    "=1+1",
    " 梁 <b>&amp; ",
    "<r>007</r>",
    "a\x01b",
    "_x0041_",
    "two\nlines",
    '"quoted", too',
    "mailto:x",
    "-3.5",
    "",
]
NUMBERS = [0.1 + 0.2, -2.5, 1e-30, 1e30, nan, inf, 3.0, -2.5, 0.0, 123456.789]


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("read_only", [False, True])
def test_a_workbook_holds_each_value_in_its_cell(tmp_path, monkeypatch, read_only):
    monkeypatch.setattr(workbook, "MOST_SHEET_ROWS", 7)
    wide = {f"c{index}": range(index, index + 10) for index in range(30)}
    table = pd.DataFrame({"=text": TEXTS, "number": NUMBERS, **wide})
    workbook.write_workbook({"none": table[:0], "some": table}, tmp_path / "t.xlsx")
    book = openpyxl.load_workbook(tmp_path / "t.xlsx", read_only=read_only)
    assert book.sheetnames == ["some", "some 2"]
    (header, *first), (_, *second) = (list(sheet.rows) for sheet in book)
    texts, numbers, *others = zip(*first, *second, strict=True)
    assert [cell.value for cell in header] == list(table) and header[0].data_type == "s"
    assert [unescape(cell.value or "") for cell in texts] == TEXTS and {cell.data_type for cell in texts[:-1]} == {"s"}
    assert [cell.value for cell in numbers] == [0.3, -2.5, 1e-30, 1e30, None, None, 3, -2.5, 0, 123456.789]
    assert [[cell.value for cell in column] for column in others] == [list(values) for values in wide.values()]
    assert (numbers[0].number_format, others[0][0].number_format) == ("0.000#", "General")
    book.close()


def test_csv_is_that_of_pandas_with_formulas_guarded():
    table = pd.DataFrame({"text": [*TEXTS[:-1], None], "number": NUMBERS, "count": range(10), "flag": True})
    expected = table.replace({"text": {"=1+1": "'=1+1"}}).to_csv(index=False, float_format="%.10g", lineterminator="\n")
    assert as_csv(table) == expected
    guarded = pd.read_csv(io.StringIO(as_csv(pd.DataFrame({"text": ["+A1", "-1+1", "@x", "\t=x", "-1\n=x"]}))))
    assert list(guarded["text"].str[0]) == ["'"] * 5
