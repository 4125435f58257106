"""Check a lower bound on a precedence-constrained arborescence problem, in exact arithmetic.

    python checker.py INSTANCE CERTIFICATE

INSTANCE is a TSPLIB .sop file, or the JSON that `pcarb convert` writes. This file stands alone, and
needs Python 3.11 or later. pcarb's docs/certificates.md has the format, and each step's proof.

All numbers are whole multiples of 1 / `Problem.scale`, and are kept as those integers. A product of
two has the scale twice. Whatever a certificate says is only a suggestion: each inequality is
derived here from its reason, and holds for any numbers that come with it.
"""

import gzip
import json
import math
import re
import sys
import zlib
from collections.abc import Iterable, Sequence
from fractions import Fraction
from functools import cache, lru_cache
from pathlib import Path
from typing import Any, NamedTuple

VERSION = 1
MOST_BYTES, MOST_OPEN_BRANCHES = 2**28, 10_000
NUMBER = re.compile(r"-?[0-9]{1,40}(\.[0-9]{1,40})?(e[+-]?[0-9]{1,3})?")


class Refusal(Exception):
    """The error for a file that is no certificate or instance that can be read."""


class FalseStep(Exception):
    """The error for a certificate that does not hold for the instance."""


class Inequality(NamedTuple):
    """An inequality: `terms` (arc, coefficient) in x, plus the `waits`, are at least `rhs`."""

    terms: list[tuple[int, int]]
    waits: list[int]
    rhs: int


