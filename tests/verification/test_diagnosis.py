"""`verify` says where a model is wrong, and tells that from imprecision."""

import re
import shutil

import pytest
from helpers import CASES

import pcarb
from pcarb.runner.registry import find_model
from pcarb.verification.deep_instances import deep_instance
from pcarb.verification.enumeration import enumerated_optimum
from pcarb.verification.verify import find_fault

HEAD = """
from pcarb.modelling import Cut, quicksum
def build(model):
    x, c, M, R = model.arc_variables(), model.cost, model.big_m, model.precedences
    model.add_set_cuts()
    d = model.variables("d", model.vertices)
    model.add([d[model.root] == 0])
    model.add(d[j] >= d[i] - M + (M + c[i, j]) * x[i, j] for i, j in model.arcs)
    w = model.wait_variables(d)
    model.add_row_separator(lambda value: (d[t] >= d[s] for s, t in R), name="right")
    model.minimise(model.arc_cost() + quicksum(w.values()))
"""


@pytest.fixture(autouse=True)
def one_failure_is_enough(monkeypatch):
    monkeypatch.setattr("pcarb.cli.verify._FAILURES_TO_SHRINK", 1)


def rows(expression, lazy=True):
    return f"model.add_row_separator(lambda value: ({expression}), lazy={lazy}, name='wrong')"


WRONG = {
    "strict order": rows("d[t] >= d[s] + 1 for s, t in R"),
    "order turned round": rows("d[s] >= d[t] for s, t in R"),
    "no waiting": rows("w[t] <= 0 for s, t in R"),
    "no parent precedes": rows("x[arc] <= 0 for arc in R if arc in x", False),
    "out-degree of one": rows("quicksum(x[i, j] for i, j in x if i == k) <= 1 for k in w", False),
    "cheapest parent": rows("x[model.arcs_into(j)[0]] >= 1 for j in model.non_root"),
    "no detours": rows("d[j] <= c[i, j] for i, j in x if i == model.root"),
    "siblings without the -1": rows(
        "w[t] >= (c[i, s] - c[i, t]) * (x[i, s] + x[i, t]) for s, t in R for i in w "
        "if (i, s) in c and (i, t) in c",
        False,
    ),
    "cuts on arcs": "model.add_separator(lambda point: [Cut([0], upper=0)] * int(point[0] > 1e-4), "
    "name='wrong')",
    "two arcs into a set": rows(
        "quicksum(x[i, j] for i, j in x if i == model.root) >= min(2, len(w) - 1) for _ in [0]"
    ),
    "a crash": rows("x[t, s] <= 1 for s, t in R"),
}


@pytest.mark.parametrize("fault", WRONG)
@pytest.mark.slow
def test_the_faulty_separator_is_named_beside_a_right_one(cli, plug_in, fault):
    plug_in("mine", f"{HEAD}    {WRONG[fault]}\n", "pcmca-wt")
    code, output, _ = cli("verify", "mine", "--count", "14")
    assert code == 1 and "separator 'wrong'" in output and "'right'" not in output, output
    if fault != "a crash":
        assert re.search(r"with:\n +.*[xdw]_\d.* [<>]= .*That tree costs", output, re.DOTALL)


@pytest.mark.parametrize(
    ("line", "place"),
    [
        ("model.add_cycle_cuts({j: 0 * w[j] for j in w})", "separator 'cycle cuts'"),
        ("model.add(w[j] <= 0 for j in w)", "rows of build()"),
        ("model.minimise(2 * model.arc_cost() + quicksum(w.values()))", "The objective"),
    ],
)
@pytest.mark.slow
def test_a_fault_elsewhere_is_placed_too(cli, plug_in, line, place):
    right = "    model.add(d[t] >= d[s] for s, t in R)\n"
    plug_in("mine", f"{HEAD}{right}    {line}\n", "pcmca-wt")
    assert place in cli("verify", "mine", "--count", "40")[1]


@pytest.mark.parametrize(
    ("line", "code", "said"),
    [
        ("compact --count 30", 0, "imprecise on .*agrees with enumeration"),
        ("compact --count 10 --option m_factor=0.3", 1, r"WRONG.*rows of build\(\)"),
        ("small_m --count 60", 1, r"WRONG.*rows of build\(\).*That tree costs"),
        ("bad_cut --count 60", 1, "separator 'only_the_child_waits'.*w_.*That tree costs"),
        ("compact --count 1 --scip-parameter limits/nowhere=1", 2, "no parameter"),
    ],
)
@pytest.mark.slow
def test_the_samples_get_their_verdicts(cli, line, code, said):
    shutil.copytree(CASES / "models", "models")
    found, *texts = cli("verify", *line.split())
    assert found == code and re.search(said, "".join(texts), re.DOTALL), texts


@pytest.mark.slow
def test_a_row_that_is_wrong_only_at_large_costs_is_no_imprecision(cli, plug_in):
    plug_in("mine", HEAD + "    " + rows("d[j] <= 1000 for j in d") + "\n", "pcmca-wt")
    assert "separator 'wrong'" in cli("verify", "mine", "--count", "30")[1]


def test_deep_instances_are_deep_and_some_wait(no_forks):
    instances = list(map(deep_instance, range(24)))
    optima = [[enumerated_optimum(own, p) for p in ("pcmca", "pcmca-wt")] for own in instances]
    assert sum(plain < timed < float("inf") for plain, timed in optima) > 5
    assert (
        max(
            max(pcarb.solve(own, "pcmca-wt").entry_time.values()) / own.costs.max()
            for own in instances[:8]
        )
        > 10
    )


def test_a_models_errors_are_passed_on_but_not_soplexs_notice(capfd, plug_in):
    said = b"first\nCannot set optimality tolerance to small value 1e-12\nlast\n"
    plug_in("noisy", f"def solve(run):\n    os.write(2, {said!r})\n")
    find_fault(find_model("noisy"), deep_instance(0), float("inf"))
    assert capfd.readouterr().err == "first\nlast\n"
