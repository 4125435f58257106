"""Each way of proving bounds, with no other to help it, from nothing but a greedy tree."""

import math
from dataclasses import replace
from functools import cache
from itertools import islice

import pytest
from helpers import run, sharing

import pcarb
from pcarb.methods.waiting import settings
from pcarb.methods.waiting.bounds.forbidding import unit as budgets
from pcarb.methods.waiting.bounds.spans import unit as rounds
from pcarb.methods.waiting.exact import BOUND_UNITS
from pcarb.methods.waiting.unit import Shared
from pcarb.verification.enumeration import enumerated_optimum
from pcarb.verification.small_instances import verification_instance


@pytest.fixture(autouse=True)
def every_instance_suits(monkeypatch):
    monkeypatch.setattr(rounds, "SPANS", replace(settings.SPANS, most_width_share=1, patience=5))
    monkeypatch.setattr(budgets, "FORBIDDING", replace(settings.FORBIDDING, least_width_share=-1))


@cache
def waiting_cases():
    """Instances with their optimum, on which waiting costs something."""
    cases = []
    for seed in range(500):
        shared = sharing(verification_instance(seed)) if has_tree(seed) else None
        if shared and shared.run.solution:
            instance = shared.run.instance
            plain, timed = (enumerated_optimum(instance, p) for p in ("pcmca", "pcmca-wt"))
            cases += [(verification_instance(seed), plain, timed)] * (plain < timed * 0.9999)
    return cases


def has_tree(seed):
    return enumerated_optimum(verification_instance(seed), "pcmca") < math.inf


def alone(unit, instance, monkeypatch, steps):
    if unit == "cores":
        monkeypatch.setattr(Shared, "is_tiny", False)
    shared = sharing(instance)
    for _ in islice(BOUND_UNITS[unit](shared), steps):
        if shared.run.closed:
            break
    return shared.run


@pytest.mark.parametrize(
    ("unit", "least_beyond_pcmca", "least_tight"),
    [("forbidding", 100, 100), ("spans", 80, 40), ("cores", 25, 25), ("sweep", 25, 25)],
)
def test_a_unit_never_passes_the_optimum_and_often_reaches_it(
    unit, least_beyond_pcmca, least_tight, monkeypatch
):
    beyond = tight = 0
    for instance, plain, timed in waiting_cases():
        state = alone(unit, instance, monkeypatch, 400 if unit == "cores" else 40)
        assert state.bound <= timed * (1 if state.whole_costs else 1 + 1e-7), instance.name
        beyond, tight = beyond + (state.bound > plain), tight + (state.bound >= timed * (1 - 1e-7))
    assert (beyond >= least_beyond_pcmca, tight >= least_tight) == (True, True), (beyond, tight)


@pytest.mark.parametrize("unit", ["forbidding", "spans", "cores", "sweep"])
def test_beyond_enumeration_a_unit_agrees_with_the_lp(unit, monkeypatch):
    """With enough vertices for windows, long chains and deep stacks."""
    reached = 0
    for seed in range(12):
        instance = pcarb.random_instance(
            13,
            arc_density=[0.5, 1][seed % 2],
            precedence_density=[0.4, 0.6, 0.75][seed % 3],
            cost_range=(0, 25),
            transitive=seed % 4 > 0,
            seed=seed,
        )
        others = {"without": "forbidding spans cores sweep"}
        optimum = run("cycle", instance, options=others).objective
        state = alone(unit, instance, monkeypatch, 600 if unit == "cores" else 60)
        assert state.bound <= optimum, seed
        reached += state.bound == optimum
    assert reached >= 8
