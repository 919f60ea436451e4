"""Snakemake's local executor, with each job handed to a worker rather than to a shell."""

from pathlib import Path
from types import ModuleType
from typing import Any

from beamproof.pipeline import finishing, publish
from beamproof.pipeline.plan import Plan
from beamproof.pipeline.workers import Workers
from beamproof.study.layout import Layout

NAME, STOCK = "beamproof", "local"
WITHOUT_METHODS = ("ingest", *finishing.STEPS)


def register(workers: Workers, plan: Plan, will_draw: bool) -> str:
    """The executor to use: ours, or the stock one if this Snakemake lacks the private parts that ours builds on."""
    try:
        from snakemake.exceptions import SpawnedJobError
        from snakemake.executors.local import Executor as Local
        from snakemake.executors.local import common_settings
        from snakemake_interface_executor_plugins.registry import ExecutorPluginRegistry

        run_as_usual = Local.cached_or_run
    except (ImportError, AttributeError):
        return STOCK

    class Executor(Local):
        def cached_or_run(self, job: Any, *arguments: Any) -> None:
            if not job.is_shell or "beamproof.pipeline" not in job.rule.shellcmd:  # a rule of the user's
                return run_as_usual(self, job, *arguments)
            step, log = job.rule.name, str(job.log[0])
            words = [bytes(Path.cwd()).hex(), log, step, *(f"{name}={value}" for name, value in job.wildcards.items())]
            if step == "gather_evidence" and will_draw and plan.has_own_code:
                workers.prepare_to_draw()
            status = workers.run(words, step not in WITHOUT_METHODS and plan.has_own_code)
            if status is None:
                cause = "The memory may have run out, or a method's file may have ended Python."
                publish.note_error(Layout(), log, f"The step '{step}' was stopped. {cause} See {log}.")
            if status != 0:
                raise SpawnedJobError
            return None

    plugin = ModuleType(NAME)
    vars(plugin).update(Executor=Executor, common_settings=common_settings)
    ExecutorPluginRegistry().plugins.pop(NAME, None)  # an earlier run's in this process, whose workers have ended
    ExecutorPluginRegistry().register_plugin(NAME, plugin)
    return NAME
