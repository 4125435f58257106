"""A formulation's LP solution, by the names and keys of its variables."""

from collections.abc import Hashable

from pcarb.run import Point
from pcarb.scip.formulation import Formulation
from pcarb.scip.native import addresses_of
from pcarb.scip.root_rounds import RootRounds

_ZERO = 1e-9


def point_of(formulation: Formulation, rounds: RootRounds) -> Point | None:
    """That of the root's last LP. Variables that were not made by `variables` go by their names."""
    run, scip = formulation.run, formulation.scip
    variables = scip.getVars()
    if (values := rounds.last_values(addresses := addresses_of(variables))) is None:
        return None
    used = abs(values) > _ZERO
    value_at = dict(zip(addresses[used].tolist(), values[used].tolist(), strict=True))
    point: Point = {}
    for name, is_time, family in formulation.families:
        own: dict[Hashable, float] = point.setdefault(name, {})
        is_by_vertex = all(_names_vertices(key, run.graph.size) for key in family)
        for key, variable in family.items():
            if (value := value_at.pop(variable.ptr(), None)) is not None:
                own[key if is_by_vertex else str(key)] = run.unscale(value) if is_time else value
    for variable in variables if value_at else ():
        if variable.ptr() in value_at:
            point.setdefault(variable.name, {})[()] = value_at[variable.ptr()]
    return point


def _names_vertices(key: Hashable, size: int) -> bool:
    parts = key if isinstance(key, tuple) else (key,)
    return all(hasattr(part, "__index__") and 0 <= part < size for part in parts)
