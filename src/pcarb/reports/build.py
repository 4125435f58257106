"""The stages of a report. `python -m pcarb.reports.build STAGE RECORDS PATH...` runs one."""

import gc
import sys
from collections.abc import Callable, Sequence
from dataclasses import replace
from pathlib import Path

import polars as pl

from pcarb.formats.text import PathLike, write_text
from pcarb.problem.errors import InputError, SolverError, plain_warnings
from pcarb.records.loading import load_records
from pcarb.reports.cautions import cautions
from pcarb.reports.markup.files import to_plain_text, write_tables
from pcarb.reports.markup.table import Table
from pcarb.reports.options import chosen_baselines, columns_text, group_column
from pcarb.reports.own_statistics import with_statistics
from pcarb.reports.page.settings import status_counts
from pcarb.reports.pooling import pooled
from pcarb.reports.runs import options_of, with_derived_columns
from pcarb.reports.tables.best import best_tables, new_values_note
from pcarb.reports.tables.by_instance import instance_tables
from pcarb.reports.tables.certificates import certificate_tables
from pcarb.reports.tables.claims import claims_table
from pcarb.reports.tables.comparison import comparison_tables
from pcarb.reports.tables.consistency import check_consistency
from pcarb.reports.tables.notes import notes_tables
from pcarb.reports.tables.published import published_tables
from pcarb.reports.tables.read_reports import reading_tables
from pcarb.reports.tables.separators import separator_tables
from pcarb.reports.tables.summary import group_tables, summary_tables

_HEADLINES = ("Problem", "Model", "Instances", "Solved", "Geometric mean (s)", "Mean gap (%)")


def read_experiment(
    *paths: PathLike,
    baseline: Sequence[str] | None = None,
    columns: Sequence[str] | None = None,
    group_by: Sequence[str] | None = None,
) -> pl.DataFrame:
    """The other arguments replace the choices that the experiment was run with."""
    parts = {str(path): load_records(path) for path in paths}
    for path, records in parts.items():
        if "experiment" not in records.columns or not len(records):
            raise InputError(f"{path}: expected an experiment's records.parquet, not single runs")
    runs = with_derived_columns(pooled(parts) if len(parts) > 1 else records)
    if baseline:
        problems = dict(runs["label", "problem"].unique(maintain_order=True).rows())
        named = {problems.get(name) for name in baseline}
        kept = runs.filter("baseline", ~pl.col("problem").is_in(named - {None}))["label"].unique()
        chosen = chosen_baselines(problems, [*baseline, *kept])
        runs = runs.with_columns(baseline=pl.col("label").is_in(chosen))
    if group_by:
        for key in group_by:
            group_column(key, runs.columns)
        runs = runs.with_columns(report=pl.lit(replace(options_of(runs), group_by=group_by).text))
    if columns:
        runs = runs.with_columns(table_columns=pl.lit(columns_text(columns)))
    return with_statistics(runs)


def consistency(runs: pl.DataFrame, folder: Path) -> None:
    table, contradictions = check_consistency(runs)
    write_tables([table], folder, options=options_of(runs))
    if contradictions:
        raise SolverError(
            f"CONTRADICTION: some result is wrong, so no table is made (see {folder}).\n"
            + "\n".join(contradictions)
        )


def claims(runs: pl.DataFrame, folder: Path) -> None:
    write_tables([claims_table(runs)], folder, options=options_of(runs))


def tables(runs: pl.DataFrame, folder: Path) -> None:
    write_tables(_main_tables(runs), folder, "all-tables.tex", options_of(runs))
    write_text(folder / "summary.txt", headlines(runs))


def figures(runs: pl.DataFrame, folder: Path) -> None:
    from pcarb.reports.plots.figures import write_figures  # the other stages need no plotting

    write_figures(runs, folder)


def page(runs: pl.DataFrame, file: Path, figure_folder: Path) -> None:
    from pcarb.reports.page.writing import write_page

    checks = [claims_table(runs), check_consistency(runs)[0]]
    write_page(runs, [*_main_tables(runs), *checks], figure_folder, file)


def write_all(runs: pl.DataFrame, results: Path, figure_folder: Path) -> None:
    for stage in (consistency, claims, tables):
        stage(runs, results / stage.__name__)
    figures(runs, figure_folder)
    page(runs, results / "report.html", figure_folder)


def headlines(runs: pl.DataFrame) -> str:
    """The summary for a terminal."""
    text = f"Runs: {status_counts(runs)}\n"
    for table in summary_tables(runs):
        chosen = [k for k, column in enumerate(table.columns) if column.title in _HEADLINES]
        text += to_plain_text(table.with_only(chosen))
    text += f"{new_values_note(runs)}\n".lstrip()
    return text + "".join(f"Warning: {warning}\n" for warning in cautions(runs))


def _main_tables(runs: pl.DataFrame) -> list[Table]:
    results = summary_tables, group_tables, comparison_tables, instance_tables
    others = (
        separator_tables,
        certificate_tables,
        published_tables,
        best_tables,
        notes_tables,
        reading_tables,
    )
    return [table for make in (*results, *others) for table in make(runs)]


if __name__ == "__main__":
    stages: list[Callable[..., None]] = [consistency, claims, tables, figures, page]
    try:
        stage = next(stage for stage in stages if stage.__name__ == sys.argv[1])
        with plain_warnings():
            stage(read_experiment(sys.argv[2]), *map(Path, sys.argv[3:]))
    except (InputError, SolverError) as error:
        sys.exit(f"pcarb: {error}")
    gc.freeze()  # which spares Python a last search for garbage, through all the libraries
