"""Where the workflow and our data are: inside the package if installed, else in the checkout."""

from pathlib import Path

_PACKAGE = Path(__file__).resolve().parent
_BASE = _PACKAGE / "bundled" if (_PACKAGE / "bundled").is_dir() else _PACKAGE.parent.parent

WORKFLOW = _BASE / "workflow"
INSTANCES = _BASE / "instances"
CONFIG = _BASE / "config.yaml"


def workflow_path() -> str:
    """The Snakefile that a study includes."""
    return str(WORKFLOW / "Snakefile")
