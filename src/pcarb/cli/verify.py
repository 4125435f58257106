"""pcarb verify."""

import math
import sys
from argparse import Namespace
from dataclasses import replace
from itertools import count
from pathlib import Path

from tqdm import tqdm

from pcarb.cli.files import model_settings
from pcarb.formats.writing.instance_file import write_instance
from pcarb.problem.errors import InputError
from pcarb.runner.registry import find_model
from pcarb.runner.settings import Settings
from pcarb.study.config.variants import local_variant
from pcarb.verification.enumeration import enumerated_optimum
from pcarb.verification.glued_instances import glued_instance
from pcarb.verification.small_instances import verification_instance
from pcarb.verification.verify import Fault, diagnosed, find_fault, is_imprecision, runs_of, shrink

# Different failures shrink to different sizes.
_FAILURES_TO_SHRINK = 5
_GLUED_SECONDS = 1.0


def run(args: Namespace) -> int:
    if args.count < 1:
        raise InputError("--count must be at least 1")
    if args.output and len(args.models) > 1:
        raise InputError("--output takes the counterexample of one model only")
    seeds = range(args.seed, args.seed + args.count)
    passed = [_verify(label, seeds, args) for label in args.models]
    return 0 if all(passed) else 1


def _verify(label: str, seeds: range, args: Namespace) -> bool:
    variant, level = local_variant(label), args.relaxation
    model = find_model(variant.model)
    if level:
        model.require_accepts(Settings(relaxation=level))
        model = replace(model, relaxations=(level,))
    options, parameters = model_settings(args)
    settings = Settings(
        seed=variant.seed or 0,
        time_limit=args.time_limit or (_GLUED_SECONDS if args.glued else None),
        threads=args.threads,
        options={**variant.options, **options},
        scip_parameters={**variant.scip_parameters, **parameters},
        plain_scip=bool(variant.plain_scip),
    )
    failures, imprecise, infeasible = list[Fault](), list[Fault](), 0
    declined: list[str] = []
    unfinished: list[str] = []
    for seed in tqdm(seeds, desc=label, leave=False, disable=None):
        if args.glued:
            instance, optimum, tree = glued_instance(seed, model.problem)
        else:
            instance, tree = verification_instance(seed), None
            optimum = enumerated_optimum(instance, model.problem)
        infeasible += optimum == math.inf
        if fault := find_fault(model, instance, optimum, settings, declined, unfinished):
            if is_imprecision(model, fault := diagnosed(model, fault, tree)):
                imprecise.append(fault)
            else:
                failures.append(fault if args.glued else shrink(model, fault))
            if len(failures) == _FAILURES_TO_SHRINK:
                break
    if failures:
        fault = min(
            failures,
            key=lambda own: (
                not own.diagnosis,
                own.instance.costs.max(initial=0) > 1e3,
                own.instance.size,
            ),
        )
        write_instance(fault.instance, path := args.output or _unused_name(model.name))
    runs = len(seeds) * len(runs_of(model, settings))
    if declined:
        print(f"{label}: declined {len(declined)} of {runs} runs, first because {declined[0]}")
    if unfinished:
        print(f"{label}: {len(unfinished)} of {runs} runs reached the time limit")
    if imprecise:
        print(
            f"{label}: imprecise on {len(imprecise)} instances with extreme costs, where no row "
            f"is at fault but SCIP's tolerances give out; first {imprecise[0].text}"
        )
    if len(declined) == runs:
        return False
    if not failures:
        print(
            f"{label}: agrees with enumeration on {len(seeds) - len(imprecise)} instances "
            f"({infeasible} infeasible), at {', '.join(model.relaxations)}",
            flush=True,
        )
        return True
    assert fault
    print(f"{label}: WRONG on {fault.instance.size} vertices, saved as {path}: {fault.text}")
    for line in fault.diagnosis.lines(fault.instance) if fault.diagnosis else ():
        print(f"  {line}")
    sys.stdout.flush()
    return False


def _unused_name(model: str) -> Path:
    names = (Path(f"{model}-counterexample{f'-{n}' if n > 1 else ''}.json") for n in count(1))
    return next(name for name in names if not name.exists())
