"""pcarb explain."""

from argparse import Namespace

from pcarb.api.explaining.explain import explain
from pcarb.cli.files import instance_from


def run(args: Namespace) -> None:
    names = "model", "time_limit", "memory_limit", "threads", "start", "force", "forbid"
    settings = {name: getattr(args, name) for name in names}
    print(explain(instance_from(args), args.problem, seed=args.seed or 0, **settings))
