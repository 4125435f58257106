"""pcarb convert."""

from argparse import Namespace

import numpy as np

from pcarb.cli.files import instance_from, save_instance
from pcarb.problem.instance import Instance


def run(args: Namespace) -> None:
    instance = instance_from(args)
    save_instance(_numbered(instance) if args.drop_names else instance, args.output, args.force)


def _numbered(instance: Instance) -> Instance:
    order = np.argsort(np.arange(instance.size) != instance.root, kind="stable")
    return instance.renumbered(order).changed(names=tuple(range(instance.size)), coordinates=None)
