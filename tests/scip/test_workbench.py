"""Statistics, a model's own figures, the LP's point, and our cuts in a user's model."""

import csv
import json
from pathlib import Path

import numpy as np
import polars as pl
import pytest
from helpers import EXAMPLE, public, public_file, run
from made_up_runs import rows_of, runs

import pcarb
from pcarb.reports.own_statistics import with_statistics
from pcarb.reports.tables.by_instance import instance_tables
from pcarb.reports.tables.separators import separator_tables
from pcarb.reports.tables.summary import summary_tables
from pcarb.verification.glued_instances import glued_instance

VALLEY, DENSE = pcarb.read_instance(EXAMPLE), pcarb.read_instance("dense-11")
DA = """
from pcarb.modelling import quicksum
def build(model):
    x = model.arc_variables()
    model.add_set_cuts()
    w = model.wait_variables(d := model.time_variables())
    model.minimise(model.arc_cost() + quicksum(w.values()))
"""


@pytest.mark.parametrize("model", ["set", "path", "mcf", "da", "da_cuts"])
@pytest.mark.parametrize("level", ["lp", "root"])
def test_the_separators_account_for_the_cuts_and_for_the_rise_of_the_bound(model, level):
    instance = pcarb.random_instance(12 if model == "mcf" else 18, precedence_density=0.3, seed=2)
    outcome = run(model, instance.changed(costs=instance.costs / 4), relaxation=level)
    figures = outcome.scip_statistics
    own = [row for row in figures["separators"] if not row["name"].startswith(("SCIP", "deferred"))]
    assert sum(row["cuts"] for row in own) == outcome.cuts
    assert all(row["calls"] and 0 < row["seconds"] < outcome.seconds for row in own)
    rise = figures["root_bound"] - figures["first_lp_bound"]
    assert rise > 0 and sum(r["root_gain"] for r in figures["separators"]) == pytest.approx(rise)
    assert figures["root_bound"] <= outcome.bound * (1 + 1e-5)
    assert level != "lp" or figures["root_bound"] == pytest.approx(outcome.bound, 1e-5)
    assert 0 < figures["lp_seconds"] + figures["build_seconds"] < outcome.seconds
    assert (figures["integer_variables"] > 100) == (level == "root")


def test_rows_that_change_nothing_get_no_credit(plug_in):
    idle = (
        "    u = model.variables('u', range(50))\n"
        "    model.add_row_separator(lambda v: [u[k] >= 1 for k in u if v(u[k]) < 1][:1])\n"
    )
    plug_in("mine", DA + idle + "    model.add_cycle_cuts(w)\n", "pcmca-wt")
    rows = pcarb.solve(DENSE, model="mine", relaxation="lp").statistics["separators"]
    by_name = {row["name"]: (row["cuts"], row["root_gain"]) for row in rows}
    assert by_name["lambda"] == (50, 0) and by_name["cycle cuts"][1] > 10


def test_verbose_ends_with_the_table_and_scips_own_is_saved(cli):
    flags = "--model da --verbose --scip-statistics s.txt --scip-parameter limits/nodes=1"
    _, output, errors = cli("solve", "dense-11", *flags.split())
    assert "nodelimit" in output and "SCIP Status" in Path("s.txt").read_text()
    assert "set cuts" in errors.rpartition("pcarb: separator ")[2]
    assert "no statistics" in cli("solve", "dense-11", "--scip-statistics", "s.txt")[2]


def test_a_models_own_figures_reach_the_record_even_at_a_limit(cli, plug_in):
    figures = (
        "    import numpy as np\n    figures = model.run.statistics\n"
        "    figures.update(size=np.int64(len(x)), note='é' * 500, odd=float('nan'), set={1})\n"
        "    model.after_solve(lambda: figures.update(end=model.scip.getStatus()))\n"
    )
    plug_in("mine", DA + figures, "pcmca-wt")
    output = cli("solve", "dense-11", "--model=mine", "--json", "--scip-parameter=limits/nodes=1")[
        1
    ]
    own = json.loads(json.loads(output)["statistics"])
    assert own.pop("size") > 50
    assert own == {"note": "é" * 200, "odd": None, "set": "{1}", "end": "nodelimit"}
    plug_in("method", "def solve(run):\n    run.statistics['tries'] = 3\n")
    assert pcarb.solve(VALLEY, model="method").statistics == {"tries": 3}


def test_a_run_that_is_killed_keeps_its_figures(plug_in):
    stuck = (
        "    model.run.statistics['a'] = 1\n    model.add_row_separator(lambda v: time.sleep(99))\n"
    )
    plug_in("mine", DA + stuck, "pcmca-wt")
    result = pcarb.solve(DENSE, model="mine", time_limit=0.5)
    assert result.status == "time_limit" and result.statistics["a"] == 1 < result.statistics["rows"]


