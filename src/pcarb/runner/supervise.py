"""Run a model in a child process, so that limits, Ctrl-C and crashes never depend on it."""

import math
import os
import signal
import socket
import sys
import time
import traceback
from collections.abc import Callable
from dataclasses import replace
from multiprocessing import Pipe
from multiprocessing.connection import Connection
from typing import NoReturn

import numpy as np
import psutil

from pcarb.problem.errors import SolverError
from pcarb.problem.instance import Instance
from pcarb.runner import interrupts
from pcarb.runner.execute import execute, load_kernels
from pcarb.runner.log import VerboseLog
from pcarb.runner.memory import address_space_limit
from pcarb.runner.outcome import Outcome
from pcarb.runner.process_tree import ProcessTree
from pcarb.runner.registry import Model
from pcarb.runner.settings import Settings
from pcarb.runner.streams import fill_closed_streams, safe_streams

# How long a model may take, past its limit, to stop by itself.
_GRACE_SECONDS = 0.9
_POLL_SECONDS, _SIGNAL_SECONDS = 0.02, 0.2
_MB = 2**20


def supervise(
    instance: Instance, model: Model, settings: Settings, watch: Callable[[Outcome], None]
) -> Outcome:
    """The run's outcome; if it has to be stopped, the last one that it reported.

    `watch` sees each report with the worker's own time, and the latest again as time passes.
    """
    load_kernels(model, settings)
    fill_closed_streams()
    receiver, sender = Pipe(duplex=False)
    own_memory = psutil.Process().memory_info().rss
    interrupts.hold()
    with receiver:
        processes = ProcessTree(
            lambda: _work(instance, model, settings, receiver, sender), sender.close
        )
        try:
            outcome = _follow(processes, receiver, settings, watch)
        finally:
            code, largest = processes.end()
    if outcome is None:
        cause = f"was killed by {signal.Signals(-code).name}" if code < 0 else f"exited with {code}"
        limit = address_space_limit()
        hint = f"; it may have run out of memory, as {limit}" if limit else ""
        raise SolverError(f"the process running {model.name!r} {cause}{hint}")
    peak = max(outcome.peak_memory_mb, largest / _MB)
    # A short peak can fall between two looks.
    if peak > (settings.memory_limit or math.inf) and outcome.status != "interrupted":
        outcome = replace(outcome, status="memory_limit", message=None)
    return replace(
        outcome, peak_memory_mb=max(peak, own_memory / _MB), cpu_seconds=processes.cpu_seconds
    )


def _follow(
    processes: ProcessTree,
    receiver: Connection,
    settings: Settings,
    watch: Callable[[Outcome], None],
) -> Outcome | None:
    """None if the worker dies without a word."""
    started = time.monotonic()
    latest, status, peak = Outcome(), None, 0.0
    try:
        while status is None:
            if receiver.poll(_POLL_SECONDS):
                try:
                    message = receiver.recv()
                except (EOFError, OSError):
                    # A scheduler signals all processes of a job, and may reach this one last.
                    time.sleep(0 if interrupts.received() else _SIGNAL_SECONDS)
                    if not interrupts.received():
                        return None
                    message = latest
                if isinstance(message, Exception):
                    raise message
                # A tree is sent only once.
                latest = replace(message, solution=message.solution or latest.solution)
                watch(latest)
                if latest.status:
                    return replace(latest, peak_memory_mb=peak)
            seconds = time.monotonic() - started
            watch(replace(latest, seconds=seconds))
            peak = max(peak, processes.memory() / _MB)
            if interrupts.received():
                status = "interrupted"
            elif (
                seconds
                > min(settings.time_limit or math.inf, latest.within_gap_at) + _GRACE_SECONDS
            ):
                status = "time_limit"
            elif peak > (settings.memory_limit or math.inf):
                status = "memory_limit"
    except KeyboardInterrupt:
        interrupts.note_ctrl_c()
        status = "interrupted"
    return replace(latest, status=status, seconds=time.monotonic() - started, peak_memory_mb=peak)


def _work(
    instance: Instance, model: Model, settings: Settings, receiver: Connection, sender: Connection
) -> NoReturn:
    sent, log = None, VerboseLog()

    def report(outcome: Outcome) -> None:
        nonlocal sent
        if settings.verbose:
            log.note(outcome)
        sys.stderr.flush()
        sender.send(replace(outcome, solution=None) if outcome.solution is sent else outcome)
        sent = outcome.solution

    try:
        receiver.close()
        # Standard output belongs to the caller, whatever a model or SCIP prints.
        os.dup2(2, 1)
        # The caller's own defaults would make the channels between workers time out, or fail sums.
        socket.setdefaulttimeout(None)
        np.seterr(all="warn", under="ignore")
        with safe_streams():
            sys.stdout = sys.stderr
            execute(instance, model, settings, report)
    except SolverError as error:
        sender.send(error)
    except BaseException:
        trace = traceback.format_exc().strip()
        sender.send(SolverError(f"the model {model.name!r} failed:\n{trace}"))
    finally:
        os._exit(0)
