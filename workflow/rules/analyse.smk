# The rules on the way to the answer have priority, since the user waits for it.
PREDICTIONS = expand(EVALUATED + "/predictions.parquet", key=PLAN.tables)


def raw_table(wildcards):
    """For the graph of jobs alone. A name that Snakemake could misread, such as one with braces, is left out."""
    table = STUDY.raw / PLAN.tables[wildcards.key]
    return ancient(table.as_posix()) if wildcards.key.startswith(f"{table.stem}-") else []


rule check:
    message:
        "step: checking the methods and settings"
    output:
        WHOLE + "/checked",
    log:
        "data/processed/logs/check.log",
    priority: 9
    localrule: True
    resources:
        mem_mb=500,
    shell:
        STEP


rule ingest:
    message:
        "step: reading {wildcards.key}"
    input:
        raw_table,
    output:
        SPECIMENS,
    log:
        "data/processed/logs/ingest-{key}.log",
    priority: 9
    resources:
        mem_mb=2000,
    shell:
        STEP


rule pool:
    message:
        "step: pooling the datasets"
    input:
        WHOLE + "/checked",
        expand(SPECIMENS, key=PLAN.tables),
    output:
        directory(PLAN.pools.as_posix()),
    log:
        "data/processed/logs/pool.log",
    priority: 9
    resources:
        mem_mb=2000,
    shell:
        STEP


rule evaluate:
    message:
        "step: evaluating {wildcards.key}"
    input:
        SPECIMENS,
        PLAN.pools.as_posix() if PLAN.may_fit else [],
    output:
        EVALUATED + "/predictions.parquet",
        directory(EVALUATED + "/accounts"),
    log:
        "data/processed/logs/evaluate-{key}.log",
    priority: 9
    resources:
        mem_mb=2000,
    shell:
        STEP


rule refit:
    message:
        "step: refitting, and holding out"
    input:
        PLAN.pools.as_posix(),
        PREDICTIONS,
    output:
        directory(PLAN.fits.as_posix()),
    log:
        "data/processed/logs/refit.log",
    priority: 9
    resources:
        mem_mb=2000,
    shell:
        STEP


rule judge:
    message:
        "step: judging on the pooled datasets"
    input:
        PLAN.fits.as_posix(),
    output:
        directory(PLAN.verdicts.as_posix()),
    log:
        "data/processed/logs/judge.log",
    priority: 9
    resources:
        mem_mb=2000,
    shell:
        STEP


rule word:
    message:
        "step: wording the answer"
    input:
        PLAN.verdicts.as_posix(),
    output:
        PLAN.answer.as_posix(),
        PLAN.messages.as_posix(),
    log:
        "data/processed/logs/word.log",
    priority: 9
    resources:
        mem_mb=2000,
    shell:
        STEP


rule gather_evidence:
    message:
        "step: gathering the evidence"
    input:
        PLAN.verdicts.as_posix(),
    output:
        directory(PLAN.evidence.as_posix()),
        directory(PLAN.for_predict.as_posix()),
    log:
        "data/processed/logs/gather_evidence.log",
    priority: 1  # it is long, and started last it would leave the other cores idle
    resources:
        mem_mb=2000,
    shell:
        STEP


rule audit:
    message:
        "step: auditing the papers' claims"
    input:
        expand(SPECIMENS, key=PLAN.audited),
    output:
        directory(WHOLE + "/audit"),
    log:
        "data/processed/logs/audit.log",
    resources:
        mem_mb=1000,
    shell:
        STEP
