"""Snakemake's options for Slurm."""

import re
import subprocess
import sys
from importlib import import_module
from importlib.util import find_spec

from beamproof.study.folder import BUNDLED

PLUGIN = "snakemake_executor_plugin_slurm"
LONGEST_PAUSE = 180  # seconds between two of the plugin's questions


def _answer(*command: str) -> str | None:
    try:
        return subprocess.run(command, capture_output=True, check=True, text=True, timeout=30).stdout
    except (OSError, subprocess.SubprocessError):
        return None


def options() -> list[str]:
    """The plugin asks the accounting whether a job has ended, and where there is none it waits for ever."""
    profile = ["--profile", (BUNDLED / "workflow/profiles/slurm").as_posix()]
    if _answer("sacct", "--noheader", "--starttime", "now") is not None:
        return profile
    print("note: Slurm's accounting does not answer, so the jobs are followed by squeue.", file=sys.stderr)
    age = re.search(r"MinJobAge\s*=\s*(\d+)", _answer("scontrol", "show", "config") or "")
    if age and 0 < int(age[1]) < LONGEST_PAUSE:
        print(
            f"warning: squeue forgets a job after {age[1]} s (MinJobAge), so the run may miss its end and wait for "
            "ever. If it does, run without --slurm in one allocation: srun -c 8 beamproof run",
            file=sys.stderr,
        )
    _hide_sacct()
    return [*profile, "--slurm-status-command", "squeue"]


def _hide_sacct() -> None:
    """Unless MinJobAge is long, the plugin goes back to sacct wherever that program exists, working or not."""
    plugin = import_module(PLUGIN) if find_spec(PLUGIN) else None
    if is_there := getattr(plugin, "is_query_tool_available", None):
        vars(plugin)["is_query_tool_available"] = lambda tool: tool != "sacct" and is_there(tool)
