import pytest
from helpers import public, run

import pcarb
from pcarb.formats.public_instances.best_values import best_values
from pcarb.formats.public_instances.catalog import catalog
from pcarb.reports.tables.published import published_bounds

COMPARABLE = {entry.name: entry.checksum for entry in catalog() if entry.comparable}
FRACTIONAL_LP = {"prob.100": 648.444, "ry48p.1": 13082, "ry48p.3": 13848}
RECONSTRUCTED = {
    "ESC07": 1213,
    "rbg048a": 232,
    "R.200.100.1": 33,
    "R.200.100.15": 451,
    "gsm.153.124": 210,
    "jpeg.3195.85": 14,
}
pytestmark = pytest.mark.slow


def published(name, problem):
    return published_bounds().filter(checksum=COMPARABLE[name], problem=problem).row(0, named=True)


@pytest.mark.parametrize("name", COMPARABLE)
@pytest.mark.parametrize("model", ["set", "ascent"])
def test_the_published_optimum_and_the_known_lp_value(model, name):
    instance, optimum = public(name), published(name, "pcmca")["upper"]
    outcome = run(model, instance)
    assert (outcome.status, outcome.objective) == ("optimal", optimum)
    lp = run(model, instance, relaxation="lp").bound
    assert lp == pytest.approx(FRACTIONAL_LP.get(name, optimum), abs=1e-3)


@pytest.mark.parametrize("name", RECONSTRUCTED)
@pytest.mark.parametrize("model", ["set", "ascent"])
def test_the_optima_of_reconstructed_instances(model, name):
    outcome = run(model, public(name))
    assert (outcome.status, outcome.objective) == ("optimal", RECONSTRUCTED[name])


def test_mcf_is_too_large_for_soplib_and_builds_nothing():
    outcome = run("mcf", public("R.200.1000.30"))
    assert outcome.status == "too_large"


@pytest.mark.parametrize("name", COMPARABLE)
def test_our_saved_tree_is_valid_and_no_worse_than_the_papers(name):
    instance, paper = public(name), published(name, "pcmca-wt")
    solution = pcarb.read_solution(instance, best_values()[name, "pcmca-wt"].solution_file)
    assert solution.problem == "pcmca-wt"
    assert paper["lower"] <= pcarb.check(instance, solution) <= paper["upper"]


def test_the_best_values_cover_both_problems_and_close_pcmca():
    values = best_values()
    for entry in catalog():
        plain, timed = values[entry.name, "pcmca"], values[entry.name, "pcmca-wt"]
        assert plain.bound == plain.tree <= timed.bound <= timed.tree, entry.name


@pytest.mark.slow
def test_each_shipped_tree_passes_the_checker_at_its_listed_cost():
    for entry in catalog():
        instance = public(entry.name)
        for problem in ("pcmca", "pcmca-wt"):
            value = best_values()[entry.name, problem]
            solution = pcarb.read_solution(instance, value.solution_file)
            assert (solution.problem, pcarb.check(instance, solution)) == (problem, value.tree)
