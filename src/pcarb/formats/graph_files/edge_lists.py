"""Lists of edges whose own lines say what they are: those of networkx, KONECT, SNAP and TNTP."""

import ast
import re
from collections.abc import Mapping, Sequence
from typing import Any

from pcarb.formats.tables.columns.header import ARC_ROLES, find_header
from pcarb.formats.tables.contents.arc_table import ArcTable
from pcarb.formats.tables.contents.site_table import COORDINATE_ROLES
from pcarb.formats.tables.loading.delimited import parse_any_length
from pcarb.formats.tables.numbers import is_number
from pcarb.formats.tables.sheet import Row, Sheet
from pcarb.formats.text import at_line
from pcarb.problem.errors import InputError, warn

_KONECT = re.compile(r"\s*%\s*(sym|asym|bip)\b")
_SNAP = re.compile(r"(?:\s*#.*\n)*?\s*#\s*(un)?directed graph\b", re.IGNORECASE)
_TNTP_FACT = re.compile(r'\s*"?<([A-Z ]+)>(.*)')
_TNTP_COLUMNS = "init_node term_node capacity length free_flow_time b power speed toll link_type"
_WITH_DICTIONARY = re.compile(r"([^{]+?)[,;\t ]+(\{.*\})")
_NUMPY_NUMBER = re.compile(r"\bnp\.\w+\(([^()]*)\)")


def has_edge_list_header(start: str) -> bool:
    return bool(_KONECT.match(start) or _SNAP.match(start))


def parse_table(text: str, is_list: bool) -> ArcTable:
    """Any table of arcs as text. `is_list` rules a matrix out."""
    if "{" in text and (sheet := _with_dictionaries(text)):
        return ArcTable(sheet, True)
    if konect := _KONECT.match(text):
        return _konect(text, konect[1])
    snap = _SNAP.match(text)
    sheet = parse_any_length(text, ARC_ROLES, is_list or bool(snap))
    if snap and snap[1]:
        return ArcTable(sheet, True, two_way=True, why="the comment on top", needs_root=True)
    return ArcTable(sheet, is_list or bool(snap))


def _konect(text: str, kind: str) -> ArcTable:
    if kind == "bip":
        raise InputError(
            "both sides of this bipartite KONECT network share their numbers; give them other names"
        )
    rows = _lines(text, "%")
    titles = ["from", "to", "weight", "timestamp"][
        : max((len(cells) for _, cells in rows), default=2)
    ]
    sheet = Sheet.of([(0, titles), *rows], delimiter=" ", row_word="line", of_edges=True)
    two_way = kind == "sym"
    return ArcTable(sheet, True, two_way=two_way, why=f"the line '% {kind}'", needs_root=two_way)


def parse_tntp(text: str) -> ArcTable:
    """A network of Transportation Networks for Research: facts in <>, then a row for each link."""
    facts = {
        match[1]: match[2].strip() for match in map(_TNTP_FACT.match, text.split("\n")) if match
    }
    if "NUMBER OF LINKS" not in facts:
        raise InputError(
            "this TNTP file has no <NUMBER OF LINKS>; the network is in the one called _net.tntp"
        )
    rows = _lines(re.sub(r";[ \t]*$", "", text, flags=re.MULTILINE), ("~", "<"))
    if facts["NUMBER OF LINKS"] != str(len(rows)) or not rows:
        cause = f"its header says {facts['NUMBER OF LINKS'][:20]} links, but it has {len(rows)}"
        raise InputError(f"the file is truncated or wrong: {cause}")
    if (first := facts.get("FIRST THRU NODE", "1")) not in ("0", "1"):
        warn(f"traffic may not pass through the zones below the node {first[:20]}, but a tree may")
    width, titles = len(rows[0][1]), _TNTP_COLUMNS.split()
    for line in re.findall(r"^[ \t]*~(.*)", text, re.MULTILINE):
        # Some titles have spaces, and then only tabs part them.
        for own in (line.strip(" \t;").split("\t"), line.strip(" \t;").split()):
            titles = ["init_node", "term_node", *own[2:]] if len(own) == width else titles
    return ArcTable(Sheet.of([(0, titles[:width]), *rows], delimiter=" ", row_word="line"), True)


def parse_tntp_nodes(text: str) -> Sheet:
    """A row is a node, its x and its y. Spaces and tabs part them, and the header is optional."""
    rows = _lines(text.replace(";", " "), ("~", "<"))
    if rows and not any(map(is_number, rows[0][1])):
        titles = rows.pop(0)[1]
        if not find_header(Sheet([(0, titles)]), COORDINATE_ROLES).missing:
            return Sheet([(0, titles), *rows], " ", "line")
    return Sheet([(0, ["node", "x", "y"]), *((line, own[:3]) for line, own in rows)], " ", "line")


def _lines(text: str, comment: str | tuple[str, ...]) -> list[Row]:
    lines = ((number, line.split()) for number, line in enumerate(text.split("\n"), start=1))
    return [
        (number, words) for number, words in lines if words and not words[0].startswith(comment)
    ]


def _with_dictionaries(text: str) -> Sheet | None:
    """Lines such as 0 1 {'weight': 4}, as a sheet with a column for each key."""
    edges: list[tuple[int, list[str], dict[Any, Any]]] = []
    for number, line in enumerate(text.split("\n"), start=1):
        if not line.strip() or line.lstrip().startswith("#"):
            continue
        match = _WITH_DICTIONARY.fullmatch(line.strip())
        mark = match and line.strip()[match.end(1)].strip(" ")
        ends = match[1].split(mark or None) if match else []
        try:
            data = ast.literal_eval(_NUMPY_NUMBER.sub(r"\1", match[2])) if match else None
        except (SyntaxError, ValueError, TypeError, MemoryError, RecursionError):
            data = None
        if len(ends) != 2 or not isinstance(data, dict):
            if not edges and not isinstance(data, dict):
                return None
            raise at_line(number, "expected two names without spaces, and the edge's dictionary")
        edges.append((number, ends, data))
    return sheet_of_edges(edges, "line") if edges else None


def sheet_of_edges(
    edges: Sequence[tuple[int, Sequence[Any], Mapping[Any, Any]]], row_word: str
) -> Sheet:
    """From each edge's number, ends and attributes."""
    keys = [
        key for key in {k: None for _, _, data in edges for k in data} if key not in ("from", "to")
    ]
    rows = ((number, [*ends, *map(data.get, keys)]) for number, ends, data in edges)
    return Sheet.of([(0, ["from", "to", *keys]), *rows], row_word=row_word, of_edges=True)
