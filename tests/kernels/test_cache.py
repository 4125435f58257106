"""Compiling once, wherever pcarb is installed. Each test compiles one small kernel of a copy."""

import os
import re
import shutil
import subprocess
import sys
from pathlib import Path

import numba
import psutil
import pytest
from helpers import copy_of_pcarb

from pcarb.graphs import graph
from pcarb.kernels import parallel_compile
from pcarb.kernels.folders import cache_folders

PROBE = """
import gc, sys
gc.disable()
import numba
numba.__version__ += sys.argv[1]
from pcarb.graphs import graph
print(len(graph._usable_by_head.stats.cache_misses))
gc.freeze()
"""
pytestmark = pytest.mark.slow


@pytest.fixture
def fresh(tmp_path):
    environment = copy_of_pcarb(tmp_path)
    environment.pop("NUMBA_CACHE_DIR", None)
    shutil.rmtree(tmp_path / "src/pcarb/__pycache__", ignore_errors=True)
    return environment


@pytest.fixture
def warm(fresh, tmp_path):
    """With the one kernel that this process has loaded."""
    name = f"{graph._usable_by_head._cache.name}.nbc"
    (kernels := tmp_path / "src/pcarb/__pycache__/kernels").mkdir(parents=True)
    shutil.copy(next(file for folder in cache_folders() for file in folder.glob(name)), kernels)
    return fresh


def start(environment, numba_suffix="", first=""):
    line = [sys.executable, "-c", first + PROBE, numba_suffix]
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


@pytest.mark.parametrize("home_is_writable", [True, False])
def test_a_package_folder_that_cannot_be_written_to(fresh, tmp_path, home_is_writable):
    # A file in a folder's place stops even root.
    (tmp_path / "src/pcarb/__pycache__").touch()
    (tmp_path / "tmp").mkdir()
    home = str(tmp_path / "home") if home_is_writable else os.devnull
    fresh |= {"XDG_CACHE_HOME": home, "TMPDIR": str(tmp_path / "tmp")}
    assert [start(fresh).communicate()[0] for _ in range(2)] == ["1\n", "0\n"]
    assert list(Path(home if home_is_writable else fresh["TMPDIR"]).rglob("*.nbc"))


def test_each_version_of_numba_and_kind_of_cpu_has_files_of_its_own(warm, tmp_path):
    others = start(warm, ".post1"), start(warm | {"NUMBA_CPU_NAME": "generic"})
    assert [process.communicate()[0] for process in others] == ["1\n", "1\n"]
    assert start(warm).communicate()[0] == "0\n"
    assert len(list(tmp_path.rglob("*.nbc"))) == 3


def test_a_damaged_file_is_compiled_again(warm, tmp_path):
    (file,) = tmp_path.rglob("*.nbc")
    whole = file.read_bytes()
    file.write_bytes(whole[:9000] + bytes(100) + whole[9100:])
    assert [start(warm).communicate()[0] for _ in range(2)] == ["1\n", "0\n"]


def test_a_full_quota_only_costs_the_cache(fresh, tmp_path):
    full = "import resource; resource.setrlimit(resource.RLIMIT_FSIZE, (100, 100))"
    out, errors = start(fresh | {"PYTHONDONTWRITEBYTECODE": "1"}, first=full).communicate()
    assert (out, "no room to keep" in errors) == ("1\n", True)
    assert not list(tmp_path.rglob("*.nbc"))


def test_after_pcarb_compile_no_model_compiles_and_anneal_loads_no_prover(cli):
    assert cli("compile")[0] == 0
    loaded = "import sys, pcarb.models.anneal; print(*sys.modules); import pcarb.models.cycle"
    done = subprocess.run([sys.executable, "-c", loaded], capture_output=True, text=True)
    assert (done.returncode, done.stderr) == (0, "")
    assert set(re.findall(r"waiting\.bounds\.(\w+)", done.stdout)) == {"untimed"}


def test_a_kernel_that_calls_a_stored_kernel_is_refused():
    """Through a private hook of numba's. Without it the call would be linked to nothing."""
    with pytest.raises(TypeError, match="make it a helper"):
        numba.typeof(graph._usable_by_head)


def test_numbas_switch_for_debugging_is_for_the_users_own_code(fresh):
    after = "import atexit, numba; atexit.register(lambda: print(numba.config.DISABLE_JIT))"
    assert start(fresh | {"NUMBA_DISABLE_JIT": "1"}, first=after).communicate()[0] == "1\n1\n"


def test_the_second_compiler_imports_nothing_from_the_working_directory(tmp_path, monkeypatch):
    (tmp_path / "random.py").write_text("open('imported', 'w')")
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr(parallel_compile, "usable_cores", lambda: 2)
    before = set(psutil.Process().children())
    with parallel_compile.importing("pcarb.graphs.graph"):
        parallel_compile.start_helper()
        (helper,) = set(psutil.Process().children()) - before
        assert helper.wait(100) == 0
    assert not Path("imported").exists()
