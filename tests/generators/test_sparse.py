import hashlib
import json
import resource

import pytest
from helpers import command, content

import pcarb
from pcarb.problem.relations import is_transitive


@pytest.mark.parametrize(
    ("arguments", "digest"),
    [
        ({}, "8918708e4b39"),
        ({"arc_density": 0.2, "whole_costs": False, "transitive": False}, "03b42158b06f"),
    ],
)
def test_the_arguments_of_release_1_0_give_its_instances(arguments, digest):
    root, arcs, pairs = content(pcarb.random_instance(40, seed=3, **arguments))
    text = json.dumps([root, sorted(arcs.items()), sorted(pairs)])
    assert hashlib.sha256(text.encode()).hexdigest()[:12] == digest


@pytest.mark.parametrize("size", [1, 2, 3, 30, 3000])
@pytest.mark.parametrize("transitive", [True, False])
@pytest.mark.slow
def test_a_sparse_network_has_what_was_asked_for_and_a_tree(no_forks, size, transitive):
    instance = pcarb.random_instance(
        size, arcs_per_vertex=5, precedences=size // 2, transitive=transitive
    )
    assert pcarb.solve(instance, "pcmca-wt", time_limit=60, gap=0.99).solution
    if size >= 30:
        assert len(instance.costs) == pytest.approx(5 * size, rel=0.15)
        assert len(instance.precedences) == size // 2
        assert is_transitive(instance) == transitive


def test_densities_make_large_networks_too_unless_they_are_too_dense():
    instance = pcarb.random_instance(200_000, arc_density=2.5e-5, precedence_density=1e-9)
    assert (round(len(instance.costs), -4), len(instance.precedences)) == (1_000_000, 20)
    with pytest.raises(pcarb.InputError, match="more than the limit"):
        pcarb.random_instance(200_000)
    with pytest.raises(pcarb.InputError, match="limit of 250,000"):
        pcarb.random_instance(10**9, arcs_per_vertex=1)


@pytest.mark.parametrize("name", ["net.csv", "net.json"])
@pytest.mark.slow
def test_a_large_network_is_written_described_solved_and_checked(cli, name):
    """Past 46,340 vertices, a pair of positions no longer fits into 32 bits."""
    shape = ("--size", 50_000, "--arcs-per-vertex", 1.5, "--precedences", 20)
    assert cli("generate", "random", *shape, "-o", name)[0] == 0
    assert "precedences  20 " in cli("info", name)[1]
    assert cli("solve", name, "--time-limit", 5, "-o", "tree.json")[0] == 0
    assert cli("check", name, "tree.json")[0] == 0
    assert "limit of 20,000" in cli("convert", name, "net.sop")[2]


@pytest.mark.slow
def test_running_out_of_address_space_says_so(tmp_path):
    def limit():
        resource.setrlimit(resource.RLIMIT_AS, (2**30, 2**30))

    arguments = ("generate", "random", "--size", 20_000, "-o", tmp_path / "x.json")
    done = command("pcarb", *arguments, preexec_fn=limit)
    assert (done.returncode, "Traceback" in done.stderr) == (1, False)
    assert "out of memory: ulimit -v allows 1,024 MB" in done.stderr
