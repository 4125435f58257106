"""Carry out the turns of a run's searches, as many at a time as it has threads."""

import math
import time
from collections.abc import Callable
from contextlib import suppress
from multiprocessing.connection import Connection, wait

import psutil

from pcarb.methods.parallel.search_state import SearchState
from pcarb.methods.parallel.search_workers import SearchWorkers, WorkerHandle
from pcarb.methods.parallel.turn import Search, Turn
from pcarb.methods.parallel.unit_stats import StatsTable
from pcarb.problem.errors import SolverError
from pcarb.run import Stop

# Easy instances are done before a fork would pay.
WORK_BEFORE_FORKING = 3e7
_MOST_LOSSES_PER_THREAD = 10
_LONGEST_WAIT_SECONDS = 1.0


class WorkerPool:
    """Runs the turns of several searches, in this process or in forked workers.

    The caller chooses which search to `start` while there is room, and then lets one `finish`. No
    thread, and no process, does more than `most_work`. As a context it ends all processes.
    """

    def __init__(self, state: SearchState, stats: StatsTable, most_work: float = math.inf) -> None:
        self.state, self.run, self.stats, self.most_work = state, state.run, stats, most_work
        self.searches: dict[str, SearchWorkers] = {}
        self.threads, self.losses = self.run.threads, 0
        # The work that each free thread has done, and the same for each worker at work.
        self._free = [0.0] * self.threads
        self._at_work: dict[WorkerHandle, tuple[float, float]] = {}
        self._is_unforked, self._next_local = True, ""

    def __enter__(self) -> "WorkerPool":
        return self

    def __exit__(self, *failure: object) -> None:
        for search in self.searches.values():
            search.stop()

    def add(self, name: str, begin: Callable[[], Search], needs_arcs: bool) -> None:
        """`begin` is called again if the search loses a worker that it cannot do without."""
        self.searches[name] = SearchWorkers(self.state, begin, needs_arcs)

    @property
    def has_room(self) -> bool:
        return not self._next_local and min(self._free, default=math.inf) < self.most_work

    def can_start(self, name: str) -> bool:
        search = self.searches[name]
        return not search.workers or search.next_worker(self.most_work) is not None

    def is_at_work(self, name: str) -> bool:
        return any(worker.busy for worker in self.searches[name].workers)

    def start(self, name: str) -> None:
        self._is_unforked &= self.threads == 1 or self._free[0] < WORK_BEFORE_FORKING
        if self._is_unforked:
            self._next_local = name
            return
        search = self.searches[name]
        if not search.workers:
            search.fork(list(self._channels()))
        worker = search.next_worker(self.most_work) or search.workers[0]
        self._free.sort()
        self._at_work[worker] = self._free.pop(0), time.monotonic()
        search.give_turn(worker, self.threads)

    def finish(self) -> tuple[str, Turn | None] | None:
        """A search's name and its turn, which is None if it has ended. None if no turn is done."""
        if name := self._next_local:
            self._next_local, search = "", self.searches[name]
            with self.stats.working(search.phase or name):
                try:
                    turn: Turn | str = next(search.work)
                except StopIteration as end:
                    turn = end.value
            if isinstance(turn, Turn):
                self._free[0] += 0 if turn.idle else turn.work
                search.split, search.spent = turn.split, self._free[0]
            return name, self._record_turn(name, turn)
        channels = self._channels()
        if not self._at_work and all(worker.process for _, worker in channels.values()):
            self._wake_or_stop()
            return None
        seconds = min(max(self.run.seconds_left(), 0), _LONGEST_WAIT_SECONDS)
        if not (ready := wait(list(channels), seconds)):
            return None
        assert isinstance(ready[0], Connection)
        return self._receive(*channels[ready[0]])

    def _channels(self) -> dict[Connection, tuple[str, WorkerHandle]]:
        """The longest at work come first, so that none is passed over for ever."""
        workers = [
            (name, worker) for name, search in self.searches.items() for worker in search.workers
        ]
        workers.sort(key=lambda named: self._at_work.get(named[1], (0, 0))[1])
        return {worker.channel: (name, worker) for name, worker in workers}

    def _wake_or_stop(self) -> None:
        idle = [worker for _, worker in self._channels().values() if worker.idle]
        if not idle or not self.has_room or self.most_work < math.inf:
            raise Stop("feasible", "it has done the work that it was given")
        for worker in idle:
            worker.idle = False

    def _receive(self, name: str, worker: WorkerHandle) -> tuple[str, Turn | None] | None:
        search = self.searches[name]
        try:
            message = worker.channel.recv()
        except (EOFError, OSError):
            self._lose(name, worker)
            return None
        if isinstance(message, Exception):
            raise message
        if isinstance(message, int):
            with suppress(psutil.NoSuchProcess):
                worker.process = psutil.Process(message)
            return None
        (done, since), turn = self._at_work.pop(worker), message.turn
        with self.stats.working(search.phase or name, since):
            search.take_report(worker, message)
        worker.idle = isinstance(turn, Turn) and turn.idle
        work = 0.0 if isinstance(turn, str) or turn.idle else turn.work
        worker.spent += work
        self._free.append(done + work)
        if not worker.idle:
            for _, other in self._channels().values():
                other.idle = False
        return name, self._record_turn(name, turn)

    def _record_turn(self, name: str, turn: Turn | str) -> Turn | None:
        search = self.searches[name]
        row = self.stats.rows[search.phase or name]
        if isinstance(turn, str):
            row.note = turn
            self.searches.pop(name).stop()
        else:
            row.work += 0 if turn.idle else turn.work
            row.bound = max(row.bound, turn.bound)
            if turn.phase and turn.phase != search.phase:
                row.note, search.phase = "done", turn.phase
        self._free_stopped_workers()
        return None if isinstance(turn, str) else turn

    def _lose(self, name: str, worker: WorkerHandle) -> None:
        self.losses += 1
        if self.losses > _MOST_LOSSES_PER_THREAD * self.threads:
            raise SolverError(f"{self.losses} workers have died, the last of them in {name!r}")
        self.stats.log(f"a worker of {name} has died, and its part is done again")
        self.searches[name].lose(worker)
        self._free_stopped_workers()

    def _free_stopped_workers(self) -> None:
        for worker in [worker for worker in self._at_work if worker.channel.closed]:
            self._free.append(self._at_work.pop(worker)[0])
