"""Run a model in a child process, so that limits, Ctrl-C and crashes never depend on it."""

import ctypes
import math
import os
import signal
import sys
import time
import traceback
from collections.abc import Callable
from dataclasses import replace
from multiprocessing import Pipe
from multiprocessing.connection import Connection
from typing import NoReturn

import psutil

from pcarb.problem.errors import InputError, SolverError
from pcarb.problem.instance import Instance
from pcarb.runner.execute import execute
from pcarb.runner.outcome import Outcome
from pcarb.runner.registry import Model
from pcarb.runner.settings import Settings

# How long a model may take, past its limit, to stop by itself.
_GRACE_SECONDS = 1.0
_POLL_SECONDS = 0.02
_MB = 2**20
_PR_SET_PDEATHSIG = 1


def supervise(
    instance: Instance, model: Model, settings: Settings, watch: Callable[[Outcome], None]
) -> Outcome:
    """The run's outcome; if it has to be stopped, the last one that it reported."""
    receiver, sender = Pipe(duplex=False)
    own_memory = psutil.Process().memory_info().rss
    sys.stdout.flush()
    sys.stderr.flush()
    child = os.fork()
    if child == 0:
        receiver.close()
        _work(instance, model, settings, sender)
    sender.close()
    try:
        outcome = _follow(psutil.Process(child), receiver, settings, watch)
    finally:
        receiver.close()
        os.kill(child, signal.SIGKILL)
        _, wait_status, usage = os.wait4(child, 0)
    if outcome is None:
        code = os.waitstatus_to_exitcode(wait_status)
        cause = f"was killed by {signal.Signals(-code).name}" if code < 0 else f"exited with {code}"
        raise SolverError(f"the process running {model.name!r} {cause}")
    peak = usage.ru_maxrss * (1 if sys.platform == "darwin" else 1024)
    return replace(outcome, peak_memory_mb=max(peak, own_memory) / _MB)


def _follow(
    child: psutil.Process,
    receiver: Connection,
    settings: Settings,
    watch: Callable[[Outcome], None],
) -> Outcome | None:
    """None if the child dies without a word."""
    started = time.monotonic()
    latest, status = Outcome(), None
    try:
        while status is None:
            if receiver.poll(_POLL_SECONDS):
                message = receiver.recv()
                if isinstance(message, Exception):
                    raise message
                if message.status:
                    return message
                latest = message
            seconds = time.monotonic() - started
            watch(replace(latest, seconds=seconds))
            if seconds > (settings.time_limit or math.inf) + _GRACE_SECONDS:
                status = "time_limit"
            elif settings.memory_limit and child.memory_info().rss > settings.memory_limit * _MB:
                status = "memory_limit"
    except KeyboardInterrupt:
        status = "interrupted"
    except (EOFError, OSError, psutil.Error):
        return None
    return replace(latest, status=status, seconds=time.monotonic() - started)


def _work(instance: Instance, model: Model, settings: Settings, sender: Connection) -> NoReturn:
    def report(message: Outcome | Exception) -> None:
        sys.stderr.flush()
        sender.send(message)

    try:
        signal.signal(signal.SIGINT, signal.SIG_IGN)
        if sys.platform == "linux":
            ctypes.CDLL(None).prctl(_PR_SET_PDEATHSIG, signal.SIGKILL)
        # Standard output belongs to the caller, whatever a model or SCIP prints.
        os.dup2(2, 1)
        sys.stdout = sys.stderr
        execute(instance, model, settings, report)
    except (InputError, SolverError) as error:
        report(error)
    except BaseException:
        report(SolverError(f"the model {model.name!r} failed:\n{traceback.format_exc().strip()}"))
    finally:
        os._exit(0)
