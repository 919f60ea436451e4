# Inputs for the user's own rules, under fixed names. Each run writes its plan anew, so whatever reads these is rerun.
THIS_RUN = "data/processed/plan.json"


rule share_pool:
    message:
        "step: sharing the pool"
    input:
        THIS_RUN,
        PLAN.pools.as_posix(),
    output:
        "data/processed/pool.parquet",
    log:
        "data/processed/logs/share_pool.log",
    resources:
        mem_mb=2000,
    shell:
        STEP


rule share_table:
    message:
        "step: sharing the table {wildcards.table}"
    input:
        THIS_RUN,
        REPORT + "/tables",
    output:
        "data/processed/tables/{table}.csv",
    log:
        "data/processed/logs/share_table-{table}.log",
    wildcard_constraints:
        table=r"\w+",
    localrule: True
    resources:
        mem_mb=500,
    shell:
        STEP
