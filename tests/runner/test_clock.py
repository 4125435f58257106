"""A run's time is that of the solve."""

import subprocess
import sys

import pytest
from helpers import EXAMPLE

PROBE = """
import gc, os, sys
gc.disable()
import pcarb

caller = os.getpid()

def tell(event, arguments):
    if event == "import" and os.getpid() != caller:
        os.write(2, f"imported while timed: {arguments[0]}".encode())

sys.addaudithook(tell)
print(pcarb.solve(pcarb.read_instance(sys.argv[1]), model=sys.argv[2]).status)
gc.freeze()
"""


@pytest.mark.parametrize("model", ["path", "ascent", "da", "cycle"])
@pytest.mark.slow
def test_a_fresh_process_imports_nothing_while_the_clock_runs(model):
    line = [sys.executable, "-c", PROBE, EXAMPLE, model]
    done = subprocess.run(line, capture_output=True, text=True)
    assert (done.stdout, done.stderr) == ("optimal\n", "")
