import psutil
import pytest
from helpers import network

import pcarb
from pcarb import InputError, SolverError

INSTANCE = network("r>a:1 r>b:5 a>b:1")
KNOWN_SO_FAR = "def solve(run):\n    run.offer([-1, 0, 0])\n    run.prove(2)\n"
BUILD = "def build(model):\n    model.arc_variables()\n    model.minimise(model.arc_cost())\n"


@pytest.mark.parametrize(
    ("then", "limits", "status"),
    [
        ("time.sleep(60)", {"time_limit": 0.5}, "time_limit"),
        (
            "hoard = [b'x' * 2**25 for _ in range(64)]; time.sleep(60)",
            {"memory_limit": 500},
            "memory_limit",
        ),
        ("os.kill(os.getppid(), signal.SIGINT); time.sleep(60)", {}, "interrupted"),
        ("pass", {}, "feasible"),
    ],
)
@pytest.mark.slow
def test_a_run_that_is_stopped_keeps_what_it_knew(plug_in, then, limits, status):
    plug_in("stubborn", f"{KNOWN_SO_FAR}    time.sleep(0.3)\n    {then}\n")
    if "memory_limit" in limits:
        # The solving process starts with whatever earlier tests have left in this one.
        limits = {
            "memory_limit": limits["memory_limit"] + psutil.Process().memory_info().rss / 2**20
        }
    result = pcarb.solve(INSTANCE, model="stubborn", **limits)
    assert (result.status, result.objective, result.bound) == (status, 6, 2)


def test_too_large_comes_before_the_memory_is_taken():
    result = pcarb.solve(pcarb.random_instance(200), model="mcf", memory_limit=3000)
    baseline = pcarb.solve(INSTANCE).record.peak_memory_mb
    assert result.status == "too_large"
    assert result.record.peak_memory_mb < baseline + 100


@pytest.mark.parametrize(
    ("body", "cause"),
    [
        ("def solve(run):\n    os.kill(os.getpid(), signal.SIGKILL)", "killed by SIGKILL"),
        ("def solve(run):\n    os._exit(3)", "exited with 3"),
        ("def solve(run):\n    run.offer([-1, 2, 0])", "fails the checker: .* no arc"),
        (f"{KNOWN_SO_FAR}    run.prove(7)", "bound 7 is above its own tree"),
        (f"{BUILD}    model.minimise(0 * model.arc_cost())", "values its best tree at 0"),
        ("def build(model):\n    pass", "never called arc_variables"),
    ],
)
def test_a_model_that_goes_wrong_gives_an_error_and_no_result(plug_in, body, cause):
    plug_in("faulty", body)
    with pytest.raises(SolverError, match=cause):
        pcarb.solve(INSTANCE, model="faulty")


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        ({"model": "sett"}, "did you mean 'set'"),
        ({"model": "da", "problem": "pcmca"}, "solves pcmca-wt"),
        ({"model": "anneal", "relaxation": "lp"}, "no level 'lp'"),
        ({"model": "anneal", "options": {"patient": 1}}, "did you mean 'patience'"),
        ({"model": "set", "scip_parameters": {"no/such": 1}}, "no parameter 'no/such'"),
        ({"time_limit": float("nan")}, "time limit must be above 0"),
        ({"seed": -1}, "seed must be"),
    ],
)
def test_bad_settings_are_input_errors(arguments, cause):
    with pytest.raises(InputError, match=cause):
        pcarb.solve(INSTANCE, **arguments)


@pytest.mark.parametrize(
    ("body", "cause"),
    [
        ("import no_such_library", "fails to load: ModuleNotFoundError"),
        (f"{BUILD}PROBLEM = 'tsp'", "PROBLEM must be one of"),
        (BUILD + KNOWN_SO_FAR, "either build"),
        (f"{BUILD}RELAXATIONS = ['milp']", "RELAXATIONS must list"),
    ],
)
def test_a_file_that_is_no_model_is_refused_by_its_cause(plug_in, body, cause):
    plug_in("mine", body)
    with pytest.raises(InputError, match=f"mine.py.*{cause}"):
        pcarb.solve(INSTANCE, model="mine")


def test_outside_a_study_a_refusal_is_an_input_error(plug_in):
    plug_in("picky", "import pcarb\ndef solve(run):\n    raise pcarb.InputError('too odd')\n")
    with pytest.raises(InputError, match="too odd"):
        pcarb.solve(INSTANCE, model="picky")


def test_an_exception_in_a_separator_is_an_error_that_names_it(plug_in):
    plug_in("faulty", f"{BUILD}    model.add_separator(lambda x: 1 / 0)")
    with pytest.raises(SolverError, match="ZeroDivisionError"):
        pcarb.solve(network("r>a:5 r>b:5 a>b:1 b>a:1"), model="faulty")


def test_scip_parameters_reach_scip():
    instance = pcarb.random_instance(14, precedence_density=0.3, seed=2)
    plain = pcarb.solve(instance, model="da", relaxation="root")
    bare = {"separating/maxroundsroot": 0, "presolving/maxrounds": 0}
    assert (
        pcarb.solve(instance, model="da", relaxation="root", scip_parameters=bare).bound
        < plain.bound
    )


def test_a_model_that_is_refused_memory_says_so(plug_in):
    limit = "import resource; resource.setrlimit(resource.RLIMIT_AS, (2**36, 2**36))"
    plug_in("greedy", f"{KNOWN_SO_FAR}    {limit}\n    bytearray(2**37)\n")
    result = pcarb.solve(INSTANCE, model="greedy")
    assert (result.status, result.objective) == ("memory_limit", 6)
    assert "ulimit -v" in result.record.message


@pytest.mark.parametrize("then", ["os.kill(os.getpid(), signal.SIGSEGV)", "1 / 0", "run.prove(7)"])
def test_a_model_that_fails_hands_over_its_last_checked_tree(cli, plug_in, then):
    plug_in("faulty", f"import faulthandler\n{KNOWN_SO_FAR}    faulthandler.disable(); {then}\n")
    with pytest.raises(SolverError) as failure:
        pcarb.solve(INSTANCE, model="faulty")
    assert pcarb.check(INSTANCE, failure.value.solution) == 6

    pcarb.write_instance(INSTANCE, "net.json")
    code, out, errors = cli("solve", "net.json", "--model", "faulty", "-o", "tree.csv")
    assert (code, "objective  6" in out, "failure" in errors) == (1, True, True)
    assert pcarb.read_solution(INSTANCE, "tree.csv").objective == 6
    assert '"objective": 6' in cli("solve", "net.json", "--model", "faulty", "--json")[1]


@pytest.mark.parametrize("level", ["lp", "root", "ip"])
@pytest.mark.parametrize("body", ["pass", "raise Stop('optimal')", "raise Stop('interrupted')"])
def test_a_model_that_shows_nothing_has_not_finished(plug_in, level, body):
    header = f"from pcarb.run import Stop\nRELAXATIONS = [{level!r}]\n"
    plug_in("idle", f"{header}def solve(run):\n    {body}\n")
    assert pcarb.solve(INSTANCE, model="idle", relaxation=level).status == "no_tree"
