"""A forked process that takes the turns of one search, whenever it is told to."""

import math
import os
import signal
import traceback
from dataclasses import dataclass, field
from multiprocessing.connection import Connection
from multiprocessing.reduction import recv_handle
from typing import Any, NoReturn

import numpy as np

from pcarb.methods.parallel.search_state import SearchState
from pcarb.methods.parallel.state_sync import StateSync, StateUpdate
from pcarb.methods.parallel.turn import Search, Turn
from pcarb.methods.parallel.work_split import OpenNodes, WorkSplit
from pcarb.problem.errors import CheckError, InputError, SolverError
from pcarb.run import Stop

# Short turns are joined up to this much work, since each message takes some too.
_LEAST_WORK = 2e7


@dataclass
class TurnRequest:
    """The message that gives a worker a turn.

    With a `seed_of_copy`, it first forks a copy, whose channel follows this message. It gets
    `nodes`, and gives away some whose bound is under `wanted_below`.
    """

    update: StateUpdate
    copies: int
    seed_of_copy: int | None = None
    nodes: list[Any] = field(default_factory=list)
    bound_elsewhere: float = math.inf
    wanted_below: float = -math.inf
    broadcast: Any = None
    results: list[Any] = field(default_factory=list)


@dataclass
class TurnReport:
    """A worker's answer after its turn.

    `turn` is the reason if the search has ended. `least_bound` is None unless it has open nodes.
    """

    turn: Turn | str
    update: StateUpdate
    nodes_solved: int
    cuts: int
    has_new_split: bool = False
    has_work_for_more: bool = False
    least_bound: float | None = None
    nodes: list[Any] = field(default_factory=list)
    broadcast: Any = None
    results: list[Any] = field(default_factory=list)


class Worker:
    """The loop of a worker process: it sends its process id, and then answers each request."""

    def __init__(self, state: SearchState, work: Search, split: WorkSplit | None) -> None:
        self.state, self.work, self.split = state, work, split
        self.sync = StateSync(state)

    def serve(self, channel: Connection) -> NoReturn:
        try:
            signal.signal(signal.SIGINT, signal.SIG_IGN)
            signal.signal(signal.SIGCHLD, signal.SIG_IGN)  # so that no ended copy lingers
            self.state.run.on_progress = lambda run: None
            channel.send(os.getpid())
            while True:
                request = channel.recv()
                if request.seed_of_copy is not None:
                    channel_of_copy = Connection(recv_handle(channel))
                    if os.fork() == 0:
                        channel.close()
                        self._become_copy(request)
                        channel = channel_of_copy
                        channel.send(os.getpid())
                        continue
                    channel_of_copy.close()
                channel.send(self._answer(request))
        finally:
            os._exit(0)

    def _become_copy(self, request: TurnRequest) -> None:
        assert self.split
        self.sync.apply(request.update)
        self.split.become_copy()
        self.state.random.bit_generator.state = np.random.PCG64(request.seed_of_copy).state

    def _answer(self, request: TurnRequest) -> TurnReport | Exception:
        try:
            return self._run_turn(request)
        except (Stop, MemoryError, CheckError, InputError) as error:
            return error
        except Exception:
            return SolverError(f"a worker failed:\n{traceback.format_exc().strip()}")

    def _run_turn(self, request: TurnRequest) -> TurnReport:
        run, earlier = self.state.run, self.split
        run.nodes = run.cuts = 0
        self._receive(request)
        broadcast = earlier and earlier.broadcast
        turn, split = self._take_turns(), self.split
        report = TurnReport(turn, self.sync.outgoing(), run.nodes, run.cuts, split is not earlier)
        if isinstance(split, OpenNodes):
            report.nodes = [] if report.has_new_split else split.give_away(request.wanted_below)
            report.least_bound = split.least_bound
        if split:
            report.has_work_for_more = split.has_work_for_more
            report.broadcast = None if split.broadcast is broadcast else split.broadcast
            if not split.is_first:
                report.results, split.results = split.results, []
        return report

    def _receive(self, request: TurnRequest) -> None:
        self.sync.apply(request.update)
        if split := self.split:
            split.copies = request.copies
            split.broadcast = split.broadcast if request.broadcast is None else request.broadcast
            split.results += request.results
        if isinstance(split, OpenNodes):
            split.bound_elsewhere = request.bound_elsewhere
            for node in request.nodes:
                split.add(node)

    def _take_turns(self) -> Turn | str:
        spent, bound = 0.0, -math.inf
        while True:
            try:
                turn = next(self.work)
            except StopIteration as end:
                return str(end.value)
            is_idle = turn.idle and not spent
            spent, bound = spent + turn.work, max(bound, turn.bound)
            self.split = turn.split
            if spent >= _LEAST_WORK or turn.idle or self.state.run.closed:
                return turn._replace(work=spent, bound=bound, idle=is_idle, split=None)
