# After collect, each stage writes a folder and then a mark that says that the folder is whole.


rule collect:
    input:
        PLAN.required_records(),
    output:
        records=f"{RESULTS}/records.parquet",
        stamp=f"{RESULTS}/.plan/{PLAN.digest}",
    log:
        f"{RESULTS}/logs/collect.log",
    localrule: True
    conda:
        "../envs/base.yaml"
    params:
        rows=lambda wildcards: PLAN.rows,
    script:
        "../scripts/collect.py"


rule consistency:
    input:
        records=rules.collect.output.records,
        stamp=rules.collect.output.stamp,
    output:
        folder=report(
            directory(f"{RESULTS}/consistency"),
            patterns=["{name}.csv"],
            caption="../report/table.rst",
            category="Checks",
        ),
        done=touch(f"{RESULTS}/.done/consistency"),
    log:
        f"{RESULTS}/logs/consistency.log",
    localrule: True
    conda:
        "../envs/base.yaml"
    params:
        python=PYTHON,
    shell:
        report_command("consistency")


rule claims:
    input:
        records=rules.collect.output.records,
        checked=rules.consistency.output.done,
    output:
        folder=report(
            directory(f"{RESULTS}/claims"),
            patterns=["{name}.csv"],
            caption="../report/table.rst",
            category="Checks",
        ),
        done=touch(f"{RESULTS}/.done/claims"),
    log:
        f"{RESULTS}/logs/claims.log",
    localrule: True
    conda:
        "../envs/base.yaml"
    params:
        python=PYTHON,
    shell:
        report_command("claims")


rule tables:
    input:
        records=rules.collect.output.records,
        checked=rules.consistency.output.done,
    output:
        folder=report(
            directory(f"{RESULTS}/tables"),
            patterns=["{name}.csv"],
            caption="../report/table.rst",
            category="Tables",
        ),
        done=touch(f"{RESULTS}/.done/tables"),
    log:
        f"{RESULTS}/logs/tables.log",
    localrule: True
    conda:
        "../envs/base.yaml"
    params:
        python=PYTHON,
    shell:
        report_command("tables")


rule figures:
    input:
        records=rules.collect.output.records,
        checked=rules.consistency.output.done,
    output:
        folder=report(
            directory(f"figures/{PLAN.name}"),
            patterns=["{name}.png"],
            caption="../report/figure.rst",
            category="Figures",
        ),
        done=touch(f"{RESULTS}/.done/figures"),
    log:
        f"{RESULTS}/logs/figures.log",
    localrule: True
    conda:
        "../envs/base.yaml"
    params:
        python=PYTHON,
    shell:
        report_command("figures")
