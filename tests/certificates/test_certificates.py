"""Proofs are written and accepted, and no change to one or to its instance proves too much."""

import ast
import gzip
import json
import math
import shutil
import subprocess
import sys
from fractions import Fraction
from functools import cache
from pathlib import Path
from random import Random

import numpy as np
import pytest
from helpers import EXAMPLE, THOROUGH, network, plan, public_file, snakemake

import pcarb
from pcarb import CheckError, InputError
from pcarb.certificates import checker
from pcarb.verification.enumeration import enumerated_optimum
from pcarb.verification.glued_instances import glued_instance
from pcarb.verification.small_instances import small_instance, verification_instance

PROBLEMS = ["pcmca", "pcmca-wt"]


@pytest.fixture
def prove(tmp_path, monkeypatch, no_forks):
    """Gives the result, and what the checker makes of its certificate."""
    monkeypatch.chdir(tmp_path)

    def prove(instance, problem, **settings):
        result = pcarb.solve(instance, problem, certificate="proof", **settings)
        return result, pcarb.check_certificate(instance, "proof")

    return prove


@pytest.mark.parametrize("problem", PROBLEMS)
@pytest.mark.slow
def test_optima_and_infeasibility_are_proved_whatever_the_costs(prove, problem):
    short = 0
    for seed in range(70 * THOROUGH):
        instance = verification_instance(seed)
        (result, proved), best = prove(instance, problem), enumerated_optimum(instance, problem)
        record = result.record
        assert proved.bound == (
            math.inf if record.certificate == "infeasible" else record.certificate_bound
        ), seed
        assert proved.bound <= best * (1 + 1e-12), seed
        assert (record.certificate == "bound") == (proved.bound < best * (1 - 1e-12)), seed
        short += proved.bound < best * (1 - 2e-7)
    assert short <= THOROUGH * (problem == "pcmca-wt")


@pytest.mark.parametrize("problem", PROBLEMS)
@pytest.mark.slow
def test_proofs_hold_beyond_enumeration_and_when_cut_short(prove, problem):
    for seed in range(12 * THOROUGH):
        instance, best, _ = glued_instance(seed, problem)
        result, proved = prove(instance, problem, time_limit=[0.02, 0.4][seed % 2])
        assert 0 <= proved.bound == result.record.certificate_bound <= best * (1 + 1e-12), seed
        assert proved.bound <= result.bound * (1 + 1e-12) and result.record.time_limit in (
            0.02,
            0.4,
        )


def test_sources_and_optional_vertices_have_proofs(prove):
    for seed in range(40):
        instance = small_instance(seed).changed(precedences=small_instance(seed).precedences[:2])
        instance = instance.with_root([instance.root, (instance.root + 1) % instance.size])
        problem, best = PROBLEMS[seed % 2], None
        instance = instance if seed % 2 else instance.with_served(instance.names[::2])
        try:
            proved, best = prove(instance, problem)[1], enumerated_optimum(instance, problem)
        except InputError as error:
            assert "must precede the source" in str(error)
            continue
        assert proved.bound == pytest.approx(best, rel=2e-7), seed


def test_an_unsatisfiable_formula_has_a_proof(prove):
    clauses = [(a, b, b) for a in (1, -1) for b in (2, -2)]
    assert prove(pcarb.SatReduction(clauses).instance, "pcmca")[1].exact is None


def changed_instance(instance, random):
    costs, pairs, keep = (
        instance.costs.copy(),
        instance.precedences,
        np.ones(len(instance.costs), bool),
    )
    match random.randrange(4):
        case 0:
            for _ in range(random.randint(1, 3)):
                costs[random.randrange(len(costs))] = random.choice([0, 0.5, 1, 3, 50])
        case 1:
            pairs = pairs[[random.random() < 0.7 for _ in pairs]] if len(pairs) else pairs
        case 2:
            pairs = np.vstack([pairs, random.sample(range(instance.size), 2)])
            keep[random.randrange(len(keep))] = False
        case _:
            tail, head = random.sample(range(instance.size), 2)
            ends = {"tails": [*instance.tails, tail], "heads": [*instance.heads, head]}
            return instance.changed(**ends, costs=[*costs, random.randint(0, 3)])
    return instance.changed(
        tails=instance.tails[keep], heads=instance.heads[keep], costs=costs[keep], precedences=pairs
    )


