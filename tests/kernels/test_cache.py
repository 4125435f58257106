"""Compiling once, wherever pcarb is installed. Each test compiles one small kernel of a copy."""

import os
import shutil
import subprocess
import sys
from pathlib import Path

import pytest
from helpers import copy_of_pcarb

PROBE = """
import sys
import numba
numba.__version__ += sys.argv[1]
from pcarb.graphs import graph
print(len(graph._usable_by_head.stats.cache_misses))
"""


@pytest.fixture
def fresh(tmp_path):
    environment = copy_of_pcarb(tmp_path)
    environment.pop("NUMBA_CACHE_DIR", None)
    shutil.rmtree(tmp_path / "src/pcarb/__pycache__", ignore_errors=True)
    return environment


def start(environment, numba_suffix=""):
    line = [sys.executable, "-c", PROBE, numba_suffix]
    return subprocess.Popen(
        line, env=environment, stdout=subprocess.PIPE, stderr=subprocess.PIPE, text=True
    )


def test_parallel_jobs_compile_once_and_an_edit_to_a_helper_compiles_again(fresh, tmp_path):
    outputs = [process.communicate() for process in [start(fresh) for _ in range(3)]]
    assert sorted(out for out, _ in outputs) == ["0\n", "0\n", "1\n"]
    assert any("compiling" in err for _, err in outputs)
    assert start(fresh).communicate() == ("0\n", "")
    with (tmp_path / "src/pcarb/kernels/jit.py").open("a") as helpers:
        helpers.write("EDITED = True\n")
    assert start(fresh).communicate()[0] == "1\n"


def test_two_versions_of_numba_keep_their_kernels_side_by_side(fresh):
    misses = [start(fresh, suffix).communicate()[0] for suffix in ("", ".post1", "", ".post1")]
    assert misses == ["1\n", "1\n", "0\n", "0\n"]


@pytest.mark.parametrize("home_is_writable", [True, False])
def test_a_package_folder_that_cannot_be_written_to(fresh, tmp_path, home_is_writable):
    # A file in a folder's place stops even root.
    (tmp_path / "src/pcarb/__pycache__").touch()
    (tmp_path / "tmp").mkdir()
    home = str(tmp_path / "home") if home_is_writable else os.devnull
    fresh |= {"XDG_CACHE_HOME": home, "TMPDIR": str(tmp_path / "tmp")}
    assert [start(fresh).communicate()[0] for _ in range(2)] == ["1\n", "0\n"]
    assert list(Path(home if home_is_writable else fresh["TMPDIR"]).rglob("*.nbc"))
