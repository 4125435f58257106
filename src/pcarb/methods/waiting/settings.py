"""The settings that shape the waiting-time method's search. One set serves all instances.

A *typical span* is the best tree's cost per vertex. The *width* of an instance is the share of its
vertices with which an average one has no order in time. Work is in nanoseconds, roughly.
"""

import math
from dataclasses import dataclass

from pcarb.methods.exchange.search import WITH_MANY_TIMES, WITH_TIMES, CoolingSchedule


@dataclass(frozen=True)
class SchedulerSettings:
    """How the work is shared among the units.

    Trees get a share of the work, which falls as the last better tree lies further back.
    """

    opening_work_per_vertex: float = 1e6
    tree_share: float = 0.5
    # The wider the gap, the more a better tree may save, and the less the share falls.
    least_tree_share: float = 0.06
    share_per_gap: float = 1.5
    stale_tree_share: float = 0.25
    fresh_work_per_pair: float = 1.6e5
    most_fresh_work: float = 2.5e9
    # The share is at least the trees' part of what both sides have lately closed of the gap. Each
    # side is credited with this much more, unless the gap has so few steps that bounds only leap.
    most_tree_share: float = 0.9
    least_gain: float = 0.004
    few_steps: int = 50
    # While the bounds gain this share of the gap, trees get no more than when they are stale.
    fast_gain: float = 0.05
    # Within trees or bounds, a unit's weight is its recent gain as a share of the gap, or at least:
    trees: float = 0.02
    leading_bound: float = 0.05
    trailing_bound: float = 0.004
    # A bound that trails competes if it would lead after gaining as much this often.
    reach: float = 1.5
    # Beyond this much work, a bound that is merely close is no longer worth keeping up.
    settled_work: float = 2e9
    first_work: float = 5e7
    # While the best unit of a side is busy, another steps in only up to this many times its due.
    substitute_factor: float = 3.0


@dataclass(frozen=True)
class AnnealingSettings:
    """Settings of the units `annealing` and `hints`, which anneal the parents."""

    # Above this size, a narrow order is left to the timeline, and a sparse graph to the exchanges.
    most_vertices_beside_others: int = 260
    first_moves_per_vertex: int = 50
    full_moves_per_vertex: int = 25_000
    short_episodes: int = 8
    # No one starting temperature suits all instances, so the episodes take turns.
    temperatures: tuple[float, ...] = (0.7, 0.5, 1.0, 0.35, 1.4)
    cooling: float = 1 / 7
    # For a tree that follows a hint.
    hint_moves_per_vertex: int = 300
    hint_temperature: float = 0.15


@dataclass(frozen=True)
class TimelineSettings:
    """Settings of the unit `timeline`. Temperatures are in each vertex's own scale."""

    most_width: float = 0.6
    # On fewer, annealing the parents does better.
    least_vertices: int = 150
    # The arcs that cost more than their head's cheapest by so many scales are left out.
    reach: float = 4.0
    temperatures: tuple[float, ...] = (0.8, 0.3)
    last_temperature: float = 0.08
    first_work_per_vertex: float = 3e5
    full_work_per_vertex: float = 4e6
    growth: float = 1.5


@dataclass(frozen=True)
class BeamSettings:
    """Settings of the unit `beam`."""

    most_width: float = 0.6
    # A beam's size is the number of states that it keeps.
    first_size: int = 6
    growth: float = 2.0
    # The first guesses, as pace, weight, penalty and price of time.
    starts: tuple[tuple[float, float, float, float], ...] = (
        (0.0, 1.0, 1.5, 2.0),
        (0.0, 1.0, 0.7, 0.0),
        (0.0, 1.0, 0.0, 0.0),
    )
    variations: int = 2
    most_cells: int = 3_000_000
    slack_in_spans: float = 10.0
    # A round's tree is annealed if it is within this factor of the best.
    hopeful: float = 1.1
    work_per_state_and_vertex: float = 4000
    temperature: float = 0.25


