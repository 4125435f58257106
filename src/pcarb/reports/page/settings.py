"""An experiment's settings, as its records tell them."""

import json
from collections.abc import Iterable

import polars as pl

from pcarb.reports.runs import RAN, by_problem, help_text, levels_of, limit_text, threads_text


def settings_of(runs: pl.DataFrame) -> dict[str, str]:
    ran = runs.filter(RAN)
    instances = runs.unique("instance", keep="first", maintain_order=True)

    def distinct(column: pl.Expr) -> str:
        return _listed(ran.select(column).to_series().drop_nulls().unique().sort())

    return {
        "Runs": status_counts(runs),
        "Instances": _listed(
            f"{count} of {group}"
            for group, count in instances.group_by("group", maintain_order=True).len().rows()
        ),
        **{f"{problem.upper()} models": _models(part) for problem, part in by_problem(runs)},
        "Levels": _listed(levels_of(runs)),
        "Seeds": _listed(runs["seed"].drop_nulls().unique().sort()),
        "Time limit": limit_text(runs),
        "Memory limit": _listed(f"{mb:,g} MB" for mb in runs["memory_limit"].drop_nulls().unique()),
        "Threads": threads_text(runs),
        "The engine's help to SCIP": help_text(runs),
        "Gap limit": _listed(f"{100 * gap:g}%" for gap in runs["gap_limit"].drop_nulls().unique()),
        "Convention": distinct(
            pl.when(convention="benchmark")
            .then(pl.format("benchmark with cost seed {}", "cost_seed"))
            .otherwise("convention")
        ),
        "Read with": distinct(pl.col("reading")),
        "Software": distinct(pl.format("pcarb {} with SCIP {}", "pcarb_version", "scip_version")),
        "Processor": distinct(pl.col("cpu")),
        "Date": " to ".join(
            dict.fromkeys(
                day[:10] for day in (ran["date"].min(), ran["date"].max()) if isinstance(day, str)
            )
        ),
    }


def status_counts(runs: pl.DataFrame) -> str:
    counts = runs.group_by("status").len().sort("len", "status", descending=[True, False])
    kinds = (f"{count} {status.replace('_', ' ')}" for status, count in counts.rows())
    return f"{len(runs)} ({_listed(kinds)})"


def _models(runs: pl.DataFrame) -> str:
    about = pl.col("label", "base_model", "options", "scip_parameters", "start", "baseline")
    models = runs.group_by("model", maintain_order=True).agg(about.drop_nulls().first())
    texts = []
    for name, label, base, options, parameters, start, is_baseline in models.rows():
        facts = [base] if base != name else []
        if base != label:
            own = json.loads(options or "{}") | json.loads(parameters or "{}")
            facts += [f"{key} = {value!r}" for key, value in own.items()]
        facts += [f"starting from {json.loads(start)['model']}"] if start else []
        facts += ["the baseline"] if is_baseline else []
        texts.append(f"{name} ({'; '.join(facts)})" if facts else name)
    return _listed(texts)


def _listed(items: Iterable[object]) -> str:
    return ", ".join(map(str, items))
