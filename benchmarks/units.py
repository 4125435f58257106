"""What each unit of `cycle` and `ascent` is worth, beside the noise between seeds.

Each is left out in turn, on every public file and network on which it takes part.
"""

import hashlib
import json
import math
import re
import subprocess
from argparse import Namespace
from collections.abc import Callable
from pathlib import Path
from statistics import fmean, variance

from measuring import Row, gap, in_parallel, parser_for, print_header, print_row, require_agreement
from networks import Network, all_instances, measure_network

import pcarb
from pcarb.methods.pcmca import method
from pcarb.methods.waiting import exact

SEEDS, SECONDS = range(3), 5
UNITS = {"cycle": exact.NAMES, "ascent": list(method.UNITS)}
OWNER = {part: unit.name for unit in exact.UNITS for part in unit.parts}
KEPT = ("instance", "status", "objective", "bound", "solved", "seconds")


def solve(args: Namespace, model: str, network: Network, without: str, seed: int = 0) -> Row:
    """A stored run is not made again, so a measurement can be stopped and resumed."""
    stored = args.store / f"{model} {network[0]} without {without or 'nothing'} {seed}.json"
    if not stored.exists():
        flags = ("--verbose", f"--seed={seed}", f"--option=without={without}")
        run = measure_network(args, network, model, *flags, cap=SECONDS, stderr=subprocess.PIPE)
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
    units = [unit for unit in UNITS[model] if unit in args.units]

    def solve_all(network: Network) -> Row:
        """One after another, so that they meet the same noise."""
        full = [solve(args, model, network, "", seed) for seed in SEEDS]
        began = [unit for unit in units if OWNER.get(unit, unit) in full[0]["units"]]
        less = {unit: solve(args, model, network, unit) for unit in began}
        require_agreement([*full, *less.values()])
        return {"": full, **less}

    runs = list(in_parallel(args.jobs, solve_all, all_instances(args)))
    print_header(
        f"`{model}` without", "instances", "gap %", "change", "noise", "s", "change", "noise"
    )
    for unit in units:
        if chosen := [own for own in runs if unit in own]:
            usual, less = [own[""] for own in chosen], [own[unit] for own in chosen]
            figures = change(usual, less, gap) + change(usual, less, lambda run: run["seconds"])
            print_row(f"`{unit}`", len(chosen), *(f"{figure:.3f}" for figure in figures))


def main() -> None:
    names = sorted({name for own in UNITS.values() for name in own})
    parser = parser_for(__doc__, list(UNITS))
    parser.add_argument("--units", nargs="+", choices=names, default=names)
    parser.add_argument("--store", type=Path, default=Path("build/units"), help="for the runs")
    args = parser.parse_args()
    sources = sorted(Path(pcarb.__file__).parent.rglob("*.py"))
    args.store /= hashlib.sha256(b"".join(map(Path.read_bytes, sources))).hexdigest()[:12]
    args.store.mkdir(parents=True, exist_ok=True)
    for model in args.parts:
        show_worth(args, model)


if __name__ == "__main__":
    main()