def test_the_config_asks_figures_into_the_tables():
    def of_scip(gain):
        row = {"name": "mine", "calls": 4, "cuts": 2, "seconds": 0.5, "root_gain": gain}
        return json.dumps({"rows": 7, "first_lp_bound": 2, "separators": [row]})

    frame = runs(
        ("a", "m", {"statistics": '{"rounds": 3, "how": "=x"}', "scip_statistics": of_scip(2)}),
        ("b", "m", {"statistics": '{"rounds": 6}', "scip_statistics": of_scip(4)}),
    )
    asked = "gap statistics.rounds statistics.how statistics.rows"
    frame = with_statistics(frame.with_columns(table_columns=pl.lit(asked)))
    first, second = rows_of(*instance_tables(frame))[:2]
    assert [first[f"m ip {name}"] for name in ("rounds", "how", "rows")] == ["3", "'=x", "7"]
    assert (
        float(second["m ip rounds"]) == 6
        and rows_of(*summary_tables(frame))[0]["Mean rounds"] == "4.5"
    )
    (row,) = rows_of(*separator_tables(frame))
    assert [float(row[title]) for title in ("Cuts", "Gap closed (%)")] == [2, 37.5]
    with pytest.warns(pcarb.InputWarning, match="no run has the figure statistics.typo"):
        with_statistics(frame.with_columns(table_columns=pl.lit("statistics.typo")))


@pytest.mark.parametrize("level", ["lp", "root"])
@pytest.mark.parametrize("model", ["da", "mcf", "da_cuts", "set", "ascent", "cycle"])
def test_the_point_is_the_lps_in_the_users_names_and_units(no_forks, model, level):
    if (model, level) == ("cycle", "lp"):
        model = "path"
    instance = DENSE.changed(names=[f"v{k}" for k in range(11)], costs=DENSE.costs / 100)
    result, index = pcarb.solve(instance, model=model, relaxation=level), instance.names.index
    x, waits = result.point["x"], sum(result.point.get("w", {}).values())
    assert np.bincount([index(j) for _, j in x], list(x.values()), 11).sum() == pytest.approx(10)
    value = waits + sum(share * instance.cost(index(i), index(j)) for (i, j), share in x.items())
    assert value == pytest.approx(result.bound, abs=1e-5 if level == "lp" else 0.1)
    assert all(name in instance.names for own in result.point.values() for k in own for name in k)


def test_the_point_is_saved_and_drawn_and_root_still_saves_its_tree(cli):
    lp = "solve", EXAMPLE, "--model", "da", "--relaxation", "lp"
    assert cli(*lp, "-o", "a.csv", "-o", "a.png")[0] == 0 and Path("a.png").exists()
    rows = list(csv.reader(Path("a.csv").read_text().splitlines()))
    assert rows[0] == ["variable", "index_1", "index_2", "value"]
    assert ["x", "Depot", "Mill", "1.0"] in rows and ["d", "Mill", "", "4.0"] in rows
    cli(*lp[:-1], "root", "-o", "tree.csv", "-o", "point.csv")
    assert cli("check", EXAMPLE, "tree.csv")[0] == 0
    assert Path("point.csv").read_text().startswith("variable,")
    result = pcarb.solve(VALLEY, model="da", relaxation="lp")
    shares = {f"{share:.2g}" for share in result.point["x"].values() if share < 0.999}
    assert shares and shares <= {text.get_text() for text in result.draw().axes[0].texts}
    with pytest.raises(pcarb.InputError, match="no LP point"):
        pcarb.solve(VALLEY).draw(view="point")


@pytest.mark.slow
def test_our_cuts_are_valid_beyond_enumeration_and_raise_the_bound(plug_in):
    spans = "    model.add_cycle_cuts({j: 1 * w[j] + 0 for j in model.non_root})\n"
    plug_in("mine", DA + spans, "pcmca-wt")
    gains = 0
    for seed in range(12):
        instance, optimum, _ = glued_instance(seed, "pcmca-wt")
        plain, *ours = (run(m, instance, relaxation="lp").bound for m in ("da", "mine", "da_cuts"))
        assert plain * (1 - 1e-5) <= min(ours) and max(ours) <= optimum * (1 + 1e-9)
        gains += min(ours) > 1.001 * plain
    assert gains > 3


def test_a_claim_that_a_shipped_tree_refutes_is_an_error(cli, plug_in):
    greedy = "from pcarb.methods.waiting.trees.greedy import tree_in_order\ndef solve(run):\n"
    plug_in(
        "bold",
        greedy + "    run.prove(run.offer(tree_in_order(run.graph, run.graph.cost, False)[0]))\n",
    )
    code, _, errors = cli("solve", public_file("ft53.2"), "--convention=benchmark", "--model=bold")
    assert code == 1 and "CONTRADICTION: 'bold' proves the bound" in errors
    instance = public("ft53.2")
    best = pcarb.solve(instance)
    link = next(iter(best.parent.items()))
    assert pcarb.solve(instance, forbid=[link]).objective >= best.objective
    assert pcarb.solve(instance.changed(costs=2 * instance.costs)).objective == 2 * best.objective
