"""The paper's reduction from 3-SAT: the instance has a tree exactly if the formula has a model."""

from collections import defaultdict
from collections.abc import Iterable
from itertools import pairwise, product

from pcarb.generators.random import seeded
from pcarb.problem.errors import InputError
from pcarb.problem.instance import Instance
from pcarb.problem.limits import MAX_MATRIX_VERTICES, require_size
from pcarb.problem.solution import Solution


class SatReduction:
    """The PCMCA `instance` of a formula, which has a tree exactly if the formula has a model.

    Clauses are lists of literals as in DIMACS, of any length.

    The path to t cannot pass s', so it picks a literal in each clause, and the precedences keep a
    variable and its negation from both being picked. They must not be closed transitively.
    """

    def __init__(self, clauses: Iterable[Iterable[int]]) -> None:
        self.clauses = [list(dict.fromkeys(clause)) for clause in clauses]
        if any(0 in clause for clause in self.clauses):
            raise InputError("0 is no literal: variables count from 1")
        require_size(4 + sum(map(len, self.clauses)), MAX_MATRIX_VERTICES)
        layers = [
            {f"c{number}:{literal:+d}": literal for literal in clause}
            for number, clause in enumerate(self.clauses, start=1)
        ]
        self._literals = {name: literal for layer in layers for name, literal in layer.items()}
        arcs = [("r", "s"), ("r", "s'"), *(("s'", name) for name in self._literals)]
        for upper, lower in pairwise([["s"], *map(list, layers), ["t"]]):
            arcs.extend(product(upper, lower))
        precedences = [("t", "s'")]
        earlier: dict[int, list[str]] = defaultdict(list)
        for layer in layers:
            precedences += [(v, u) for v, literal in layer.items() for u in earlier[-literal]]
            for name, literal in layer.items():
                earlier[literal].append(name)
        self.instance = Instance.from_arcs(
            ((tail, head, 1) for tail, head in arcs),
            "r",
            precedences,
            vertices=["r", "s", "s'", "t", *self._literals],
            name="sat",
        )

    def assignment(self, solution: Solution) -> dict[int, bool]:
        """The truth values, by variable, that a tree of `instance` stands for."""
        values = dict.fromkeys(sorted(map(abs, self._literals.values())), False)
        names = self.instance.names
        vertex = names.index("t")
        while (vertex := solution.parent[vertex]) >= 0:
            if literal := self._literals.get(str(names[vertex])):
                values[abs(literal)] = literal > 0
        return values


def random_formula(variables: int, clauses: int, seed: int = 0) -> list[list[int]]:
    """Clauses of three different variables, each negated with probability one half."""
    if not 3 <= variables <= MAX_MATRIX_VERTICES or clauses < 0:
        raise InputError(
            f"a 3-SAT formula has 3 to {MAX_MATRIX_VERTICES} variables, and 0 or more clauses"
        )
    require_size(4 + 3 * clauses, MAX_MATRIX_VERTICES)
    random = seeded(seed)
    return [
        ((1 + random.choice(variables, 3, replace=False)) * random.choice([-1, 1], 3)).tolist()
        for _ in range(clauses)
    ]
