def raw_table(wildcards):
    """The stamp decides on reruns. A name that Snakemake could misread, such as one with braces, is left to it alone."""
    table = TABLES[wildcards.key]
    return ancient(table.as_posix()) if table.stem == wildcards.key else []


rule check:
    message:
        "step: checking the methods and settings"
    input:
        "data/processed/stamps/check",
    output:
        "data/processed/checked",
    log:
        "data/processed/logs/check.log",
    threads: 1
    resources:
        mem_mb=500,
    localrule: True
    shell:
        STEP


rule ingest:
    message:
        "step: reading {wildcards.key}"
    input:
        "data/processed/stamps/ingest-{key}",
        raw_table,
    output:
        "data/processed/datasets/{key}/specimens.parquet",
    log:
        "data/processed/logs/ingest-{key}.log",
    threads: 1
    resources:
        mem_mb=2000,
    shell:
        STEP


rule evaluate:
    message:
        "step: evaluating {wildcards.key}"
    input:
        "data/processed/stamps/evaluate",
        "data/processed/datasets/{key}/specimens.parquet",
    output:
        "data/processed/datasets/{key}/predictions.parquet",
        "data/processed/datasets/{key}/coverage.parquet",
    log:
        "data/processed/logs/evaluate-{key}.log",
    threads: 1
    resources:
        mem_mb=2000,
    shell:
        STEP


rule analyse:
    message:
        "step: comparing and refitting on {wildcards.key}"
    input:
        "data/processed/stamps/analyse",
        "data/processed/datasets/{key}/predictions.parquet",
    output:
        directory("data/processed/datasets/{key}/analysis"),
    log:
        "data/processed/logs/analyse-{key}.log",
    threads: 1
    resources:
        mem_mb=2000,
    shell:
        STEP


rule pool:
    message:
        "step: {wildcards.task} on the pooled datasets"
    input:
        "data/processed/stamps/analyse",
        "data/processed/stamps/datasets",
        "data/processed/stamps/training",
        expand("data/processed/datasets/{key}/predictions.parquet", key=TABLES),
    output:
        directory("data/processed/all/{task}"),
    log:
        "data/processed/logs/pool-{task}.log",
    threads: 1
    resources:
        mem_mb=2000,
    shell:
        STEP


rule audit:
    message:
        "step: auditing the papers' claims"
    input:
        "data/processed/stamps/audit",
        expand("data/processed/datasets/{key}/specimens.parquet", key=plan.audited(TABLES)),
    output:
        directory("data/processed/audit"),
    log:
        "data/processed/logs/audit.log",
    threads: 1
    resources:
        mem_mb=1000,
    shell:
        STEP
