"""The workers of one search, as the lead process sees them, and what passes between them."""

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

from pcarb.methods.crew.common import Common, Correspondent
from pcarb.methods.crew.shares import OpenNodes, Share
from pcarb.methods.crew.turn import Work
from pcarb.methods.crew.worker import Order, Report, Worker


@dataclass(eq=False)
class Member:
    """No node that it holds lies below its `front`. A copy has a `process` once it answers."""

    channel: Connection
    correspondent: Correspondent
    front: float | None
    spent: float
    process: psutil.Process | None = None
    busy: bool = False
    idle: bool = False
    has_work_for_more: bool = False
    notice: Any = None

    def dismiss(self) -> None:
        """One that has not answered yet ends by itself, on finding its channel closed."""
        with suppress(psutil.Error, OSError, EOFError):
            if self.process:
                self.process.kill()
                while True:
                    self.channel.recv_bytes()
        self.channel.close()


class Team:
    """Until it has `members`, the search's `work` goes on in this process."""

    def __init__(self, common: Common, begin: Callable[[], Work], needs_arcs: bool) -> None:
        self.common, self.begin, self.needs_arcs = common, begin, needs_arcs
        self.members: list[Member] = []
        self.spent, self.phase, self._child = 0.0, "", 0
        self.begin_again()

    def begin_again(self) -> None:
        self.dismiss()
        self.work = self.begin()
        self.share: Share | None = None

    def dismiss(self, keep: int = 0) -> None:
        """With them go the nodes and messages that are on their way."""
        while len(self.members) > keep:
            self.members.pop().dismiss()
        if self._child and not keep:
            with suppress(ChildProcessError):
                os.waitpid(self._child, 0)
            self._child = 0
        self._nodes: list[Any] = []
        self._findings: list[Any] = []
        self._notice: Any = None

    def fork(self, other_channels: list[Connection]) -> None:
        """The first member goes on from where the search is now."""
        near, far = Pipe()
        self._child = os.fork()
        if self._child == 0:
            for channel in (near, *other_channels):
                channel.close()
            Worker(self.common, self.work, self.share).serve(far)
        far.close()
        front = self.share.front if isinstance(self.share, OpenNodes) else None
        process = psutil.Process(self._child)
        self.members.append(Member(near, Correspondent(self.common), front, self.spent, process))

    def next_member(self, most_work: float) -> Member | None:
        """Of those that rest and have something to do, the one that matters most."""
        resting = [m for m in self.members if m.process and not (m.busy or m.idle)]
        fit = [member for member in resting if member.spent < most_work]
        if self.members[0].front is None:
            return fit[0] if fit else None
        loose = min((node.bound for node in self._nodes), default=math.inf)
        ranked = [(min(m.front or 0, loose), -(m.front or 0), k) for k, m in enumerate(fit)]
        if ranked and min(ranked)[0] < math.inf:
            return fit[min(ranked)[2]]
        # It is for the first to see that all nodes are done.
        is_done = all(member.front == math.inf for member in self.members)
        return fit[0] if is_done and self.members[0] in fit else None

    def give_turn(self, member: Member, threads: int) -> None:
        """A search that can use more workers always has one in reserve."""
        member.busy = True
        order = Order(member.correspondent.write(self.needs_arcs), len(self.members))
        if member is self.members[0]:
            order.findings, self._findings = self._findings, []
        elif member.notice is not self._notice:
            order.notice = member.notice = self._notice
        if member.front is not None:
            self._deal_nodes(member, order)
        all_busy = all(other.busy for other in self.members)
        if member.has_work_for_more and all_busy and len(self.members) < threads:
            order.seed_of_copy = self.common.seed()
        # A member that has died is noticed when its answer is read.
        with suppress(OSError):
            member.channel.send(order)
            if order.seed_of_copy is not None:
                near, far = Pipe()
                with far:
                    send_handle(member.channel, far.fileno(), 0)
                front = None if member.front is None else math.inf
                self.members.append(Member(near, Correspondent(self.common), front, member.spent))

    def take_report(self, member: Member, report: Report) -> None:
        run = self.common.run
        run.nodes, run.cuts = run.nodes + report.nodes_solved, run.cuts + report.cuts
        if report.has_new_share:
            assert member is self.members[0]
            self.dismiss(keep=1)
        member.busy, member.front = False, report.front
        member.has_work_for_more = report.has_work_for_more
        self._nodes += report.nodes
        self._findings += report.findings
        self._notice = self._notice if report.notice is None else report.notice
        member.correspondent.read(report.news)

    def lose(self, member: Member) -> None:
        """If it held anything that the others need, the search begins again."""
        if member is self.members[0] or member.front not in (None, math.inf):
            self.begin_again()
        else:
            self.members.remove(member)
            member.dismiss()

    def _deal_nodes(self, member: Member, order: Order) -> None:
        assert member.front is not None
        others = [other.front or 0.0 for other in self.members if other is not member]
        self._nodes.sort()
        better = sum(node.bound < member.front for node in self._nodes)
        count = -(-better // (1 + others.count(math.inf)))
        order.nodes, self._nodes = self._nodes[:count], self._nodes[count:]
        member.front = min([member.front, *(node.bound for node in order.nodes)])
        order.elsewhere = min([math.inf, *others, *(node.bound for node in self._nodes)])
        order.hunger = max(others) if others and len(self._nodes) < len(others) else -math.inf
