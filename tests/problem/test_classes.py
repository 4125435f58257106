"""Classes mean all their pairs, and nothing on the way from a file to a plan lists them."""

import json
from dataclasses import replace
from itertools import product
from pathlib import Path
from random import Random

import pytest
from helpers import THOROUGH, content, network, run

import pcarb
from pcarb.api.explaining import subset_solver
from pcarb.formats.reading import long_pair_table
from pcarb.problem import successor_sets
from pcarb.problem.relations import is_transitive
from pcarb.problem.successor_sets import SuccessorSets
from pcarb.verification.enumeration import enumerated_optimum

FEEDER = pcarb.feeder_instance(2000, loops=5, first=600)


@pytest.fixture
def never_listed(monkeypatch):
    pairs_of = SuccessorSets.pairs_of

    def few(sets, vertices):
        assert sets.counts[vertices].sum() < 20_000
        return pairs_of(sets, vertices)

    monkeypatch.setattr(SuccessorSets, "pairs_of", few)
    monkeypatch.setattr(successor_sets, "_MOST_LISTED", 0)


def random_blocks(random, size):
    orders = (random.sample(range(1, size), size - 1) for _ in range(random.randrange(4)))
    return [(own[: random.randint(1, 3)], own[3 : random.randint(3, size)]) for own in orders]


def test_any_mix_of_classes_and_pairs_gives_exactly_its_pairs():
    for seed in range(300):
        random, instance, pairs = Random(seed), pcarb.random_instance(9, precedences=0), set()
        for _ in range(2):
            blocks = random_blocks(random, 9)
            instance = instance.with_precedences(blocks)
            pairs |= {pair for block in blocks for pair in product(*block)}
        assert instance.precedences.tolist() == sorted(map(list, pairs))
        assert replace(instance, name="copy").successors.count == len(pairs)
        closed = all(
            (s, u) in pairs for (s, t), (v, u) in product(pairs, pairs) if t == v != u != s
        )
        assert is_transitive(instance) == closed, seed


def test_each_class_precedes_all_later_ones_and_no_vertex_itself():
    star = network("r>a:1 r>b:1 r>c:1 r>d:1")
    assert content(star.with_classes("a", "bc", "d"))[2] == set(
        map(tuple, ["ab", "ac", "ad", "bd", "cd"])
    )
    with pytest.raises(pcarb.InputError, match="'b' cannot precede itself"):
        star.with_classes("ab", "bc")


@pytest.mark.parametrize(
    ("model", "problem"), [("ascent", "pcmca"), ("set", "pcmca"), ("cycle", "pcmca-wt")]
)
@pytest.mark.slow
def test_small_classes_that_count_as_large_agree_with_enumeration(monkeypatch, model, problem):
    for name in ("_FEW_PAIRS", "_MOST_PAIRS_PER_ENTRY", "_MOST_LISTED"):
        monkeypatch.setattr(successor_sets, name, 0)
    for seed in range(40 * THOROUGH):
        bare = pcarb.random_instance(
            7, precedences=0, arc_density=0.5, cost_range=(0, 9), seed=seed
        )
        instance = bare.with_precedences(random_blocks(Random(seed), 7))
        assert run(model, instance).objective == enumerated_optimum(instance, problem), seed


def test_the_checker_finds_the_one_pair_of_two_classes_that_is_broken():
    instance = network("r>a:1 r>b:4 r>c:1 r>d:1 d>b:0").with_classes("ab", "cd")
    for parent, times, cause in (
        ((-1, 0, 4, 0, 0), None, "'b' must precede 'd'"),
        ((-1, 0, 0, 0, 0), (0, 1, 4, 4, 3), "'d' is entered at 3, before its predecessor 'b' at 4"),
    ):
        with pytest.raises(pcarb.CheckError, match=cause):
            pcarb.check(instance, pcarb.Solution(parent, 0, times))


@pytest.mark.slow
def test_no_command_lists_large_classes(cli, never_listed):
    pcarb.write_instance(FEEDER, "f.json")
    assert json.loads(Path("f.json").read_text())["version"] == 2
    for plan in ("plan.xlsx", "plan.geojson", "plan.json"):
        said = cli("solve", "f.json", "--problem=pcmca-wt", "--gap=0.9", "-o", plan)[1]
        assert "480000 precedences" in said and Path(plan).exists()
    for line in (
        "check f.json plan.xlsx",
        "info f.json",
        "solve f.json",
        "convert f.json g.json --drop-names",
    ):
        assert cli(*line.split())[0] == 0, line
    for view in ("map", "paths"):
        assert cli("draw", "f.json", "plan.json", f"--view={view}", "-o=a.png")[0] == 0
    told = cli("explain", "f.json", "--problem=pcmca-wt", "--time-limit=1")[1].splitlines()
    assert len(told) < 10 and told[4].startswith("the 600 (h1, h2, h3, ...)  the 800 (h601")


