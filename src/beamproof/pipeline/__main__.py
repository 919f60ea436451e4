"""Run one step: python -m beamproof.pipeline STUDY LOG STEP [NAME=VALUE], with the study's path in hexadecimal.
With --serve MODULE, run each that is sent."""

import gc
import json
import os
import signal
import sys
import threading
import traceback
from contextlib import redirect_stderr, redirect_stdout
from functools import cache
from importlib import import_module
from pathlib import Path
from queue import SimpleQueue
from typing import Any

from beamproof.basics.errors import InputError, explain_os_error
from beamproof.pipeline import finishing, publish
from beamproof.pipeline.plan import Plan
from beamproof.pipeline.watching import watched
from beamproof.study.layout import Layout


@cache
def _stored_run() -> Any:
    """A process serves one run."""
    from beamproof.pipeline.stored_run import StoredRun
    from beamproof.study.folder import Study

    return StoredRun(Study(), Plan.load(Layout()))


def _run(step: str, wildcards: dict[str, str]) -> None:
    plan = Plan.load(Layout())
    plan.check_inputs()
    with watched(" ".join([step, *(plan.tables.get(value, value) for value in wildcards.values())])):
        if step in finishing.STEPS:
            return getattr(finishing, step)(plan, **wildcards)
        run = _stored_run()
        run.begin_job()
        try:
            getattr(import_module("beamproof.pipeline.steps"), step)(run, **wildcards)
        finally:  # also after a failure, of which a file that is half saved may be the cause
            plan.check_inputs()


def main(folder: str, log: str, step: str, *arguments: str) -> int:
    os.chdir(os.fsdecode(bytes.fromhex(folder)))
    job = " ".join([step, *arguments])
    try:
        with Path(log).open("w", encoding="utf-8") as file, redirect_stdout(file), redirect_stderr(file):
            try:
                _run(step, dict(argument.split("=") for argument in arguments))
            except Exception:
                traceback.print_exc()
                raise
            print(f"{job}: done")
        return 0
    except InputError as error:
        from beamproof.report.language import on_the_terminal

        message = on_the_terminal(error.said, Layout())
    except OSError as error:
        message = explain_os_error(error)
    except Exception as error:
        message = f"The step '{job}' met a fault in beamproof ({error!r}). Please report it, with {log}."
    publish.note_error(Layout(), log, message)
    return 1


def serve(module: str) -> None:
    """The jobs of `workers.Workers`, after loading the module that they will need. Its pipes are moved aside, so that
    no method can read or write them."""
    pipe, answers = os.fdopen(os.dup(0), "rb"), os.fdopen(os.dup(1), "wb", buffering=0)
    for stream in (0, 1):
        os.dup2(os.open(os.devnull, os.O_RDWR), stream)
    jobs: SimpleQueue[bytes] = SimpleQueue()

    def listen() -> None:
        for line in pipe:
            jobs.put(line)
        os._exit(0)  # the run has ended, however it did, and so does the job

    import_module(module)
    threading.Thread(target=listen, daemon=True).start()
    while True:
        answers.write(b"%d\n" % main(*json.loads(jobs.get())))
        gc.collect()
        gc.freeze()  # what is left is the imports, which the next collection need not look at


if __name__ == "__main__":
    signal.signal(signal.SIGINT, signal.SIG_DFL)  # on Ctrl-C it ends without a word, and the run says why
    # A short job spends a quarter of its time collecting garbage among its imports and tearing them down.
    gc.set_threshold(1_000_000)
    if sys.argv[1] == "--serve":
        serve(sys.argv[2])
    status = main(*sys.argv[1:])
    sys.stderr.flush()
    os._exit(status)
