"""The views of a large tree."""

from dataclasses import replace

import numpy as np
import pytest
from helpers import network
from matplotlib.collections import LineCollection
from matplotlib.figure import Figure

import pcarb

TOWN = pcarb.plane_instance(2000, precedences=40)


@pytest.fixture(scope="module")
def tree():
    return pcarb.solve(TOWN, "pcmca-wt", gap=0.6).solution


def test_the_map_is_the_default_and_colours_each_link_by_its_entry_time(tree):
    figure = pcarb.draw(TOWN, tree)
    network, links = (c for c in figure.axes[0].collections if isinstance(c, LineCollection))
    assert len(network.get_segments()) == len(TOWN.costs) // 2
    drawn = {
        (tuple(s[1]), time) for s, time in zip(links.get_segments(), links.get_array(), strict=True)
    }
    assert drawn == set(list(zip(map(tuple, TOWN.coordinates), tree.entry_time, strict=True))[1:])
    keys = " ".join(text.get_text() for text in figure.axes[0].get_legend().get_texts())
    assert all(word in keys for word in ("root", "before", "after", "waits"))
    assert max(figure.get_size_inches()) < 13


def test_without_coordinates_the_paths_to_r_are_drawn_and_all_others_are_counted(tree):
    figure = pcarb.draw(replace(TOWN, coordinates=None), tree)
    labels = [label.get_text().split() for label in figure.axes[0].get_yticklabels()]
    assert {int(label[0]) for label in labels} == {0, *np.unique(TOWN.precedences).tolist()}
    folded = sum(int(label[1].strip("(+)").replace(",", "")) for label in labels if label[1:])
    assert folded + len(labels) == TOWN.size
    assert max(figure.get_size_inches()) < 15


def test_a_map_needs_coordinates_and_names_stay_text():
    bare = network("r>$a^$:1 r>b:2", "b<$a^$")
    result = pcarb.solve(bare, "pcmca-wt")
    with pytest.raises(pcarb.InputError, match="a map needs the vertices' coordinates"):
        result.draw(view="map")
    placed, ax = replace(bare, coordinates=[[0, 0], [0, 1], [0, 2]]), Figure().subplots()
    pcarb.draw(placed, result.solution, ax).draw_without_rendering()
    assert {text.get_text() for text in ax.texts} == {"r", "$a^$ waits 1", "b"}


def test_a_few_urgent_sites_stand_out_among_thousands():
    leaves = np.setdiff1d(range(TOWN.size), (tree := pcarb.solve(TOWN).solution).parent)
    ranks = dict.fromkeys(leaves.tolist(), 2) | dict.fromkeys(leaves[:3].tolist(), 1)
    ax = pcarb.draw(TOWN.with_priorities(ranks), tree).axes[0]
    marks = {c.get_label(): c for c in ax.collections}
    first, second = marks["priority 1"], marks["priority 2"]
    assert (len(first.get_offsets()), len(second.get_offsets())) == (3, len(leaves) - 3)
    assert first.get_sizes() > 5 * second.get_sizes() and first.zorder > second.zorder
