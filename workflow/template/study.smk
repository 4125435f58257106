import pcarb


include: pcarb.workflow_path()


rule all:
    input:
        rules.study.input,
    default_target: True
