"""Snakemake's local executor, with each job handed to a worker rather than to a shell."""

from pathlib import Path
from types import ModuleType
from typing import Any

from snakemake.exceptions import SpawnedJobError
from snakemake.executors import local
from snakemake_interface_executor_plugins.registry import ExecutorPluginRegistry

from beamproof.pipeline import publish
from beamproof.pipeline.workers import Workers
from beamproof.study.layout import Layout

NAME = "beamproof"


class Executor(local.Executor):
    beamproof_workers: Workers

    def cached_or_run(self, job: Any, run_func: Any, *args: Any) -> None:
        if not job.is_shell:
            return super().cached_or_run(job, run_func, *args)
        log, wildcards = str(job.log[0]), [f"{name}={value}" for name, value in job.wildcards.items()]
        status = self.beamproof_workers.run([bytes(Path.cwd()).hex(), log, job.rule.name, *wildcards])
        if status is None:
            cause = "The memory may have run out, or a method's file may have ended Python."
            publish.note_error(Layout(), log, f"The step '{job.rule.name}' was stopped. {cause} See {log}.")
        if status != 0:
            raise SpawnedJobError
        return None


def register(workers: Workers) -> None:
    Executor.beamproof_workers = workers
    plugin = ModuleType(NAME)
    vars(plugin).update(Executor=Executor, common_settings=local.common_settings)
    ExecutorPluginRegistry().register_plugin(NAME, plugin)
