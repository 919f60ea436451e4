import subprocess
import sys
import time
from pathlib import Path

import pandas as pd
from generated import generated_beams

ROOT = Path(__file__).parents[1]
RAW = ROOT / "data" / "raw"
COMMAND = [sys.executable, "-m", "beamproof"]
MINE = '''from beamproof import method

@method("shear.mine", predicts="V_test", source="Generated 2026, eq. 1")
def mine(b, d, fc_cyl, rho_v, fyv, *, k=0.17):
    """Concrete term plus a 45° truss."""
    return (k * fc_cyl**0.5 + rho_v * fyv) * b * d
'''


def write(path, text, encoding="utf-8"):
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_bytes(text.encode(encoding))
    return path


def command(*arguments, check=True, **options):
    done = subprocess.run([*COMMAND, *map(str, arguments)], capture_output=True, encoding="utf-8", **options)
    assert "Traceback" not in done.stderr
    assert not check or done.returncode == 0, done.stderr[-600:]
    return done


def result(study, name):
    return pd.read_csv(study / "reports" / "tables" / f"{name}.csv", dtype={"specimen": str, "printed": str})


def contents(folder):
    return {path.relative_to(folder).as_posix(): path.read_bytes() for path in folder.rglob("*") if path.is_file()}


def small_study(folder):
    """One generated table and one method, so that a whole run is quick."""
    write(folder / "data/raw/generated.csv", generated_beams(6, 2).to_csv(index=False))
    write(folder / "study.yaml", "methods: [shear.zsutty]\n")
    return folder


def reach(run, study, job=None, count=1):
    """Wait until a run has started this job, or this many. Its first line comes after it has cleared the last logs."""
    run.stderr.readline()
    while run.poll() is None and len(list((study / "data/processed/logs").glob(f"{job or ''}*"))) < count:
        time.sleep(0.01)
    return run.poll() is None
