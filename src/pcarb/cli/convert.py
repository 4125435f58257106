"""pcarb convert."""

from argparse import Namespace

import numpy as np

from pcarb.cli.files import instance_from, save_instance
from pcarb.problem.instance import Instance


def run(args: Namespace) -> None:
    instance = instance_from(args)
    save_instance(_numbered(instance) if args.drop_names else instance, args.output, args.force)


def _numbered(instance: Instance) -> Instance:
    number = np.arange(instance.size, dtype=np.int32)
    number[: instance.root] += 1
    number[instance.root] = 0
    blocks = instance.successors.blocks(least_pairs=2)
    numbered = [(number[before].tolist(), number[after].tolist()) for before, after in blocks]
    return Instance(
        tuple(range(instance.size)),
        number[instance.tails],
        number[instance.heads],
        instance.costs,
        number[:0],
        name=instance.name,
    ).with_precedences(numbered)
