"""What a SCIP run has spent, and on what: its size, its times, and each separator's work."""

import time

from pyscipopt import SCIP_STAGE

from pcarb.records.statistics import ScipStatistics, SeparatorStatistics
from pcarb.scip.formulation import Formulation
from pcarb.scip.native_statistics import lp_seconds, own_separators
from pcarb.scip.root_rounds import RootRounds

# A run that is killed keeps figures that are at most about this old.
_PAUSE_SECONDS = 0.5


class StatisticsCollector:
    """Passes a built formulation's statistics to its run, now and then and at the end."""

    def __init__(self, formulation: Formulation, rounds: RootRounds) -> None:
        self.formulation, self.rounds, scip = formulation, rounds, formulation.scip
        self.variables, self.integers = scip.getNVars(), scip.getNBinVars() + scip.getNIntVars()
        self.rows, self.deferred = scip.count_rows(), len(scip.deferred)
        self.due = 0.0

    def collect_if_due(self) -> None:
        if time.monotonic() > self.due:
            self.collect()
            self.formulation.run.on_progress(self.formulation.run)

    def collect(self) -> None:
        run, scip, gains = self.formulation.run, self.formulation.scip, self.rounds.gains
        self.due, stage = time.monotonic() + _PAUSE_SECONDS, scip.getStage()
        has_searched = stage in (SCIP_STAGE.SOLVING, SCIP_STAGE.SOLVED)
        listed = [
            (own.name, own.calls, own.cuts, own.seconds) for own in self.formulation.separators.all
        ]
        listed += own_separators(scip) if has_searched else []
        separators = [
            SeparatorStatistics(
                name=name, calls=calls, cuts=cuts, seconds=seconds, root_gain=gains[name]
            )
            for name, calls, cuts, seconds in listed
        ]
        run.scip_statistics = ScipStatistics(
            variables=self.variables,
            integer_variables=self.integers,
            rows=self.rows,
            deferred_rows=self.deferred,
            build_seconds=self.formulation.build_seconds,
            presolve_seconds=scip.getPresolvingTime() if stage >= SCIP_STAGE.PRESOLVING else 0.0,
            lp_seconds=lp_seconds(scip) if has_searched else 0.0,
            lp_iterations=scip.getNLPIterations() if has_searched else 0,
            separation_seconds=sum(own["seconds"] for own in separators),
            first_lp_bound=self.rounds.first_bound,
            root_bound=self.rounds.bound,
            separators=separators,
        )
