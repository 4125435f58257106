"""Limits hold for the clock, and for every process that a model starts."""

import os
import shutil
import signal
import subprocess
import sys
from contextlib import suppress
from pathlib import Path

import psutil
import pytest
from helpers import CASES, command, network, run, wait_until

import pcarb
from pcarb.run import Run, Stop
from pcarb.scip.formulation import Formulation

INSTANCE = network("r>a:1 r>b:5 a>b:1")
# It leaves the model's session, and its parent ends, as a daemon's does.
DAEMON = """
def solve(run):
    if os.fork() == 0:
        os.setsid()
        if os.fork() == 0:
            open("pid.part", "w").write(str(os.getpid()))
            os.rename("pid.part", "pid")
            time.sleep(60)
        os._exit(0)
    while not os.path.exists("pid"):
        time.sleep(0.01)
"""
PARENT = """
import subprocess
def solve(run):
    child = subprocess.Popen(["sleep", "200"])
    open("part", "w").write(f"{os.getpid()} {child.pid}")
    os.rename("part", "pids")
    while not os.path.exists("go"):
        time.sleep(0.1)
    time.sleep(1)
"""


def child_is_gone():
    return not psutil.pid_exists(int(Path("pid").read_text()))


@pytest.fixture
def cases(tmp_path, monkeypatch):
    shutil.copytree(CASES / "models", tmp_path / "models")
    monkeypatch.chdir(tmp_path)


@pytest.mark.slow
def test_a_proof_after_the_limit_does_not_count(cases):
    instance = pcarb.read_instance("models/three.csv")
    assert pcarb.solve(instance, model="late", time_limit=0.2).status == "time_limit"
    assert pcarb.solve(instance, model="late", time_limit=30).status == "optimal"


@pytest.mark.parametrize("level", ["lp", "root", "ip"])
def test_no_level_may_finish_late(plug_in, level):
    body = "def solve(run):\n    time.sleep(0.3)\n    run.prove(run.offer([-1, 0, 1]))\n"
    plug_in("slow", f"RELAXATIONS = [{level!r}]\n{body}")
    result = pcarb.solve(INSTANCE, model="slow", relaxation=level, time_limit=0.1)
    assert result.status == "time_limit"


@pytest.mark.slow
def test_a_proof_in_time_counts_even_if_the_model_lingers(plug_in):
    plug_in("lingers", "def solve(run):\n    run.prove(run.offer([-1, 0, 1]))\n    time.sleep(60)")
    result = pcarb.solve(INSTANCE, model="lingers", time_limit=1)
    assert (result.status, result.record.solve_seconds <= 1) == ("optimal", True)


@pytest.mark.parametrize(
    "step", [lambda model: model.variables("y", [1]), lambda model: model.add([None])]
)
def test_each_step_of_building_watches_the_clock(step):
    with pytest.raises(Stop, match="time_limit"):
        step(Formulation(Run(INSTANCE, "pcmca", True, deadline=0)))


def test_the_time_limit_holds_while_a_model_is_built(plug_in):
    """In this process, so that nothing but the model's own check can stop it."""
    rows = "(time.sleep(0.01) or x[0, 1] >= 0 for _ in range(300))"
    body = f"    x = model.arc_variables()\n    model.add{rows}\n    open('built', 'w').close()\n"
    plug_in("long", f"def build(model):\n{body}")
    assert run("long", INSTANCE, time_limit=0.1).status == "time_limit"
    assert not Path("built").exists()


@pytest.mark.slow
def test_an_outside_solver_counts_towards_the_memory_and_is_ended(cases):
    flags = ("--model", "outside", "--memory-limit", "300", "--time-limit", "12", "--json")
    output = command("pcarb", "solve", "models/three.csv", *flags, check=True).stdout
    assert '"status": "memory_limit"' in output
    assert float(output.split('"peak_memory_mb": ')[1].split(",")[0]) > 300
    assert child_is_gone()


@pytest.mark.slow
def test_the_peak_adds_up_the_processes(plug_in):
    code = "import time; b = b'x' * (200 << 20); time.sleep(1.5)"
    start = f"[subprocess.Popen([sys.executable, '-c', {code!r}]) for _ in range(3)]"
    plug_in("three", f"import subprocess, sys\ndef solve(run):\n    [p.wait() for p in {start}]")
    assert pcarb.solve(INSTANCE, model="three").record.peak_memory_mb > 600


@pytest.mark.parametrize("then", ["pass", "time.sleep(60)"])
@pytest.mark.slow
def test_a_daemon_ends_with_the_run(plug_in, then):
    plug_in("daemon", f"{DAEMON}    {then}\n")
    pcarb.solve(INSTANCE, model="daemon", time_limit=0.5)
    assert child_is_gone()


def test_a_daemon_neither_outlives_nor_hides_a_crash(plug_in):
    plug_in("daemon", f"{DAEMON}    os.kill(os.getpid(), signal.SIGKILL)\n")
    with pytest.raises(pcarb.SolverError, match="SIGKILL"):
        pcarb.solve(INSTANCE, model="daemon")
    assert child_is_gone()


@pytest.mark.parametrize("kill", [os.kill, os.killpg])
def test_a_daemon_ends_when_pcarb_itself_is_killed(plug_in, kill):
    plug_in("daemon", f"{DAEMON}    time.sleep(60)\n")
    line = [sys.executable, "-m", "pcarb", "solve", CASES / "models/three.csv", "--model", "daemon"]
    with subprocess.Popen(line, start_new_session=True) as process:
        wait_until(Path("pid").exists)
        daemon = psutil.Process(int(Path("pid").read_text()))
        kill(process.pid, signal.SIGKILL)
    daemon.wait(20)
    assert child_is_gone()


@pytest.mark.parametrize("killed", [True, False])
@pytest.mark.slow
def test_without_linuxs_own_calls_the_worker_and_its_child_end_too(plug_in, killed):
    plug_in("parent", PARENT)
    as_on_a_mac = "import pcarb.runner.process_tree as f; f._prctl = lambda *_: False\n"
    as_on_a_mac += "from pcarb.cli.main import main; main()"
    line = ["-c", as_on_a_mac, "solve", CASES / "models/three.csv", "--model", "parent"]
    with subprocess.Popen([sys.executable, *line]) as caller:
        wait_until(Path("pids").exists)
        processes = [psutil.Process(int(pid)) for pid in Path("pids").read_text().split()]
        caller.kill() if killed else Path("go").touch()

    def has_ended(process):
        with suppress(psutil.NoSuchProcess):
            return process.status() == psutil.STATUS_ZOMBIE
        return True

    wait_until(lambda: all(map(has_ended, processes)))
