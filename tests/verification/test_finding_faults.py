"""The checks that other tests rely on can fail: each kind of wrong model is caught."""

import math

import pytest
from helpers import network

import pcarb
from pcarb.runner.outcome import Outcome, confirm
from pcarb.runner.registry import find_model
from pcarb.verification.verify import find_fault

INSTANCE = network("r>a:1 r>b:5 a>b:1")
OPTIMUM = 2


@pytest.mark.parametrize(
    ("body", "optimum", "fault"),
    [
        ("run.prove(float('inf'))", OPTIMUM, "it says infeasible; the optimum is 2"),
        ("run.prove(3 * run.unit)", OPTIMUM, "it claims the bound 3"),
        ("run.prove(run.offer([-1, 0, 0]))", OPTIMUM, "it claims the bound 6"),
        ("run.offer([-1, 0, 1])", 3, "it has a tree of cost 2"),
        ("run.offer([-1, 0, 1])", math.inf, "there is no tree"),
        ("raise MemoryError", OPTIMUM, "it ends in memory_limit"),
        ("1 / 0", OPTIMUM, "it fails with ZeroDivisionError"),
    ],
)
def test_a_wrong_result_is_named(plug_in, body, optimum, fault):
    plug_in("wrong", f"def solve(run):\n    {body}\n")
    assert fault in find_fault(find_model("wrong"), INSTANCE, optimum).text


def test_a_model_that_declines_every_instance_does_not_pass(cli, plug_in):
    plug_in("shy", "import pcarb\ndef solve(run):\n    raise pcarb.InputError('not today')\n")
    code, out, _ = cli("verify", "shy", "--count", "1", "--seed", "3")
    assert (code, "first because not today" in out, "agrees" in out) == (1, True, False)


def test_a_tree_is_checked_again_after_its_run():
    understated = pcarb.Solution((-1, 0, 0), OPTIMUM)
    with pytest.raises(pcarb.SolverError, match="fails the checker"):
        confirm(INSTANCE, Outcome(solution=understated, bound=OPTIMUM, closed=True))
