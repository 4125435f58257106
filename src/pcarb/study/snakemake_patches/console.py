"""What the workflow prints: a line for each finished run, and the summary at the end."""

import logging
import sys
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path
from typing import Any

from pcarb.formats.text import printable
from pcarb.study.planning.plan import StudyPlan

_ROUTINE_EVENTS = {"job_info", "job_started", "job_finished", "group_info", "progress"}
_ROUTINE_STARTS = ("Select jobs to execute", "Execute ", "Touching output file", "Complete log")
_SHOWN = ["status", "message", "objective", "bound", "gap", "solve_seconds"]


class RunLineFilter(logging.Filter):
    """A filter for Snakemake's console: a line for each finished solve, and no routine.

    Warnings and errors pass, and Snakemake's log file still has everything.
    """

    def __init__(self, plan: StudyPlan, count: Callable[[], int]) -> None:
        super().__init__()
        self.plan, self.count = plan, count
        self.started: dict[int, str] = {}
        self.done = 0

    def filter(self, record: logging.LogRecord) -> bool:
        event, fields = str(getattr(record, "event", "")), record.__dict__
        if event == "job_info" and fields.get("rule_name") == "solve":
            self.started[fields["jobid"]] = fields["wildcards"]["run"]
        elif event == "job_finished" and (name := self.started.pop(fields["job_id"], None)):
            self.done += 1
            total = self.count()
            print(f"[{self.done:{len(str(total))}}/{total}] {self._line(name)}", file=sys.stderr)
        routine = event in _ROUTINE_EVENTS or str(record.msg).startswith(_ROUTINE_STARTS)
        return record.levelno > logging.INFO or not routine

    def _line(self, name: str) -> str:
        import pyarrow.parquet as pq  # slow to load, and a dry run needs none

        cell = self.plan.cell(name)
        settings, experiment = cell.job.settings, self.plan.experiment
        seed = f" seed {settings.seed}" if len(experiment.seeds) > 1 else ""
        what = printable(f"{cell.source.name} {cell.label} {settings.relaxation}{seed}")
        with suppress(OSError, ValueError):
            (run,) = pq.ParquetFile(cell.job.record).read(_SHOWN, use_threads=False).to_pylist()
            return f"{what:<32} {_result(run)}"
        return f"{what:<32} done"


def closing_text(plan: StudyPlan) -> str:
    """Empty unless the whole report is that of today's plan."""
    results = Path("results", plan.name)
    summary, page = results / "tables" / "summary.txt", results / "report.html"
    needed: list[str | Path] = [plan.stages.mark("page"), summary, page, *plan.required_records()]
    if not all(Path(file).exists() for file in needed):
        return ""
    log = results / "logs" / "figures.log"
    lines = log.read_text(encoding="utf-8", errors="replace").splitlines() if log.exists() else []
    return "".join(f"{line}\n" for line in lines if line.startswith("pcarb: warning")) + (
        f"\n{summary.read_text(encoding='utf-8')}\n"
        f"The report is {page}; tables are in {summary.parent}, figures in figures/{plan.name}.\n"
    )


def _result(run: dict[str, Any]) -> str:
    if run["gap"] is not None:
        value = f"gap {run['gap']:.2%}"
    else:
        known = [name for name in ("objective", "bound") if run[name] is not None]
        value = "".join(f"{name.replace('objective', 'tree')} {run[name]:.6g}" for name in known)
    cause = f"  {printable(run['message'])}" if run["message"] else ""
    return f"{run['status']:<13} {value:<15} {run['solve_seconds']:7.2f} s{cause}"
