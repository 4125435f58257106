"""What a wheel carries. `make test-install` installs one, and runs a study from it."""

import os
import zipfile

import pytest
from helpers import REPOSITORY, command, snakemake, solves

OFFLINE = ("--no-deps", "--no-index", "--no-build-isolation")
pytestmark = pytest.mark.slow


def test_the_wheel_has_all_that_a_study_needs(tmp_path):
    command("pip", "wheel", *OFFLINE, "--wheel-dir", tmp_path, REPOSITORY, check=True)
    with zipfile.ZipFile(next(tmp_path.glob("pcarb-*.whl"))) as wheel:
        wheel.extractall(packages := tmp_path / "packages")
    assert list(packages.glob("pcarb-*.dist-info/licenses/LICENSE"))
    assert not list(packages.rglob("*.nbc"))

    (packages / "pcarb/__pycache__").symlink_to(REPOSITORY / "src/pcarb/__pycache__")
    environment = os.environ | {"PYTHONPATH": str(packages), "PYTHONDONTWRITEBYTECODE": "1"}
    command("pcarb", "init", "study", cwd=tmp_path, env=environment, check=True)
    assert "\npublic_folder: null\n" in (tmp_path / "study/config.yaml").read_text()
    output = snakemake(tmp_path / "study", "--dry-run", "--verbose", env=environment)
    assert solves(output) > 0
    assert str(REPOSITORY / "workflow") not in output
