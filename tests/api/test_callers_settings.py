"""What a calling program has set for itself neither breaks a solve nor is changed by it."""

import os
import signal
import socket
import threading

import numpy as np
import pytest
from helpers import EXAMPLE

import pcarb
from pcarb.runner import recording

HARD = pcarb.random_instance(60, precedence_density=0.5, seed=1)
pytestmark = pytest.mark.slow


def solves_with_workers():
    result = pcarb.solve(HARD, model="cycle", threads=3, options={"work_limit": 0.2}, verbose=True)
    return result.status == "feasible" and result.bound > 0


def test_a_default_timeout_of_sockets(capfd):
    socket.setdefaulttimeout(1e-4)
    try:
        assert solves_with_workers() and socket.getdefaulttimeout() == 1e-4
    finally:
        socket.setdefaulttimeout(None)
    assert "has died" not in capfd.readouterr().err


def test_ignoring_ended_children():
    earlier = signal.signal(signal.SIGCHLD, signal.SIG_IGN)
    try:
        assert solves_with_workers() and signal.getsignal(signal.SIGCHLD) == signal.SIG_IGN
    finally:
        signal.signal(signal.SIGCHLD, earlier)


def test_strict_floating_point(plug_in):
    plug_in("loose", "import numpy\ndef solve(run):\n    run.prove((numpy.ones(1) / 0)[0])")
    with np.errstate(all="raise"):
        assert pcarb.solve(HARD, model="loose").status == "infeasible"


def test_a_call_from_another_thread():
    results = []
    thread = threading.Thread(target=lambda: results.append(solves_with_workers()))
    thread.start()
    thread.join()
    assert results == [True]


def test_ctrl_c_while_the_tree_is_checked_keeps_it_and_says_so(monkeypatch):
    confirm = recording.confirm
    monkeypatch.setattr(
        recording, "confirm", lambda *given: os.kill(os.getpid(), signal.SIGINT) or confirm(*given)
    )
    try:
        result = pcarb.solve(pcarb.read_instance(EXAMPLE), "pcmca-wt")
    except KeyboardInterrupt:
        pytest.fail("the result is lost")
    assert (result.status, result.objective) == ("interrupted", 32)
    assert signal.getsignal(signal.SIGINT) is signal.default_int_handler
