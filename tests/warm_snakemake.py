"""Runs each command line on standard input in a fork, so that Snakemake is imported only once."""

import json
import os
import sys
from pathlib import Path

import snakemake.cli

import pcarb.study.plan
from pcarb.runner.registry import find_model
from pcarb.study.fingerprint import model_fingerprint, report_fingerprint

report_fingerprint()
model_fingerprint(*(find_model(name).file for name in ("set", "path", "da", "cycle")))
pcarb.workflow_path()

for line in sys.stdin:
    folder, arguments, environment, output = json.loads(line)
    if (child := os.fork()) == 0:
        with Path(output).open("w") as file, Path(os.devnull).open() as nothing:
            for stream, descriptor in ((nothing, 0), (file, 1), (file, 2)):
                os.dup2(stream.fileno(), descriptor)
        os.chdir(folder)
        os.environ.clear()
        os.environ.update(environment)
        sys.argv = ["snakemake", *arguments]
        sys.exit(snakemake.cli.main())
    print(os.waitstatus_to_exitcode(os.waitpid(child, 0)[1]), flush=True)
