"""What a reader who has only the page needs to know."""

import polars as pl

from pcarb.reports.runs import by_problem, levels_of
from pcarb.reports.statistics.estimates import SHIFT_SECONDS, SIGNIFICANCE, TIMING_NOISE
from pcarb.reports.statistics.hypotheses import GAP_NOISE

_PROBLEMS = {
    "pcmca": "Find the cheapest tree from a root to all vertices, in which the path to a vertex "
    "passes none that it must precede.",
    "pcmca-wt": "Find the cheapest tree from a root to all vertices, where costs are also travel "
    "times. No vertex is entered before one that must precede it, and waiting adds to the cost.",
}
_MODELS = {
    "path": "The paper's integer program that forbids each wrong path.",
    "set": "The paper's integer program with a cut for each set of vertices.",
    "mcf": "The paper's integer program with a flow to each vertex.",
    "da": "The paper's integer program with an entry time and a wait for each vertex.",
    "aac": "The paper's integer program that adds the waits to the arcs' costs.",
    "ascent": "pcarb's own exact method: dual ascent, then branch and cut.",
    "cycle": "pcarb's own exact method, in which searches for trees and bounds take turns.",
    "anneal": "pcarb's own heuristic. It finds trees and proves nothing.",
    **dict.fromkeys(("cpsat", "cpsat_wt"), "A compact model for the solver CP-SAT."),
}
_LEVELS = {
    "lp": "The level of the linear relaxation. It gives a bound and no tree.",
    "root": "The level of the bound before any branching.",
    "ip": "The level of the whole integer solve, to a proof or to the limit.",
}
_COMMON = {
    "R": "The set of precedences. Its density is its share of all pairs of vertices.",
    "Bound": "A proved value below which no tree costs. LB is the bound, UB the best tree's cost, "
    "and z* the optimum.",
    "Gap": "(tree - bound) / tree. A run without a tree or a bound has a gap of 100%. An instance "
    "is solved when its gap is 0, or it is proved to have no tree.",
    "Typical time": f"The geometric mean of the times, each shifted by {SHIFT_SECONDS:g} s. A run "
    "without a proof counts as the time limit.",
    "Baseline": "The model of each problem with which the others are compared.",
    "Win": "In a comparison, an instance on which a model does better than the baseline. In the "
    "summary, one on which it has the fastest proof of all or, if there is none, the smallest gap.",
    "Tie": f"An instance on which two times are within {TIMING_NOISE:.0%}, or two gaps within "
    f"{GAP_NOISE:g} points. It is open if runs without a proof could still go either way.",
    "Verdict": "p is the chance that equal models would split the wins and losses so unevenly, "
    f"corrected for the number of tests on this page. A verdict needs it below {SIGNIFICANCE}. "
    "A ratio's interval is not corrected, so it can exclude 1 without a verdict.",
    "Family": "Instances that derive from one base, such as one network under several sets of "
    "precedences. A test counts them once.",
    "The paper": "X. Chou, M. Dell'Amico, J. Jamal and R. Montemanni, Precedence-Constrained "
    "Arborescences, arXiv:2208.02327. It defines both problems. An instance is comparable if it "
    "is the very one that the paper solved.",
}


def terms_of(runs: pl.DataFrame) -> list[tuple[str, str]]:
    terms = [(problem.upper(), _PROBLEMS[problem]) for problem, _ in by_problem(runs)]
    models = runs["model", "label", "base_model"].unique(maintain_order=True)
    for name, label, base in models.rows():
        text = _MODELS.get(base, "A model of this study's own.")
        terms.append((name, text if label == base else f"{base} with other settings. {text}"))
    return [*terms, *((level, _LEVELS[level]) for level in levels_of(runs)), *_COMMON.items()]
