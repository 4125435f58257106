"""pcarb solve."""

import json
import sys
from argparse import Namespace
from collections.abc import Mapping, Sequence
from dataclasses import asdict, replace
from pathlib import Path

from pcarb.api.result import Result, plan_of
from pcarb.cli.files import instance_from, keeping_if_unwritten, model_settings, require_writable
from pcarb.cli.main import interrupted
from pcarb.cli.pictures import is_picture, save_figure, save_picture
from pcarb.formats.solutions.plan import Plan
from pcarb.formats.solutions.point_table import asks_for_point
from pcarb.formats.solutions.solution_file import solution_format, write_plan
from pcarb.formats.text import printable
from pcarb.problem.errors import InputError, SolverError
from pcarb.problem.instance import Instance
from pcarb.problem.pieces import unreached_in_words
from pcarb.problem.solution import Solution
from pcarb.problem.what_if import in_words
from pcarb.records.record import Record
from pcarb.runner import interrupts

_LISTED_VERTICES = 40


def run(args: Namespace) -> int:
    instance = instance_from(args)
    for output in args.output:
        require_writable(output, args)
        if not is_picture(output):
            solution_format(instance, output)
    for file in filter(None, (args.scip_statistics, args.certificate)):
        require_writable(file, args)
        if file.resolve() in map(Path.resolve, args.output):
            raise InputError(f"{file} is also named as an output")
    try:
        result = solve_as_asked(instance, args)
    except SolverError as error:
        if tree := error.solution:
            _hand_over(_failure(instance, tree, args.json), Plan(instance, tree), args.output)
        raise
    text = json.dumps(asdict(result.record)) if args.json else _summary(result)
    points = [own for own in args.output if result.point and asks_for_point(own, args.relaxation)]
    for output in points:
        save_figure(result.draw(view="point"), output) if is_picture(output) else result.save(
            output
        )
    trees = [own for own in args.output if own not in points]
    _hand_over(text, plan_of(result) if result.solution else None, trees)
    return interrupted() if result.status == "interrupted" else 0


def _hand_over(text: str, plan: Plan | None, outputs: Sequence[Path]) -> None:
    """The files come first, since a reader of the text can keep it waiting for ever."""
    try:
        if outputs and plan:
            with keeping_if_unwritten(plan):
                for output in sorted(outputs, key=is_picture):
                    (save_picture if is_picture(output) else write_plan)(plan, output)
            interrupts.release()
        for output in () if plan else outputs:
            print(f"pcarb: there is no tree to save, so {output} is not written", file=sys.stderr)
    finally:
        print(text)


def _failure(instance: Instance, tree: Solution, as_json: bool) -> str:
    """All that is left of a model that failed."""
    if as_json:
        return json.dumps({"instance": instance.name, "status": "failed", **asdict(tree)})
    facts = {"status": "failed, after finding this tree", "objective": f"{tree.objective:.12g}"}
    return _listing(facts, instance, tree)


def solve_as_asked(instance: Instance, args: Namespace) -> Result:
    # Slow to load, so only once the file has proved readable.
    from pcarb.api.solve import solve
    from pcarb.study.config.variants import local_variant

    settings = {"time_limit": args.time_limit, "memory_limit": args.memory_limit}
    settings |= {"relaxation": args.relaxation, "seed": args.seed or 0}
    settings |= {"start": args.start, "verbose": args.verbose, "gap": args.gap}
    settings |= {"threads": args.threads, "force": args.force, "forbid": args.forbid}
    settings |= {name: getattr(args, name, None) for name in ("scip_statistics", "certificate")}
    settings |= {"plain_scip": args.plain_scip}
    options, parameters = model_settings(args)
    if args.model is None:
        return solve(
            instance, args.problem, options=options, scip_parameters=parameters, **settings
        )
    variant = local_variant(args.model)
    settings |= variant.settings(
        options, parameters, args.seed, args.start, args.plain_scip or None
    )
    result = solve(instance, args.problem, model=variant.model, **settings)
    return replace(result, record=replace(result.record, model=args.model))


def _summary(result: Result) -> str:
    record = result.record
    facts = {
        "instance": f"{printable(record.instance)} ({record.size} vertices, {record.arcs} arcs, "
        f"{result.instance.successors.count} precedences)",
        "read": str(result.instance.read_report).replace("\n", "\n" + " " * 11),
        "what if": in_words(record.what_if),
        "problem": f"{record.problem}, by {record.model} at level {record.relaxation}",
        "status": record.status + (f": {record.message}" if record.message else ""),
        "next": "pcarb explain names the precedences that conflict"
        if record.status == "infeasible" and _may_conflict(result.instance)
        else None,
        "objective": None if record.objective is None else f"{record.objective:.12g}",
        "bound": None if record.bound is None else f"{record.bound:.12g}",
        "gap": f"{record.gap:.2%}" if record.gap else None,
        "certified": _certified(record),
        "effort": f"{record.solve_seconds:.2f} s, {record.nodes} nodes, {record.cuts} cuts"
        + (f", {record.threads} threads" if record.threads != 1 else ""),
        "figures": ", ".join(
            f"{printable(k)} {printable(v)}"
            for k, v in json.loads(record.statistics or "{}").items()
        ),
    }
    return _listing(facts, result.instance, result.solution)


def _certified(record: Record) -> str | None:
    if record.certificate is None:
        return None
    claims = {"optimal": "the optimum", "infeasible": "that there is no tree"}
    lower = "lower " * ((record.certificate_bound or 0) < (record.bound or 0) * (1 - 1e-12))
    claim = claims.get(record.certificate, f"the {lower}bound {record.certificate_bound or 0:.12g}")
    return f"{claim}, in {record.certificate_seconds:.2f} s; pcarb check --certificate verifies it"


def _may_conflict(instance: Instance) -> bool:
    return bool(instance.successors.count) and not unreached_in_words(instance)


def _listing(facts: Mapping[str, str | None], instance: Instance, tree: Solution | None) -> str:
    lines = [f"{name:<10} {value}" for name, value in facts.items() if value]
    if tree and instance.size <= _LISTED_VERTICES:
        lines += ["", *_tree_table(instance, tree)]
    return "\n".join(lines)


def _tree_table(instance: Instance, tree: Solution) -> list[str]:
    names = list(map(printable, instance.names))
    columns = [["vertex", *names], ["parent", *(names[i] if i >= 0 else "" for i in tree.parent)]]
    if not instance.is_spanning:
        sources = (names[root] if root >= 0 else "(not used)" for root in tree.sources(instance))
        columns.append(["source", *sources])
    numbers = {"cost": tree.arc_costs(instance)}
    if tree.entry_time:
        numbers |= {"wait": tree.waits(instance), "entered": list(tree.entry_time)}
    columns += [[title, *(f"{v:.10g}" for v in values)] for title, values in numbers.items()]
    padded = [[cell.ljust(max(map(len, column))) for cell in column] for column in columns]
    return ["  ".join(row).rstrip() for row in zip(*padded, strict=True)]
