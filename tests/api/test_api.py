import subprocess
import sys
from dataclasses import replace

import networkx as nx
import pytest
from helpers import network
from matplotlib import rc_context
from matplotlib.figure import Figure

import pcarb

LATE_PARENT = network("r>a:1 a>b:1 a>c:1 r>s:5", "s<b s<c")


def test_a_result_speaks_in_the_users_names():
    result = pcarb.solve(LATE_PARENT, "pcmca-wt")
    assert (result.status, result.objective, result.bound, result.gap) == ("optimal", 11, 11, 0)
    assert result.parent == {"a": "r", "b": "a", "c": "a", "s": "r"}
    assert result.entry_time == {"r": 0, "a": 4, "b": 5, "c": 5, "s": 5}
    assert result.waiting_time == {"r": 0, "a": 3, "b": 0, "c": 0, "s": 0}
    assert result.to_frame().row(1) == ("a", "r", 1, 4, 3)
    tree = result.to_networkx()
    assert nx.is_arborescence(tree)
    assert (tree.nodes["a"]["waiting_time"], tree.size("weight")) == (3, 8)


def test_an_infeasible_result_says_why_and_has_no_tree():
    result = pcarb.solve(network("r>t:1 t>m:1 m>s:1", "s<t"))
    assert (result.status, result.objective, result.bound, result.parent) == (
        "infeasible",
        *[None] * 3,
    )
    assert "'s'" in result.record.message
    with pytest.raises(pcarb.InputError, match="no tree"):
        result.to_frame()


def test_the_root_alone_costs_nothing():
    assert pcarb.solve(pcarb.Instance.from_arcs([], "r"), "pcmca-wt").objective == 0


def test_a_sparse_network_of_ten_thousand_vertices_is_solved():
    arcs = [(j // k, j, 1 + j % k) for j in range(1, 10_000) for k in (2, 3)]
    instance = pcarb.Instance.from_arcs({arc[:2]: arc for arc in arcs}.values(), 0, [(9, 4)])
    assert pcarb.solve(instance).status == "optimal"


@pytest.mark.parametrize(
    "code", ["import pcarb", "from pcarb.cli.main import main", "import pcarb.cli.check"]
)
def test_the_light_imports_load_no_solver_and_no_plotting(code):
    probe = f"{code}; import sys; print(*sys.modules)"
    loaded = subprocess.check_output([sys.executable, "-c", probe], text=True).split()
    assert not {"pyscipopt", "numba", "matplotlib", "polars"} & set(loaded)


def test_progress_goes_to_standard_error(plug_in, capsys):
    plug_in("slow", "def solve(run):\n    run.offer([-1, 0])\n    time.sleep(1.6)")
    pcarb.solve(network("r>a:1"), model="slow", progress=True)
    out, err = capsys.readouterr()
    assert (out, "tree 1" in err) == ("", True)


def test_a_drawing_has_names_as_typed_and_says_who_waits(tmp_path):
    instance = replace(LATE_PARENT, names=("r", r"$\frac{$", "b", "c", "$5 & $6"), name="$x^$")
    with rc_context({"svg.fonttype": "none"}):
        pcarb.solve(instance, "pcmca-wt").draw().savefig(tmp_path / "x.svg")
    drawn = (tmp_path / "x.svg").read_text()
    assert r"$\frac{$" in drawn
    assert "waits 3: b follows $5 &amp; $6" in drawn


def test_a_drawing_goes_into_the_given_axes():
    figure = Figure()
    ax = figure.subplots()
    assert pcarb.solve(LATE_PARENT).draw(ax) is figure
    assert set("rabcs") <= {text.get_text() for text in ax.texts}
