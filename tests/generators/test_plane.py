import numpy as np
import pytest
from helpers import content, plan, waiting_state

import pcarb


@pytest.mark.parametrize("shape", ["town", "grid"])
@pytest.mark.parametrize(("pattern", "ends"), [("pairs", None), ("classes", 8), ("chain", 13)])
def test_a_network_follows_its_coordinates_and_has_a_tree(shape, pattern, ends):
    for seed in range(5):
        network = pcarb.plane_instance(90, shape=shape, pattern=pattern, precedences=12, seed=seed)
        points = network.coordinates
        length = np.linalg.norm(points[network.tails] - points[network.heads], axis=1)
        assert ((length - 1 < network.costs) & (network.costs < 1.3 * length + 2)).all()
        assert (
            network.costs.tolist() == network.costs_between(network.heads, network.tails).tolist()
        )
        assert len(network.precedences) == 12
        assert ends in (None, len(np.unique(network.precedences)))
        assert waiting_state(network).run.solution


def test_a_seed_fixes_the_network():
    first, again, other = (content(pcarb.plane_instance(50, seed=seed)) for seed in (1, 1, 2))
    assert first == again != other


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        ({"size": 3}, "at least 4"),
        ({"size": 30, "pattern": "chain", "precedences": 29}, "too small for 29"),
        ({"size": 30, "precedences": 500}, "too small for 500"),
        ({"size": 30, "precedences": -1}, "from 0 to"),
        ({"size": 30, "shape": "gird"}, "did you mean 'grid'"),
        ({"size": 30, "pattern": "class"}, "did you mean 'classes'"),
    ],
)
def test_what_cannot_be_made_is_refused(arguments, cause):
    with pytest.raises(pcarb.InputError, match=cause):
        pcarb.plane_instance(**arguments)


@pytest.mark.parametrize("name", ["a.csv", "a.arcs.csv", "a.json"])
def test_the_command_writes_the_coordinates_beside_it_and_a_study_passes_them_over(
    cli, study, name
):
    assert cli("generate", "town", "--size", 40, "--pattern", "chain", "-o", f"nets/{name}")[0] == 0
    expected = pcarb.plane_instance(40, pattern="chain")
    assert content(pcarb.read_instance(f"nets/{name}")) == content(expected)
    table = np.loadtxt("nets/a.vertices.csv", delimiter=",", skiprows=1)
    assert table[:, 1:].tolist() == expected.coordinates.tolist()
    for selector in ("nets", "nets/*"):
        assert {cell.source.name for cell in plan(instances=selector).cells} == {"a"}
