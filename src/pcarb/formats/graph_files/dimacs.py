"""DIMACS shortest-path graphs, which end in .gr."""

from pcarb.formats.tables.contents.arc_table import ArcTable
from pcarb.formats.tables.sheet import Sheet
from pcarb.formats.text import at_line
from pcarb.problem.errors import InputError
from pcarb.problem.limits import require_size


def parse_dimacs(text: str) -> ArcTable:
    size, count, rows = 0, 0, []
    for line, content in enumerate(text.rstrip().split("\n"), start=1):
        kind, *rest = content.split() or ["c"]
        try:
            if kind.lower() == "p" and not size:
                size, count = _problem_line(rest)
            elif kind[0] not in "cC#":
                rows.append((line, _arc_line(kind, rest, size)))
        except InputError as error:
            raise at_line(line, error) from None
    if not size or len(rows) != count:
        cause = (
            f"its header says {count} arcs, but it has {len(rows)}" if size else "no 'p sp' line"
        )
        raise at_line(line, f"the file is truncated or wrong: {cause}")
    sheet = Sheet([(0, ["from", "to", "cost"]), *rows], row_word="line")
    return ArcTable(
        sheet, True, map(str, range(1, size + 1)), first_can_be_root=True, has_fixed_columns=True
    )


def _problem_line(words: list[str]) -> tuple[int, int]:
    if words and words[0].lower() != "sp":
        raise InputError(
            f"this is a DIMACS problem of the kind {words[0]!r}, but only 'sp' has arcs with one "
            "cost each; write them as a table with from, to and cost"
        )
    if len(words) != 3 or not all(map(_is_count, words[1:])):
        raise InputError("expected 'p sp VERTICES ARCS'")
    require_size(int(words[1]))
    return int(words[1]), int(words[2])


def _arc_line(kind: str, words: list[str], size: int) -> list[str]:
    if not size:
        raise InputError("expected 'p sp VERTICES ARCS' before the arcs")
    if kind.lower() != "a" or len(words) != 3:
        raise InputError("expected 'a TAIL HEAD COST'")
    for end in words[:2]:
        if not (_is_count(end) and 1 <= int(end) <= size):
            raise InputError(f"the vertices are 1 to {size}, and {end[:40]!r} is none of them")
    return [str(int(words[0])), str(int(words[1])), words[2]]


def _is_count(word: str) -> bool:
    return word.isascii() and word.isdigit() and len(word) < 19
