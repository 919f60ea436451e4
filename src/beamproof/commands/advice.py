"""Which methods can run on a table, what the others lack, and how to state it."""

import textwrap
from collections.abc import Collection, Iterable, Mapping

from beamproof.analysis.prediction.evaluation import gather, is_for_other_beams
from beamproof.basics.errors import Question
from beamproof.commands.shared import tell
from beamproof.methods.base import Method
from beamproof.reading.dataset import Dataset, Doubt, as_arrays, lower_bounds
from beamproof.vocabulary.members import with_frp_bars
from beamproof.vocabulary.quantities import CONCRETE_STRENGTHS
from beamproof.vocabulary.table import present

HOW = {
    "rho_v": 'For beams without stirrups give --constant "rho_v=0"; else --constant "stirrups=Φ8@150", or a column',
    "d": 'Give --constant "d=360 mm", or "a_s=40 mm" from the tension face to the bars\' centroid, or a column',
    "rho_l": 'Give --constant "As=1140 mm2" or "bars=3Φ22", or a column',
    "a": 'Give --constant "a=900 mm" or "a_d=2.5", or a column',
    "cover_bars": 'Give --constant "cover_bars=33 mm", or the cover to the stirrups as "cover=25 mm", or a column',
    "db_l": 'Give --constant "bars=3Φ22" or "db_l=22 mm", or a column',
    "fc_cyl": 'Give the measured strength as --constant "fc_cube=35 MPa" (or fc_cyl, fc_prism), or a column',
}
# Several quantities that one statement gives.
ONE_STATEMENT = dict.fromkeys((*CONCRETE_STRENGTHS, "ft", "Ec"), "fc_cyl") | {"a_d": "a", "As": "rho_l", "l0_h": "l0"}
ONE_STATEMENT |= {"db_eq": "db_l"}
LINKS = {"As": ("d", "b"), "a_d": ("d",), "l0_h": ("h",)}
MOSTLY = 0.75
USUAL_COVER = 25  # mm


def lacking(dataset: Dataset, methods: Iterable[Method]) -> dict[str, tuple[str, ...]]:
    """For each method whose result the table holds, the statements that it needs before any specimen has all its
    inputs. Without any result, for each method."""
    table = as_arrays(dataset.specimens)
    known = {name for name in dataset.quantities if name in table and present(table[name]).any()}
    methods = [one for one in methods if not is_for_other_beams(one, table)]
    if with_frp_bars(table).all():  # then nobody wants to be asked for a yield strength
        methods = [one for one in methods if not one.built_in or "Ef" in one.inputs]
    found = {}
    tested = [one for one in methods if one.predicts in known]
    reached = [
        one
        for one in tested
        if dataset.quantities[one.predicts].kind.is_before_failure or (lower_bounds(table, one.predicts) == "").any()
    ]
    for method in reached or tested or methods:
        inputs = gather(method, table)
        missing = [name for name, rows in inputs.missing.items() if rows.all()]
        missing = missing or [name for name, rows in inputs.missing.items() if rows.any() and not inputs.complete.any()]
        names = {_statement(name, known) for name in missing}
        if "d" in names:  # these follow from it
            names -= {name for name, source in (("a", "a_d"), ("rho_l", "As")) if source in known}
        names -= {"cover_bars", "s_bars"} if "db_l" in names else {"s_bars"} if "cover_bars" in names else set()
        names -= {"fyv"} if "rho_v" in names else set()
        found[method.id] = tuple(sorted(names))
    return found


def _statement(name: str, known: Collection[str]) -> str:
    """What to state for a missing input. Where the table gives that already, a size must link the two."""
    statement = ONE_STATEMENT.get(name, name)
    if statement == name or statement not in known:
        return statement
    return next((size for size in LINKS.get(name, ()) if size not in known), statement)


def how_to_state(name: str, dataset: Dataset) -> str:
    quantity = dataset.quantities.get(name)
    if quantity is None:  # a method's own condition
        return f"{name}: a condition that no specimen meets."
    unit = "" if quantity.is_text or quantity.unit == "-" else f" {quantity.unit}"
    how = HOW.get(name, f'Give --constant "{name}=…{unit}", or a column')
    return f'{name}, the {quantity.meaning}. {how} (--column "{name}=HEADER").'


def as_question(dataset: Dataset, doubt: Doubt) -> Question:
    return Question(f"{dataset.provenance.file}, {doubt.text}", doubt.options)


def flexure_question(dataset: Dataset) -> list[Question]:
    """A table of loads without failure modes counts as one of shear tests."""
    specimens = dataset.specimens
    if {"failure_mode", "M_u_test"} & set(specimens) or specimens["flagged.flexure"].mean() < MOSTLY:
        return []
    text = (
        f"{dataset.provenance.file}: it gives no failure modes, so its loads count as shear strengths, but most reach "
        'the flexural capacity. If the beams failed in flexure, give --constant "failure_mode=flexure".'
    )
    return [Question(text, ("--constant", "failure_mode=flexure"))]


def questions_before_adding(dataset: Dataset) -> list[Question]:
    doubts = [as_question(dataset, doubt) for doubt in dataset.provenance.doubts if doubt.is_open]
    return doubts + _depth_question(dataset)


def _depth_question(dataset: Dataset) -> list[Question]:
    """A table with bar notation and no depth leads nowhere, and its author knows the cover."""
    table = as_arrays(dataset.specimens)
    if "d" in table or not {"h", "db_l", "V_test"} <= set(table):
        return []
    text = (
        f"{dataset.provenance.file}: it gives no effective depth d. State it, or the clear cover to the stirrups: "
        '--constant "d=360 mm", "a_s=40 mm" to the bars\' centroid, or "cover=25 mm".'
    )
    answer = f"cover={USUAL_COVER} mm" if "db_v" in table else "a_s=40 mm"
    return [Question(text, ("--constant", answer))]


def by_what_they_lack(needs: Mapping[str, tuple[str, ...]]) -> dict[tuple[str, ...], list[str]]:
    groups: dict[tuple[str, ...], list[str]] = {}
    for id, names in needs.items():
        if names:
            groups.setdefault(names, []).append(id)
    return groups


def advise(dataset: Dataset, needs: Mapping[str, tuple[str, ...]], most: int | None = None) -> None:
    """What the methods that cannot run lack, the nearest first."""
    groups = by_what_they_lack(needs)
    nearest = sorted(groups, key=lambda names: (len(names), -len(groups[names])))[:most]
    for names in nearest:
        tell_wrapped(f"Lacking {', '.join(names)}: {', '.join(groups[names])}")
    for name in dict.fromkeys(name for names in nearest for name in names):
        tell("  " + how_to_state(name, dataset))


def advise_on_gaps(dataset: Dataset, methods: Iterable[Method]) -> None:
    """What methods that do run lack on some rows."""
    table, gaps = as_arrays(dataset.specimens), {}
    for method in methods:
        for name, rows in gather(method, table).missing.items():
            if name in dataset.quantities and rows.any():
                gaps[ONE_STATEMENT.get(name, name)] = int(rows.sum())
    for name, count in gaps.items():
        tell(f"On {count} of {len(table['row'])} rows, some of these lack {how_to_state(name, dataset)}")


def tell_wrapped(text: str) -> None:
    tell(textwrap.fill(text, 110, subsequent_indent="    "))
