"""The records of several experiments as one, as when a colleague ran a part."""

import json
from collections.abc import Mapping

import polars as pl

from pcarb.problem.errors import InputError, warn
from pcarb.reports.runs import RAN, with_all_columns

_CONTENT = ("checksum", "convention", "cost_seed")
_RUN = ("problem", "model", "relaxation", "seed")
_LIMITS = ("time_limit", "memory_limit", "gap_limit")


def pooled(parts: Mapping[str, pl.DataFrame]) -> pl.DataFrame:
    """By their files. The first gives the names, the baselines and the report's choices."""
    parts = {file: with_all_columns(part) for file, part in parts.items()}
    _require_equal_terms(parts)
    _require_equal_models(parts)
    runs = pl.concat(_named_by_content(list(parts.values())), how="diagonal_relaxed")
    runs = runs.with_row_index("place").sort(~RAN, "place")
    single = runs.unique(["instance", *_RUN], keep="first", maintain_order=True)
    if twice := len(runs.filter(RAN)) - len(single.filter(RAN)):
        warn(f"{twice} runs are in more than one file, and the first of each is used")
    names = dict.fromkeys(part["experiment"][0] for part in parts.values())
    return _with_missing_runs(single.sort("place").drop("place")).with_columns(
        pl.col("table_columns", "report").first(),
        pl.col("group").first().over("instance"),
        experiment=pl.lit("+".join(names)),
        baseline=pl.col("model") == pl.col("model").filter("baseline").first().over("problem"),
    )


def _require_equal_terms(parts: Mapping[str, pl.DataFrame]) -> None:
    """Some models use one thread whatever they are given, so a file counts by its most."""
    for name in (*_LIMITS, "threads"):
        values = {file: part[name].max() for file, part in parts.items() if len(part.filter(RAN))}
        if len(set(values.values())) > 1:
            listed = ", ".join(f"{value or 'none'!s} in {file}" for file, value in values.items())
            raise InputError(f"these runs cannot be compared, since {name} differs: {listed}")


def _require_equal_models(parts: Mapping[str, pl.DataFrame]) -> None:
    """An option that one file's code did not have yet is no difference."""
    seen: dict[tuple[str, str], tuple[str, object]] = {}
    about = "model", "base_model", "start", "scip_parameters", "options", "relaxation", "plain_scip"
    for file, part in parts.items():
        for label, base, start, parameters, options, level, plain in (
            part.filter(RAN)[about].unique().rows()
        ):
            facts = {"model": base, "SCIP parameters": json.loads(parameters)}
            facts |= {} if plain is None else {"plain_scip": plain}
            facts |= {f"option {key}": value for key, value in json.loads(options).items()}
            for key, value in (facts | ({} if level == "lp" else {"start": start})).items():
                first, known = seen.setdefault((label, key), (file, value))
                if known != value:
                    raise InputError(
                        f"{label!r} is not the same in {first} and {file}, but differs in its "
                        f"{key}; give one of them another label"
                    )


def _named_by_content(parts: list[pl.DataFrame]) -> list[pl.DataFrame]:
    """Different instances with one name get a number. One that has not run goes by its name."""
    names: dict[object, str] = {}
    renamed = []
    for part in parts:
        own, earlier = dict[str, str](), dict(names)
        contents = part.group_by("instance", maintain_order=True).agg(pl.col(_CONTENT).max())
        for name, *content in contents.rows():
            key, number = tuple(content), 1
            own[name] = earlier.get(key, name)
            while content[0] and key not in earlier and own[name] in names.values():
                own[name] = f"{name} ({(number := number + 1)})"
            if content[0]:
                names.setdefault(key, own[name])
        renamed.append(part.with_columns(pl.col("instance").replace(own)))
    return renamed


def _with_missing_runs(runs: pl.DataFrame) -> pl.DataFrame:
    """So that a model which ran only some of a problem's instances is seen to."""
    of_model = *_RUN, *_LIMITS, "base_model", "baseline", "sweep", "swept"
    models = runs.select(of_model).unique(_RUN, keep="first", maintain_order=True)
    instances = runs.select("problem", "instance").unique(maintain_order=True)
    wanted = models.join(instances, "problem", maintain_order="left_right")
    absent = wanted.join(runs, ["instance", *_RUN], "anti", maintain_order="left")
    absent = absent.with_columns(status=pl.lit("missing"), older_code=False)
    return pl.concat([runs, absent], how="diagonal_relaxed")
