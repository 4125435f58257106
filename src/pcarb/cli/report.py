"""pcarb report."""

from argparse import Namespace
from pathlib import Path

from pcarb.formats.file_names import slug
from pcarb.reports.build import headlines, read_experiment, write_all


def run(args: Namespace) -> None:
    records = read_experiment(
        *args.records, baseline=args.baseline, columns=args.columns, group_by=args.group_by
    )
    name = slug(records["experiment"][0])
    results = args.results or Path("results", name)
    figures = args.figures or Path("figures", name)
    write_all(records, results, figures)
    print(f"{headlines(records)}\nwrote {results} and {figures}; open {results / 'report.html'}")
