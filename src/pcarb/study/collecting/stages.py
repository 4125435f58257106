"""Making sure that each stage of the reports, whichever is asked for, is that of today's plan."""

import shutil
import time
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path

from pcarb.formats.text import write_text

# Beside an experiment's records, what it was run with.
SETTINGS_FILE = "settings.json"


@dataclass(frozen=True)
class ReportStages:
    """The marker files that tell for which plan each stage of a report was made."""

    experiment: str
    digest: str

    def mark(self, stage: str) -> str:
        return f"results/{self.experiment}/.done/{stage}-{self.digest}"

    def rerun_trigger(self, stage: str) -> list[str]:
        """An input that is brand new, if the stage's mark is missing.

        Snakemake misses a mark only if the target is the rule, not if it is the stage's folder.
        And it ignores a newer input whose checksum is the same, so the content changes too.
        """
        if not Path(self.mark(stage)).exists():
            file = Path(".snakemake", "pcarb", f"{self.experiment}.{stage}.{self.digest}")
            write_text(file, f"{time.time_ns()}\n")
            return [str(file)]
        return []


def remove_reports(experiment: str) -> None:
    """Once the records are collected anew, no table or figure of the old ones may remain."""
    results = Path("results", experiment)
    for mark in results.glob(".done/*"):
        mark.unlink()
    (results / "report.html").unlink(missing_ok=True)
    stages = [results / stage for stage in ("consistency", "claims", "tables")]
    for folder in [*stages, Path("figures", experiment)]:
        with suppress(FileNotFoundError):
            folder.unlink() if folder.is_symlink() else shutil.rmtree(folder)
