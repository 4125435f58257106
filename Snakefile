include: "workflow/Snakefile"


rule all:
    input:
        rules.study.input,
    default_target: True