class Problem:
    """An instance with one root, from which a tree reaches all vertices.

    `blocks` are pairs of lists, where each vertex of the first precedes each of the second.
    """

    def __init__(
        self,
        size: int,
        arcs: Iterable[tuple[int, int, Fraction]],
        blocks: Iterable[tuple[Sequence[int], Sequence[int]]],
        roots: Sequence[int],
        optional: Sequence[int],
        timed: bool,
    ) -> None:
        arcs, blocks, root = [arc for arc in arcs if arc[1] not in roots], list(blocks), roots[0]
        optional = sorted(set(optional) - set(roots))
        if optional and timed:
            raise Refusal("optional vertices cannot have waiting times")
        if roots[1:] or optional:
            # A new root feeds the sources. With times, their arcs leave it, as all start at 0.
            served, root, size = sorted(set(range(size)) - set(optional)), size, size + 1
            arcs = [(root if timed and i in roots else i, j, cost) for i, j, cost in arcs]
            arcs += [(root, source, Fraction(0)) for source in roots]
            # One that precedes a source then needs the time 0, and so an arc of cost 0.
            early = {s for one, other in blocks if timed and set(other) & set(roots) for s in one}
            arcs = [(i, j, cost) for i, j, cost in arcs if j not in early or cost == 0]
            if optional:
                # Those that are not used hang from a vertex that all the others precede.
                arcs += [(root, size, Fraction(0)), *((size, j, Fraction(0)) for j in optional)]
                blocks, size = [*blocks, (served, [size])], size + 1
        self.size, self.root, self.timed = size, root, timed
        # Vertices that are in the same blocks share one set of successors.
        within: list[list[int]] = [[] for _ in range(size)]
        for number, (before, _) in enumerate(blocks):
            for s in before:
                within[s].append(number)
        joined = cache(lambda numbers: {t for number in numbers for t in blocks[number][1]})
        self.successors: list[set[int]] = [joined(tuple(numbers)) for numbers in within]
        if any(s in own for s, own in enumerate(self.successors)):
            raise Refusal("the instance has a vertex that precedes itself")
        self.later = lru_cache(4096)(self._later)
        # Of parallel arcs the cheapest will do. No path to j passes a successor of j.
        cheapest: dict[tuple[int, int], Fraction] = {}
        for i, j, cost in arcs:
            if i != j and i not in self.successors[j] and root not in self.successors[j]:
                cheapest[i, j] = min(cost, cheapest[i, j]) if (i, j) in cheapest else cost
        arcs = [(i, j, cost) for (i, j), cost in cheapest.items()]
        self.scale = 10**24 * math.lcm(*{cost.denominator for _, _, cost in arcs})
        self.tail = [i for i, _, _ in arcs]
        self.cost = [c.numerator * (self.scale // c.denominator) for _, _, c in arcs]
        if min(self.cost, default=0) < 0:
            raise Refusal("the instance has a negative cost")
        self.into: list[list[int]] = [[] for _ in range(size)]
        for arc, (_, j, _) in enumerate(arcs):
            self.into[j].append(arc)

    def _later(self, s: int) -> set[int]:
        """The vertices that cannot be entered before s."""
        found, order = {s}, [s]
        for vertex in order:
            order += (new := self.successors[vertex] - found)
            found |= new
        return set(range(self.size)) if s == self.root else found

    def vertex(self, word: str) -> int:
        if not 0 <= int(word) < self.size:
            raise FalseStep(f"the instance has no vertex number {word}")
        return int(word)

    def number(self, word: str) -> int:
        if not NUMBER.fullmatch(word):
            raise ValueError(word)
        value = Fraction(word)
        return value.numerator * self.scale // value.denominator


def set_cut(problem: Problem, into: list[list[int]], words: list[str]) -> Inequality:
    """The path to the first vertex enters the set, and not from one of its successors."""
    members = list(dict.fromkeys(map(problem.vertex, words)))
    if problem.root in members:
        raise FalseStep("the set has the root")
    barred = problem.successors[members[0]].union(members)
    arcs = [arc for j in members for arc in into[j] if problem.tail[arc] not in barred]
    return Inequality([(arc, problem.scale) for arc in arcs], [], problem.scale)


def cycle_cut(problem: Problem, into: list[list[int]], words: list[str]) -> Inequality:
    """A closed walk cannot gain time, so its steps fall short of their gains or wait."""
    steps = [
        ({">": True, "<": False}[way], problem.vertex(u), problem.vertex(v), problem.number(gain))
        for way, u, v, gain in zip(*[iter(words)] * 4, strict=True)
    ]
    total, terms, waits = sum(step[3] for step in steps), [], []
    for (forward, u, v, gain), following in zip(steps, steps[1:] + steps[:1], strict=True):
        if (j := v if forward else u) == problem.root:
            raise FalseStep("a step uses the arc into the root, which has none")
        if following[1] not in problem.later(v):
            raise FalseStep(f"the walk goes on from {following[1]}, which need not follow {v}")
        waits += [] if forward else [j]
        for arc in into[j]:
            i, cost = problem.tail[arc], problem.cost[arc]
            holds = i in problem.later(u) if forward else v in problem.later(i)
            short = max(0, gain - cost if forward else gain + cost)
            terms.append((arc, min(short, total) if holds else total))
    return Inequality(terms, waits, total) if total > 0 else Inequality([], [], 0)


def path_cut(problem: Problem, into: list[list[int]], words: list[str]) -> Inequality:
    """For s before t, the path to t with its waits is at least as long as the path to s."""
    (s, t), size, root = map(problem.vertex, words[:2]), problem.size, problem.root
    numbers = list(map(problem.number, words[2:]))
    if t not in problem.later(s) or len(numbers) != 2 * size:
        raise FalseStep(f"{s} does not precede {t}, or there are not two times for each vertex")
    early, late = numbers[:size], numbers[size:]
    total, terms = (early[s] - early[root]) - (late[t] - late[root]), []
    after_s, after_t = problem.successors[s], problem.successors[t]
    for j in range(size):
        for arc in into[j]:
            i, cost, term = problem.tail[arc], problem.cost[arc], 0
            if i != s and i not in after_s and j not in after_s:
                term += max(0, early[j] - early[i] - cost)
            if i != t and i not in after_t and j not in after_t:
                term += max(0, cost - late[j] + late[i])
            if term:
                terms.append((arc, min(term, total)))
    waits = [j for j in range(size) if j != root and j not in after_t]
    return Inequality(terms, waits, total) if total > 0 else Inequality([], [], 0)


INEQUALITIES = {"set": set_cut, "cycle": cycle_cut, "path": path_cut}


class Proof:
    """Follows the steps that show that no tree costs less than the `claim`, or None for any.

    `into` has the arcs that a cheaper tree of the present node could have into each vertex, and is
    None once there is no such tree. `waiting` has the same for the nodes that are yet to come.
    """

    def __init__(self, problem: Problem, claim: str | None) -> None:
        self.problem, self.reasons = problem, list[list[str]]()
        self.into: list[list[int]] | None = problem.into
        self.waiting: list[list[list[int]] | None] = []
        self.is_done = self.has_branched = False
        # If there is a tree, one costs at most this.
        dearest = sum(max((problem.cost[arc] for arc in arcs), default=0) for arcs in problem.into)
        most = dearest * (problem.size if problem.timed else 1)
        self.claim = most + 1 if claim is None else problem.number(claim)
        if claim is not None and Fraction(self.claim, problem.scale) != Fraction(claim):
            self.claim += 1
        self.reached = 0
        self.row = lru_cache(2000)(self._row)
        self._narrow_all(problem.into)

    def take(self, kind: str, words: list[str]) -> None:
        if self.is_done:
            raise FalseStep("the proof goes on after its last leaf")
        if kind in INEQUALITIES:
            if kind != "set" and not self.problem.timed:
                raise FalseStep(f"a {kind} cut needs waiting times")
            self.reasons.append([kind, *words])
        elif kind == "bound":
            self._bound(words)
        elif kind == "branch":
            self._branch(self.problem.vertex(words[0]), set(map(self.problem.vertex, words[1:])))
        elif kind == "leaf":
            if self.into is not None:
                shown = f"{self.reached / self.problem.scale**2:.12g}"
                raise FalseStep(f"this leaf's last bound is {shown}, which is below the claim")
            self.is_done = not self.waiting
            self.into = self.waiting.pop() if self.waiting else None
        else:
            raise ValueError(kind)

    def _narrow_all(self, into: list[list[int]]) -> None:
        """Before any branching, these are the only arcs of any node."""
        self.all_arcs = into
        self.row.cache_clear()
        # With its best times, a tree of these arcs costs a multiple of this.
        self.step = math.gcd(*{self.problem.cost[arc] for arcs in into for arc in arcs}) or 1

    def _row(self, number: int) -> Inequality:
        if not 0 <= number < len(self.reasons):
            raise FalseStep(f"there is no inequality {number} yet")
        kind, *words = self.reasons[number]
        try:
            return INEQUALITIES[kind](self.problem, self.all_arcs, words)
        except FalseStep as error:
            raise FalseStep(f"inequality {number}: {error}") from None

    def _bound(self, words: list[str]) -> None:
        """Move the rows into the objective, take each vertex's cheapest arc, and drop dear ones."""
        problem, scale = self.problem, self.problem.scale
        if self.into is None:
            return
        reduced = {arc: problem.cost[arc] * scale for arcs in self.all_arcs for arc in arcs}
        total, wait_price = 0, [scale] * problem.size
        for number, word in zip(words[::2], words[1::2], strict=True):
            if (multiplier := problem.number(word)) < 0:
                raise FalseStep(f"the multiplier of inequality {number} is negative")
            terms, waits, rhs = self.row(int(number))
            total += multiplier * rhs
            for arc, coefficient in terms:
                reduced[arc] -= multiplier * coefficient
            for j in waits:
                wait_price[j] -= multiplier
        # The waits of a cheaper tree add up to less than the claim.
        total += min(0, *wait_price) * max(self.claim, 0)
        least = [min(map(reduced.__getitem__, arcs), default=0) for arcs in self.into]
        self.reached = total = total + sum(least)
        # A tree below the claim costs at most the last multiple of the step below it.
        room = (self.claim - 1) // self.step * self.step * scale - total
        into = [
            [arc for arc in arcs if reduced[arc] - cheapest <= room]
            for arcs, cheapest in zip(self.into, least, strict=True)
        ]
        is_open = room >= 0 and all(arcs or j == problem.root for j, arcs in enumerate(into))
        self.into = into if is_open else None
        if not self.has_branched:
            self._narrow_all(into)

    def _branch(self, j: int, tails: set[int]) -> None:
        """The parent of j is one of these, or else it is not."""
        if len(self.waiting) == MOST_OPEN_BRANCHES:
            raise Refusal(f"the proof is over {MOST_OPEN_BRANCHES} branchings deep")
        self.has_branched, whole, tail = True, self.into, self.problem.tail
        sides: list[list[list[int]] | None] = [None, None]
        for side in (0, 1) if whole else ():
            assert whole
            kept = [arc for arc in whole[j] if (tail[arc] not in tails) == side]
            sides[side] = [*whole[:j], kept, *whole[j + 1 :]]
        self.into = sides[0]
        self.waiting.append(sides[1])


class PlainInstance(NamedTuple):
    """An instance as its file has it, with vertices by their positions in `names`."""

    names: list[Any]
    arcs: list[tuple[int, int, Fraction]]
    blocks: list[tuple[Sequence[int], Sequence[int]]]
    roots: list[int]
    optional: list[int]


def check(instance: PlainInstance, certificate: Path) -> tuple[str, Fraction | None]:
    """The problem, and the bound that is proved for it. None says that there is no tree."""
    first, *lines = read_text(certificate).rstrip().split("\n")
    head = read_head(first)
    if lines[-1:] != ["end"]:
        raise Refusal("the certificate is truncated: its last line is not 'end'")
    timed, claim = head["problem"] == "pcmca-wt", head["bound"]
    proof = Proof(numbered_as(head["vertices"], instance, timed), claim)
    for number, line in enumerate(lines[:-1], start=2):
        try:
            kind, *words = line.split()
            proof.take(kind, words)
        except FalseStep as error:
            raise FalseStep(f"line {number} ({kind}): {error}") from None
        except (ValueError, LookupError):
            raise Refusal(f"line {number} is damaged, or an inequality that it uses") from None
    if not proof.is_done:
        raise FalseStep(f"line {len(lines) + 1} (end): a branch has no leaf")
    return head["problem"], None if claim is None else Fraction(claim)


def read_text(path: Path) -> str:
    with path.open("rb") as file:
        is_zipped = file.read(2) == b"\x1f\x8b"
    try:
        with gzip.open(path) if is_zipped else path.open("rb") as file:
            data = file.read(MOST_BYTES + 1)
        if len(data) > MOST_BYTES:
            raise Refusal(f"the file holds more than the limit of {MOST_BYTES >> 20} MiB")
        return data.decode("utf-8-sig").replace("\r\n", "\n").replace("\r", "\n")
    except (EOFError, zlib.error, gzip.BadGzipFile, UnicodeError):
        raise Refusal("the file is truncated, damaged or no text") from None


def read_head(line: str) -> dict[str, Any]:
    try:
        head = dict(json.loads(line))
        if head["format"] == "pcarb-certificate" and head["version"] > VERSION:
            raise Refusal(f"version {head['version']} is newer than this checker's, {VERSION}")
        is_known = (head["format"], head["version"]) == ("pcarb-certificate", VERSION)
        is_claim = head["bound"] is None or NUMBER.fullmatch(head["bound"])
        has_names = type(head["vertices"]) is list
        if is_known and is_claim and has_names and head["problem"] in ("pcmca", "pcmca-wt"):
            return head
    except (ValueError, LookupError, TypeError, RecursionError):
        pass
    raise Refusal("line 1 is not the head of a pcarb-certificate")


def numbered_as(names: list[Any], instance: PlainInstance, timed: bool) -> Problem:
    """Another file of the instance may list its vertices in another order, or as text."""
    keys, own = list(map(str, names)), list(map(str, instance.names))
    if sorted(keys) != sorted(own) or (len(set(own)) < len(own) and keys != own):
        raise FalseStep("line 1: its vertices are not those of the instance")
    place = {key: number for number, key in enumerate(keys)}
    new = list(range(len(own))) if keys == own else [place[key] for key in own]
    arcs = ((new[i], new[j], cost) for i, j, cost in instance.arcs)
    blocks = (([new[s] for s in one], [new[t] for t in other]) for one, other in instance.blocks)
    roots, optional = ([new[j] for j in listed] for listed in (instance.roots, instance.optional))
    return Problem(len(own), arcs, blocks, roots, optional, timed)


def read_json(text: str) -> PlainInstance:
    data = json.loads(text, parse_float=cache(Fraction))
    place = {name: number for number, name in enumerate(data["vertices"])}

    def listed(names: Any) -> list[int]:
        return [place[name] for name in (names if type(names) is list else [names])]

    arcs = [(place[i], place[j], Fraction(cost)) for i, j, cost in data["arcs"]]
    blocks: Any = [(listed(before), listed(after)) for before, after in data.get("precedences", [])]
    return PlainInstance(
        data["vertices"], arcs, blocks, listed(data["root"]), listed(data.get("optional", []))
    )


def read_sop(text: str) -> PlainInstance:
    """An entry (i, j) of -1 says that j precedes i. So does a chain of such entries."""
    header, body = text.split("EDGE_WEIGHT_SECTION")
    size, exact = int(re.findall(r"DIMENSION\s*:?\s*(\d+)", header)[0]), cache(Fraction)
    entries = list(map(exact, body.replace("EOF", "").split()))
    if len(entries) - size * size not in (0, 1):
        raise ValueError
    rows = [entries[len(entries) - size * (size - i) :][:size] for i in range(size)]
    after = [{i for i in range(size) if i != j and rows[i][j] == -1} for j in range(size)]
    for middle in range(size):
        for own in after:
            own |= after[middle] if middle in own else set()
    arcs = [
        (i, j, rows[i][j]) for j in range(size) for i in range(size) if i != j and i not in after[j]
    ]
    blocks: Any = [([s], sorted(own)) for s, own in enumerate(after)]
    return PlainInstance(list(range(size)), arcs, blocks, [0], [])


def main(arguments: list[str]) -> int:
    if len(arguments) != 2:
        print(__doc__, file=sys.stderr)
        return 2
    try:
        text = read_text(Path(arguments[0]))
        try:
            instance = read_json(text) if text.lstrip().startswith("{") else read_sop(text)
        except (ValueError, LookupError, TypeError, ArithmeticError, RecursionError):
            raise Refusal("the instance is neither pcarb's JSON nor a whole SOP file") from None
        problem, bound = check(instance, Path(arguments[1]))
    except (FalseStep, Refusal, OSError) as error:
        print(f"not proved: {error}", file=sys.stderr)
        return 1 if isinstance(error, FalseStep) else 2
    claim = "exists" if bound is None else f"costs less than {float(bound):.15g}"
    print(f"proved: no {problem} tree {claim}")
    return 0


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
