"""Processes that each run one job after another, since starting Python costs more than most jobs do."""

import json
import os
import subprocess
import sys
from contextlib import suppress
from queue import Empty, LifoQueue

# Snakemake sets these for a shell job. More threads would only compete with the other jobs.
ONE_THREAD = {f"{library}_NUM_THREADS": "1" for library in ("OMP", "OPENBLAS", "MKL")} | {"VECLIB_MAXIMUM_THREADS": "1"}


class Workers:
    """A worker reads a job from each line of its input, and answers with its status. It ends when its input does,
    so none outlives a killed run for longer than its job."""

    def __init__(self, early: int) -> None:
        """The early ones import their libraries while Snakemake does."""
        self.all: list[subprocess.Popen[bytes]] = []
        self.idle: LifoQueue[subprocess.Popen[bytes]] = LifoQueue()
        for _ in range(early):
            self.idle.put(self._start())

    def _start(self) -> subprocess.Popen[bytes]:
        command = [sys.executable, "-P", "-m", "beamproof.pipeline", "--serve"]
        worker = subprocess.Popen(command, stdin=subprocess.PIPE, stdout=subprocess.PIPE, env=os.environ | ONE_THREAD)
        self.all.append(worker)
        return worker

    def run(self, arguments: list[str]) -> int | None:
        """The job's status, or None if its worker died."""
        try:
            worker = self.idle.get_nowait()
        except Empty:
            worker = self._start()
        assert worker.stdin and worker.stdout
        try:
            worker.stdin.write(json.dumps(arguments).encode() + b"\n")
            worker.stdin.flush()
            status = int(worker.stdout.readline())
        except (OSError, ValueError):
            return None
        self.idle.put(worker)
        return status

    def close(self) -> None:
        for worker in self.all:
            with suppress(OSError), worker:
                worker.kill()
