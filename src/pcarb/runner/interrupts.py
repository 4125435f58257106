"""Signals that ask pcarb to stop. Once there is a result to lose, they are noted and not raised."""

import signal
import threading
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass

STOP_SIGNALS = (signal.SIGINT, signal.SIGTERM, signal.SIGHUP)


@dataclass
class _Interrupts(threading.local):
    """What has come so far. Only the main thread gets signals, so each thread has its own."""

    first: signal.Signals | None = None
    are_held: bool = False
    are_caught: bool = False


_state = _Interrupts()


@contextmanager
def catching(*signals: signal.Signals) -> Iterator[None]:
    """In the block, each raises `KeyboardInterrupt` unless it is held.

    One that the caller ignores or handles, as `nohup` does, is left alone.
    """
    if _state.are_caught or threading.current_thread() is not threading.main_thread():
        yield
        return
    usual = signal.SIG_DFL, signal.default_int_handler
    earlier = {own: signal.signal(own, _note) for own in signals if signal.getsignal(own) in usual}
    _state.are_caught = True
    try:
        yield
    finally:
        for own, handler in earlier.items():
            signal.signal(own, handler)
        _forget()


def hold() -> None:
    """Until `release`, or the end of the outermost `catching`."""
    _state.are_held = _state.are_caught


def release() -> None:
    _state.are_held = False


def note_ctrl_c() -> None:
    """For a `KeyboardInterrupt` that the caller's own handler or function has raised."""
    if _state.are_caught:
        _state.first = _state.first or signal.SIGINT


def received() -> signal.Signals | None:
    return _state.first


def leave_to_the_caller() -> None:
    """For a forked worker. Ignoring more than SIGINT would pass on to the programs that it runs."""
    for own in STOP_SIGNALS:
        if callable(signal.getsignal(own)):
            signal.signal(own, signal.SIG_DFL)
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    _forget()


def _forget() -> None:
    _state.first, _state.are_held, _state.are_caught = None, False, False


def _note(number: int, frame: object) -> None:
    _state.first = _state.first or signal.Signals(number)
    if not _state.are_held:
        raise KeyboardInterrupt
