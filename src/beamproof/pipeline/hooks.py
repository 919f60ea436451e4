"""What the Snakefile calls, under `beamproof run` and under plain `snakemake` alike."""

import atexit
import sys
from collections.abc import Collection, Iterable, Iterator, Mapping
from contextlib import contextmanager
from pathlib import Path
from typing import Any, NamedTuple, NoReturn

from beamproof.basics.errors import InputError, suggestion
from beamproof.pipeline import planning, publish, stopping
from beamproof.pipeline.plan import Plan
from beamproof.study.folder import Study
from beamproof.study.settings import Settings

TARGETS = ("answer", *publish.PRODUCTS)


class Request(NamedTuple):
    plan: Plan
    targets: Collection[str]


_requests: list[Request] = []


@contextmanager
def requested(plan: Plan, targets: Collection[str]) -> Iterator[None]:
    """`beamproof run` has planned already, and prints the answer itself."""
    _requests.append(Request(plan, targets))
    try:
        yield
    finally:
        _requests.pop()


def plan_for(study: Study, is_main_process: bool) -> Plan:
    if _requests:
        return _requests[-1].plan
    if not is_main_process:
        return Plan.load(study)
    plan = planning.prepare(study)
    atexit.register(_show_answer, Study(study.folder.absolute()), plan)
    return plan


def _show_answer(study: Study, plan: Plan) -> None:
    files = [study.folder / plan.messages, study.folder / plan.answer]
    if all(file.is_file() for file in files):
        sys.stderr.write("".join(file.read_text(encoding="utf-8") for file in files) + plan.take_news(study))


def check_request(study: Study, config: Mapping[str, Any], rules: Iterable[str]) -> None:
    """Refuse what Snakemake would ignore, or take for a file that is done."""
    for key in config:
        if key in Settings.model_fields or not study.rule_files():
            _refuse(
                study,
                f"--config {key}: a report depends on its study alone, so the settings stand in study.yaml. Write "
                f"'{key}: {config[key]}' there."
                + str(suggestion(key, Settings.model_fields) if key not in Settings.model_fields else ""),
            )
    rules = list(rules)
    for target in _requests[-1].targets if _requests else ():
        path = Path(target).parts
        ours = [product for product, names in publish.PRODUCTS.items() if set(names) & set(path)]
        if ours and target not in rules and path[0] in ("reports", *publish.PRODUCTS[ours[0]]):
            _refuse(study, f"Ask for {target} by its rule: beamproof run -- {ours[0]}")
        if target not in rules and not {".", "/"} & set(target):
            _refuse(study, f"There is no target '{target}'.{suggestion(target, rules)} Ours are: {', '.join(TARGETS)}.")


def _refuse(study: Study, message: str) -> NoReturn:
    publish.note_error(study, "request", message)
    raise InputError(message)


def on_start(study: Study, plan: Plan) -> None:
    stopping.take_sigterm_back()
    publish.mark_out_of_date(study, plan.state(study), publish.UNFINISHED)
    plan.clear_earlier_runs()


def on_success(study: Study, plan: Plan) -> None:
    publish.mark_out_of_date(study, plan.state(study), publish.NOT_ASKED_FOR)


def on_error(study: Study, plan: Plan) -> None:
    errors = publish.errors(study)
    print(errors, file=sys.stderr)
    publish.mark_out_of_date(study, plan.state(study), errors or "The last run failed.")
