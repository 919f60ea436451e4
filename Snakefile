"""data/raw -> specimens -> pools and predictions -> statistics, fits, audit -> reports"""

import os
import sys

from beamproof.pipeline import finishing
from beamproof.pipeline import hooks
from beamproof.pipeline.publish import PRODUCTS
from beamproof.study.folder import Study

# Every output's path holds a stamp of all that it depends on, so a rule runs exactly when its output is missing.
STUDY = Study()
PLAN = hooks.plan_for(STUDY, workflow.is_main_process)
SPECIMENS, EVALUATED = PLAN.specimens("{key}").as_posix(), PLAN.evaluated("{key}").as_posix()
WHOLE, REPORT = PLAN.whole.as_posix(), PLAN.report.as_posix()
PUBLISHED = {product: PLAN.published(product).as_posix() for product in PRODUCTS}

# Only fixed words and plain keys reach the shell, never a user's file name. -P keeps the study off the import path.
# Each step is told its study, in hexadecimal, since Windows' shell leaves a working folder on the network.
PYTHON, FOLDER = sys.executable, os.fsencode(os.getcwd()).hex()
STEP = "{PYTHON:q} -P -m beamproof.pipeline {FOLDER} {log:q} {rule} {wildcards}"


rule all:
    input:
        PUBLISHED.values(),
        PLAN.news.as_posix(),


include: "workflow/rules/analyse.smk"
include: "workflow/rules/report.smk"
include: "workflow/rules/products.smk"
include: "workflow/rules/share.smk"


for file in STUDY.rule_files():

    include: file.absolute().as_posix()


hooks.check_request(STUDY, config, [rule.name for rule in workflow.rules])


onstart:
    hooks.on_start(STUDY, PLAN)


onsuccess:
    hooks.on_success(STUDY, PLAN)


onerror:
    hooks.on_error(STUDY, PLAN)
