"""What a user can choose about a report. It is kept with the records."""

import json
import re
from collections.abc import Collection, Iterable, Mapping, Sequence
from dataclasses import asdict, dataclass, field, fields
from typing import Any

from pcarb.problem.errors import InputError, require_known, unknown
from pcarb.records.record import Record

TABLE_COLUMNS = (
    *("size", "density", "optimum", "bound", "tree", "gap"),
    *("nodes", "cuts", "time", "memory", "integral", "first_tree"),
)
STATISTIC = "statistics."
# Titles that the value of a sweep or a generator cannot have for its column.
_OTHER_COLUMNS = """
    experiment group base_model label run_time_limit run_memory_limit older_code baseline
    table_columns report sweep swept record file finished best_tree best_bound proven seconds run
    relaxation_gap judged_gap above_best final_gap integral first_tree density limit seeds stopped x
    instance_family
"""
_TAKEN = {*(own.name for own in fields(Record)), *_OTHER_COLUMNS.split()}


@dataclass(frozen=True)
class ReportOptions:
    """The config's `report` block and its `group_by`. Widths are in inches."""

    names: Mapping[str, str] = field(default_factory=dict)
    latex_names: Mapping[str, str] = field(default_factory=dict)
    order: Sequence[str] = ()
    figure_width: float = 3.5
    table_width: float | None = None
    booktabs: bool = False
    captions: Mapping[str, str] = field(default_factory=dict)
    group_by: Sequence[str] = ()

    @classmethod
    def from_text(cls, text: str | None) -> "ReportOptions":
        return cls(**json.loads(text or "{}"))

    @property
    def text(self) -> str:
        return json.dumps(asdict(self))

    def display_names(self, sweeps: Mapping[str, str | None]) -> dict[str, str]:
        """By label, in the chosen order. `sweeps` has each label's, whose name it then shares."""
        rank = {name: place for place, name in enumerate(self.order)}
        places = {own: rank.get(own, rank.get(sweeps[own] or "", len(rank))) for own in sweeps}
        labels: dict[str, str] = {}
        for label in sorted(sweeps, key=places.__getitem__):
            sweep = sweeps[label] or label
            name = self.names.get(label) or self.names.get(sweep, sweep) + label.removeprefix(sweep)
            if labels.setdefault(name, label) != label:
                raise InputError(f"report: two models would be called {name!r}")
        return {label: name for name, label in labels.items()}

    def in_latex(self, shown: str) -> tuple[str, str]:
        """The LaTeX for a model's name, if it has any, and the plain text that follows that."""
        for label in sorted(self.latex_names, key=len, reverse=True):
            name = self.names.get(label, label)
            if shown == name or shown.startswith(f"{name}["):
                return self.latex_names[label], shown.removeprefix(name)
        return "", shown


def value_text(value: Any) -> str:
    """As it would be typed."""
    if isinstance(value, list | tuple):
        return "-".join(map(value_text, value))
    return value if isinstance(value, str) else json.dumps(value, default=str).removesuffix(".0")


def sweep_label(sweep: str, values: Mapping[str, Any]) -> str:
    """Of a SCIP parameter's name, the last part will do if no other has it."""
    short = [key.rpartition("/")[2] for key in values]
    keys = short if len(set(short)) == len(short) else list(values)
    parts = (f"{key}={value_text(value)}" for key, value in zip(keys, values.values(), strict=True))
    return f"{sweep}[{' '.join(parts)}]" if values else sweep


def value_column(kind: str, key: str) -> str:
    """Of a "generator"'s argument or an "option": its name, unless the records have that."""
    return f"{kind}_{key}" if key in _TAKEN else key


def group_column(key: str, columns: Collection[str]) -> str:
    """The one among the values' `columns` that `group_by` means, or the size or the density."""
    for column in (value_column("generator", key), value_column("option", key)):
        if column in columns:
            return column
    if key not in ("size", "density", "precedence_density"):
        values = sorted(own for own in set(columns) - _TAKEN if not own.startswith("stored_"))
        raise InputError(f"group_by: {unknown('value', key, ['size', 'density', *values])}")
    return "size" if key == "size" else "density"


def chosen_baselines(problems: Mapping[str, str], names: Iterable[str]) -> set[str]:
    """One model for each problem: the one named, or else the first. `problems` is by model."""
    chosen: dict[str, str] = {}
    for name in names:
        if name not in problems:
            raise unknown("baseline", name, problems)
        if (other := chosen.setdefault(problems[name], name)) != name:
            raise InputError(f"the baselines {other!r} and {name!r} both solve {problems[name]}")
    for name, problem in problems.items():
        chosen.setdefault(problem, name)
    return set(chosen.values())


def columns_text(names: Sequence[str] | None) -> str | None:
    figures = [name for name in names or () if re.fullmatch(rf"{re.escape(STATISTIC)}\S+", name)]
    require_known(
        "column",
        (own for own in names or () if own not in figures),
        (*TABLE_COLUMNS, f"{STATISTIC}NAME"),
    )
    return " ".join(names) if names else None
