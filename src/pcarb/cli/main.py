"""Parse the command line, run the subcommand, and turn errors into exit codes."""

import atexit
import gc
import signal
import sys
from argparse import Namespace
from collections.abc import Sequence
from importlib import import_module

from pcarb.cli.parser import build_parser
from pcarb.problem.errors import CheckError, InputError, SolverError, plain_warnings
from pcarb.runner import interrupts
from pcarb.runner.memory import address_space_limit, out_of_memory
from pcarb.runner.streams import safe_streams


def main(arguments: Sequence[str] | None = None) -> int:
    if arguments is None:
        # Python's last search for garbage, through all of numba, is a quarter of a small solve.
        atexit.register(gc.freeze)
    with safe_streams() as errors, interrupts.catching(*interrupts.STOP_SIGNALS):
        code = _run(build_parser().parse_args(arguments))
        sys.stdout.flush()
        if interrupts.received() and not code:
            return interrupted()
        # A reader that has seen enough is no failure.
        if errors and not isinstance(errors[0], BrokenPipeError):
            cause = str(errors[0].strerror).lower()
            return _fail(f"failure: standard output could not be written: {cause}", code or 1)
        return code


def interrupted() -> int:
    """The exit code, which names the signal as a shell would."""
    return 128 + (interrupts.received() or signal.SIGINT)


def _run(args: Namespace) -> int:
    try:
        # Imported only now, so that each subcommand loads no more than it needs.
        with plain_warnings():
            return import_module(f"pcarb.cli.{args.command}").run(args) or 0
    except InputError as error:
        return _fail(f"error: {error}", 2)
    except CheckError as error:
        return _fail(f"invalid solution: {error}", 1)
    except SolverError as error:
        return _fail(f"failure: {error}", 1)
    except MemoryError:
        return _fail(f"failure: {out_of_memory()}", 1)
    except KeyboardInterrupt:
        return _fail("interrupted", interrupted())
    except (ImportError, OSError, RuntimeError, SystemError) as error:
        # Libraries that cannot be mapped or cannot start a thread report it in many ways.
        if not address_space_limit():
            raise
        return _fail(f"failure: probably {out_of_memory()} ({type(error).__name__})", 1)


def _fail(message: str, code: int) -> int:
    print(f"pcarb: {message}", file=sys.stderr)
    return code
