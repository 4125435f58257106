"""Choose the two columns that hold the links' ends: as a pair, by their titles and their values."""

import re
from collections.abc import Collection, Iterator, Mapping, Sequence
from dataclasses import replace
from itertools import accumulate, combinations, product
from typing import Any

import numpy as np

from pcarb.formats.read_options import ReadOptions
from pcarb.formats.tables.cells import Body, CodedColumn
from pcarb.formats.tables.columns.directions import as_flag
from pcarb.formats.tables.columns.header import (
    ARC_ROLES,
    Header,
    candidates_for,
    columns_titled,
    words_of,
)
from pcarb.formats.tables.numbers import is_number
from pcarb.problem.errors import warn
from pcarb.problem.names import as_text, listed

Pair = tuple[int, int]

# How much a pair's titles speak for it. The values can make up for a factor of about four.
_OWN_NAMES, CONVENTIONAL, _MIXED, MIRRORED, _NAMED, _ONE_NAMED, _UNNAMED = (
    *(2.0, 1.0, 0.8),
    *(0.2, 0.1, 0.05, 0.02),
)
_SIDES = """
    from:to source:target source:sink tail:head origin:destination origin:dest orig:dest start:end
    begin:end src:dst src:dest parent:child u:v i:j init:term upstream:downstream inlet:outlet
    von:nach
"""
# These say nothing without a word beside them.
_MARKS = "0:1 1:2 a:b f:t us:ds up:down in:out hv:lv"
VERTEX_WORDS = "node|vertex|bus|junction|station|site"
_OF_VERTICES = re.compile(rf"({VERTEX_WORDS})?(id|name|no|number)?")
_OF_OTHER_THINGS = re.compile(r"^[xyzm]$|^(lat|lon|lng)|time|date|year|elev|level|coord|invert")
_MOST_UNNAMED_COLUMNS = 20
_RIVAL_FIT = 0.8


def titled_pairs(titles: Sequence[Any], options: ReadOptions) -> dict[Pair, float]:
    """Those whose titles both speak of an end, each with how much. The best come first."""
    given = _given(titles, options)
    free = _free_titles(titles, options)
    (tails, tail_tier), (heads, head_tier) = (_named(free, role, given) for role in ("from", "to"))
    weights = {}
    for tail, head in product(tails, heads):
        tiers = tail_tier.get(tail, 1), head_tier.get(head, 1)
        weights[tail, head] = (
            _OWN_NAMES if max(tiers) == 0 else _MIXED if max(tiers) < 3 else _NAMED
        )
    for pair, weight in _mirrored(free):
        weights[pair] = max(weight, weights.get(pair, 0))
    pairs = sorted(filter(lambda pair: _allows(given, pair), weights), key=lambda p: -weights[p])
    return {pair: weights[pair] for pair in pairs}


def with_chosen_ends(
    header: Header, body: Body, options: ReadOptions, listed_names: Collection[set[str]]
) -> Header:
    """Warns unless the pair is conventional and has no rival.

    `listed_names` has the values of each column of the table of vertices.
    """
    titles, given = header.titles, _given(header.titles, options)
    if len(given) == 2:
        return header
    roots, costs = set(map(as_text, listed(options.root))), set(header.found["cost"])
    weights = {p: w for p, w in titled_pairs(titles, options).items() if costs.isdisjoint(p)}
    weights = weights or dict(_pairs_by_values(header, body, options, listed_names))
    if not weights:
        return header
    fit = {
        pair: _fit(body, pair, roots, listed_names) if len(weights) > 1 else 1 for pair in weights
    }
    best = max(weights, key=lambda pair: weights[pair] * fit[pair])
    tails, heads = (body[column].texts for column in best)
    rivals = [
        pair
        for pair in weights
        if pair != best
        and (
            fit[pair] >= _RIVAL_FIT * fit[best]
            or all(_names_some_of(body[column], tails | heads) for column in set(pair) - set(best))
        )
    ]
    guessed = [(side, role) for side, role in enumerate(("from", "to")) if role not in given]
    flags = " and ".join(f"--{role}-column" for _, role in guessed)
    taken = f"the columns {titles[best[0]]!r} and {titles[best[1]]!r} are taken as the links' ends"
    for side, role in guessed:
        if others := [pair[side] for pair in rivals if pair[side] != best[side]]:
            warn(
                f"the column {titles[best[side]]!r} is taken as {role!r}, but "
                f"{titles[others[0]]!r} could be too; --{role}-column settles it"
            )
    if tails.isdisjoint(heads) and len(tails) > max(1, len(roots)) and len(header.titles) > 4:
        warn(f"{taken}, though they share no value; {flags} can name others")
    elif weights[best] < _MIXED and not rivals:
        warn(f"{taken}; {flags} can name others")
    return replace(header, found={**header.found, "from": [best[0]], "to": [best[1]]})


