import json
import shutil
import sys
from pathlib import Path

import pytest
from helpers import EXAMPLE, REPOSITORY, command

import pcarb

SOP = REPOSITORY / "instances/demo/dense-8.sop"


@pytest.mark.parametrize(
    ("flags", "expected"),
    [
        ([], ("pcmca", "ascent", "ip")),
        (["--problem", "pcmca-wt"], ("pcmca-wt", "cycle", "ip")),
        (["--problem", "pcmca-wt", "--relaxation", "lp"], ("pcmca-wt", "da", "lp")),
        (["--model", "aac", "--relaxation", "root", "--seed", "3"], ("pcmca-wt", "aac", "root")),
    ],
)
def test_solve_prints_one_json_object_for_the_right_model(cli, flags, expected):
    code, out, _ = cli("solve", SOP, "--json", *flags)
    record = json.loads(out)
    assert (code, record["problem"], record["model"], record["relaxation"]) == (0, *expected)
    assert record["bound"] > 0
    assert (record["parent"] is None) == (expected[2] == "lp")


def test_what_a_model_prints_stays_off_standard_output(plug_in):
    plug_in(
        "chatty", "print('loading')\ndef solve(run):\n    print('hello')\n    os.write(1, b'hi')"
    )
    done = command("pcarb", "solve", SOP, "--model", "chatty", "--json")
    assert json.loads(done.stdout)["status"] == "no_tree"
    assert "hello" in done.stderr


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        (["solve", "absent.sop"], "absent.sop: no such file"),
        (["solve", "."], "is a directory"),
        (["solve", SOP, "--model", "nope"], "unknown model 'nope'"),
        (["solve", SOP, "--time-limit", "-1"], "time limit"),
        (["solve", SOP, "--output", SOP], "would overwrite the instance"),
        (["solve", SOP, "--root", "30"], "unknown vertex '30'"),
        (["draw", SOP, "-o", "x.gif"], "must end in"),
        (["check", SOP, SOP], "line 1: the JSON"),
        (["convert", EXAMPLE, "x.sop"], "cannot hold vertex names"),
        (["generate", "random", "--size", "900000000", "-o", "x.json"], "more than the limit"),
        (["report", SOP], "not a whole Parquet file"),
    ],
)
def test_bad_input_gets_one_line_and_exit_2(cli, arguments, cause):
    code, out, err = cli(*arguments)
    assert (code, out, err.count("\n")) == (2, "", 1)
    assert cause in err


def test_without_the_extra_cpsat_says_how_to_install_it(cli, monkeypatch):
    for module in ("pcarb.models.cpsat", "pcarb.methods.cp_sat"):
        monkeypatch.delitem(sys.modules, module, raising=False)
    monkeypatch.setitem(sys.modules, "ortools.sat.python", None)
    code, _, err = cli("solve", SOP, "--model", "cpsat")
    assert (code, "pip install" in err) == (2, True)
    assert "unavailable" in cli("models")[1]


def test_a_saved_solution_checks_in_any_format_until_it_is_tampered_with(cli):
    cli("solve", EXAMPLE, "--problem", "pcmca-wt", "--output", "tree.json")
    cli("convert", EXAMPLE, "a.json")
    cli("convert", "a.json", "b.csv")
    for instance in (EXAMPLE, "a.json", "b.csv"):
        assert "costs 32" in cli("check", instance, "tree.json")[1]
    saved = json.loads(Path("tree.json").read_text())
    saved["entry_time"][saved["vertices"].index("Customs")] = 3
    Path("tree.json").write_text(json.dumps(saved))
    code, _, err = cli("check", EXAMPLE, "tree.json")
    assert (code, "'Customs' is entered at 3, before its predecessor" in err) == (1, True)


def test_check_reads_the_instance_under_the_solutions_convention(cli):
    Path("free.sop").write_text("0 0 0 9\n-1 0 5 1\n-1 7 0 1\n-1 -1 -1 0\n")
    assert "trivially 0" not in cli("info", "free.sop")[1]
    cli("solve", "free.sop", "--convention", "benchmark", "-o", "tree.json")
    assert cli("check", "free.sop", "tree.json")[0] == 0
    assert cli("check", "free.sop", "tree.json", "--convention", "as-written")[0] == 1


