# What a user can ask for. The files in reports/ are no outputs, since Snakemake deletes a rule's outputs before it runs
# and when it fails. Each rule puts its files there, and leaves a mark.


rule answer:
    input:
        PLAN.answer.as_posix(),


rule docx:
    message:
        "step: making report.docx"
    input:
        REPORT + "/document.json",
    output:
        PUBLISHED["docx"],
    log:
        "data/processed/logs/docx.log",
    priority: 7
    resources:
        mem_mb=2000,
    shell:
        STEP


rule pdf:
    message:
        "step: making report.pdf"
    input:
        REPORT + "/document.json",
    output:
        PUBLISHED["pdf"],
    log:
        "data/processed/logs/pdf.log",
    priority: 7
    resources:
        mem_mb=2000,
    shell:
        STEP


rule html:
    message:
        "step: making report.html"
    input:
        REPORT + "/document.json",
    output:
        PUBLISHED["html"],
    log:
        "data/processed/logs/html.log",
    priority: 3
    resources:
        mem_mb=2000,
    shell:
        STEP


rule tables:
    message:
        "step: publishing the tables"
    input:
        REPORT + "/tables",
    output:
        PUBLISHED["tables"],
    log:
        "data/processed/logs/tables.log",
    priority: 4
    localrule: True
    resources:
        mem_mb=500,
    shell:
        STEP


rule figures:
    message:
        "step: publishing the figures"
    input:
        expand(REPORT + "/drawn-{part}", part=finishing.DRAWING_JOBS),
    output:
        PUBLISHED["figures"],
    log:
        "data/processed/logs/figures.log",
    localrule: True
    resources:
        mem_mb=500,
    shell:
        STEP


rule latex:
    message:
        "step: publishing the LaTeX"
    input:
        REPORT + "/latex",
        REPORT + "/references.bib",
    output:
        PUBLISHED["latex"],
    log:
        "data/processed/logs/latex.log",
    priority: 1
    localrule: True
    resources:
        mem_mb=500,
    shell:
        STEP
