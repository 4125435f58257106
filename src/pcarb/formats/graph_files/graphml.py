"""GraphML, as its specification has it, and with the labels and arrowheads of yEd.

networkx's reader lets one of two edges with the same id overwrite the other, and refuses keys
without a name and graphs with both kinds of edge.
"""

import re
from collections.abc import Iterator
from xml.etree.ElementTree import Element, ParseError, fromstring

from pcarb.formats.graph_files.edge_lists import sheet_of_edges
from pcarb.formats.tables.columns.directions import BACKWARD, BOTH, FORWARD, Direction
from pcarb.formats.tables.contents.arc_table import ArcTable
from pcarb.formats.tables.contents.site_table import sheet_of_nodes
from pcarb.problem.errors import InputError, warn

_MADE_UP_ID = re.compile(r"n\d+")
_IS_DIRECTED = {
    "true": True,
    "1": True,
    "directed": True,
    "false": False,
    "0": False,
    "undirected": False,
}


def parse_graphml(text: str) -> ArcTable:
    document = _document(text)
    graphs = list(_below(document, "graph"))
    if len(graphs) > 1:
        raise InputError("the file holds several graphs, or nested ones; save one by itself")
    if _first(document, "hyperedge") is not None:
        raise InputError("the graph has hyperedges, which are no arcs")
    edges, keys = list(_below(document, "edge")), _Keys(document)
    if not edges or not graphs:
        raise InputError("the graph has no edges")
    nodes = {_required(node, "id"): keys.data(node) for node in _below(document, "node")}
    name = _names(nodes)
    rows = []
    for number, edge in enumerate(edges, start=1):
        ends = (_required(edge, end) for end in ("source", "target"))
        rows.append((number, [name.get(end, end) for end in ends], keys.data(edge)))
    usual = _is_directed(graphs[0].get("edgedefault", "undirected"))
    by_row = {number: _direction_of(edge, usual) for number, edge in enumerate(edges, start=1)}
    plain = sum(
        _arrowheads(edge) == (False, False) and by_row[k] == FORWARD
        for k, edge in enumerate(edges, 1)
    )
    if plain:
        warn(
            f"{plain} edges have no arrowhead, but are read one way, as they were drawn; "
            "--undirected reads all edges both ways"
        )
    root = keys.data(graphs[0]).get("root")
    return ArcTable(
        sheet_of_edges(rows, "edge"),
        is_list=True,
        vertices=name.values(),
        root=root and name.get(root, root),
        by_row={number: way for number, way in by_row.items() if way != FORWARD},
        why="the graph" if set(by_row.values()) != {FORWARD} else "",
        needs_root=not usual and set(by_row.values()) == {BOTH},
        nodes=sheet_of_nodes({name[node]: data for node, data in nodes.items()}, more=True),
    )


class _Keys:
    """The attributes that the file declares. One without a name goes by its id."""

    def __init__(self, document: Element) -> None:
        keys = list(_below(document, "key"))
        self.names = {key.get("id"): key.get("attr.name") or key.get("id", "") for key in keys}
        self.defaults = [
            (key.get("for", "all"), self.names[key.get("id")], (default.text or "").strip())
            for key in keys
            for default in _below(key, "default")
        ]

    def data(self, element: Element) -> dict[str, str]:
        kind = _tag(element)
        found = {name: value for domain, name, value in self.defaults if domain in (kind, "all")}
        for data in (child for child in element if _tag(child) == "data"):
            if len(data) == 0:
                key = data.get("key", "")
                found[self.names.get(key, key)] = (data.text or "").strip()
            if (label := _first(data, f"{kind.capitalize()}Label")) is not None:
                found["label"] = (label.text or "").strip()
            if (box := _first(data, "Geometry")) is not None:
                # yEd's y runs down the page.
                found = {"x": box.get("x", ""), "y": _negated(box.get("y", ""))} | found
        return found


def _negated(number: str) -> str:
    return number[1:] if number.startswith("-") else number and f"-{number}"


def _document(text: str) -> Element:
    if "<!ENTITY" in text:
        raise InputError("the file defines XML entities, which could fill any memory")
    if not re.search(r"<(\w+:)?graphml", text):
        raise InputError("this is XML, but not GraphML; save the network as GraphML or as a table")
    try:
        return fromstring(text.lstrip())
    except ParseError as error:
        raise InputError(f"the XML is truncated or broken: {error}") from None


def _direction_of(edge: Element, usual: bool) -> Direction:
    if not (_is_directed(edge.attrib["directed"]) if "directed" in edge.attrib else usual):
        return BOTH
    heads = _arrowheads(edge)
    return BOTH if heads == (True, True) else BACKWARD if heads == (True, False) else FORWARD


def _arrowheads(edge: Element) -> tuple[bool, ...] | None:
    """At the source and at the target, if yEd has drawn it."""
    if (arrows := _first(edge, "Arrows")) is None:
        return None
    return tuple(arrows.get(end, "none") != "none" for end in ("source", "target"))


def _is_directed(word: str) -> bool:
    if (directed := _IS_DIRECTED.get(word.strip().lower())) is None:
        raise InputError(f"{word[:40]!r} does not tell whether an edge is directed")
    return directed


def _names(nodes: dict[str, dict[str, str]]) -> dict[str, str]:
    """igraph and yEd number the nodes n0, n1, ... and keep their names beside that."""
    if all(map(_MADE_UP_ID.fullmatch, nodes)):
        for key in ("name", "label"):
            names = {node: data.get(key, "") for node, data in nodes.items()}
            if len(set(names.values()) - {""}) == len(names):
                return names
    return {node: node for node in nodes}


def _required(element: Element, attribute: str) -> str:
    if not (value := element.get(attribute, "").strip()):
        raise InputError(f"the GraphML has a {_tag(element)} without its {attribute}")
    return value


def _below(element: Element, tag: str) -> Iterator[Element]:
    return element.iterfind(f".//{{*}}{tag}")


def _first(element: Element, tag: str) -> Element | None:
    return next(_below(element, tag), None)


def _tag(element: Element) -> str:
    return element.tag.rpartition("}")[2]
