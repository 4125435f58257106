"""Figures of SCIP's public C interface that PySCIPOpt does not pass on."""

from collections.abc import Iterator
from ctypes import POINTER, byref, c_char_p, c_double, c_int, c_longlong, c_void_p
from typing import Any

from pcarb.scip.native import c_function, pointer_of, require_okay

_P = c_void_p
_new_tree = c_function("SCIPcreateDatatree", _P, _P, c_int)
_free_tree = c_function("SCIPfreeDatatree", _P, _P, returns=None)
_collect = c_function("SCIPcollectLPStatistics", _P, _P)
_branch = c_function("SCIPdatatreeGetTree", _P, c_char_p, _P)
_real = c_function("SCIPdatatreeGetReal", _P, c_char_p, _P)
_separators = c_function("SCIPgetSepas", _P, returns=POINTER(_P))
_separator_count = c_function("SCIPgetNSepas", _P)
_name = c_function("SCIPsepaGetName", _P, returns=c_char_p)
_calls = c_function("SCIPsepaGetNCalls", _P, returns=c_longlong)
_cuts = c_function("SCIPsepaGetNCutsApplied", _P, returns=c_longlong)
_seconds = c_function("SCIPsepaGetTime", _P, returns=c_double)
_parent = c_function("SCIPsepaGetParentsepa", _P, returns=_P)
_rows = c_function("SCIPgetLPRows", _P, returns=POINTER(_P))
_row_count = c_function("SCIPgetNLPRows", _P)
_feasibility = c_function("SCIPgetRowSolFeasibility", _P, _P, _P, returns=c_double)
_dual = c_function("SCIProwGetDualsol", _P, returns=c_double)
_origin = c_function("SCIProwGetOriginSepa", _P, returns=_P)
_row_name = c_function("SCIProwGetName", _P, returns=c_char_p)
_new_solution = c_function("SCIPcreateLPSol", _P, _P, _P)
_unlink = c_function("SCIPunlinkSol", _P, _P)
_free_solution = c_function("SCIPfreeSol", _P, _P)

_KINDS_OF_LP = (b"primal_lp", b"dual_lp", b"barrier_lp", b"resolve_lp", b"strongbranch_lp")
OBSERVER = "pcarb_root_rounds"


def lp_seconds(scip: Any) -> float:
    own, tree, branch, seconds, total = pointer_of(scip), _P(), _P(), c_double(), 0.0
    require_okay(_new_tree(own, byref(tree), -1))
    require_okay(_collect(own, tree))
    for kind in _KINDS_OF_LP:
        require_okay(_branch(tree, kind, byref(branch)))
        require_okay(_real(branch, b"time", byref(seconds)))
        total += seconds.value
    _free_tree(own, byref(tree))
    return total


def own_separators(scip: Any) -> list[tuple[str, int, int, float]]:
    """The name, calls, cuts and seconds of those of SCIP that have found a cut or taken time."""
    own = pointer_of(scip)
    return [
        (_label(separator), _calls(separator), _cuts(separator), _seconds(separator))
        for separator in _separators(own)[: _separator_count(own)]
        if (_cuts(separator) or _seconds(separator) > 1e-3)
        and _name(separator).decode() != OBSERVER
        and not _parent(separator)
    ]


class LpCopy:
    """A copy of the LP's present solution. It must be freed before SCIP's search is."""

    def __init__(self, scip: int) -> None:
        self._scip, self.solution = scip, _P()
        require_okay(_new_solution(scip, byref(self.solution), None))
        require_okay(_unlink(scip, self.solution))

    def free(self) -> None:
        require_okay(_free_solution(self._scip, byref(self.solution)))

    def rows_against(self) -> Iterator[tuple[str, float]]:
        """Of the binding rows that have since cut it off: the origin, and dual times violation.

        They stand at the LP's end. The origin is a separator of SCIP's, or else the row's name.
        """
        rows = _rows(self._scip)
        for number in reversed(range(_row_count(self._scip))):
            if dual := _dual(row := rows[number]):
                if (violation := -_feasibility(self._scip, row, self.solution)) < 1e-9:
                    return
                origin = _label(own) if (own := _origin(row)) else _row_name(row).decode()
                yield origin, abs(dual) * violation


def _label(separator: int) -> str:
    """Some file their cuts under others, which they count too."""
    return f"SCIP's {_name(_parent(separator) or separator).decode()}"
