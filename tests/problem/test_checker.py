import pytest
from helpers import network

from pcarb import CheckError, Solution, check

INSTANCE = network("r>a:1 a>b:2 b>c:0 c>b:1 r>c:5 r>b:4", "c<a")


def test_the_cost_is_recomputed():
    assert check(INSTANCE, Solution((-1, 0, 1, 0), 8)) == 8
    assert check(INSTANCE, Solution((-1, 0, 1, 0), 12, (0, 5, 7, 5))) == 12


@pytest.mark.parametrize(
    ("solution", "fault"),
    [
        (Solution((-1, 0, 1), 3), "3 parents for 4"),
        (Solution((1, 0, 1, 0), 8), "the root 'r' has a parent"),
        (Solution((-1, 0, -1, 0), 8), "'b' has no parent"),
        (Solution((-1, 2, 0, 0), 8), "no arc 'b' -> 'a'"),
        (Solution((-1, 0, 3, 2), 2), "cycle"),
        (Solution((-1, 0, 1, 2), 3), "'c' must precede 'a'"),
        (Solution((-1, 0, 1, 0), 7), "given as 7 but is 8"),
        (Solution((-1, 0, 1, 0), 12, (1, 6, 8, 6)), "root .* is entered at 1"),
        (Solution((-1, 0, 1, 0), 11, (0, 5, 6, 5)), "arrives at 7"),
        (Solution((-1, 0, 1, 0), 8, (0, 1, 3, 5)), "before its predecessor 'c'"),
        (Solution((-1, 0, 1, 0), 12, (0, 5, float("nan"), 5)), "finite entry time"),
        (Solution((-1, 0, 1, 0), 8, (0, 5, 7, 5)), "given as 8 but is 12"),
    ],
)
def test_each_broken_condition_is_named(solution, fault):
    with pytest.raises(CheckError, match=fault):
        check(INSTANCE, solution)
