"""Feeders, large classes and a town with many precedences."""

import json
import subprocess
import sys
import tempfile
from argparse import Namespace
from pathlib import Path
from typing import Any

from measuring import (
    Row,
    gap,
    in_parallel,
    measure,
    parser_for,
    print_header,
    print_row,
    versions_to_run,
)
from networks import SECONDS, Network, generated, maps_in

import pcarb

# Junctions and loops, each with so many seeds.
FEEDERS, SEEDS = [(2000, 4), (1000, 10), (1000, 30)], range(4)
# From a network and two classes, to the first tree. A release without classes is given the pairs.
FIRST_TREE = """
import json, resource, sys, time
import numpy as np, pcarb
size, each = map(int, sys.argv[1:])
pcarb.solve(pcarb.plane_instance(10), "pcmca-wt")
alone = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1024
town = pcarb.plane_instance(size, pattern="chain", precedences=2 * each - 1)
after = dict(town.precedences.tolist())
order = list(after.keys() - after.values())
while order[-1] in after:
    order.append(after[order[-1]])
town = pcarb.Instance(town.names, town.tails, town.heads, town.costs, town.precedences[:0])
def stop(progress):
    if progress.objective:
        raise KeyboardInterrupt
began = time.perf_counter()
if hasattr(town, "with_classes"):
    town = town.with_classes(order[:each], order[each:])
else:
    town = town.with_pairs(np.stack(np.meshgrid(order[:each], order[each:]), -1).reshape(-1, 2))
record = pcarb.solve(town, "pcmca-wt", progress=stop).record
peak = max(record.peak_memory_mb, resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1024)
print(json.dumps([time.perf_counter() - began, peak, peak - alone]))
"""


def show_feeders(args: Namespace, folder: Path) -> None:
    networks = [own for own in maps_in(args.maps) if own[0].startswith("feeder")]
    for junctions, loops in FEEDERS:
        for seed in SEEDS:
            feeder = pcarb.feeder_instance(junctions, loops=loops, seed=seed)
            file = pcarb.write_instance(feeder, folder / f"{feeder.name}.json")[0]
            networks.append((f"{junctions} junctions, {loops} loops, seed {seed}", file, ()))

    def solve(network: Network) -> Row:
        return measure(network[1], "cycle", SECONDS, *network[2])

    print_header("feeder", "status", "s", "gap %")
    for network, run in zip(networks, in_parallel(args.jobs, solve, networks), strict=True):
        print_row(network[0], run["status"], run["seconds"], gap(run))


def show_classes(versions: dict[str, dict[str, Any]]) -> None:
    print_header("code", "vertices", "each class", "first tree s", "peak MB", "above Python's")
    for name, size in (*((own, 20_000) for own in versions), ("now", 200_000)):
        line = [sys.executable, "-c", FIRST_TREE, str(size), str(each := 3 * size // 20)]
        print_row(name, size, each, *json.loads(subprocess.check_output(line, **versions[name])))


def show_town(args: Namespace, folder: Path, versions: dict[str, dict[str, Any]]) -> None:
    file = generated(folder, 10_000, "town", "pairs", 3000)[1]
    jobs = [(name, seed) for seed in SEEDS for name in versions]

    def solve(job: tuple[str, int]) -> Row:
        return measure(file, "cycle", SECONDS, f"--seed={job[1]}", **versions[job[0]])

    print_header("code", "seed", "tree", "bound", "gap %")
    for job, run in zip(jobs, in_parallel(args.jobs, solve, jobs), strict=True):
        print_row(*job, run["objective"], run["bound"], gap(run))


def main() -> None:
    parser = parser_for(__doc__, ["feeders", "classes", "town"])
    parser.add_argument("--against", metavar="COMMIT", help="for the classes and the town")
    args = parser.parse_args()
    with tempfile.TemporaryDirectory() as scratch:
        versions = versions_to_run(args.against, folder := Path(scratch))
        if "feeders" in args.parts:
            show_feeders(args, folder)
        if "classes" in args.parts:
            show_classes(versions)
        if "town" in args.parts:
            show_town(args, folder, versions)


if __name__ == "__main__":
    main()
