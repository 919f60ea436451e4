RESULTS = [
    "data/processed/stamps/report",
    "data/processed/checked",
    *expand("data/processed/{folder}", folder=plan.results(STUDY)),
]


rule compose:
    message:
        "step: writing the text"
    input:
        RESULTS,
    output:
        "data/processed/report/document.json",
        "data/processed/report/headline.txt",
        "data/processed/report/messages.txt",
        "data/processed/report/references.bib",
        directory("data/processed/report/latex"),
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
        directory("data/processed/report/tables"),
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
        "data/processed/report/document.json",
    output:
        "data/processed/assets/drawn-{part}",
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
        "data/processed/report/document.json",
        expand("data/processed/assets/drawn-{part}", part=finishing.DRAWING_JOBS),
    output:
        "data/processed/report/report.{kind}",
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
        expand("data/processed/report/report.{kind}", kind=finishing.FORMATS),
        "data/processed/report/tables",
        "data/processed/report/latex",
        "data/processed/report/references.bib",
    output:
        "data/processed/published",
    log:
        "data/processed/logs/publish.log",
    threads: 1
    resources:
        mem_mb=500,
    localrule: True
    shell:
        STEP
