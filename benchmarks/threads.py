"""What more threads are worth to `cycle`, by the clock and by counted work."""

from argparse import Namespace
from statistics import fmean

from measuring import (
    Row,
    gap,
    in_parallel,
    measure,
    measure_public,
    named,
    parser_for,
    print_header,
    print_row,
    require_agreement,
)
from networks import maps_in

# Open ones, wide and narrow, of each suite.
PUBLIC = """
    ft53.2 ry48p.3 kro124p.3 ft70.4 rbg323a R.200.1000.15 R.400.100.30 R.600.1000.60
    jpeg.3184.107 typeset.4391.240
"""
MAPS = ("berlin-mitte, classes", "austin, pairs")
NO_TIME_LIMIT = 3600.0
# Threads, seconds, and each thread's work in billions of operations.
Setting = tuple[int, float, float | None]
PARTS: dict[str, tuple[Setting, Setting]] = {
    "clock": ((1, 16, None), (2, 10, None)),
    "work": ((1, NO_TIME_LIMIT, 10), (8, NO_TIME_LIMIT, 2.5)),
}


def solve_all(args: Namespace, threads: int, seconds: float, work: float | None) -> list[Row]:
    flags = ("--threads", str(threads), *([f"--option=work_limit={work}"] if work else []))
    maps = {name: (file, own) for name, file, own in maps_in(args.maps)}

    def solve(name: str) -> Row:
        if name in maps:
            file, own = maps[name]
            return measure(file, "cycle", seconds, *flags, *own)
        return measure_public(args, named([name])[0], "cycle", seconds, *flags)

    return list(in_parallel(args.jobs if threads == 1 else 1, solve, (*PUBLIC.split(), *MAPS)))


def main() -> None:
    parser = parser_for(__doc__, list(PARTS))
    args = parser.parse_args()
    settings = [setting for part in args.parts for setting in PARTS[part]]
    columns = [solve_all(args, *setting) for setting in settings]
    titles = (f"{n} x {work} billion" if work else f"{n} x {s:g} s" for n, s, work in settings)
    print_header("gap %", *titles)
    for name, *runs in zip((*PUBLIC.split(), *MAPS), *columns, strict=True):
        require_agreement(runs)
        print_row(name, *map(gap, runs))
    print_row("mean", *(fmean(map(gap, runs)) for runs in columns))


if __name__ == "__main__":
    main()
