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

from pcarb.methods.crew.common import Common, Correspondent, News
from pcarb.methods.crew.shares import OpenNodes, Share
from pcarb.methods.crew.turn import Turn, Work
from pcarb.problem.errors import CheckError, InputError, SolverError
from pcarb.run import Stop

# Short turns are joined up to this much work, since each message takes some too.
_LEAST_WORK = 2e7


@dataclass
class Order:
    """With a `seed_of_copy`, it first forks a copy, whose channel follows this message.

    It gets `nodes`, and gives away some that lie below the `hunger` of the others.
    """

    news: News
    copies: int
    seed_of_copy: int | None = None
    nodes: list[Any] = field(default_factory=list)
    elsewhere: float = math.inf
    hunger: float = -math.inf
    notice: Any = None
    findings: list[Any] = field(default_factory=list)


@dataclass
class Report:
    """`turn` is the reason if the search has ended. `front` is None unless it has open nodes."""

    turn: Turn | str
    news: News
    nodes_solved: int
    cuts: int
    has_new_share: bool = False
    has_work_for_more: bool = False
    front: float | None = None
    nodes: list[Any] = field(default_factory=list)
    notice: Any = None
    findings: list[Any] = field(default_factory=list)


class Worker:
    """It first sends its process id, and then a `Report` or an exception for each `Order`."""

    def __init__(self, common: Common, work: Work, share: Share | None) -> None:
        self.common, self.work, self.share = common, work, share
        self.lead = Correspondent(common)

    def serve(self, channel: Connection) -> NoReturn:
        try:
            signal.signal(signal.SIGINT, signal.SIG_IGN)
            signal.signal(signal.SIGCHLD, signal.SIG_IGN)  # so that no ended copy lingers
            self.common.run.on_progress = lambda run: None
            channel.send(os.getpid())
            while True:
                order = channel.recv()
                if order.seed_of_copy is not None:
                    spare = Connection(recv_handle(channel))
                    if os.fork() == 0:
                        channel.close()
                        self._become_copy(order)
                        channel = spare
                        channel.send(os.getpid())
                        continue
                    spare.close()
                channel.send(self._answer(order))
        finally:
            os._exit(0)

    def _become_copy(self, order: Order) -> None:
        assert self.share
        self.lead.read(order.news)
        self.share.become_copy()
        self.common.random.bit_generator.state = np.random.PCG64(order.seed_of_copy).state

    def _answer(self, order: Order) -> Report | Exception:
        try:
            return self._carry_out(order)
        except (Stop, MemoryError, CheckError, InputError) as error:
            return error
        except Exception:
            return SolverError(f"a worker failed:\n{traceback.format_exc().strip()}")

    def _carry_out(self, order: Order) -> Report:
        run, earlier = self.common.run, self.share
        run.nodes = run.cuts = 0
        self._receive(order)
        notice = earlier and earlier.notice
        turn, share = self._take_turns(), self.share
        report = Report(turn, self.lead.write(), run.nodes, run.cuts, share is not earlier)
        if isinstance(share, OpenNodes):
            report.nodes = [] if report.has_new_share else share.spare(order.hunger)
            report.front = share.front
        if share:
            report.has_work_for_more = share.has_work_for_more
            report.notice = None if share.notice is notice else share.notice
            if not share.is_first:
                report.findings, share.findings = share.findings, []
        return report

    def _receive(self, order: Order) -> None:
        self.lead.read(order.news)
        if share := self.share:
            share.copies = order.copies
            share.notice = share.notice if order.notice is None else order.notice
            share.findings += order.findings
        if isinstance(share, OpenNodes):
            share.elsewhere = order.elsewhere
            for node in order.nodes:
                share.add(node)

    def _take_turns(self) -> Turn | str:
        spent, bound = 0.0, -math.inf
        while True:
            try:
                turn = next(self.work)
            except StopIteration as end:
                return str(end.value)
            is_idle = turn.idle and not spent
            spent, bound = spent + turn.work, max(bound, turn.bound)
            self.share = turn.share
            if spent >= _LEAST_WORK or turn.idle or self.common.run.closed:
                return turn._replace(work=spent, bound=bound, idle=is_idle, share=None)