@dataclass(frozen=True)
class SpansSettings:
    """Settings of the unit `spans`."""

    most_width: float = 0.92
    most_columns: int = 600_000
    # In each vertex's own scale.
    longest_in_spans: float = 5.0
    levels_per_span: float = 5.0
    level_growth: float = 0.15
    # Levels are up to five times as fine on an instance with fewer vertices than this.
    finer_below: int = 320
    first_temperature: float = 0.09
    last_temperature: float = 0.012
    cooling: float = 0.985
    ascents: int = 2
    sweeps: int = 8
    # One improves the multipliers, and can keep up with the rows of the others.
    most_workers: int = 4
    # Up to this width it mostly gives the best bound, which takes so many rounds to show.
    narrow_width: float = 0.65
    warming_rounds: int = 20
    least_share: float = 0.6
    # It ends when this many rounds have closed less than this share of its gap.
    patience: int = 40
    least_progress: float = 0.003
    # The cap of each round's cycles, in typical spans. 0 stands for cycles of chains.
    caps: tuple[float, ...] = (0, 0.5, 0, 2, 0, 0.25)


@dataclass(frozen=True)
class CoresSettings:
    """Settings of the unit `cores`."""

    # A core is worth one unit of cost, so there must be few units to find.
    most_typical_span: float = 25.0
    first_window: float = 9.0
    growth: float = 1.7
    stride: float = 0.6
    conflicts: int = 500
    # A core that took long to find is worth more effort to shrink: this share, within these limits.
    shrink_share: float = 0.15
    conflicts_to_shrink: tuple[int, int] = (80, 600)
    decay: float = 0.96
    restart_after: int = 25
    kept_glue: int = 4
    # Learnt clauses are thinned out after this many more, plus this share of all conflicts so far.
    most_learnt: int = 2500
    learnt_share: float = 0.03


@dataclass(frozen=True)
class DominatorsSettings:
    """Settings of the unit `dominators`."""

    # With more, next to nothing is forced until the search is deep.
    most_arcs_per_vertex: int = 8
    # With more loops, it branches only if its root has closed this share of the gap.
    most_loops: int = 150
    least_gain: float = 0.1


@dataclass(frozen=True)
class SweepSettings:
    """Settings of the unit `sweep`, whose states multiply with each vertex and unit of time."""

    most_vertices: int = 22
    dearest_tree: int = 200


@dataclass(frozen=True)
class CutsSettings:
    """Settings of the unit `cuts`."""

    # What it pays before it builds its LP, so that on a large graph the others go first.
    work_per_vertex: float = 3e4
    work_per_pair: float = 10.0
    root_rounds: int = 50
    # Where many LP solutions tie, path cuts gain in rare leaps, and only the root gets them.
    root_rounds_with_paths: int = 1000
    root_share: float = 0.003
    node_rounds: int = 1
    node_share: float = 0.3
    guide_every: int = 10
    # Above this width its branching mostly gives the best bound, which takes so many nodes to show.
    least_width: float = 0.6
    warming_nodes: int = 40
    least_share: float = 0.1


@dataclass(frozen=True)
class WaitingSettings:
    """All settings of one run of `cycle` or `anneal`."""

    # The units and parts that are left out.
    without: frozenset[str] = frozenset()
    # A unit that finds trees ends after this many full tries without a better one.
    patience: float = math.inf
    # The run ends when each of its threads has done this much.
    most_work: float = math.inf
    # Units that keep a table with an entry for each pair of vertices run only up to this size.
    most_vertices_for_tables: int = 2500
    # A vertex's own scale is the mean span of at least so many others, on either side in time.
    neighbours_in_time: int = 20
    scheduler: SchedulerSettings = SchedulerSettings()
    exchange: CoolingSchedule = WITH_TIMES
    # Where R has more vertices than this.
    many_terminals: int = 1000
    exchange_of_many: CoolingSchedule = WITH_MANY_TIMES
    annealing: AnnealingSettings = AnnealingSettings()
    timeline: TimelineSettings = TimelineSettings()
    beam: BeamSettings = BeamSettings()
    spans: SpansSettings = SpansSettings()
    cores: CoresSettings = CoresSettings()
    dominators: DominatorsSettings = DominatorsSettings()
    sweep: SweepSettings = SweepSettings()
    cuts: CutsSettings = CutsSettings()
