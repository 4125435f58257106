import random
from dataclasses import replace

import pytest
from helpers import REPOSITORY, THOROUGH, content, network

import pcarb
from pcarb import InputError, read_instance, write_instance
from pcarb.formats.solutions.solution_file import read_saved

NAMES = ["007", "7", "NA", "a b", 'say "hi"', "x,y;z", "=1+1", "Zürich", "$x$", "two\nlines"]
SOP = REPOSITORY / "instances/demo/dense-8.sop"


def named(seed):
    instance = pcarb.random_instance(
        10, arc_density=0.4, precedence_density=0.3, whole_costs=False, transitive=False, seed=seed
    )
    return replace(instance, names=tuple(random.Random(seed).sample(NAMES, 10)))


@pytest.mark.parametrize("ending", [".json", ".csv", ".tsv", ".json.gz", ".csv.gz"])
def test_any_instance_survives_a_round_trip(tmp_path, ending):
    for seed in range(25):
        write_instance(named(seed), tmp_path / f"x{ending}")
        assert content(read_instance(tmp_path / f"x{ending}")) == content(named(seed))


def test_an_sop_file_survives_the_other_formats(tmp_path):
    instance = read_instance(SOP)
    for name in ("a.json", "b.csv", "c.sop"):
        write_instance(instance, tmp_path / name)
        instance = read_instance(tmp_path / name)
    assert content(instance) == content(read_instance(SOP))


@pytest.mark.parametrize(
    ("instance", "name", "cause"),
    [
        (network("r>a:1 a>r:1"), "x.sop", "vertex names"),
        (pcarb.random_instance(6, arc_density=0.2), "x.sop", "sparse"),
        (pcarb.Instance.from_matrix([[1] * 4] * 4, 0, [(1, 2), (2, 3)]), "x.sop", "not transitive"),
        (pcarb.Instance.from_arcs([(0, 1, 1)], 0, vertices=range(3)), "x.csv", "has no arc"),
        (pcarb.Instance.from_arcs([(7, "7", 1)], 7), "x.csv", "cannot tell apart"),
        (network("r>a:1"), "x.graphml", "must end in"),
    ],
)
def test_what_a_format_cannot_hold_is_refused_and_nothing_written(tmp_path, instance, name, cause):
    with pytest.raises(InputError, match=cause):
        write_instance(instance, tmp_path / name)
    assert not list(tmp_path.iterdir())


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ('"version": 1', '"version": 3', "line 3: version 3 is newer"),
        ('"precedences"', '"precedence"', "line 10: unknown key 'precedence'"),
        ('["a", "b", 2]', '["a", "z", 2]', "line 8: unknown vertex 'z'"),
        ('["a", "b", 2]', '["a", "b", NaN]', "line 8: .* not a finite"),
        ('["a", "b", 2]', '["a", "b", true]', "line 8: an arc is"),
        ('"root": "r"', '"root": "r", "root": "a"', "line 5: the key 'root' is given twice"),
        ("]\n}", "", "line 1.: the JSON is truncated"),
    ],
)
def test_broken_json_gets_its_line_and_cause(tmp_path, old, new, message):
    file = tmp_path / "x.json"
    write_instance(network("r>a:1 a>b:2", "a<b"), file)
    file.write_text(file.read_text().replace(old, new))
    with pytest.raises(InputError, match=message):
        read_instance(file)


@pytest.mark.parametrize("name", ["x.sop", "x.json", "x.csv", "x.sop.gz", "solution", "cnf", "xy"])
@pytest.mark.slow
def test_a_damaged_file_either_parses_or_raises_the_input_error(tmp_path, name):
    file, read = tmp_path / name, read_instance
    if name == "solution":
        pcarb.solve(read_instance(SOP), "pcmca-wt").save(file)
        read = read_saved
    elif name == "cnf":
        file.write_text("c hi\np cnf 3 2\n1 -2 3 0\n-1 2 0\n")
        read = pcarb.read_cnf
    elif name == "xy":
        file.write_text("x,y\n1,2\n3.5,4\n")
        read = pcarb.read_points
    else:
        write_instance(read_instance(SOP), file)
    original, draw, refused = file.read_bytes(), random.Random(name), 0
    junk = [b"", b"\n", b",", b'"', b"-", b"\xff", b"\0", b"9" * 400, b"e999", b"[", b"nan", b" "]
    for _ in range(400 * THOROUGH):
        data = original
        for _ in range(draw.randint(1, 3)):
            cut = draw.randrange(len(data) + 1)
            data = data[:cut] + draw.choice(junk) + data[cut + draw.choice([0, 1, 1, 9, 9999]) :]
        file.unlink()  # overwriting waits for the disk
        file.write_bytes(data)
        try:
            read(file)
        except InputError as error:
            assert str(tmp_path) in str(error)
            refused += 1
    assert refused > 130 * THOROUGH