def _names_some_of(column: CodedColumn, names: set[str]) -> bool:
    return column.texts <= names and None in map(as_flag, column.texts)


def _fit(body: Body, pair: Pair, roots: set[str], listed_names: Collection[set[str]]) -> float:
    """From 0 to 1: how much the values look like a network's links."""
    one, other = (body[column] for column in pair)
    names = one.texts | other.texts
    if not (one.texts and other.texts):
        return 0.0
    loops = one.each(as_text) == other.each(as_text)
    links = np.unique((one.codes * len(other.values) + other.codes)[~loops])
    shared = len(one.texts & other.texts) / min(len(one.texts), len(other.texts))
    known = max((len(names & own) / len(names) for own in listed_names), default=1.0)
    signs = (1 + 3 * np.array([shared, known, roots <= names])) / 4
    return (0.01 + 0.99 * len(links) / len(body)) * float(signs.prod())


def _pairs_by_values(
    header: Header, body: Body, options: ReadOptions, listed_names: Collection[set[str]]
) -> Iterator[tuple[Pair, float]]:
    """They share values. Numbers do so by chance, and need a title or the table of vertices too."""
    free, given = _free_titles(header.titles, options), _given(header.titles, options)
    tails, heads = (_named(free, role, given)[0] for role in ("from", "to"))
    columns = [k for k, title in enumerate(free) if title != "" and k not in header.found["cost"]]
    columns = sorted({*columns[:_MOST_UNNAMED_COLUMNS], *tails, *heads})
    for pair in combinations(columns, 2):
        one, other = (body[column].texts for column in pair)
        pair = pair[::-1] if pair[1] in tails or pair[0] in heads else pair
        if one.isdisjoint(other) or len(one | other) < 3 or not _allows(given, pair):
            continue
        if pair[0] in tails or pair[1] in heads:
            yield pair, _ONE_NAMED
        elif not any(map(is_number, one)) or any(one | other <= own for own in listed_names):
            yield pair, _UNNAMED


def _mirrored(titles: Sequence[Any]) -> Iterator[tuple[Pair, float]]:
    """Titles that differ only in their side, as From Bus and To Bus, or bus0 and bus1."""
    split, columns = list(map(words_of, titles)), dict[str, list[int]]()
    for column, words in enumerate(split):
        columns.setdefault("".join(words), []).append(column)
    marks = _MARKS.split()
    for (tail, words), sides in product(enumerate(split), (_SIDES + _MARKS).split()):
        title, (one, other), is_mark = "".join(words), sides.split(":"), sides in marks
        starts = {0, len(title) - len(one), *accumulate(map(len, words))} if one in title else ()
        for at in (at for at in starts if at >= 0 and title.startswith(one, at)):
            before, after = title[:at], title[at + len(one) :]
            if (is_mark and len(before + after) < 2) or _OF_OTHER_THINGS.search(before + after):
                continue
            about = _OF_VERTICES.fullmatch(before + after)
            weight = CONVENTIONAL if about and (about[1] or not is_mark) else MIRRORED
            yield from (((tail, head), weight) for head in columns.get(before + other + after, ()))


def _named(
    titles: Sequence[Any], role: str, given: Mapping[str, list[int]]
) -> tuple[list[int], dict[int, int]]:
    """The columns whose titles speak of this end, and the tier of each in `candidates_for`."""
    if role in given:
        return given[role], {}
    tier = {
        column: number
        for number, columns in reversed([*enumerate(candidates_for(titles, role, ARC_ROLES[role]))])
        for column in columns
        # A UID is no id of u, unless there is one of v, and then the two are mirrored.
        if not re.fullmatch("[uvij]id", "".join(words_of(titles[column])))
    }
    return sorted(tier), tier


def _given(titles: Sequence[Any], options: ReadOptions) -> dict[str, list[int]]:
    named = options.columns
    return {role: columns_titled(titles, named[role]) for role in ("from", "to") if role in named}


def _free_titles(titles: Sequence[Any], options: ReadOptions) -> list[Any]:
    barred = [*options.ignore_columns, *filter(None, [options.cost_column])]
    taken = {column for title in barred for column in columns_titled(titles, title)}
    return ["" if column in taken else title for column, title in enumerate(titles)]


def _allows(given: Mapping[str, list[int]], pair: Pair) -> bool:
    tail, head = pair
    return tail != head and tail in given.get("from", pair) and head in given.get("to", pair)
