"""Whether a link costs the same in both directions."""

import numpy as np

from pcarb.problem.instance import Instance


def has_symmetric_costs(instance: Instance) -> bool:
    """Some arcs have an opposite, and each of them costs as much as it does."""
    back = instance.costs_between(instance.heads, instance.tails)
    paired = np.isfinite(back)
    return bool(paired.any() and (back == instance.costs)[paired].all())
