"""pcarb archive."""

from argparse import Namespace

from pcarb.problem.errors import InputError
from pcarb.study.archiving.packing import pack_study


def run(args: Namespace) -> None:
    if args.output.suffix.lower() != ".zip":
        raise InputError(f"{args.output}: the name must end in .zip")
    count = pack_study(args.output, with_hosts=not args.without_hosts)
    print(f"wrote {args.output}, with {count:,} files")
