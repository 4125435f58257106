"""pcarb init."""

import shlex
from argparse import Namespace

from pcarb.study.config.new_study import create_study


def run(args: Namespace) -> None:
    for file in create_study(args.folder):
        print(f"wrote {file}")
    print(f"next: cd {shlex.quote(str(args.folder))} && snakemake --cores 2")
