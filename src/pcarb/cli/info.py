"""pcarb info."""

from argparse import Namespace

import numpy as np

from pcarb.cli.files import instance_from
from pcarb.formats.public_instances.catalog import entry_with
from pcarb.formats.text import printable
from pcarb.problem.infeasibility import simple_infeasibility
from pcarb.problem.instance import Instance
from pcarb.problem.names import some
from pcarb.problem.relations import grouped, is_transitive


def run(args: Namespace) -> None:
    instance = instance_from(args)
    costs, size = instance.costs, instance.size
    closed = "transitive" if is_transitive(instance) else "not transitive"
    roots = [instance.names[root] for root in instance.roots]
    optional = size - instance.must_be_served.sum()
    facts = {
        "instance": instance.name,
        "vertices": f"{size}, with the {'sources' if roots[1:] else 'root'} {some(roots)}"
        + (f"; {optional} are optional" if optional else ""),
        "arcs": f"{len(costs)} ({len(costs) / max(1, size * (size - 1)):.1%} of all pairs)",
        "costs": f"{costs.min():.10g} to {costs.max():.10g}" if len(costs) else "none",
        "precedences": f"{instance.successors.count} "
        f"(density {instance.precedence_density:.3f}, {closed})",
    }
    if tied := _on_cycles(instance):
        facts["cycles"] = (
            f"{len(tied)} vertices, such as {instance.names[tied[0]]!r}, lie on cycles of "
            "precedences; with waiting times, those of one cycle share one entry time"
        )
    if entry := entry_with(instance.origin.checksum):
        kind = "the paper's own instance" if entry.comparable else "not the copy that the paper ran"
        facts["benchmark"] = f"{entry.name} of {entry.suite}: {kind}"
    if cause := simple_infeasibility(instance):
        facts["infeasible"] = cause
    elif _has_free_tree(instance):
        hint = "; --convention benchmark draws costs for the root's arcs" if entry else ""
        facts["note"] = f"the optimum is trivially 0: arcs of cost 0 form a valid tree{hint}"
    print("\n".join(f"{name:<12} {value}" for name, value in facts.items()))
    assert instance.read_report
    print("\nHow it was read")
    print(
        "\n".join(
            f"{name:<12} {text}" for name, text in instance.read_report.facts().items() if text
        )
    )
    if left_out := instance.origin.left_out:
        print("\nLeft out")
        print("\n".join(f"{printable(name)}: {why}" for name, why in left_out.items()))


def _on_cycles(instance: Instance) -> list[int]:
    from scipy.sparse import coo_array, csgraph  # slow to load, so after the file has been read

    pairs, size = instance.successors.through_hubs(), 2 * instance.size
    relation = coo_array((np.ones(len(pairs), bool), tuple(pairs.T)), shape=(size, size))
    component = csgraph.connected_components(relation, connection="strong")[1][: instance.size]
    return np.flatnonzero(np.bincount(component)[component] > 1).tolist()


def _has_free_tree(instance: Instance) -> bool:
    """Grow a tree of free arcs breadth first. All its entry times are 0, so no one waits."""
    free = instance.costs == 0
    leaving = grouped(np.column_stack([instance.tails, instance.heads])[free], instance.size)
    # As bit sets: the lists that hold a vertex, and those that hold any on its path.
    sets = instance.successors
    bit = np.cumsum(np.diff(sets.start) > 0) - 1
    lists = [0] * instance.size
    for number, member in zip(bit[sets.owners].tolist(), sets.members.tolist(), strict=True):
        lists[member] |= 1 << number
    own_list = np.where(sets.counts > 0, bit[sets.leader], instance.size).tolist()
    on_path, order = {root: lists[root] for root in instance.roots}, list(instance.roots)
    for vertex in order:
        for head in leaving[vertex]:
            if head not in on_path and not on_path[vertex] >> own_list[head] & 1:
                on_path[head] = on_path[vertex] | lists[head]
                order.append(head)
    return bool(instance.must_be_served[order].sum() == instance.must_be_served.sum())
