"""A user's program against release 1.3. It writes its files into the working directory."""

from pathlib import Path

import pcarb

HERE = Path(__file__).parent

valley = pcarb.read_instance(HERE / "valley.json")
timed = pcarb.solve(valley, "pcmca-wt", time_limit=60, certificate="valley.certificate.gz")
assert (timed.status, timed.objective) == ("optimal", 32)
assert pcarb.check_certificate(valley, "valley.certificate.gz").bound == 32
for name in ("solution.json", "solution.csv", "plan.xlsx"):
    timed.save(name)

relaxed = pcarb.solve(valley, model="da_cuts", relaxation="lp")
assert relaxed.bound <= 32 and relaxed.point
relaxed.save("point.csv")

arcs = [("w1", "j", 2), ("j", "a", 1), ("j", "b", 1), ("w2", "b", 3), ("w2", "k", 5), ("b", "a", 0)]
wells = pcarb.Instance.from_arcs(arcs, "w1").with_root(["w1", "w2"])
wells = wells.with_priorities({"a": 1, "b": 2}).with_served(["a", "b"])
plan = pcarb.solve(wells)
assert (plan.status, plan.objective, plan.source["b"]) == ("optimal", 4, "w1")
assert "k" not in plan.parent
pcarb.write_instance(wells, "wells.json")
plan.save("wells.solution.json")
plan.save("wells.xlsx")
assert pcarb.explain(wells).total == (1, 1)
