# Each stage ends by writing a mark, which says that its output is whole and for which plan.


rule collect:
    input:
        PLAN.required_records(),
        outdated=lambda wildcards: STAGES.rerun_trigger("collect"),
    output:
        records=f"{RESULTS}/records.parquet",
        done=touch(STAGES.mark("collect")),
    log:
        f"{RESULTS}/logs/collect.log",
    localrule: True
    conda:
        "../envs/base.yaml"
    params:
        rows=lambda wildcards: PLAN.rows,
        jobs=lambda wildcards: PLAN.a_job_of_each_instance(),
        experiment=PLAN.name,
    script:
        "../scripts/collect.py"


rule consistency:
    input:
        records=rules.collect.output.records,
        collected=rules.collect.output.done,
        outdated=lambda wildcards: STAGES.rerun_trigger("consistency"),
    output:
        folder=report(
            directory(f"{RESULTS}/consistency"),
            patterns=["{name}.csv"],
            caption="../report/table.rst",
            category="Checks",
        ),
        done=touch(STAGES.mark("consistency")),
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
        outdated=lambda wildcards: STAGES.rerun_trigger("claims"),
    output:
        folder=report(
            directory(f"{RESULTS}/claims"),
            patterns=["{name}.csv"],
            caption="../report/table.rst",
            category="Checks",
        ),
        done=touch(STAGES.mark("claims")),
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
        outdated=lambda wildcards: STAGES.rerun_trigger("tables"),
    output:
        folder=report(
            directory(f"{RESULTS}/tables"),
            patterns=["{name}.csv"],
            caption="../report/table.rst",
            category="Tables",
        ),
        done=touch(STAGES.mark("tables")),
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
        outdated=lambda wildcards: STAGES.rerun_trigger("figures"),
    output:
        folder=report(
            directory(f"figures/{PLAN.name}"),
            patterns=["{name}.png"],
            caption="../report/figure.rst",
            category="Figures",
        ),
        done=touch(STAGES.mark("figures")),
    log:
        f"{RESULTS}/logs/figures.log",
    localrule: True
    conda:
        "../envs/base.yaml"
    params:
        python=PYTHON,
        captions=FIGURE_CAPTIONS,
    shell:
        report_command("figures")


rule page:
    input:
        records=rules.collect.output.records,
        figures=rules.figures.output.folder,
        drawn=rules.figures.output.done,
        outdated=lambda wildcards: STAGES.rerun_trigger("page"),
    output:
        file=f"{RESULTS}/report.html",
        done=touch(STAGES.mark("page")),
    log:
        f"{RESULTS}/logs/page.log",
    localrule: True
    conda:
        "../envs/base.yaml"
    params:
        python=PYTHON,
    shell:
        report_command("page", "{output.file:q} {input.figures:q}")
