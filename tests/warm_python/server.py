"""`server.py PYTHON SOCKET` runs command lines in forks of itself, so that imports happen once.

They come from PYTHON, which is also `sys.executable` there, and so starts Snakemake's jobs.
Figures are drawn, but saved blank.
"""

import atexit
import gc
import importlib
import marshal
import os
import runpy
import socket
import sys
import threading
import traceback
from pathlib import Path
from select import select

from blank_figures import save_blank

from pcarb.runner.registry import find_model
from pcarb.study.config.experiment import read_config
from pcarb.study.jobs.fingerprint import ModelFingerprints, report_fingerprint

PRELOADED = """
    snakemake.cli snakemake.workflow snakemake.script snakemake.executors.local jsonschema
    snakemake.storage smart_open nbformat
    pcarb.study.planning.plan pcarb.study.collecting.collect pcarb.reports.captions
    pcarb.runner.recording pcarb.records.parquet
    pcarb.scip.driver pcarb.reports.page.writing pcarb.reports.plots.figures
    matplotlib.backends.backend_agg
"""


def warm_up():
    gc.set_threshold(100_000)
    for module in PRELOADED.split():
        importlib.import_module(module)
    sys.modules["snakemake.cli"].get_argument_parser()  # which loads the plug-ins
    read_config(Path("config.yaml"))  # which loads the schema
    report_fingerprint()
    ModelFingerprints().of(
        *(find_model(name).file for name in ("set", "path", "ascent", "da", "cycle")), on_scip=True
    )
    sys.modules["pcarb.reports.plots.figures"]._save = save_blank
    gc.freeze()


def take_the_place_of(client):
    """Take its streams, folder and environment, and return its arguments."""
    for number, stream in enumerate(socket.recv_fds(client, 1, 3)[1]):
        os.dup2(stream, number)
        os.close(stream)
    folder, environment, arguments = marshal.loads(client.makefile("rb").read())
    os.chdir(folder)
    sys.path[0] = folder
    if arguments[0] == "-P":
        del sys.path[0], arguments[0]
    if (other_pcarb := environment.get("PYTHONPATH")) != os.environ.get("PYTHONPATH"):
        sys.path.insert(0, other_pcarb)
        for name in [name for name in sys.modules if name.partition(".")[0] == "pcarb"]:
            del sys.modules[name]
    os.environ.clear()
    os.environ.update(environment)
    return arguments


def exit_code_of(arguments):
    first, *rest = arguments
    sys.argv = rest if first in ("-m", "-c") else arguments
    try:
        if first == "-m":
            runpy.run_module(rest[0], run_name="__main__", alter_sys=True)
        elif first == "-c":
            exec(rest[0], {"__name__": "__main__"})
        else:
            runpy.run_path(first, run_name="__main__")
    except SystemExit as stop:
        if not isinstance(stop.code, str):
            return stop.code or 0
        print(stop.code, file=sys.stderr)
        return 1
    except BaseException:
        traceback.print_exc()
        return 1
    return 0


def end(code):
    """As Python would, but without unloading the libraries."""
    threading._shutdown()
    atexit._run_exitfuncs()
    sys.stdout.flush()
    sys.stderr.flush()
    os._exit(code)


def serve(listener):
    """Until standard input ends."""
    clients = {}
    while True:
        ready = select([sys.stdin, listener], [], [], 0.01 if clients else None)[0]
        if sys.stdin in ready:
            return
        if ready:
            client = listener.accept()[0]
            if (child := os.fork()) == 0:
                end(exit_code_of(take_the_place_of(client)))
            clients[child] = client
        while clients and (ended := os.waitpid(-1, os.WNOHANG))[0]:
            code = os.waitstatus_to_exitcode(ended[1])
            with clients.pop(ended[0]) as client:
                client.send(bytes([code if code >= 0 else 128 - code]))


def main(python, descriptor):
    warm_up()
    sys.executable = python
    serve(socket.socket(fileno=int(descriptor)))


main(*sys.argv[1:])