@pytest.mark.slow
def test_a_long_table_of_pairs_reads_as_the_general_reader_would(cli, monkeypatch):
    pcarb.write_instance(FEEDER, "f.csv")
    Path("f.precedences.csv").rename("pairs.csv")
    monkeypatch.setattr("pcarb.formats.reading.precedence_files.read_pairs", None)
    read = pcarb.read_instance("f.csv", precedences="pairs.csv")
    assert content(read) == content(FEEDER) and len(read.successors.members) == 800
    pcarb.solve(read).save("tree.json")
    Path("pairs.csv").unlink()
    assert Path("tree.json").stat().st_size < 100_000 and cli("check", "f.csv", "tree.json")[0] == 0


@pytest.mark.parametrize(
    "text",
    [
        "after;before\r\na;b\r\na;c\r\n",
        "\ufeffbefore,after\na,b\n\n a , c\n",
        'before,after\n"a",b\n# a remark,\nb,c',
        "a,b\nb,c\n",
        "before,after\na,b\nb,b\n",
        "before,after\na,b\nb,x\n",
        "before,after\na,b\nb\n",
        "before,after,lag\na,b,0\nb,c,4\n",
    ],
)
def test_both_readers_of_pairs_agree(tmp_path, monkeypatch, text):
    (tmp_path / "n.csv").write_text("from,to,cost\nr,a,1\nr,b,1\nr,c,1\n")
    (tmp_path / "n.precedences.csv").write_bytes(text.encode())
    found = []
    for least in (0, 2**20):
        monkeypatch.setattr(long_pair_table, "_LEAST_BYTES", least)
        try:
            found.append(content(pcarb.read_instance(tmp_path / "n.csv")))
        except pcarb.InputError as error:
            found.append(str(error))
    assert found[0] == found[1]


@pytest.mark.slow
def test_classes_are_priced_as_a_whole_and_then_pair_by_pair(no_forks, monkeypatch):
    monkeypatch.setattr(subset_solver, "_LEAST_PAIRS_OF_CLASSES", 10)
    feeder = pcarb.feeder_instance(16, loops=2).with_precedences([("h9", "h8")])
    told, best = pcarb.explain(feeder, "pcmca-wt"), pcarb.solve(feeder, "pcmca-wt").objective
    rest = feeder.changed(precedences=()).with_precedences([("h9", "h8")])
    (price,) = told.class_prices
    assert price.least == price.most == best - pcarb.solve(rest, "pcmca-wt").objective > 0
    assert (price.before, len(price.after)) == (("h1", "h2", "h3", "h4"), 7)
    assert {own[:2] for own in told.prices} == content(feeder)[2]
    assert len(told.to_frame()) == 4 * 7 + 1 and len(str(told).splitlines()) < 10
    assert type(told.prices) is tuple and all(own.least == own.most for own in told.prices)
    for s, t, least, *_ in (told.prices[0], told.prices[-1]):
        rest = feeder.changed(precedences=()).with_precedences(content(feeder)[2] - {(s, t)})
        assert least == best - pcarb.solve(rest, "pcmca-wt").objective


@pytest.mark.parametrize("problem", ["pcmca", "pcmca-wt"])
def test_a_conflict_within_classes_is_narrowed_to_its_pairs(problem):
    arcs = " ".join(f"r>{name}{k}:1" for name in "st" for k in range(20))
    first = [*(f"s{k}" for k in range(20)), "deep"]
    instance = network(f"{arcs} t7>deep:0").with_classes(first, [f"t{k}" for k in range(20)])
    told = pcarb.explain(instance, problem)
    assert (told.conflict, told.conflict_is_minimal) == ((("deep", "t7"),), True)


def test_explain_uses_its_time_and_leaves_room_for_solves_that_overrun(no_forks, monkeypatch):
    clock, solve = [0.0], subset_solver.solve_to_record

    def slow(instance, model, settings, *rest):
        clock[0] += settings.time_limit + 2
        record = solve(instance, model, replace(settings, time_limit=None), *rest)
        return replace(record, status="time_limit", bound=record.bound / 2)

    monkeypatch.setattr(subset_solver, "solve_to_record", slow)
    monkeypatch.setattr(subset_solver, "time", type("Clock", (), {"monotonic": lambda: clock[0]}))
    pcarb.explain(pcarb.feeder_instance(30), "pcmca-wt", time_limit=60)
    assert 57 < clock[0] <= 60