def changed_lines(lines, size, random):
    lines, at = list(lines), random.randrange(len(lines))
    kind, *words = lines[at].split()
    place, way = random.randrange(len(words) or 1), random.randrange(6)
    if way == 0 or not words:
        lines[at : at + 1] = random.choice([[], ["leaf"], [lines[at]] * 2])
        return lines
    if way == 1:
        del words[place : place + {"cycle": 4, "bound": 2}.get(kind, 1)]
    elif way == 2 and kind == "bound":
        words[1::2] = [f"{3 * float(word):.9g}" for word in words[1::2]]
    elif way == 2 and kind in ("set", "branch"):
        words.insert(place, str(random.randrange(size)))
    elif words[place] in "<>":
        words[place] = "<>"[words[place] == "<"]
    elif {"bound": place % 2, "cycle": place % 4 == 3, "path": place > 1}.get(kind):
        value = float(words[place]) * random.choice([-1, 0, 0.5, 2, 9]) + random.choice([0, 1, 30])
        words[place] = f"{value:.9g}"
    else:
        words[place] = str(random.randrange(size))
    lines[at] = " ".join([kind, *words])
    return lines


def with_a_forged_step(lines, size, random):
    """Before the last leaf, with numbers that would matter."""
    order = list(map(str, random.sample(range(size), random.randint(1, 3))))
    steps = zip(order, [*order[1:], random.choice(order)], strict=True)
    forged, multiplier = random.choice(
        [
            (f"set {' '.join(order)}", 99),
            ("cycle " + " ".join(f"{random.choice('<>')} {u} {v} 99" for u, v in steps), 1),
            (
                f"path {order[0]} {order[-1]} "
                + " ".join(str(random.randint(0, 30)) for _ in range(2 * size)),
                1,
            ),
        ]
    )
    number = sum(line.startswith(("set", "cycle", "path")) for line in lines)
    multiplier *= random.choice([1, 5])
    return [*lines[:-1], forged, f"bound {number} {multiplier}", "leaf"]


def accepts(instance, head, lines, claim):
    Path("other").write_text("\n".join([json.dumps(head | {"bound": claim}), *lines, "end"]))
    try:
        return bool(pcarb.check_certificate(instance, "other"))
    except (CheckError, InputError):
        return False
    finally:
        Path("other").unlink()  # overwriting would wait for the disk


@cache
def samples(problem):
    """Small instances whose LP is hard enough to need cuts."""
    return [
        pcarb.random_instance(
            6, precedence_density=0.4, cost_range=(0, 12), seed=k, transitive=k % 2
        )
        for k in range(24 * THOROUGH)
    ]


def false_proofs(prove, problem):
    """Yields whether each changed proof proves more than the optimum, and whether nearly that."""
    for seed, instance in enumerate(samples(problem)):
        random, best = Random(seed), prove(instance, problem)[0].objective
        first, *lines, _ = Path("proof").read_text().splitlines()
        # Any branching is valid, and these proofs have few of their own.
        if seed % 2:
            lines = [
                f"branch {random.randint(1, 5)} 0 {random.randint(1, 5)}",
                *lines,
                *(own for own in lines if own.startswith(("bound", "branch", "leaf"))),
            ]
        for turn in range(40):
            other, steps = instance, lines
            if turn % 10 < 3:
                other = changed_instance(instance, random)
            for _ in range(turn % 3 + (turn % 10 >= 3)):
                change = with_a_forged_step if turn % 10 > 6 else changed_lines
                steps = change(steps or ["leaf"], instance.size, random)
            truth = best if other is instance else enumerated_optimum(other, problem)
            if truth < math.inf:
                head = json.loads(first)
                too_high = any(accepts(other, head, steps, c) for c in (f"{truth + 0.001}", None))
                yield too_high, accepts(other, head, steps, f"{0.9 * truth}")


