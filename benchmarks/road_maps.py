"""Build the twelve network cases, five of whose seven networks are public road maps.

The maps are those of Transportation Networks for Research, and are for academic research only.
The roots, the two towns and the precedences in network_cases/ are ours.
"""

import hashlib
import sys
from argparse import ArgumentParser
from pathlib import Path
from typing import NamedTuple

import networkx as nx

from pcarb.formats.graph_files.edge_lists import parse_tntp
from pcarb.formats.tables.loading.delimited import format_rows
from pcarb.formats.text import read_bytes, read_text, write_text
from pcarb.problem.errors import plain_warnings

OURS = Path(__file__).with_name("network_cases")
Link = tuple[str, str, int]


class RoadMap(NamedTuple):
    """A map's file, and how it becomes the network whose links have this `checksum`."""

    file: str
    metres_per_unit: int
    is_one_way: bool
    root: str
    checksum: str


MAPS = {
    "austin": RoadMap("Austin_net.tntp", 1609, False, "393", "69c5848a5134"),
    "berlin-mitte": RoadMap(
        "berlin-mitte-prenzlauerberg-friedrichshain-center_net.tntp", 1, True, "855", "dc9253f3bced"
    ),
    "chicago-regional": RoadMap("ChicagoRegional_net.tntp", 1609, False, "118", "58abe21131a8"),
    "chicago-sketch": RoadMap("ChicagoSketch_net.tntp", 1609, False, "929", "fb17c564ef5d"),
    "sydney": RoadMap("Sydney_net.tntp", 1000, False, "31102", "1681bc58984e"),
}


def links_of(file: Path, road_map: RoadMap) -> list[Link]:
    """In whole metres, those of positive length in the largest strongly connected part."""
    _, *rows = parse_tntp(read_text(file)).sheet.rows
    costs: dict[tuple[str, str], int] = {}
    for _, (tail, head, _, length, *_) in rows:
        ends = (tail, head) if road_map.is_one_way or int(tail) < int(head) else (head, tail)
        if (metres := round(float(length) * road_map.metres_per_unit)) > 0:
            costs[ends] = min(metres, costs.get(ends, metres))
    graph = nx.DiGraph(list(costs)) if road_map.is_one_way else nx.Graph(list(costs)).to_directed()
    part = max(nx.strongly_connected_components(graph), key=len)
    names = {vertex: "depot" if vertex == road_map.root else vertex for vertex in part}
    return [(names[i], names[j], cost) for (i, j), cost in costs.items() if {i, j} <= part]


def checksum_of(links: list[Link]) -> str:
    return hashlib.sha256(repr(sorted(links)).encode()).hexdigest()[:12]


def build(source: Path, folder: Path) -> list[str]:
    """Returns what is missing or differs."""
    for file in OURS.iterdir():
        write_text(folder / file.name.removesuffix(".gz"), read_bytes(file))
    files, faults = {file.name.lower(): file for file in source.rglob("*.tntp")}, []
    for name, road_map in MAPS.items():
        if road_map.file.lower() not in files:
            faults.append(f"{source} has no {road_map.file}")
            continue
        links = links_of(files[road_map.file.lower()], road_map)
        rows = [(*link, int(road_map.is_one_way)) for link in links]
        header = ("from", "to", "cost", "oneway")
        write_text(folder / f"{name}.arcs.csv", format_rows([header, *rows]))
        if checksum_of(links) != road_map.checksum:
            faults.append(f"{name} is written, but is not the network that the manual measures")
    return faults


def main() -> None:
    parser = ArgumentParser(description=__doc__)
    parser.add_argument("source", type=Path, help="a clone of bstabler/TransportationNetworks")
    parser.add_argument("folder", type=Path, help="where to write the cases")
    args = parser.parse_args()
    with plain_warnings():
        sys.exit("\n".join(build(args.source, args.folder)) or None)


if __name__ == "__main__":
    main()
