"""A plan as a workbook: the tree, the precedences and a summary."""

import json
from collections.abc import Mapping
from typing import Any

from pcarb.formats.solutions.plan import Plan
from pcarb.formats.solutions.tree_table import parse_tree
from pcarb.formats.tables.loading.workbook import parse_workbook
from pcarb.formats.tables.sheet import cell_at
from pcarb.formats.text import errors_naming
from pcarb.formats.writing.workbook import format_workbook
from pcarb.problem.errors import InputError
from pcarb.problem.solution import Solution
from pcarb.problem.what_if import in_words

_FOR_PCARB = "for pcarb check"
_LONGEST_CELL = 32_000


def format_plan_workbook(plan: Plan, fields: Mapping[str, Any]) -> bytes:
    """`fields` are what a solution file has beside the tree."""
    read_report, text = plan.instance.read_report, json.dumps(fields)
    facts = plan.summary() | {"what if": in_words(plan.claims.what_if)}
    facts |= {
        f"read: {key}": value for key, value in (read_report.facts() if read_report else {}).items()
    }
    summary = [(key, value) for key, value in facts.items() if value not in (None, "")]
    # In brackets, since a cell is read without the spaces at its ends.
    parts = (f"[{text[at : at + _LONGEST_CELL]}]" for at in range(0, len(text), _LONGEST_CELL))
    return format_workbook(
        {
            "tree": _rows(plan.tree()),
            "precedences": _rows(plan.precedences()),
            **({"left out": _rows(plan.left_out())} if plan.instance.origin.left_out else {}),
            "summary": [("subject", "value"), *summary, *((_FOR_PCARB, part) for part in parts)],
        },
        cuts=True,
    )


def parse_plan_workbook(data: bytes) -> tuple[Solution, tuple[str, ...], str]:
    """The tree, its vertices, and the JSON of the other fields."""
    sheets = parse_workbook(data)
    if "tree" not in sheets:
        raise InputError("this workbook is no plan: it has no sheet 'tree'")
    rows = sheets["summary"].rows if "summary" in sheets else []
    text = "".join(str(cell_at(cells, 1))[1:-1] for _, cells in rows if cells[0] == _FOR_PCARB)
    with errors_naming("sheet 'tree'"):
        return *parse_tree(sheets["tree"]), text


def _rows(columns: Mapping[str, list[Any]]) -> list[Any]:
    return [list(columns), *zip(*columns.values(), strict=True)]
