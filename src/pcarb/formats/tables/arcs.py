"""The one path from any sheet to an instance, which has no precedences yet."""

from collections.abc import Hashable
from dataclasses import replace

from pcarb.formats.named_arcs import NamedArcs
from pcarb.formats.reading import Reading
from pcarb.formats.tables.arc_list import add_list
from pcarb.formats.tables.coordinates import coordinates_if_any
from pcarb.formats.tables.layout import Matrix, layout_of
from pcarb.formats.tables.matrix import add_matrix
from pcarb.formats.tables.source import Network
from pcarb.problem.account import Account
from pcarb.problem.errors import InputError
from pcarb.problem.instance import Instance, Origin


def read_network(network: Network, reading: Reading) -> Instance:
    if not network.sheet.rows:
        raise InputError("the table is empty")
    layout, arcs = layout_of(network.sheet, reading, network.is_list), NamedArcs()
    for name in network.vertices:
        arcs.add_vertex(name)
    if isinstance(layout, Matrix):
        add_matrix(arcs, layout)
        account = Account(direction="a matrix, whose rows have the arcs that leave a vertex")
        network, own = replace(network, first_can_be_root=True), None
    else:
        account, stated, own = add_list(arcs, layout, network, reading)
        network = network if stated is None else replace(network, root=stated)
    root, why = _root(arcs, network, reading.root)
    rows = (*layout.sheet.remarks, *account.rows, *arcs.remarks())
    account = replace(account, root=f"{arcs.names[root]!r}, {why}", rows=rows)
    points = coordinates_if_any(network.nodes, arcs.names, "of the nodes")
    origin = Origin(account=account, own_columns=own)
    return replace(arcs.instance(root), origin=origin, coordinates=points)


def _root(arcs: NamedArcs, network: Network, given: Hashable | None) -> tuple[int, str]:
    for name, why in ((given, "as given"), (network.root, "as the file says")):
        if name is not None:
            return arcs.find(name, "the root is the "), why
    if network.needs_root:
        raise InputError("an undirected graph does not tell the root: name it with --root")
    candidates = arcs.never_entered()
    if len(candidates) == 1:
        return arcs.find(candidates[0]), "the only vertex that no row leads to"
    if network.first_can_be_root:
        return 0, "the first vertex"
    cause = f"none enters {candidates[0]!r} or {candidates[1]!r}" if candidates else None
    raise InputError(
        f"the arcs do not tell the root, as {cause or 'they enter every vertex'}: "
        "name it with --root, or in a column 'root'"
    )
