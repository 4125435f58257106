"""Follow a solve with a second run, which proves what it can of the bound and writes the proof."""

import json
import math
from contextlib import suppress
from dataclasses import replace
from decimal import Decimal
from pathlib import Path

from pcarb.certificates.checking import check_certificate
from pcarb.certificates.writing import write_certificate
from pcarb.formats.text import PathLike
from pcarb.problem.errors import CheckError
from pcarb.problem.instance import Instance
from pcarb.records.record import MOST_TRACE_POINTS, Record, TracePoint
from pcarb.runner.recording import solve_to_record
from pcarb.runner.registry import Model
from pcarb.runner.settings import Settings

# A tree's cost is a sum of doubles.
_ROUNDING = 1e-12
_PLAIN_STEPS = ("bound", "leaf")


def prover_for(problem: str) -> Model:
    from pcarb.methods.proving import prover  # most solves never need it

    options = {"file": None, "names": ()}
    return Model(
        "the prover", Path(prover.__file__), "", problem, ("ip",), options, None, prover.prove
    )


def certified(
    instance: Instance,
    record: Record,
    path: PathLike,
    seconds: float | None,
) -> tuple[Record, Record | None]:
    """The record with what the certificate claims, and that of the proof's run if there was one."""
    proof = None
    if record.status != "interrupted":
        settings = Settings(
            time_limit=seconds,
            memory_limit=record.memory_limit,
            seed=record.seed,
            options={"file": str(path), "names": instance.names},
            start=record.parent,
        )
        proof = solve_to_record(instance, prover_for(record.problem), settings)
    claim = json.loads((proof and proof.statistics) or "{}").get("claim")
    claim = _plain_proof(instance, record, path) if claim is None else float(claim)
    record = replace(record, certificate_seconds=proof.solve_seconds if proof else 0.0)
    if claim == math.inf:
        return replace(record, certificate="infeasible"), proof
    costs = (own.objective for own in (record, proof) if own and own.objective is not None)
    kind = "optimal" if claim >= min(costs, default=math.inf) * (1 - _ROUNDING) else "bound"
    return replace(record, certificate=kind, certificate_bound=claim), proof


def _plain_proof(instance: Instance, record: Record, path: PathLike) -> float:
    """For a prover that was killed, or never began since some vertex has no arc to enter it by."""
    if record.status == "infeasible":
        write_certificate(path, record.problem, instance.names, None, _PLAIN_STEPS)
        with suppress(CheckError):
            return check_certificate(instance, path).bound
    write_certificate(path, record.problem, instance.names, Decimal(0), _PLAIN_STEPS)
    return 0.0


def with_progress_of(record: Record, proof: Record | None) -> Record:
    """With the better tree and bound that the proof's run has found, as of one solve."""
    if proof is None or record.status in ("optimal", "infeasible"):
        return record
    best = min(record, proof, key=lambda own: math.inf if own.objective is None else own.objective)
    bound = max((own.bound for own in (record, proof) if own.bound is not None), default=None)
    cost, seconds = best.objective, record.solve_seconds + proof.solve_seconds
    is_settled = proof.status in ("optimal", "infeasible", "interrupted")
    bound = (
        None
        if proof.status == "infeasible"
        else bound
        if cost is None or bound is None
        else min(bound, cost)
    )
    return replace(
        record,
        status=proof.status if is_settled else record.status,
        message=proof.message if is_settled else record.message,
        objective=cost,
        parent=best.parent,
        entry_time=best.entry_time,
        bound=bound,
        gap=None if cost is None or bound is None else (cost - bound) / (cost or 1),
        solve_seconds=seconds,
        trace=(*(record.trace or ()), TracePoint(seconds=seconds, objective=cost, bound=bound))[
            -MOST_TRACE_POINTS:
        ],
    )
