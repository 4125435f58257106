"""The workers of one search, as the main process sees them, and what passes between them."""

import math
import os
from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass
from multiprocessing import Pipe
from multiprocessing.connection import Connection
from multiprocessing.reduction import send_handle
from typing import Any

import psutil

from pcarb.methods.parallel.search_state import SearchState
from pcarb.methods.parallel.state_sync import StateSync
from pcarb.methods.parallel.turn import Search
from pcarb.methods.parallel.work_split import OpenNodes, WorkSplit
from pcarb.methods.parallel.worker import TurnReport, TurnRequest, Worker


@dataclass(eq=False)
class WorkerHandle:
    """A worker process, as the main process sees it.

    No node that it holds lies below its `least_bound`. A copy has a `process` once it answers.
    """

    channel: Connection
    sync: StateSync
    least_bound: float | None
    spent: float
    process: psutil.Process | None = None
    busy: bool = False
    idle: bool = False
    has_work_for_more: bool = False
    broadcast: Any = None

    def stop(self) -> None:
        """One that has not answered yet ends by itself, on finding its channel closed."""
        with suppress(psutil.Error, OSError, EOFError):
            if self.process:
                self.process.kill()
                while True:
                    self.channel.recv_bytes()
        self.channel.close()


class SearchWorkers:
    """The workers of one search. Until it has any, its `work` goes on in this process."""

    def __init__(self, state: SearchState, begin: Callable[[], Search], needs_arcs: bool) -> None:
        self.state, self.begin, self.needs_arcs = state, begin, needs_arcs
        self.workers: list[WorkerHandle] = []
        self.spent, self.phase, self._child = 0.0, "", 0
        self.begin_again()

    def begin_again(self) -> None:
        self.stop()
        self.work = self.begin()
        self.split: WorkSplit | None = None

    def stop(self, keep: int = 0) -> None:
        """With them go the nodes and messages that are on their way."""
        while len(self.workers) > keep:
            self.workers.pop().stop()
        if self._child and not keep:
            with suppress(ChildProcessError):
                os.waitpid(self._child, 0)
            self._child = 0
        self._nodes: list[Any] = []
        self._results: list[Any] = []
        self._broadcast: Any = None

    def fork(self, other_channels: list[Connection]) -> None:
        """The first worker goes on from where the search is now."""
        near, far = Pipe()
        self._child = os.fork()
        if self._child == 0:
            for channel in (near, *other_channels):
                channel.close()
            Worker(self.state, self.work, self.split).serve(far)
        far.close()
        least_bound = self.split.least_bound if isinstance(self.split, OpenNodes) else None
        process = psutil.Process(self._child)
        self.workers.append(
            WorkerHandle(near, StateSync(self.state), least_bound, self.spent, process)
        )

    def next_worker(self, most_work: float) -> WorkerHandle | None:
        """Of those that rest and have something to do, the one that matters most."""
        free = [w for w in self.workers if w.process and not (w.busy or w.idle)]
        fit = [worker for worker in free if worker.spent < most_work]
        if self.workers[0].least_bound is None:
            return fit[0] if fit else None
        loose = min((node.bound for node in self._nodes), default=math.inf)
        ranked = [
            (min(w.least_bound or 0, loose), -(w.least_bound or 0), k) for k, w in enumerate(fit)
        ]
        if ranked and min(ranked)[0] < math.inf:
            return fit[min(ranked)[2]]
        # It is for the first to see that all nodes are done.
        is_done = all(worker.least_bound == math.inf for worker in self.workers)
        return fit[0] if is_done and self.workers[0] in fit else None

    def give_turn(self, worker: WorkerHandle, threads: int) -> None:
        """A search that can use more workers always has one in reserve."""
        worker.busy = True
        request = TurnRequest(worker.sync.outgoing(self.needs_arcs), len(self.workers))
        if worker is self.workers[0]:
            request.results, self._results = self._results, []
        elif worker.broadcast is not self._broadcast:
            request.broadcast = worker.broadcast = self._broadcast
        if worker.least_bound is not None:
            self._assign_nodes(worker, request)
        all_busy = all(other.busy for other in self.workers)
        if worker.has_work_for_more and all_busy and len(self.workers) < threads:
            request.seed_of_copy = self.state.seed()
        # A worker that has died is noticed when its answer is read.
        with suppress(OSError):
            worker.channel.send(request)
            if request.seed_of_copy is not None:
                near, far = Pipe()
                with far:
                    send_handle(worker.channel, far.fileno(), 0)
                least_bound = None if worker.least_bound is None else math.inf
                self.workers.append(
                    WorkerHandle(near, StateSync(self.state), least_bound, worker.spent)
                )

    def take_report(self, worker: WorkerHandle, report: TurnReport) -> None:
        run = self.state.run
        run.nodes, run.cuts = run.nodes + report.nodes_solved, run.cuts + report.cuts
        if report.has_new_split:
            assert worker is self.workers[0]
            self.stop(keep=1)
        worker.busy, worker.least_bound = False, report.least_bound
        worker.has_work_for_more = report.has_work_for_more
        self._nodes += report.nodes
        self._results += report.results
        self._broadcast = self._broadcast if report.broadcast is None else report.broadcast
        worker.sync.apply(report.update)

    def lose(self, worker: WorkerHandle) -> None:
        """If it held anything that the others need, the search begins again."""
        if worker is self.workers[0] or worker.least_bound not in (None, math.inf):
            self.begin_again()
        else:
            self.workers.remove(worker)
            worker.stop()

    def _assign_nodes(self, worker: WorkerHandle, request: TurnRequest) -> None:
        assert worker.least_bound is not None
        others = [other.least_bound or 0.0 for other in self.workers if other is not worker]
        self._nodes.sort()
        better = sum(node.bound < worker.least_bound for node in self._nodes)
        count = -(-better // (1 + others.count(math.inf)))
        request.nodes, self._nodes = self._nodes[:count], self._nodes[count:]
        worker.least_bound = min([worker.least_bound, *(node.bound for node in request.nodes)])
        request.bound_elsewhere = min([math.inf, *others, *(node.bound for node in self._nodes)])
        request.wanted_below = (
            max(others) if others and len(self._nodes) < len(others) else -math.inf
        )
