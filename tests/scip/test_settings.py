"""No setting of SCIP gives a false claim, and a model's or a user's wins over the engine's."""

from itertools import count

import pytest
from helpers import THOROUGH, run

import pcarb
from pcarb.verification.enumeration import enumerated_optimum
from pcarb.verification.small_instances import small_instance

SEVEN = pcarb.random_instance(7, precedence_density=0.3, seed=0)
HARD = pcarb.random_instance(14, precedence_density=0.3, seed=2)
PROBLEMS = {"set": "pcmca", "path": "pcmca", "da": "pcmca-wt", "aac": "pcmca-wt", "mcf": "pcmca-wt"}
EMPHASES = [
    *("DEFAULT", "CPSOLVER", "EASYCIP", "FEASIBILITY", "HARDLP", "OPTIMALITY", "COUNTER"),
    *("PHASEFEAS", "PHASEIMPROVE", "PHASEPROOF", "NUMERICS", "BENCHMARK"),
]
CALLS = [
    "setParam('lp/solvefreq', -1)",
    "setParam('lp/solvefreq', 0)",
    "setParam('lp/solvedepth', 1)",
    "setParams({'separating/maxrounds': 0, 'separating/maxroundsroot': 0})",
    "setParams({'separating/maxcuts': 0, 'separating/maxcutsroot': 0})",
    "disablePropagation()",
    "resetParams()",
    *(
        f"{call}(SCIP_PARAMSETTING.{setting})"
        for call in ("setPresolve", "setSeparating", "setHeuristics")
        for setting in ("OFF", "AGGRESSIVE")
    ),
    *(f"setEmphasis(SCIP_PARAMEMPHASIS.{emphasis})" for emphasis in EMPHASES),
]
each_engine = pytest.mark.parametrize("plain", [False, True])


@pytest.fixture
def with_lines(plug_in):
    """Make the model `mine`: one of the paper's, and then these lines."""

    def write(name, *lines):
        imports = "from pyscipopt import SCIP_PARAMEMPHASIS, SCIP_PARAMSETTING\n"
        body = "".join(f"    {line}\n" for line in (f"{name}.build(model)", *lines))
        text = f"{imports}from pcarb.models import {name}\ndef build(model):\n{body}"
        plug_in("mine", text, PROBLEMS[name])

    return write


@each_engine
def test_without_any_lp_the_optimum_is_still_the_optimum(plain):
    outcome = run("set", SEVEN, scip_parameters={"lp/solvefreq": -1}, plain_scip=plain)
    assert (outcome.status, outcome.objective) == ("optimal", 105)


@pytest.mark.parametrize("call", CALLS)
@pytest.mark.slow
def test_under_each_setting_the_models_agree_with_enumeration(with_lines, call):
    seeds, proved = count(5 * THOROUGH * CALLS.index(call)), []
    for name, problem in PROBLEMS.items():
        # Without an LP, some of these searches are very long.
        with_lines(name, f"model.scip.{call}", "model.scip.setParam('limits/totalnodes', 1500)")
        others = [small_instance(next(seeds)) for _ in range(THOROUGH)]
        for instance in [SEVEN, *others] if name in ("set", "da") else others:
            optimum = enumerated_optimum(instance, problem)
            for plain in (
                (False, True) if instance is SEVEN or THOROUGH > 1 else [len(proved) % 2 > 0]
            ):
                outcome = run("mine", instance, plain_scip=plain, time_limit=2)
                assert outcome.bound <= optimum + 1e-9, (name, plain)
                assert optimum <= outcome.objective + 1e-9, (name, plain)
                proved.append(outcome.closed)
    assert sum(proved) > 0.7 * len(proved)


@pytest.mark.parametrize(
    ("name", "value"),
    [
        ("misc/scaleobj", True),
        ("constraints/countsols/active", True),
        ("numerics/feastol", 1e-3),
        ("numerics/epsilon", 1e-4),
        ("numerics/dualfeastol", 1e-8),
        ("numerics/hugeval", 0.0),
        ("misc/usesymmetry", 7),
        ("constraints/components/propfreq", 1),
    ],
)
def test_a_parameter_that_cannot_be_made_right_is_refused_by_name(name, value):
    with pytest.raises(pcarb.InputError, match=name):
        pcarb.solve(SEVEN, model="da", scip_parameters={name: value})


def test_a_model_that_sets_such_a_parameter_is_refused_too(with_lines):
    with_lines("set", "model.scip.setParam('numerics/feastol', 1e-4)")
    with pytest.raises(pcarb.InputError, match="numerics/feastol"):
        pcarb.solve(SEVEN, model="mine")


def test_a_model_without_lazy_rows_may_use_symmetry():
    outcome = run("mcf", SEVEN, scip_parameters={"misc/usesymmetry": 7})
    assert (outcome.status, outcome.bound) == ("optimal", enumerated_optimum(SEVEN, "pcmca-wt"))


def presolves(capfd, model, **settings):
    pcarb.solve(SEVEN, model=model, relaxation="root", verbose=True, **settings)
    return "presolving (0 rounds" not in capfd.readouterr().err


def test_a_setting_of_the_user_or_the_model_wins_over_the_engines(capfd, with_lines):
    with_lines("da", "model.scip.setPresolve(SCIP_PARAMSETTING.DEFAULT)")
    assert not presolves(capfd, "da")
    assert presolves(capfd, "da", scip_parameters={"presolving/maxrounds": -1})
    assert presolves(capfd, "mine")
    assert presolves(capfd, "da", plain_scip=True)


def test_the_engines_heuristic_is_turned_off_like_any_other(with_lines):
    with_lines("da", "model.scip.setHeuristics(SCIP_PARAMSETTING.OFF)")
    first = run("da", HARD, time_limit=1e-6).objective
    off = {"heuristics/lptrees/freq": -1}
    assert run("da", HARD, relaxation="root").objective < first
    assert pcarb.solve(HARD, model="da", relaxation="root", scip_parameters=off).objective == first
    assert run("mine", HARD, relaxation="root").objective == first
