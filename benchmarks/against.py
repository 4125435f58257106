"""Whether a change has cost anything: our methods beside those of another commit, in one run."""

import math
import tempfile
from argparse import Namespace
from itertools import product
from pathlib import Path
from statistics import fmean, stdev
from typing import Any

from measuring import (
    Row,
    checkout,
    gap,
    in_parallel,
    parser_for,
    print_header,
    print_row,
    require_agreement,
)
from networks import Network, all_instances, measure_network


def compare(args: Namespace, model: str, other: dict[str, Any]) -> None:
    """Both take each instance in turn, so that they meet the same noise."""

    def solve(job: tuple[Network, dict[str, Any]]) -> Row:
        return measure_network(args, job[0], model, **job[1])

    runs = list(in_parallel(args.jobs, solve, product(all_instances(args), (other, {}))))
    groups: dict[str, list[tuple[Row, Row]]] = {}
    for pair in zip(runs[::2], runs[1::2], strict=True):
        require_agreement(pair)
        groups.setdefault("public" if pair[1]["suite"] else "networks", []).append(pair)
    print_header(f"`{model}`", "instances", "mean", args.revision, "now", "noise")
    measures = {"gap %": gap, "s": lambda run: run["seconds"]}
    for (group, pairs), (title, value) in product(groups.items(), measures.items()):
        means = [fmean(map(value, side)) for side in zip(*pairs, strict=True)]
        error = stdev(value(new) - value(old) for old, new in pairs) / math.sqrt(len(pairs))
        print_row(group, len(pairs), title, *(f"{figure:.4f}" for figure in (*means, 2 * error)))


def main() -> None:
    parser = parser_for(__doc__, ["ascent", "cycle"])
    parser.add_argument("revision", help="the commit to compare with")
    args = parser.parse_args()
    with tempfile.TemporaryDirectory() as folder:
        other = checkout(args.revision, Path(folder, "other"))
        for model in args.parts:
            compare(args, model, other)


if __name__ == "__main__":
    main()
