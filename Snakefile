"""data/raw -> specimens -> predictions -> statistics, fits, audit -> reports"""

import os
import sys

from beamproof.pipeline import finishing
from beamproof.pipeline import planning
from beamproof.pipeline import publish
from beamproof.pipeline import stopping
from beamproof.pipeline.plan import Plan
from beamproof.study.folder import Study

# Every output's path holds a stamp of all that it depends on, so a rule runs exactly when its output is missing.
STUDY = Study()
PLAN = planning.prepare(STUDY) if workflow.is_main_process else Plan.load(STUDY)
SPECIMENS, EVALUATED = PLAN.specimens("{key}").as_posix(), PLAN.evaluated("{key}").as_posix()
WHOLE, REPORT = PLAN.whole.as_posix(), PLAN.report.as_posix()

# Only fixed words and plain keys reach the shell, never a user's file name. -P keeps the study off the import path.
# Each step is told its study, in hexadecimal, since Windows' shell leaves a working folder on the network.
PYTHON, FOLDER = sys.executable, os.fsencode(os.getcwd()).hex()
STEP = "{PYTHON:q} -P -m beamproof.pipeline {FOLDER} {log:q} {rule} {wildcards}"


wildcard_constraints:
    key="[A-Za-z0-9_-]+",
    task="comparing|refitting",


rule all:
    input:
        PLAN.published.as_posix(),


include: "workflow/rules/analyse.smk"
include: "workflow/rules/report.smk"


onstart:
    stopping.take_sigterm_back()
    publish.start(STUDY)
    PLAN.clear_earlier_runs()


onerror:
    errors = publish.errors(STUDY)
    print(errors, file=sys.stderr)
    publish.mark_out_of_date(STUDY, errors)
