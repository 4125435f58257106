"""The paper's claims, with their counts and verdicts."""

import polars as pl

from pcarb.reports.families import FAMILIES_NOTE
from pcarb.reports.markup.table import Column, Table, build_table
from pcarb.reports.runs import limit_text, unequal_runs_note
from pcarb.reports.statistics.estimates import SIGNIFICANCE, TIMING_NOISE
from pcarb.reports.statistics.hypotheses import OUTCOMES
from pcarb.reports.statistics.multiple_testing import HypothesisResult, hypothesis_results


def claims_table(runs: pl.DataFrame) -> Table:
    rows = [
        {"claim": result.label, "level": result.hypothesis.level, **result.tally}
        | {"p": result.p, "corrected": result.corrected, "verdict": _verdict(result)}
        | {"families": result.families_text}
        for result in hypothesis_results(runs).claims
    ]
    frame = pl.DataFrame(rows, schema_overrides={"p": pl.Float64, "corrected": pl.Float64})
    caption = (
        f"The paper's claims at a limit of {limit_text(runs)}, by counts of instances. An instance "
        "is open if a stopped run could still go either way. Times and memory within "
        f"{TIMING_NOISE:.0%} are tied. p is from the two-sided sign test on the instances for and "
        "against, with Holm's correction over the claims and the comparisons. "
        f"{FAMILIES_NOTE * any(frame['families'])}A verdict needs p "
        f"to be below {SIGNIFICANCE}, and says nothing of the open instances. That mcf has the "
        "tightest relaxation is read from the paper's mean gaps; its text favours da."
        f"{unequal_runs_note(runs)}"
    )
    columns = [
        *(Column(name.capitalize(), pl.col(name)) for name in ("claim", "level", *OUTCOMES)),
        Column("Families", pl.col("families"), printed=any(frame["families"])),
        Column("p", pl.col("p"), printed=False),
        Column("Corrected p", pl.col("corrected"), shown=pl.col("corrected").round_sig_figs(2)),
        Column("Verdict", pl.col("verdict")),
    ]
    return build_table("claims", caption, frame, columns, keys=2)


def _verdict(result: HypothesisResult) -> str:
    if result.is_decided:
        return "holds" if result.is_for else "does not hold"
    if result.tally["open"]:
        return "undecided at this limit"
    if bool(result.families["for"]) != bool(result.families["against"]):
        return "undecided: too few instances"
    return "undecided: no clear difference" if result.tally.total() else "undecided: no such runs"