@pytest.mark.parametrize("problem", PROBLEMS)
@pytest.mark.slow
def test_no_change_proves_a_false_bound(prove, problem):
    false, true = np.array(list(false_proofs(prove, problem))).T
    assert not false.any() and 0.2 < true.mean() < 0.9


@pytest.mark.parametrize(
    ("right", "wrong"),
    [
        ("if problem.root in members:", "if False:"),
        (
            "problem.successors[members[0]].union(members)",
            "problem.successors[members[0]].union(members, [problem.root])",
        ),
        ("if following[1] not in problem.later(v):", "if False:"),
        ("if holds else total", "if holds else 0"),
        ("if self.into is not None:", "if False:"),
    ],
)
@pytest.mark.slow
def test_those_changes_would_expose_a_faulty_checker(prove, monkeypatch, right, wrong):
    source, faulty = Path(checker.__file__).read_text(), {"__name__": "faulty"}
    assert source.count(right) == 1
    exec(source.replace(right, wrong), faulty)

    def check(instance, path):
        try:
            return faulty["check"](instance, path)
        except (faulty["FalseStep"], faulty["Refusal"]) as error:
            raise checker.FalseStep(error) from None

    monkeypatch.setattr(checker, "check", check)
    assert any(false for problem in PROBLEMS[::-1] for false, _ in false_proofs(prove, problem))


def test_a_wait_is_paid_for_only_once(prove):
    instance = network("r>s:9 r>t:1", "s<t")
    assert prove(instance, "pcmca-wt")[1].bound == 18
    head = json.loads(Path("proof").read_text().splitlines()[0])
    for multiplier, claim, holds in ((1, "18", True), (1, "19", False), (5, "19", False)):
        steps = ["cycle > 0 1 9 < 2 0 -1", f"bound 0 {multiplier}", "leaf"]
        assert accepts(instance, head, steps, claim) == holds


@pytest.mark.parametrize(
    ("problem", "steps", "cause"),
    [
        ("pcmca", "set 1 2|bound 0 -1|leaf", r"line 3 \(bound\): the multiplier .* negative"),
        ("pcmca", "set 1 0|bound 0 9|leaf", "inequality 0: the set has the root"),
        ("pcmca", "set 7|bound 0 9|leaf", "no vertex number 7"),
        ("pcmca", "bound 0 9|leaf", "no inequality 0 yet"),
        ("pcmca", "cycle > 0 1 9|leaf", "needs waiting times"),
        ("pcmca", "bound|leaf", r"line 3 \(leaf\): this leaf's last bound is 2"),
        ("pcmca", "branch 1 2|set 1 2|bound 0 9|leaf", "a branch has no leaf"),
        ("pcmca-wt", "cycle > 0 1 9|bound 0 1|leaf", "goes on from 0, which need not follow 1"),
        ("pcmca-wt", "path 1 2 0 9 0 0 0 0|bound 0 1|leaf", "1 does not precede 2"),
    ],
)
def test_the_first_step_that_fails_is_named(prove, problem, steps, cause):
    instance = network("r>a:5 r>b:5 a>b:1 b>a:1")
    prove(instance, problem)
    head = Path("proof").read_text().splitlines()[0]
    Path("proof").write_text("\n".join([head, *steps.split("|"), "end"]))
    with pytest.raises(CheckError, match=cause):
        pcarb.check_certificate(instance, "proof")


