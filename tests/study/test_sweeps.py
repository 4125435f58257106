"""Sweeps, families of instances, and what a model depends on."""

import csv
from pathlib import Path

import pytest
import yaml
from helpers import EXAMPLE, PUBLIC, plan, public_file, snakemake, solves

import pcarb

CONFIG = """
experiment: grow
variants:
  rounds: {model: set, sweep: {scip_parameters: {presolving/maxrounds: [0, 5]}}}
experiments:
  grow:
    instances: [{generate: random, size: [8, 16], precedence_density: [0.2, 0.5]}]
    models: [rounds, ascent]
    group_by: [size]
"""


@pytest.fixture
def grow(study):
    Path("config.yaml").write_text(CONFIG)
    return study


def family(**arguments):
    return list({c.source.name: c.job.name for c in plan(instances=[arguments]).cells}.items())


@pytest.mark.slow
def test_the_study_runs_and_another_value_solves_only_its_own_runs(grow):
    assert solves(snakemake(grow)) == 12
    records = pcarb.load_records("results/grow")
    assert records["presolving/maxrounds"].to_list() == [0] * 4 + [5] * 4 + [None] * 4
    assert records["generator_precedence_density"].to_list()[:4] == [0.2, 0.5, 0.2, 0.5]
    with Path("results/grow/tables/summary-by-size.csv").open() as table:
        rows = [(row["size"], row["Model"], row["Instances"]) for row in csv.DictReader(table)]
    models = ["rounds[maxrounds=0]", "rounds[maxrounds=5]", "ascent"]
    assert rows == [(size, model, "2") for size in ("8", "16") for model in models]
    assert Path("figures/grow/pcmca-by-size.pdf").exists()
    Path("config.yaml").write_text(CONFIG.replace("[0, 5]", "[0, 2, 5]"))
    output = snakemake(grow, "collect")
    assert solves(output) == output.count("rounds[maxrounds=2] ip") == 4
    Path("config.yaml").write_text(CONFIG.replace("size: [8, 16]", "size: [8, 16], seed: [0, 1]"))
    assert "24 runs: 12 reused, 12 to solve (new: 12)" in plan().announcement()


def test_names_sort_as_people_count_and_survive_new_arguments(grow):
    sizes = family(generate="random", size=[16, 8, 100])
    assert [name for name, _ in sizes] == ["random-n8-s0", "random-n16-s0", "random-n100-s0"]
    assert (
        family(generate="random", size=8, arc_density=[1, 0.5], cost_range=[1, 100])[1] == sizes[0]
    )
    for name in ("n16", "n8", "n100"):
        pcarb.write_instance(pcarb.random_instance(4), f"nets/{name}.json")
    assert [cell.source.name for cell in plan(instances=["nets"]).cells][:3] == [
        "n8",
        "n16",
        "n100",
    ]


@pytest.mark.parametrize(
    ("entry", "count"),
    [
        ({"generate": "town", "size": 20, "pattern": ["pairs", "chain"], "seed": [1, 2]}, 4),
        ({"generate": "grid", "size": [16, 25]}, 2),
        ({"generate": "sat", "clauses": [3, 4]}, 2),
        ({"generate": "steiner", "points": 3}, 1),
        ({"generate": "random", "size": 5, "cost_range": [[1, 9], [1, 99]]}, 2),
    ],
)
def test_any_generators_arguments_can_be_lists(grow, entry, count):
    assert len({cell.job.checksum for cell in plan(instances=[entry]).cells}) == count


@pytest.mark.parametrize(
    ("change", "cause"),
    [
        ({"instances": [{"generate": "rnadom", "size": 5}]}, "did you mean 'random'"),
        ({"instances": [{"generate": "random", "sise": 5}]}, "did you mean 'size'"),
        ({"instances": [{"generate": "random"}]}, "give its size"),
        ({"instances": [{"generate": "random", "size": "big"}]}, "cannot be used"),
        ({"instances": [{"generate": "random", "size": []}]}, "should be non-empty"),
        ({"group_by": ["maxrounds"]}, "did you mean 'presolving/maxrounds'"),
        ({"report": {"names": {"asent": "A"}}}, "did you mean 'ascent'"),
        ({"report": {"names": {"ascent": "rounds[maxrounds=0]"}}}, "two models would be called"),
        (
            {
                "instances": [
                    {"generate": "random", "size": [*range(5, 205)], "seed": [*range(200)]}
                ]
            },
            "120,000 runs; the limit is 100,000",
        ),
        (
            {
                "variants": {
                    "rounds": {
                        "model": "set",
                        "sweep": {"options": {k: [*range(10)] for k in "abcdefghi"}},
                    }
                }
            },
            "1,000,000,000 runs",
        ),
    ],
)
def test_a_config_that_cannot_be_meant_is_refused_at_once(grow, change, cause):
    with pytest.raises(pcarb.InputError, match=cause):
        plan(**change)
    assert len(list(Path().glob("results/instances/*/*"))) <= 4


def test_labels_and_options_work_outside_the_workflow(no_forks, grow, cli):
    config = yaml.safe_load(CONFIG)
    config["variants"]["quick"] = {"model": "anneal", "options": {"patience": 1}, "seed": 4}
    Path("config.yaml").write_text(yaml.safe_dump(config))
    instance = pcarb.read_instance(EXAMPLE)
    record = pcarb.solve(instance, model="quick").record
    assert (record.model, record.options, record.seed) == ("quick", '{"patience": 1}', 4)
    swept = pcarb.solve(instance, model="rounds[maxrounds=5]").record
    assert swept.scip_parameters == '{"presolving/maxrounds": 5}'
    with pytest.raises(pcarb.InputError, match="'rounds' is a sweep; choose one"):
        pcarb.solve(instance, model="rounds")
    output = cli("solve", EXAMPLE, "--model", "quick", "--option", "patience=2", "--json")[1]
    assert '{\\"patience\\": 2}' in output
    assert (
        "did you mean 'patience'"
        in cli("solve", EXAMPLE, "--model", "quick", "--option", "patince=2")[2]
    )


def test_a_public_or_demo_instance_goes_by_its_name_unless_a_file_has_it(cli, monkeypatch):
    monkeypatch.setenv("PCARB_PUBLIC", str(public_file("ESC07").parent.parent or PUBLIC))
    assert "objective  1213" in cli("solve", "ESC07", "--convention", "benchmark")[1]
    assert pcarb.read_instance("ESC07").size == 9
    Path("ESC07").write_text("from,to,cost\nr,a,1\n")
    assert pcarb.read_instance("ESC07", precedences=[("r", "a")]).size == 2


def test_editing_a_file_that_a_model_depends_on_changes_its_jobs_alone(grow, plug_in):
    plug_in("wrapper", "DEPENDS_ON = ['run.sh', 'data', 'sh']\ndef solve(run): pass")
    with pytest.raises(pcarb.InputError, match=r"DEPENDS_ON names 'run\.sh', which does not exist"):
        plan(models=["wrapper"])
    Path("models/data").mkdir()
    jobs = []
    for script, weights in ((b"# a", b"\0"), (b"# b", b"\0"), (b"# b", b"\1"), (b"# a", b"\0")):
        Path("models/run.sh").write_bytes(script)
        Path("models/data/weights").write_bytes(weights)
        jobs.append(
            {cell.label: cell.job.name for cell in plan(models=["wrapper", "ascent"]).cells}
        )
    assert len({own["wrapper"] for own in jobs}) == 3 and jobs[0] == jobs[3]
    assert len({own["ascent"] for own in jobs}) == 1
