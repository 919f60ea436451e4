"""Processes that each run one job after another, since starting Python costs more than most jobs do."""

import json
import os
import subprocess
import sys
import threading
from contextlib import suppress

# Snakemake sets these for a shell job. More threads would only compete with the other jobs.
ONE_THREAD = {f"{library}_NUM_THREADS": "1" for library in ("OMP", "OPENBLAS", "MKL")} | {"VECLIB_MAXIMUM_THREADS": "1"}
ANALYSING, DRAWING = "beamproof.pipeline.steps", "beamproof.report.figures.drawing"
Worker = subprocess.Popen[bytes]


class Workers:
    """A worker reads a job from each line of its input, and answers with its status. It ends when its input does."""

    def __init__(self, early: int) -> None:
        """The early ones import their libraries while Snakemake does."""
        self.all: list[Worker] = []
        self.idle = [self._start(ANALYSING) for _ in range(early)]
        self.ran_own_code: set[Worker] = set()
        self.choosing = threading.Lock()

    def prepare_to_draw(self) -> None:
        """Two workers that have not run the user's code load their libraries while a core is free."""
        with self.choosing:
            self.idle += [self._start(DRAWING) for _ in range(2)]

    def _start(self, module: str) -> Worker:
        command = [sys.executable, "-P", "-m", "beamproof.pipeline", "--serve", module]
        worker = subprocess.Popen(command, stdin=subprocess.PIPE, stdout=subprocess.PIPE, env=os.environ | ONE_THREAD)
        self.all.append(worker)
        return worker

    def _take(self, runs_own_code: bool) -> Worker:
        """A user's code can change any library's settings, so a job that does not run it gets a worker that has not."""
        with self.choosing:
            self.idle.sort(key=lambda worker: (worker in self.ran_own_code) == runs_own_code)
            worker = self.idle.pop() if self.idle else self._start(ANALYSING if runs_own_code else __name__)
            if runs_own_code:
                self.ran_own_code.add(worker)
            elif worker in self.ran_own_code:
                worker.kill()
                worker = self._start(__name__)
            return worker

    def run(self, arguments: list[str], runs_own_code: bool) -> int | None:
        """The job's status, or None if its worker died."""
        worker = self._take(runs_own_code)
        assert worker.stdin and worker.stdout
        try:
            worker.stdin.write(json.dumps(arguments).encode() + b"\n")
            worker.stdin.flush()
            status = int(worker.stdout.readline())
        except (OSError, ValueError):
            return None
        with self.choosing:
            self.idle.append(worker)
        return status

    def close(self) -> None:
        for worker in self.all:
            with suppress(OSError), worker:
                worker.kill()
