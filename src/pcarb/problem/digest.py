"""A hash of all that a model sees of an instance, whatever file it came from."""

import hashlib

import numpy as np

from pcarb.problem.instance import Instance


def instance_digest(instance: Instance) -> str:
    """It has the vertices' order, by which a record lists its tree, and not their names."""
    sets, digest = instance.successors, hashlib.sha256()
    whole = instance.tails, instance.heads, sets.leader, sets.start, sets.members
    for part in (*whole, instance.roots, instance.must_be_served):
        digest.update(np.append(len(part), part).astype("<i8").tobytes())
    digest.update((instance.costs + 0.0).astype("<f8").tobytes())
    return digest.hexdigest()[:32]
