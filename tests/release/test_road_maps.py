"""The command that builds the network cases, on a made-up map."""

import pytest
from helpers import REPOSITORY, command

import pcarb

LINKS = [(1, 929, 2.0), (929, 1, 1.5), (3, 929, 0.25), (3, 4, 0), (7, 8, 1)]


@pytest.mark.slow
def test_a_map_is_cut_down_and_one_that_is_not_ours_is_named(tmp_path):
    rows = "".join(f"{tail} {head} 900 {length} 1 ;\n" for tail, head, length in LINKS)
    (tmp_path / "ChicagoSketch_net.tntp").write_text(f"<NUMBER OF LINKS> 5\n{rows}")
    done = command("road_maps", tmp_path, tmp_path / "cases", cwd=REPOSITORY / "benchmarks")
    written = (tmp_path / "cases/chicago-sketch.arcs.csv").read_text()
    assert written == "from,to,cost,oneway\n1,depot,2414,0\n3,depot,402,0\n"
    assert done.returncode == 1 and "has no Sydney_net.tntp" in done.stderr
    assert "chicago-sketch is written, but is not the network" in done.stderr
    town = [tmp_path / f"cases/town-2000.{part}.csv" for part in ("arcs", "pairs")]
    assert pcarb.read_instance(town[0], precedences=town[1], root="depot").size == 2000
