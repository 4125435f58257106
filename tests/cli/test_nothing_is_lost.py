"""A result outlives signals, readers that leave, and full disks. All on real processes."""

import json
import os
import pty
import re
import signal
import subprocess
import sys
import time
from contextlib import contextmanager, suppress
from pathlib import Path

import psutil
import pytest
from helpers import EXAMPLE, REPOSITORY, wait_until

import pcarb

SOP = REPOSITORY / "instances/demo/dense-8.sop"
ENDLESS = """
def solve(run):
    run.offer([-1] + [0] * 7)
    time.sleep(0.3)
    open("ready", "w").close()
    while True:
        print("still here")
        time.sleep(0.01)
"""
SOLVE_ENDLESS = ("solve", SOP, "--model", "endless", "-o", "tree.json")
pytestmark = pytest.mark.slow


@pytest.fixture(autouse=True)
def endless(plug_in):
    plug_in("endless", ENDLESS)


@contextmanager
def started(*arguments, **options):
    line = [sys.executable, "-m", "pcarb", *map(str, arguments)]
    options = {"stdout": subprocess.PIPE, "stderr": subprocess.DEVNULL, "text": True} | options
    with subprocess.Popen(line, start_new_session=True, **options) as process:
        try:
            yield process
        finally:
            process.kill()


def saved_status(instance=SOP):
    network = pcarb.read_instance(instance)
    assert pcarb.check(network, pcarb.read_solution(network, "tree.json")) > 0
    return json.loads(Path("tree.json").read_text())["status"]


def descendants(process):
    return psutil.Process(process.pid).children(recursive=True)


def to_each_with_the_first_last(pid, number):
    """As Slurm or systemd may."""
    for process in psutil.Process(pid).children(recursive=True)[::-1]:
        with suppress(psutil.NoSuchProcess):
            process.send_signal(number)
    time.sleep(0.03)
    os.kill(pid, number)


@pytest.mark.parametrize(
    ("number", "send"),
    [
        (signal.SIGINT, os.killpg),
        (signal.SIGTERM, os.kill),
        (signal.SIGTERM, to_each_with_the_first_last),
        (signal.SIGHUP, os.killpg),
    ],
)
def test_a_stop_saves_and_prints_the_tree_however_often_it_comes(number, send):
    with started(*SOLVE_ENDLESS, "--json") as process:
        wait_until(Path("ready").exists)
        others = descendants(process)
        send(process.pid, number)
        while not Path("tree.json").exists() and process.poll() is None:
            process.send_signal(number)
            time.sleep(0.001)
        record = json.loads(process.communicate(timeout=60)[0])
    assert (record["status"], saved_status()) == ("interrupted", "interrupted")
    assert process.returncode in (128 + number, -number)
    assert not any(other.is_running() for other in others)


def test_a_schedulers_stop_saves_with_threads_too_and_ends_all_workers():
    pcarb.write_instance(pcarb.random_instance(80, precedence_density=0.5, seed=1), "hard.json")
    with started("solve", "hard.json", "--model=cycle", "--threads=3", "-o=tree.json") as process:
        wait_until(lambda: len(descendants(process)) > 4)
        others = descendants(process)
        os.killpg(process.pid, signal.SIGTERM)
        assert process.wait(60) == 143
    assert saved_status("hard.json") == "interrupted"
    assert not any(other.is_running() for other in others)


def test_a_closed_terminal_saves():
    near, far = pty.openpty()

    def own_the_terminal():
        os.close(os.open(os.ttyname(1), os.O_RDWR))

    with started(*SOLVE_ENDLESS, stdout=far, stderr=far, preexec_fn=own_the_terminal) as process:
        os.close(far)
        while b"tree" not in os.read(near, 10_000):  # the line of progress
            pass
        os.close(near)
        assert process.wait(60) == 129
    assert saved_status() == "interrupted"


def test_under_nohup_the_solve_goes_on():
    def ignore():
        signal.signal(signal.SIGHUP, signal.SIG_IGN)

    with started(*SOLVE_ENDLESS, "--time-limit=1", preexec_fn=ignore) as process:
        wait_until(Path("ready").exists)
        os.killpg(process.pid, signal.SIGHUP)
        assert (process.wait(60), saved_status()) == (0, "time_limit")


@pytest.mark.parametrize(
    ("command", "said"), [(["explain"], "The best tree costs"), (["draw", "-o=a.png"], "wrote a")]
)
def test_other_commands_give_what_they_have_and_exit_as_interrupted(command, said):
    with started(*command, SOP, "--model=endless") as process:
        wait_until(Path("ready").exists)
        os.killpg(process.pid, signal.SIGINT)
        assert said in process.communicate(timeout=60)[0]
    assert process.returncode == 130


@pytest.mark.parametrize(
    ("redirection", "code", "said"),
    [
        ("| true", 0, ""),
        (">&- 2>&-", 0, ""),
        ("--verbose 2>/dev/full", 0, ""),
        (">/dev/full", 1, "pcarb: failure: standard output could not be written: no space left"),
    ],
)
def test_no_fault_of_the_output_costs_the_tree(redirection, code, said):
    line = f'set -o pipefail; "$0" -m pcarb solve "$1" -o tree.json {redirection}'
    done = subprocess.run(["bash", "-c", line, sys.executable, SOP], capture_output=True, text=True)
    assert (done.returncode, done.stderr.removesuffix(" on device\n")) == (code, said)
    assert saved_status() == "optimal"


@pytest.mark.parametrize(
    ("command", "files"),
    [
        (["convert", EXAMPLE, "a.csv"], ["a.csv", "a.precedences.csv"]),
        (["best", REPOSITORY / "benchmarks/paper-small.parquet", "-o", "b.csv"], ["b.csv"]),
    ],
)
def test_every_command_saves_before_it_prints(cli, monkeypatch, command, files):
    missing = []
    monkeypatch.setattr(
        "builtins.print", lambda *_, **__: missing.extend(f for f in files if not Path(f).exists())
    )
    assert (cli(*command)[0], missing) == (0, [])


@pytest.mark.parametrize("command", [["solve", "-o=out/a.xlsx"], ["draw", "-o=out/a.png"]])
def test_a_tree_that_cannot_be_written_is_kept_elsewhere(cli, plug_in, monkeypatch, command):
    spoil = "    os.rmdir('out')\n    open('out', 'w').close()\n"
    plug_in("spoils", f"def solve(run):\n{spoil}    run.offer([-1] + [0] * 7)")
    monkeypatch.setattr("tempfile.tempdir", str(Path.cwd()))
    code, _, errors = cli(*command, SOP, "--model=spoils")
    assert code == 2
    assert cli("check", SOP, re.search("the tree is kept in (.*)", errors)[1])[0] == 0
