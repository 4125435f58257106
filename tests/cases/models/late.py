"""Ends its proof after the limit."""

import time

PROBLEM = "pcmca"


def solve(run):
    time.sleep(1.8)
    run.prove(run.offer([-1, 0, 1]))
