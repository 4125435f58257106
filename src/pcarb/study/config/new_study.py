"""The files of a new study."""

from pathlib import Path

from pcarb.bundled_files import CONFIG, WORKFLOW
from pcarb.formats.text import errors_naming, write_text
from pcarb.problem.errors import InputError

_TEMPLATE = WORKFLOW / "template"


def create_study(folder: Path) -> list[Path]:
    """Writes all of the files, or none if one of them exists."""
    config = CONFIG.read_text().replace("\nexperiment: demo\n", "\nexperiment: example\n")
    texts = {
        folder / "Snakefile": (_TEMPLATE / "study.smk").read_text(),
        folder / "config.yaml": config + (_TEMPLATE / "experiment.yaml").read_text(),
        folder / "models" / "span.py": (_TEMPLATE / "span.py").read_text(),
    }
    for profile in sorted(WORKFLOW.glob("profiles/*/config.yaml")):
        texts[folder / profile.relative_to(WORKFLOW)] = profile.read_text()
    for file in texts:
        with errors_naming(file):
            if file.exists() or file.is_symlink():
                raise InputError("it exists, and init overwrites nothing")
    for file in texts:
        with errors_naming(file.parent):
            file.parent.mkdir(parents=True, exist_ok=True)
    for file, text in texts.items():
        write_text(file, text)
    return list(texts)
