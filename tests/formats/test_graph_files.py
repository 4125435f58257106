"""GraphML and DIMACS, as other tools write them and as they break."""

import networkx as nx
import pytest
from helpers import content

from pcarb import InputError, read_instance


def graphml(names):
    graph = nx.DiGraph()
    graph.add_nodes_from((f"n{k}", {"name": name}) for k, name in enumerate(names))
    graph.add_weighted_edges_from([("n0", "n1", 2), ("n1", "n2", 3)])
    return "\n".join(nx.generate_graphml(graph))


GRAPHML = graphml("rab")


@pytest.mark.parametrize(("given", "read"), [("rab", "rab"), ("raa", ("n0", "n1", "n2"))])
def test_numbered_nodes_take_their_names_only_if_those_differ(tmp_path, given, read):
    (file := tmp_path / "net.graphml").write_text(graphml(given))
    root, a, b = read
    instance = read_instance(file, precedences=[(a, b)])
    assert content(instance) == (root, {(root, a): 2, (a, b): 3}, {(a, b)})


@pytest.mark.parametrize(
    ("name", "text", "cause"),
    [
        ("net.graphml", f'<!DOCTYPE x [<!ENTITY a "b">]>{GRAPHML}', "XML entities"),
        ("net.graphml", GRAPHML.replace("</graph>", "</graph><graph></graph>"), "several graphs"),
        ("net.graphml", GRAPHML.replace("<edge ", '<edge directed="no" ', 1), "does not tell"),
        ("net.graphml", "\n".join(nx.generate_graphml(nx.empty_graph(2))), "no edges"),
        ("net.gr", "p sp 2\na 1 2 3\n", "line 1: expected 'p sp VERTICES ARCS'"),
        ("net.gr", "a 1 2 3\np sp 2 1\n", "line 1: .* before the arcs"),
        ("net.gr", "p sp 2 1\na 1 2\n", "line 2: expected 'a TAIL HEAD COST'"),
    ],
    ids=lambda value: value[:12],
)
def test_a_file_that_cannot_be_one_network_is_refused_by_its_cause(tmp_path, name, text, cause):
    (tmp_path / name).write_text(text)
    with pytest.raises(InputError, match=cause):
        read_instance(tmp_path / name)
