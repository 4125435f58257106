"""Ends its proof after the limit."""

import time

PROBLEM = "pcmca"


def solve(run):
    time.sleep(0.5)
    run.prove(run.offer([-1, 0, 1]))
