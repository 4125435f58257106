"""How often a report is wrong, in seeded simulations."""

import math

import numpy as np
import polars as pl
import pytest
from helpers import THOROUGH
from made_up_runs import rows_of, runs

from pcarb.records.parquet import SCHEMA
from pcarb.reports.runs import with_derived_columns
from pcarb.reports.statistics.estimates import ratio_interval, ratio_of_means
from pcarb.reports.statistics.multiple_testing import hypothesis_results
from pcarb.reports.tables.comparison import comparison_tables

TEMPLATE = runs(("x", "a", {"trace": None})).select(*SCHEMA.names, "experiment", "group")
TENFOLD = math.log(10)
# The logarithms of the ratios, from a generator and each instance's hardness in deviations.
SPREADS = {
    "even": lambda random, hard: random.uniform(-TENFOLD, TENFOLD, len(hard)),
    "normal": lambda random, hard: random.normal(0, TENFOLD, len(hard)),
    "rare": lambda random, hard: TENFOLD * (random.random(len(hard)) < 0.1),
    "on the hardest": lambda random, hard: TENFOLD / 2 * hard.clip(-2, 2),
}


def study(random, seeds, bases, swept, limit, factor=1):
    """Two models. What suits one of them on a base suits it on all that is swept from that."""
    rows = []
    for base in range(bases):
        hardness = random.normal()
        for model, count, slower in zip("ab", seeds, (1, factor), strict=True):
            luck = random.normal(0, 1 if swept > 1 else 0)
            for value in range(swept):
                times = slower * np.exp(hardness + luck + random.normal(0, 1.2, count))
                rows += [(f"{base}-{value}", base, model, *own) for own in enumerate(times)]
    names = ["instance", "generator_seed", "model", "seed", "solve_seconds"]
    own = pl.DataFrame(rows, names, orient="row").join(
        TEMPLATE.drop(names, strict=False), how="cross"
    )
    late = pl.col("solve_seconds") > limit
    return with_derived_columns(
        own.with_columns(
            base_model="model",
            time_limit=pl.lit(float(limit)),
            status=pl.when(late).then(pl.lit("time_limit")).otherwise("status"),
            gap=pl.when(late).then(1 - limit / pl.col("solve_seconds")).otherwise(0.0),
        )
    )


@pytest.mark.slow
@pytest.mark.parametrize(
    ("seeds", "bases", "swept", "limit"),
    [((1, 10), 100, 1, 1e6), ((5, 1), 100, 1, 3), ((1, 1), 8, 12, 1e6), ((3, 2), 20, 6, 3)],
)
def test_equal_models_get_a_verdict_in_at_most_one_study_of_twenty(seeds, bases, swept, limit):
    random, studies = np.random.default_rng(0), 60 * THOROUGH
    found = (hypothesis_results(study(random, seeds, bases, swept, limit)) for _ in range(studies))
    false = sum(any(test.is_decided for test in own.comparisons + own.leads) for own in found)
    assert false <= 0.05 * studies


def test_a_true_difference_is_found_across_families_and_unequal_seeds():
    frame = study(np.random.default_rng(0), (3, 1), 30, 4, 1e6, factor=10)
    (table,) = comparison_tables(frame)
    row = rows_of(table)[0]
    assert (row["Verdict"], "count once" in table.caption) == ("worse", True)
    assert sum(map(int, row["Families"].split(" to "))) <= 30 < int(row["Losses"])


def test_the_ratio_of_equal_models_is_1_whatever_their_seeds():
    frame = study(np.random.default_rng(0), (1, 10), 2000, 1, 1e6)
    assert float(rows_of(*comparison_tables(frame))[0]["Ratio"]) == pytest.approx(1, abs=0.1)


def test_the_interval_of_gaps_is_no_wider_than_their_range_calls_for():
    gaps = np.tile([0.0, 5, 20, 80], 15)
    low, high = ratio_interval(gaps / 4, gaps, 1, range(60), most=100)
    assert low < ratio_of_means(gaps / 4, gaps, 1) < high < 0.6


def test_which_instances_are_one_family():
    def families(*rows):
        frame = runs(*((name, "set", own) for name, own in rows))
        return frame["instance_family"].rank("dense").to_list()

    names = {"ft53.1": 54, "ft53.2": 54, "prob.42": 42, "prob.100": 100}
    tsplib = [(name, {"suite": "tsplib", "size": size}) for name, size in names.items()]
    soplib = [(name, {"suite": "soplib"}) for name in ("R.2.1", "R.2.1 (2)", "R.2.15")]
    assert families(*tsplib) == [1, 1, 3, 2]
    assert families(*soplib) == [1, 1, 2]
    assert families(("ft53.1", {}), ("ft53.2", {})) == [1, 2]


@pytest.mark.slow
@pytest.mark.parametrize("spread", SPREADS)
@pytest.mark.parametrize("typical", [0.02, 30, 1][: 1 + THOROUGH])
@pytest.mark.parametrize(("bases", "swept"), [(10, 1), (12, 5), (40, 1)])
def test_the_interval_covers_the_ratio_at_tenfold_spreads(spread, typical, bases, swept):
    random, trials = np.random.default_rng(bases), 150 * THOROUGH

    def times(count, each):
        hard = random.normal(size=count)
        theirs = typical * np.exp(1.5 * hard)
        both = np.repeat([theirs * np.exp(SPREADS[spread](random, hard)), theirs], each, axis=1)
        return both * np.exp(random.normal(0, 0.1, both.shape))

    truth, families = ratio_of_means(*times(100_000, 1), 1), np.repeat(range(bases), swept)
    intervals = [ratio_interval(*times(bases, swept), 1, families) for _ in range(trials)]
    assert sum(low <= truth <= high for low, high in intervals) >= 0.93 * trials
