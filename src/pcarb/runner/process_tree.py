"""A forked worker and every process that it starts: their memory, and their end.

Between the caller and the worker stands a reaper. It adopts the worker's orphans, so none can
slip away, and it kills them all when the worker ends, when asked to, or when the caller dies.
Only Linux lets it adopt, and tells it of that death. Elsewhere it looks a few times a second.
"""

import ctypes
import os
import signal
import struct
import sys
import time
from collections.abc import Callable
from contextlib import suppress
from typing import NoReturn

import psutil

from pcarb.runner.interrupts import STOP_SIGNALS, leave_to_the_caller

_PR_SET_PDEATHSIG, _PR_SET_CHILD_SUBREAPER = 1, 36
_WATCHED = {signal.SIGCHLD, signal.SIGALRM, *STOP_SIGNALS}
_LOOK_SECONDS = 0.2
_ENDING = struct.Struct("qq")
# Looking for new processes reads all of /proc, so it gets at most this share of the time.
_SCAN_SHARE = 0.03


class ProcessTree:
    """A forked worker with all its descendants, under a reaper that ends them."""

    def __init__(self, work: Callable[[], NoReturn], close_elsewhere: Callable[[], None]) -> None:
        """`close_elsewhere` runs in the reaper and in the caller, once the worker is forked."""
        for stream in filter(None, (sys.stdout, sys.stderr)):
            with suppress(OSError):
                stream.flush()
        self._ending, writer = os.pipe()
        caller = os.getpid()
        mask = signal.pthread_sigmask(signal.SIG_BLOCK, _WATCHED)
        try:
            reaper = os.fork()
            if reaper == 0:
                _reap_until_the_end(work, close_elsewhere, caller, writer, mask)
        finally:
            os.close(writer)
            close_elsewhere()
            signal.pthread_sigmask(signal.SIG_SETMASK, mask)
        self._pid, self._reaper = reaper, None
        # A caller that ignores SIGCHLD, or reaps all its children, keeps no trace of an ended one.
        with suppress(psutil.NoSuchProcess):
            self._reaper = psutil.Process(reaper)
        self._processes: list[psutil.Process] = []
        self._others_bytes, self._next_scan = 0, 0.0

    def memory(self) -> int:
        """Resident bytes. Beyond the worker, pages that processes share are split among them."""
        with suppress(psutil.Error):
            if self._reaper and (started := time.monotonic()) >= self._next_scan:
                found = self._reaper.children(recursive=True)
                self._processes = sorted(found, key=psutil.Process.create_time)
                self._others_bytes = sum(map(_share_of_memory, self._processes[1:]))
                self._next_scan = started + (time.monotonic() - started) / _SCAN_SHARE
            if self._processes:
                return self._processes[0].memory_info().rss + self._others_bytes
        return 0

    def end(self) -> tuple[int, int]:
        """Kill all. Returns the worker's exit code, and the peak bytes of the largest process.

        `cpu_seconds` then has those of all processes.
        """
        status, self.cpu_seconds = 0, 0.0
        with suppress(psutil.NoSuchProcess):
            if self._reaper:
                self._reaper.terminate()
        with suppress(ChildProcessError):
            _, status, usage = os.wait4(self._pid, 0)
            self.cpu_seconds = usage.ru_utime + usage.ru_stime
        os.set_blocking(self._ending, False)
        with os.fdopen(self._ending, "rb", buffering=0) as pipe:
            ending = pipe.read(_ENDING.size)
        return _ENDING.unpack(ending) if ending else (os.waitstatus_to_exitcode(status), 0)


def _share_of_memory(process: psutil.Process) -> int:
    with suppress(psutil.NoSuchProcess):
        with suppress(psutil.AccessDenied, AttributeError):
            return process.memory_full_info().pss
        return process.memory_info().rss
    return 0


def _reap_until_the_end(
    work: Callable[[], NoReturn],
    close_elsewhere: Callable[[], None],
    caller: int,
    writer: int,
    mask: set[int | signal.Signals],
) -> NoReturn:
    try:
        signal.signal(signal.SIGCHLD, lambda *_: None)
        adopts = _prctl(_PR_SET_CHILD_SUBREAPER, 1)
        _prctl(_PR_SET_PDEATHSIG, signal.SIGTERM)
        worker = os.fork()
        if worker == 0:
            os.close(writer)
            _prctl(_PR_SET_PDEATHSIG, signal.SIGKILL)
            leave_to_the_caller()
            signal.signal(signal.SIGCHLD, signal.SIG_DFL)
            signal.pthread_sigmask(signal.SIG_SETMASK, mask)
            work()
        close_elsewhere()
        # In a group of its own, the reaper outlives a signal to the caller's whole group.
        os.setpgid(0, 0)
        signal.signal(signal.SIGALRM, lambda *_: None)
        signal.setitimer(signal.ITIMER_REAL, _LOOK_SECONDS, _LOOK_SECONDS)
        ended: dict[int, tuple[int, int]] = {}
        seen: set[psutil.Process] = set()
        while worker not in ended and os.getppid() == caller:
            received = signal.sigwait(_WATCHED)
            if received == signal.SIGTERM:
                break
            if received == signal.SIGINT:
                os.kill(caller, signal.SIGINT)
            if not adopts:
                seen = set(filter(psutil.Process.is_running, seen)) | _descendants()
            _reap(ended)
        if seen:
            _kill(seen | _descendants())
        while _reap(ended):
            _kill(_descendants())
            time.sleep(0.002)
        os.write(writer, _ENDING.pack(ended[worker][0], max(peak for _, peak in ended.values())))
    finally:
        os._exit(1)


def _descendants() -> set[psutil.Process]:
    return set(psutil.Process().children(recursive=True))


def _kill(processes: set[psutil.Process]) -> None:
    for process in processes:
        with suppress(psutil.Error):
            process.kill()


def _reap(ended: dict[int, tuple[int, int]]) -> bool:
    """Note the exit code and peak bytes of each child that has ended; say whether any is left."""
    try:
        while (child := os.wait4(-1, os.WNOHANG))[0]:
            peak = child[2].ru_maxrss * (1 if sys.platform == "darwin" else 1024)
            ended[child[0]] = os.waitstatus_to_exitcode(child[1]), peak
    except ChildProcessError:
        return False
    return True


def _prctl(option: int, value: int) -> bool:
    return sys.platform == "linux" and ctypes.CDLL(None).prctl(option, ctypes.c_ulong(value)) == 0
