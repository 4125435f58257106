"""Separators that read any variables and yield any linear row."""

import pytest
from helpers import CASES, THOROUGH, network, run

import pcarb
from pcarb.verification.enumeration import enumerated_optimum

DEMO = CASES.parent.parent / "instances/demo"
WAITS = network("r>a:1 a>b:1 a>c:1 r>s:5", "s<b s<c")
STRENGTHENED = """
from pcarb.modelling import quicksum
OPTIONS = {"form": "cuts"}
def build(model):
    x = model.arc_variables()
    model.add_set_cuts()
    span = model.variables("span", model.non_root)
    d, c = model.time_variables(), model.cost
    model.add(span[j] >= d[j] - d[i] - model.big_m * (1 - x[i, j]) for i, j in model.arcs)
    rows = [span[j] >= quicksum(c[a] * x[a] for a in model.arcs_into(j)) for j in model.non_root]
    if model.options["form"] == "cuts":
        model.add_row_separator(lambda value: rows, lazy=False)
    elif model.options["form"] == "rows":
        model.add(rows)
    model.minimise(quicksum(span.values()))
"""


@pytest.fixture
def lazy_times(plug_in):
    plug_in("lazy_times", (CASES / "models/lazy_times.py").read_text())


@pytest.mark.slow
def test_a_model_whose_times_are_all_lazy_agrees_with_enumeration(cli, lazy_times):
    assert run("lazy_times", WAITS).objective == 11
    assert cli("verify", "lazy_times", "--count", 20 * THOROUGH)[0] == 0


def test_lazy_rows_give_the_lp_value_of_the_same_rows_written_out(lazy_times):
    instance = pcarb.read_instance(DEMO / "dense-11.sop")
    lazy, written = (run(model, instance, relaxation="lp") for model in ("lazy_times", "da"))
    assert lazy.bound == pytest.approx(written.bound)
    assert lazy.cuts > written.cuts


def test_cuts_strengthen_the_lp_and_keep_the_optimum(plug_in):
    plug_in("mine", STRENGTHENED, "pcmca-wt")
    instance = pcarb.read_instance(DEMO / "dense-8.sop")
    lp = {
        form: run("mine", instance, relaxation="lp", options={"form": form}).bound
        for form in ("none", "cuts", "rows")
    }
    assert lp["none"] + 1 < lp["cuts"] == pytest.approx(lp["rows"])
    whole = run("mine", instance)
    assert (whole.status, whole.objective) == ("optimal", enumerated_optimum(instance, "pcmca-wt"))


@pytest.mark.parametrize("row", ["True", "x[0, 1] * x[0, 1] >= 2"])
def test_what_is_no_linear_row_is_an_error_that_says_so(plug_in, row):
    body = f"    x = model.arc_variables()\n    model.add_row_separator(lambda value: [{row}])\n"
    plug_in("mine", f"def build(model):\n{body}    model.minimise(model.arc_cost())\n")
    with pytest.raises(pcarb.SolverError, match="yields linear constraints"):
        pcarb.solve(WAITS, model="mine", relaxation="lp")
