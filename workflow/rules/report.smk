# The answer comes with the warnings about the tests, so nothing is written without it.
RESULTS = [PLAN.answer.as_posix(), *(folder.as_posix() for folder in PLAN.results)]


rule compose:
    message:
        "step: writing the text"
    input:
        RESULTS,
    output:
        REPORT + "/document.json",
        REPORT + "/references.bib",
        directory(REPORT + "/latex"),
    log:
        "data/processed/logs/compose.log",
    priority: 8
    threads: 2  # so that no long job takes the second core just before the documents need it
    resources:
        mem_mb=2000,
    shell:
        STEP


rule export:
    message:
        "step: writing the tables"
    input:
        RESULTS,
    output:
        directory(REPORT + "/tables"),
    log:
        "data/processed/logs/export.log",
    priority: 2
    resources:
        mem_mb=2000,
    shell:
        STEP


rule remember:
    message:
        "step: looking for what has changed"
    input:
        RESULTS,
    output:
        PLAN.news.as_posix(),
    log:
        "data/processed/logs/remember.log",
    priority: 1
    resources:
        mem_mb=2000,
    shell:
        STEP


rule draw:
    message:
        "step: drawing the figures, {wildcards.part} job"
    input:
        REPORT + "/document.json",
    output:
        REPORT + "/drawn-{part}",
    log:
        "data/processed/logs/draw-{part}.log",
    resources:
        mem_mb=2000,
    shell:
        STEP
