"""Descriptions of public databases. The data belong to their makers, and each user downloads a copy."""

from pathlib import Path

from beamproof.basics.files import checksum
from beamproof.reading.description import Description

DESCRIPTIONS = {path.stem: path for path in sorted(Path(__file__).parent.glob("*.yaml"))}


def recognise(table: Path) -> Description | None:
    """The description of the public database of which this file is an exact copy."""
    if table.suffix.lower() not in (".xlsx", ".xls") or not table.is_file():
        return None
    digest = checksum(table)
    known = map(Description.load, DESCRIPTIONS.values())
    return next((entry for entry in known if entry.download and entry.download.sha256 == digest), None)
