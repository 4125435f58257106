"""A formulation as an LP or MPS file, with the rows that a solve has separated."""

import math
import re
from collections.abc import Iterable, Sequence
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

from pyscipopt import ExprCons, quicksum

from pcarb.scip.formulation import Formulation
from pcarb.scip.native import SparseRow

COMMENT_MARKS = {"lp": "\\", "mps": "*"}
_PLAIN_NAME = re.compile(r"[A-Za-z]\w{0,200}", re.ASCII)
# To minimise is the default in MPS, and GLPK rejects this later addition to the format.
_MINIMISE = re.compile(r"^OBJSENSE\s+MIN\n", re.MULTILINE)

# Variables by their position, which is the same whenever the model is built.
Terms = tuple[tuple[int, float], ...]
PortableRow = tuple[Terms, float, float]


def portable_rows(formulation: Formulation, rows: Iterable[SparseRow]) -> list[PortableRow]:
    """Each row once."""
    place = {variable.ptr(): k for k, variable in enumerate(_variables(formulation))}

    def terms(row: SparseRow) -> Terms:
        places = (place[address] for address in row.addresses.tolist())
        return tuple(sorted(zip(places, row.coefficients.tolist(), strict=True)))

    return list(dict.fromkeys((terms(row), row.lower, row.upper) for row in rows))


def model_text(
    formulation: Formulation, rows: Sequence[PortableRow], kind: str, remarks: Iterable[str]
) -> str:
    scip, variables = formulation.scip, _variables(formulation)
    for number, (terms, lower, upper) in enumerate(rows, start=1):
        sides = (side if math.isfinite(side) else None for side in (lower, upper))
        row = ExprCons(quicksum(c * variables[place] for place, c in terms), *sides)
        scip.addCons(row, name=f"separated_{number}")
    # A model can go round `variables`, and give SCIP names that no reader takes.
    named = [[item.name for item in items] for items in (variables, scip.getConss())]
    plain = all(
        len(set(names)) == len(names) and all(map(_PLAIN_NAME.fullmatch, names)) for names in named
    )
    with TemporaryDirectory() as folder:
        file = Path(folder, f"model.{kind}")
        scip.writeProblem(str(file), genericnames=not plain, verbose=False)
        text = _MINIMISE.sub("", file.read_text(), count=1)
    if not plain:
        remarks = [*remarks, "The model has names that do not suit a file, so all are numbered."]
    return "".join(f"{COMMENT_MARKS[kind]} {remark}\n" for remark in remarks) + text


def _variables(formulation: Formulation) -> list[Any]:
    """In the order of their making. SCIP's own order goes by their type."""
    return sorted(formulation.scip.getVars(), key=lambda variable: variable.getIndex())
