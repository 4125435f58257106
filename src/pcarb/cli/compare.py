"""pcarb compare."""

from argparse import Namespace

from pcarb.formats.text import printable
from pcarb.problem.errors import SolverError
from pcarb.reports.markup.files import to_plain_text
from pcarb.study.archiving.comparing import archived_runs, compare, local_runs


def run(args: Namespace) -> None:
    table, contradictions = compare(archived_runs(args.archive), local_runs(args.study))
    print(f"{to_plain_text(table).strip()}\n\n{table.caption}")
    if contradictions:
        raise SolverError(
            "\n".join(["CONTRADICTION: some result is wrong.", *map(printable, contradictions)])
        )
