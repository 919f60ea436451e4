"""data/raw -> specimens -> predictions -> statistics, fits, audit -> reports"""

import os
import sys

from beamproof.pipeline import finishing
from beamproof.pipeline import plan
from beamproof.pipeline import publish
from beamproof.study.folder import Study

STUDY = Study()
if workflow.is_main_process:
    plan.prepare(STUDY)
TABLES = plan.tables_by_key(STUDY)

# Only fixed words and plain keys reach the shell, never a user's file name. -P keeps the study off the import path.
# Each step is told its study, in hexadecimal, since Windows' shell leaves a working folder on the network.
PYTHON, FOLDER = sys.executable, os.fsencode(os.getcwd()).hex()
STEP = "{PYTHON:q} -P -m beamproof.pipeline {FOLDER} {log:q} {rule} {wildcards}"


wildcard_constraints:
    key="[A-Za-z0-9_-]+",
    task="[a-z]+",


rule all:
    input:
        "data/processed/published",


include: "workflow/rules/analyse.smk"
include: "workflow/rules/report.smk"


onstart:
    publish.start(STUDY)


onerror:
    errors = publish.errors(STUDY)
    print(errors, file=sys.stderr)
    publish.mark_out_of_date(STUDY, errors)
