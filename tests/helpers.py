import os
import re
import shutil
import subprocess
import sys
import time
from copy import deepcopy
from functools import cache
from pathlib import Path
from unittest.mock import patch

import pytest
from warm_python.start import warm_python

import pcarb
from pcarb.formats.public_instances.catalog import catalog
from pcarb.graphs.graph import build_graph
from pcarb.methods.waiting import settings as waiting
from pcarb.methods.waiting.state import WaitingState
from pcarb.methods.waiting.trees.greedy import first_tree
from pcarb.run import Run
from pcarb.runner.execute import execute
from pcarb.runner.outcome import confirm
from pcarb.runner.registry import find_model
from pcarb.runner.scale import CostScale
from pcarb.runner.settings import Settings
from pcarb.study.config.experiment import read_config
from pcarb.study.planning.plan import StudyPlan
from pcarb.study.snakemake_patches.changes import NOTICE

REPOSITORY = Path(__file__).resolve().parent.parent
EXAMPLE = REPOSITORY / "instances/example/valley.arcs.csv"
CASES = REPOSITORY / "tests/cases"
PUBLIC = Path(os.environ.get("PCARB_PUBLIC", REPOSITORY / "downloads"))
# `make verify` multiplies the seeded tests by this.
THOROUGH = int(os.environ.get("PCARB_THOROUGH", 1))
PCMCA_MODELS = ["path", "set", "ascent", "cpsat"]
WT_MODELS = ["mcf", "da", "aac", "cycle"]


def network(arcs, precedences=""):
    """Arcs as `r>a:1 a>b:2`, precedences as `s<t`. The root is r."""
    triples = [(*arc.split(":")[0].split(">"), float(arc.split(":")[1])) for arc in arcs.split()]
    return pcarb.Instance.from_arcs(triples, "r", [p.split("<") for p in precedences.split()])


def run(model, instance, **settings):
    """Solve in this process, which is quicker than pcarb.solve."""
    return confirm(instance, execute(instance, find_model(model), Settings(**settings)))


def waiting_state(instance, **settings):
    """What the units of the waiting-time method work on, with only the first greedy tree."""
    scale = CostScale(instance, build_graph(instance), "pcmca-wt")
    scaled_run = Run(scale.instance, "pcmca-wt", scale.whole, unscale=scale.undo)
    state = WaitingState(scaled_run, waiting.WaitingSettings(**settings))
    scaled_run.prove(state.ascent.bound)
    first_tree(state)
    return state


def solved_with_log(capsys, model, instance, **settings):
    """The outcome, and the last table of its log by part: seconds, work, tree, bound and end."""
    outcome = run(model, instance, verbose=True, **settings)
    table = capsys.readouterr().err.rpartition("pcarb: part")[2].splitlines()[1:]
    return outcome, {line[7:22].strip(): line[22:].split(maxsplit=4) for line in table}


def public_file(name):
    entry = next(entry for entry in catalog() if entry.name == name)
    for folder in (PUBLIC, REPOSITORY / "downloads"):
        if (folder / entry.relative_path).exists():
            return folder / entry.relative_path
    pytest.skip("needs the public files: set PCARB_PUBLIC to their folder")


def public(name, convention="benchmark"):
    return pcarb.read_instance(public_file(name), convention=convention)


def content(instance):
    """What an instance means, whatever the order and the type of its names."""
    names = [str(name) for name in instance.names]
    arcs = zip(instance.tails, instance.heads, instance.costs, strict=True)
    return (
        names[instance.root],
        {(names[i], names[j]): cost for i, j, cost in arcs},
        {(names[s], names[t]) for s, t in instance.precedences},
    )


def plan(**overrides):
    """That of the study in the working directory."""
    config = deepcopy(_config_that_has(Path("config.yaml").read_bytes()))
    return StudyPlan(config | overrides, check_files=True)


@cache
def _config_that_has(content):
    return read_config(Path("config.yaml"))


def solves(output):
    """The number of solve jobs in Snakemake's output."""
    match = re.search(r"^solve +(\d+)", output, re.MULTILINE)
    return int(match[1]) if match else 0


def without_pdfs():
    """Each is the same drawing as its PNG, and embedding its font is slow."""
    from pcarb.reports.plots import figures

    save = figures._save
    return patch.object(
        figures, "_save", lambda figure, file: file.suffix == ".pdf" or save(figure, file)
    )


def wait_until(condition):
    for _ in range(3000):
        if condition():
            return
        time.sleep(0.02)
    pytest.fail("it never happened")


def copy_of_pcarb(folder):
    """The environment in which Python uses a copy that a test may edit."""
    for name in ("src", "workflow", "instances"):
        shutil.copytree(REPOSITORY / name, folder / name)
    return os.environ | {"PYTHONPATH": str(folder / "src")}


def command(module, *arguments, cwd=None, python=sys.executable, **options):
    line = [python, "-m", module, *map(str, arguments)]
    return subprocess.run(line, cwd=cwd, capture_output=True, text=True, timeout=400, **options)


def snakemake(study, *arguments, succeeds=True, python=None, **options):
    line = ("snakemake", "--cores", "2", *arguments)
    done = command(*line, cwd=study, python=python or warm_python(), **options)
    assert (done.returncode == 0) == succeeds, done.stdout + done.stderr
    assert NOTICE not in done.stderr, done.stderr
    return done.stdout + done.stderr
