rule download:
    output:
        f"{DOWNLOADS}/{{suite}}/{{instance}}.sop",
    log:
        f"{DOWNLOADS}/{{suite}}/{{instance}}.log",
    localrule: True
    conda:
        "../envs/base.yaml"
    params:
        python=PYTHON,
    shell:
        "{params.python:q} -P -m pcarb.study.instances.download {wildcards.instance:q} {output:q}"
        " 2>&1 | tee {log:q} >&2"


rule solve:
    input:
        ancient(solve_inputs),
    output:
        f"{RUNS}/{{run}}.parquet",
    log:
        f"{RUNS}/{{run}}.log",
    conda:
        "../envs/base.yaml"
    threads: lambda wildcards: PLAN.cell(wildcards.run).job.settings.threads
    resources:
        mem_mb=PLAN.megabytes,
        runtime=PLAN.minutes,
    params:
        python=PYTHON,
        job=lambda wildcards: PLAN.cell(wildcards.run).job.to_json(),
    shell:
        "{params.python:q} -P -m pcarb.study.jobs.worker {params.job:q} {output:q} > {log:q} 2>&1"
        " || {{ code=$?; test $code -gt 128 && echo killed by SIG$(kill -l $code) >> {log:q};"
        " exit $code; }}"
