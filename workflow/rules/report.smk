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
        settings=lambda wildcards: PLAN.settings_text(),
    script:
        "../scripts/collect.py"


for stage, (after, outputs) in REPORT_STAGES.items():

    rule:
        name:
            stage
        input:
            records=rules.collect.output.records,
            earlier=STAGES.mark(after),
            figures=FIGURES if after == "figures" else [],
            outdated=lambda wildcards, stage=stage: STAGES.rerun_trigger(stage),
        output:
            **outputs,
            done=touch(STAGES.mark(stage)),
        log:
            f"{RESULTS}/logs/{stage}.log",
        localrule: True
        conda:
            "../envs/base.yaml"
        params:
            python=PYTHON,
            program=f"pcarb.reports.build {stage}",
            target=lambda wildcards, output: output[0],
            captions=FIGURE_CAPTIONS,
        shell:
            "{params.python:q} -P -m {params.program} {input.records:q}"
            " {params.target:q} {input.figures:q} > {log:q} 2>&1"
