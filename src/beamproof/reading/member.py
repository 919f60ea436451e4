"""One member, given by names and values, and read as a row of a table is."""

from collections.abc import Mapping
from numbers import Real

from beamproof.basics.errors import InputError, Questions, suggestion
from beamproof.reading.dataset import Dataset
from beamproof.reading.description import Column, Declared, Description, vocabulary
from beamproof.reading.files.cells import sheet_of_columns
from beamproof.reading.headers.mapping import QUESTIONS
from beamproof.reading.headers.names import Headers
from beamproof.reading.ingest import from_sheets
from beamproof.vocabulary.quantities import Quantity
from beamproof.vocabulary.table import ORIGIN
from beamproof.vocabulary.units import SYSTEMS, unit_or_own

MEMBER = "the member"


def _meant(key: str, quantities: dict[str, Quantity]) -> tuple[str, str]:
    """The quantity, and any unit that stands with its name."""
    if key in quantities:
        return key, ""
    reading = Headers(quantities).read(key)
    if reading and reading.name in QUESTIONS:
        doubt, options = QUESTIONS[reading.name]
        raise InputError(f"'{key}' could be {doubt}. Write {' or '.join(options)}.")
    if not reading or reading.name not in quantities or reading.qualifier:
        raise InputError(f"'{key}' is no quantity.{suggestion(key, quantities)} docs/quantities.md lists them.")
    return reading.name, reading.unit


def read_member(values: list[tuple[str, object]], declared: Mapping[str, Declared]) -> Dataset:
    """A text is read as a cell is, by default in mm, MPa and kN. A number is in N, mm and MPa."""
    quantities, columns, cells = vocabulary(dict(declared)), dict[str, Column](), list[object]()
    for key, value in values:
        name, unit = _meant(key, quantities)
        if name in columns:
            raise InputError(f"{name} is given twice. Keep one.")
        if quantities[name].measured and name != "F_u":
            raise InputError(f"{name} is a test result, which is predicted and not given. Leave it out.")
        if isinstance(value, Real) and not unit and not quantities[name].is_text:
            value, unit = _as_float(name, value) / quantities[name].scale, quantities[name].unit
        elif not unit and unit_or_own(quantities[name].unit).dimension not in (*SYSTEMS["si"], "ratio", "text"):
            unit = quantities[name].unit
        columns[name] = Column(header=name, unit=unit)
        cells.append(value)
    if not columns:
        raise InputError("Describe the member, as in b=200 d=400 fc_cyl=30.")
    own = {name: one for name, one in declared.items() if name in columns or name not in vocabulary({})}
    description = Description(units="si", decimal=".", header_row=1, columns=columns, quantities=own)
    try:
        member = from_sheets(MEMBER, MEMBER, [sheet_of_columns(list(columns), [[cell] for cell in cells])], description)
    except Questions as error:
        names = [one.options[1].partition("=")[0] for one in error.questions if one.options[:1] == ("--unit",)]
        if not names:
            raise
        raise InputError(f"Give {' and '.join(names)} with a unit, as in {names[0]}=1.2%.") from None
    if "F_u" not in columns:  # one load is no curve, and so not its peak
        member.specimens = member.specimens.drop(columns=["F_u", ORIGIN + "F_u"], errors="ignore")
    return member


def _as_float(name: str, value: Real) -> float:
    try:
        return float(value)
    except OverflowError:
        raise InputError(f"{name} is past the limit of 1e308. Correct it.") from None
