"""pcarb export."""

from argparse import Namespace

from pcarb.api.export import export
from pcarb.cli.files import instance_from, require_writable


def run(args: Namespace) -> None:
    instance = instance_from(args)
    require_writable(args.output, args)
    written = export(
        instance,
        args.output,
        model=args.model,
        relaxation=args.relaxation,
        time_limit=args.time_limit,
        memory_limit=args.memory_limit,
    )
    print(
        f"wrote {written.path}: {written.variables} variables and {written.rows} rows, "
        f"{written.separated_rows} of them separated\n{written.note}"
    )