def test_info_points_out_a_free_optimum_and_an_obstacle(cli):
    Path("free.sop").write_text("0 0 9\n-1 0 0\n-1 -1 0\n")
    assert "trivially 0" in cli("info", "free.sop")[1]
    Path("cut.csv").write_text("from,to,cost\nr,a,1\nb,c,1\nc,b,1\n")
    _, out, err = cli("info", "cut.csv")
    assert "no path from the root reaches 'b'" in out
    assert "no precedences" in err


def test_dropping_the_names_puts_the_root_first_and_keeps_the_optimum(cli):
    Path("net.csv").write_text("from,to,cost\na,b,1\nr,a,2\nr,b,9\n")
    Path("order.csv").write_text("before,after\nb,a\n")
    flags = ("--precedences", "order.csv", "--drop-names")
    assert cli("convert", "net.csv", "numbered.json", *flags)[0] == 0
    instance = pcarb.read_instance("numbered.json")
    assert (instance.names, instance.root, pcarb.solve(instance).objective) == ((0, 1, 2), 0, 11)


def test_convert_and_init_overwrite_nothing(cli):
    shutil.copy(SOP, "mine.json")
    assert cli("convert", SOP, "mine.json")[0] == 2
    Path("config.yaml").write_text("mine")
    assert cli("init", ".")[0] == 2
    assert sorted(path.name for path in Path().iterdir()) == ["config.yaml", "mine.json"]
    assert Path("mine.json").read_bytes() == SOP.read_bytes()


@pytest.mark.parametrize(
    ("kind", "start"), [("png", b"\x89PNG"), ("svg", b"<?xml"), ("pdf", b"%PDF")]
)
@pytest.mark.slow
def test_draw_writes_each_format(no_forks, cli, kind, start):
    assert cli("draw", EXAMPLE, "--problem", "pcmca-wt", "-o", f"tree.{kind}")[0] == 0
    assert Path(f"tree.{kind}").read_bytes().startswith(start)


def test_a_formula_and_points_go_to_an_instance_and_back(cli):
    Path("f.cnf").write_text("c two units\np cnf 2 2\n1 0\n-1 -2 0\n%\n0\n")
    Path("p.txt").write_text("0 3\n2 3\n")
    for kind, file, problem, decoded in [
        ("sat", "f.cnf", "pcmca", "v 1 -2 0\n"),
        ("steiner", "p.txt", "pcmca-wt", "0 0 -> 0 3\n0 3 -> 2 3\n"),
    ]:
        cli("generate", kind, file, "-o", f"{kind}.json")
        cli("solve", f"{kind}.json", "--problem", problem, "-o", "tree.json")
        assert cli("generate", kind, file, "--decode", "tree.json")[1] == decoded


@pytest.mark.slow
def test_verify_passes_a_right_model_and_saves_a_small_case_for_a_wrong_one(cli, plug_in):
    assert cli("verify", "set", "--count", "20")[0] == 0
    plug_in(
        "blind",
        "from pcarb.scip.separators import connectivity_separator\n"
        "def build(model):\n"
        "    model.arc_variables()\n"
        "    model.add_separator(connectivity_separator(model.run.graph))\n"
        "    model.minimise(model.arc_cost())\n",
    )
    code, out, _ = cli("verify", "blind")
    assert (code, "WRONG on 4 vertices" in out) == (1, True)
    assert len(pcarb.read_instance("blind-counterexample.json").precedences) == 1


def test_a_model_can_come_from_an_entry_point_that_is_installed_later(cli, tmp_path, monkeypatch):
    monkeypatch.syspath_prepend(tmp_path)
    assert "\nmine " not in cli("models")[1]
    (tmp_path / "extra-1.dist-info").mkdir()
    (tmp_path / "extra-1.dist-info/METADATA").write_text("Name: extra\nVersion: 1\n")
    (tmp_path / "extra-1.dist-info/entry_points.txt").write_text("[pcarb.models]\nmine = extra\n")
    shutil.copy(REPOSITORY / "src/pcarb/models/set.py", tmp_path / "extra.py")
    assert "\nmine " in cli("models")[1]
    assert json.loads(cli("solve", SOP, "--model", "mine", "--json")[1])["status"] == "optimal"


def test_a_variant_of_the_study_runs_under_its_label(cli, study):
    record = json.loads(cli("solve", SOP, "--model", "set-seed-1", "--json")[1])
    assert (record["model"], record["seed"]) == ("set-seed-1", 1)
    assert "set-seed-1" in cli("models")[1]
