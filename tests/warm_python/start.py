"""Start the server, once for all the workers of a test run."""

import atexit
import os
import shlex
import shutil
import socket
import subprocess
import sys
import tempfile
from pathlib import Path

_HERE, _VARIABLE = Path(__file__).resolve().parent, "PCARB_TESTS_WARM_PYTHON"


def warm_python():
    """A Python that has already imported what a study needs, as have those that it starts."""
    if _VARIABLE not in os.environ:
        folder = Path(tempfile.mkdtemp())
        atexit.register(shutil.rmtree, folder)
        address, python = str(folder / "socket"), folder / "python"
        client = shlex.join([sys.executable, "-IS", str(_HERE / "client.py"), address])
        python.write_text(f'#!/bin/sh\nexec {client} "$@"\n')
        python.chmod(0o700)
        # The socket listens already, so a client waits until the server is ready.
        with socket.create_server(address, family=socket.AF_UNIX) as listener:
            server = subprocess.Popen(
                [sys.executable, _HERE / "server.py", python, str(listener.fileno())],
                stdin=subprocess.PIPE,
                pass_fds=[listener.fileno()],
                cwd=_HERE.parents[1],
            )
        atexit.register(server.communicate)
        os.environ[_VARIABLE] = str(python)
    return os.environ[_VARIABLE]
