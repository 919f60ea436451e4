"""The last whole run's state of a study, and the one before its tests last changed. No report depends on them."""

from beamproof.analysis.changes.state import State, load
from beamproof.basics.errors import InputError
from beamproof.basics.files import write_text
from beamproof.study.layout import Layout


def last_state(study: Layout) -> State | None:
    try:
        return load(study.last_state)
    except (OSError, InputError):
        return None


def keep(study: Layout, state: State, has_other_tests: bool) -> None:
    if has_other_tests:
        write_text(study.previous_state, study.last_state.read_text(encoding="utf-8"))
    state.save(study.last_state)
