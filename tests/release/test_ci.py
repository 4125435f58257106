import os
import shutil

import pytest
from helpers import REPOSITORY, command


@pytest.mark.parametrize(("ci", "outcome"), [("", "1 skipped"), ("true", "1 failed")])
def test_a_skip_fails_in_ci_and_only_there(tmp_path, ci, outcome):
    shutil.copy(REPOSITORY / "tests/conftest.py", tmp_path)
    (tmp_path / "test_one.py").write_text("import pytest\ndef test(): pytest.skip('no files')\n")
    assert outcome in command("pytest", cwd=tmp_path, env=os.environ | {"CI": ci}).stdout
