import pcarb


include: pcarb.workflow_path()


rule all:
    default_target: True
    input:
        rules.study.input,
