"""Ctrl-C and SIGTERM end a run at once, however its jobs are stuck."""

import signal
from collections.abc import Iterator
from contextlib import contextmanager, suppress

from beamproof.pipeline import publish
from beamproof.pipeline.plan import Plan
from beamproof.study.layout import Layout

INTERRUPTED = "The run was interrupted. Run it again to go on where it stopped."
SIGNALS = (signal.SIGINT, signal.SIGTERM)
_received: list[int] = []


def _stop(number: int, _: object) -> None:
    import psutil

    _received.append(number)
    for process in psutil.Process().children(recursive=True):  # Snakemake would wait for them
        with suppress(psutil.Error):
            process.kill()
    raise KeyboardInterrupt


@contextmanager
def stoppable(study: Layout, plan: Plan) -> Iterator[None]:
    """Snakemake takes an interruption for a failure like any other."""
    usual = {number: signal.signal(number, _stop) for number in SIGNALS}
    _received.clear()
    try:
        yield
    finally:
        for number, handler in usual.items():
            signal.signal(number, handler)
        if _received:
            publish.mark_out_of_date(study, plan.state(study), INTERRUPTED)
            raise KeyboardInterrupt(INTERRUPTED)


def take_sigterm_back() -> None:
    """Snakemake's scheduler has put in its own handler, which lets every job finish. Plain `snakemake` keeps that."""
    if signal.getsignal(signal.SIGINT) is _stop:
        signal.signal(signal.SIGTERM, _stop)
