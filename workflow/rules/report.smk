RESULTS = [WHOLE + "/checked", *(folder.as_posix() for folder in PLAN.results)]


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
    threads: 1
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
        directory(PLAN.evidence.as_posix()),
    log:
        "data/processed/logs/export.log",
    threads: 1
    resources:
        mem_mb=2000,
    shell:
        STEP


rule draw:
    message:
        "step: drawing {wildcards.part}"
    input:
        REPORT + "/document.json",
    output:
        REPORT + "/drawn-{part}",
    log:
        "data/processed/logs/draw-{part}.log",
    threads: 1
    resources:
        mem_mb=2000,
    shell:
        STEP


rule render:
    message:
        "step: rendering report.{wildcards.kind}"
    input:
        REPORT + "/document.json",
        expand(REPORT + "/drawn-{part}", part=finishing.DRAWING_JOBS),
    output:
        REPORT + "/report.{kind}",
    log:
        "data/processed/logs/render-{kind}.log",
    threads: 1
    resources:
        mem_mb=2000,
    shell:
        STEP


# The files in reports/ are no outputs, since Snakemake deletes a rule's outputs before it runs and when it fails.
rule publish:
    message:
        "step: publishing the reports"
    input:
        expand(REPORT + "/report.{kind}", kind=finishing.FORMATS),
        PLAN.answer.as_posix(),
        REPORT + "/tables",
        REPORT + "/latex",
        REPORT + "/references.bib",
    output:
        PLAN.published.as_posix(),
    log:
        "data/processed/logs/publish.log",
    threads: 1
    resources:
        mem_mb=500,
    localrule: True
    shell:
        STEP