@pytest.mark.parametrize(
    ("damage", "cause"),
    [
        (lambda data: data[:-9], "truncated"),
        (lambda data: gzip.compress(data)[:-9], "truncated"),
        (lambda data: b"", "line 1 is not the head"),
        (lambda data: b"[" * 100_000, "line 1 is not the head"),
        (lambda data: data.replace(b'"version": 1', b'"version": 2'), "newer"),
        (lambda data: data.replace(b"\nbound\n", b"\nbound 0 1e999999999\n"), "line 2 is damaged"),
        (lambda data: data.replace(b"\nbound\n", b"\n\n"), "line 2 is damaged"),
        (
            lambda data: data.replace(b"\nbound\n", b"\n" + b"branch 1\n" * 20_000),
            "branchings deep",
        ),
        (lambda data: b"\xff" + data, "no text"),
        (lambda data: gzip.compress(data + bytes(2**21)), "more than the limit"),
    ],
)
def test_a_damaged_file_is_refused(prove, monkeypatch, damage, cause):
    monkeypatch.setattr(checker, "MOST_BYTES", 2**20)
    prove(instance := pcarb.read_instance(EXAMPLE), "pcmca-wt")
    Path("proof").write_bytes(damage(Path("proof").read_bytes()))
    with pytest.raises(InputError, match=cause):
        pcarb.check_certificate(instance, "proof")


def test_the_commands_write_and_check_it_in_any_format_of_the_instance(cli):
    said = cli("solve", EXAMPLE, "--problem=pcmca-wt", "-o", "t.json", "--certificate", "p.gz")[1]
    assert "certified  the optimum" in said
    assert cli("convert", EXAMPLE, "n.xlsx")[0] == cli("solve", EXAMPLE, "-o", "plain.json")[0] == 0
    said = cli("check", "n.xlsx", "t.json", "--certificate", "p.gz")[1]
    assert "no pcmca-wt tree costs less than 32\nThe tree meets that bound" in said
    assert "less than 32" in cli("check", EXAMPLE, "--certificate", "p.gz")[1]
    assert cli("check", EXAMPLE, "plain.json", "--certificate", "p.gz")[0] == 1
    cli("solve", EXAMPLE, "--certificate", "plain.gz")
    assert "does not meet" in cli("check", EXAMPLE, "t.json", "--certificate", "plain.gz")[1]
    Path("free.csv").write_text(EXAMPLE.read_text())
    code, _, errors = cli("check", "free.csv", "--certificate", "p.gz")
    assert code == 1 and "fails at line" in errors
    assert "level ip" in cli("solve", EXAMPLE, "--relaxation=lp", "--certificate=x")[2]


def test_the_checker_stands_alone(no_forks, cli):
    source = Path(shutil.copy(checker.__file__, "alone.py")).read_text()
    imports = [
        node
        for node in ast.walk(ast.parse(source))
        if isinstance(node, ast.Import | ast.ImportFrom)
    ]
    modules = {getattr(node, "module", node.names[0].name).partition(".")[0] for node in imports}
    assert modules <= sys.stdlib_module_names
    cli("convert", "fractional-8", "n.json")
    for file in (public_file("ft53.2"), "n.json"):
        best = json.loads(cli("solve", file, "--certificate", "proof", "--json")[1])["objective"]
        line = [sys.executable, "-I", "-S", "alone.py", file, "proof"]
        said = subprocess.run(line, capture_output=True, text=True).stdout
        assert said.startswith("proved: no pcmca tree costs less than")
        assert float(Fraction(said.split()[-1])) == pytest.approx(best, rel=2e-7)


def test_a_proof_that_is_killed_still_leaves_a_true_certificate(cli, monkeypatch):
    monkeypatch.setattr(
        "pcarb.methods.proving.prover.prove", lambda run: __import__("time").sleep(99)
    )
    result = pcarb.solve(instance := pcarb.read_instance(EXAMPLE), time_limit=0.3, certificate="p")
    assert (result.status, result.record.certificate_bound) == ("optimal", 0)
    assert pcarb.check_certificate(instance, "p").bound == 0


@pytest.mark.slow
def test_a_study_shows_which_runs_have_one(study):
    told = {"instances": EXAMPLE, "models": "ascent,da", "relaxations": "ip"}
    snakemake(
        study,
        "tables",
        "--config",
        *(f"{key}={value}" for key, value in told.items()),
        "certificates=true",
    )
    table = Path("results/example/tables/certificates.csv").read_text()
    assert (
        table.count(",optimal,") == len(list(Path("results/runs").rglob("*.certificate.gz"))) == 2
    )
    assert not plan(**told).required_records()
