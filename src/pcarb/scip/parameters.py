"""SCIP's parameters: those that a true answer needs, those that the engine prefers, and others'."""

import re
from collections.abc import Mapping
from functools import cache
from typing import Any

from pyscipopt import SCIP_PARAMSETTING, Model

from pcarb.problem.errors import InputError
from pcarb.problem.solution import PCMCA_WT
from pcarb.run import Run
from pcarb.scip.core_arcs import needs_pricing
from pcarb.scip.heuristic import RoundingHeuristic
from pcarb.scip.reporter import DUAL_TOLERANCE

# Beside an LP at each node, each of these takes more time than it saves.
_NO_PROPAGATION = {
    "conflict/enable": False,
    "constraints/linear/propfreq": -1,
    "propagating/pseudoobj/freq": -1,
    "propagating/vbounds/freq": -1,
    "propagating/genvbounds/freq": -1,
}
_TUNED = {
    **_NO_PROPAGATION,
    # Presolving can do little without the deferred rows, and can take the whole limit.
    "presolving/maxrounds": 0,
    "constraints/linear/sepafreq": -1,
    # Rounds that only bring in our rows would use up SCIP's own allowance of rounds.
    "separating/maxstallroundsroot": 100,
    "separating/gomory/maxroundsroot": 40,
    # Little strong branching.
    "branching/relpscost/maxreliable": 1,
    "branching/relpscost/inititer": 20,
    "branching/relpscost/initcand": 20,
    "branching/relpscost/sbiterofs": 1000,
}
# A delayed separator waits until no other finds a row.
_DELAYS = re.compile(r"separating/\w+/delay")
# With any other values, SCIP reasons as if it had all of the model's rows.
_FOR_LAZY_ROWS = {
    "misc/usesymmetry": 0,
    "constraints/components/maxprerounds": 0,
    "constraints/components/propfreq": -1,
}
_REQUIRED = {
    "misc/scaleobj": (False, "SCIP then takes costs near multiples of one number for exact ones"),
    "constraints/countsols/active": (False, "SCIP then counts its solutions and discards them"),
}
_TOLERANCES = (
    "epsilon",
    "sumepsilon",
    "feastol",
    "dualfeastol",
    "lpfeastolfactor",
    "checkfeastolfac",
)
# SCIP's preset for numerics has this.
_LEAST_HUGE_VALUE = 1e10


def configure(scip: Any, run: Run) -> None:
    """Ours and then the user's, before the model's `build` sets its own."""
    if run.relaxation == "lp":
        scip.setPresolve(SCIP_PARAMSETTING.OFF)
        scip.setSeparating(SCIP_PARAMSETTING.OFF)
        scip.setParams({"propagating/maxrounds": 0, "propagating/maxroundsroot": 0})
    if run.relaxation == "lp" or not run.plain_scip:
        scip.setHeuristics(SCIP_PARAMSETTING.OFF)
    if not run.plain_scip:
        scip.setParams(_TUNED)
        # SCIP's own cuts pay only on big-M rows, and each takes a pass over all variables.
        if run.problem != PCMCA_WT or needs_pricing(run.graph):
            scip.setParams(dict.fromkeys(filter(_DELAYS.fullmatch, _defaults()), True))
    scip.setParam(RoundingHeuristic.FREQUENCY, 1 if run.wants_trees else -1)
    # The paper selects nodes by best bound.
    scip.setParam("nodeselection/bfs/stdpriority", 1_000_000)
    scip.setParams(_ours(run))
    _set(scip, run.scip_parameters)


def secure(scip: Any, run: Run) -> None:
    """After `build`: undo what a preset has reset, and refuse what could give a false claim."""
    for name, value in _ours(run).items():
        if name not in run.scip_parameters and scip.getParam(name) == _defaults()[name]:
            scip.setParam(name, value)
    if not run.plain_scip and skips_lps(scip):
        for name, off in _NO_PROPAGATION.items():
            if name not in run.scip_parameters and scip.getParam(name) == off:
                scip.resetParam(name)
    _require_safe(scip, _ours(run))


def skips_lps(scip: Any) -> bool:
    return bool(scip.getParam("lp/solvefreq") != 1 or scip.getParam("lp/solvedepth") >= 0)


def delays_cuts(scip: Any) -> bool:
    return bool(scip.getParam("separating/gomory/delay"))


def assumes_all_rows(scip: Any) -> str | None:
    """A parameter whose value is wrong for a model with lazy rows, if there is one."""
    return next((name for name, off in _FOR_LAZY_ROWS.items() if scip.getParam(name) != off), None)


def require_valid(parameters: Mapping[str, Any]) -> None:
    """Refuse a user's parameters before any run begins."""
    scip = Model()
    RoundingHeuristic().include_in(scip)
    scip.setParams({name: value for name, (value, _) in _REQUIRED.items()})
    _set(scip, parameters)
    _require_safe(scip, {})


def _ours(run: Run) -> dict[str, Any]:
    parameters = {
        "lp/threads": 1,
        "randomization/randomseedshift": run.seed,
        "misc/catchctrlc": False,
        "misc/scaleobj": False,
        **_FOR_LAZY_ROWS,
    }
    if run.relaxation == "root":
        parameters["limits/nodes"] = 1
    # A reduced cost that is off by this tolerance shifts the bound by M times as much.
    return parameters | (
        {"numerics/dualfeastol": DUAL_TOLERANCE} if run.problem == PCMCA_WT else {}
    )


def _require_safe(scip: Any, ours: Mapping[str, Any]) -> None:
    for name, (value, cause) in _REQUIRED.items():
        if scip.getParam(name) != value:
            raise InputError(f"the SCIP parameter {name} must stay {value}: {cause}")
    for name in (f"numerics/{tolerance}" for tolerance in _TOLERANCES):
        if scip.getParam(name) > (most := ours.get(name, _defaults()[name])):
            raise InputError(
                f"the SCIP parameter {name} must be at most {most:g}, or its bounds may be false"
            )
    if scip.getParam("numerics/hugeval") < _LEAST_HUGE_VALUE:
        raise InputError(
            f"the SCIP parameter numerics/hugeval must be at least {_LEAST_HUGE_VALUE:g}, or its "
            "bounds may be false"
        )


def _set(scip: Any, parameters: Mapping[str, Any]) -> None:
    for name, value in parameters.items():
        try:
            scip.setParam(name, value)
        except (LookupError, ValueError, TypeError):
            raise InputError(f"SCIP has no parameter {name!r} that takes {value!r}") from None


@cache
def _defaults() -> dict[str, Any]:
    return dict(Model().getParams())
