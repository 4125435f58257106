"""What each unit of `cycle` and `ascent` is worth, beside the noise between seeds.

Each is left out in turn, on every public file and network on which it takes part.
"""

import json
import math
import re
import subprocess
from argparse import Namespace
from collections.abc import Callable
from itertools import product
from pathlib import Path
from statistics import fmean, variance

from measuring import (
    Row,
    gap,
    in_parallel,
    measure,
    parser_for,
    print_header,
    print_row,
    require_agreement,
)
from networks import Network, all_instances

from pcarb.methods.pcmca import method
from pcarb.methods.waiting import exact

SECONDS, SEEDS = 10.0, range(3)
UNITS = {"cycle": exact.NAMES, "ascent": list(method.UNITS)}
OWNER = {part: unit.name for unit in exact.UNITS for part in unit.parts}
KEPT = ("instance", "status", "objective", "bound", "solved", "seconds")
# A network, the unit that is left out or "", and the seed.
Job = tuple[Network, str, int]


def solve(args: Namespace, model: str, job: Job) -> Row:
    """A stored run is not made again, so a measurement can be stopped and resumed."""
    (name, file, flags), without, seed = job
    stored = args.store / f"{model} {name} without {without or 'nothing'} {seed}.json"
    if not stored.exists():
        flags += ("--verbose", f"--seed={seed}", f"--option=without={without}")
        run = measure(file, model, SECONDS, *flags, stderr=subprocess.PIPE)
        began = re.findall(r"^pcarb: ([a-z]+) +\d\S* +\d(?!.*never began)", run["log"], re.M)
        stored.write_text(json.dumps({key: run[key] for key in KEPT} | {"units": began}))
    return json.loads(stored.read_text())


def change(full: list[list[Row]], less: list[Row], value: Callable[[Row], float]) -> list[float]:
    """The mean with the unit, the change without it, and twice that change's standard error."""
    values = [list(map(value, runs)) for runs in full]
    usual, spread = fmean(map(fmean, values)), fmean(map(variance, values))
    error = math.sqrt(spread * (1 + 1 / len(SEEDS)) / len(less))
    return [usual, fmean(map(value, less)) - usual, 2 * error]


def show_worth(args: Namespace, model: str) -> None:
    def solve_all(jobs: list[Job]) -> list[Row]:
        return list(in_parallel(args.jobs, lambda job: solve(args, model, job), jobs))

    networks = all_instances(args)
    runs = iter(solve_all([(network, "", seed) for network, seed in product(networks, SEEDS)]))
    full = {network: [next(runs) for _ in SEEDS] for network in networks}
    print_header(
        f"`{model}` without", "instances", "gap %", "change", "noise", "s", "change", "noise"
    )
    for unit in args.units or UNITS[model]:
        chosen = [own for own in networks if OWNER.get(unit, unit) in full[own][0]["units"]]
        if unit in UNITS[model] and chosen:
            less = solve_all([(network, unit, 0) for network in chosen])
            for network, run in zip(chosen, less, strict=True):
                require_agreement([*full[network], run])
            usual = [full[network] for network in chosen]
            figures = change(usual, less, gap) + change(usual, less, lambda run: run["seconds"])
            print_row(f"`{unit}`", len(chosen), *(f"{figure:.3f}" for figure in figures))


def main() -> None:
    parser = parser_for(__doc__, list(UNITS))
    parser.add_argument("--maps", type=Path, default=Path("networks"), help="their folder")
    parser.add_argument("--units", nargs="+", help="default: all")
    parser.add_argument("--store", type=Path, default=Path("build/units"), help="for the runs")
    args = parser.parse_args()
    args.store.mkdir(parents=True, exist_ok=True)
    for model in args.parts:
        show_worth(args, model)


if __name__ == "__main__":
    main()
