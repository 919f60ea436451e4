"""The result tables as CSV files and as one workbook."""

from pathlib import Path

from beamproof.analysis.tables.contents import contents
from beamproof.analysis.tables.storing import Tables
from beamproof.basics.csv import as_csv
from beamproof.basics.files import write_text
from beamproof.basics.frames import in_words
from beamproof.report.formats.workbook import write_workbook


def write_tables(tables: Tables, folder: Path) -> None:
    tables = {name: in_words(table) for name, table in tables.items()}
    for name, table in tables.items():
        write_text(folder / f"{name}.csv", "\ufeff" + as_csv(table))  # the mark tells Excel that it is UTF-8
    write_workbook({"contents": contents(tables)} | tables, folder / "results.xlsx")
