"""Stands for a model that calls an external solver."""

import subprocess
import sys

PROBLEM = "pcmca"
WORK = "import os,time; open('pid','w').write(str(os.getpid())); b=b'x'*(500<<20); time.sleep(15)"


def solve(run):
    subprocess.run(
        [sys.executable, "-c", WORK], stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL
    )
