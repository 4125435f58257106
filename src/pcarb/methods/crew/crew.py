"""Carry out the turns of a run's searches, as many at a time as it has threads."""

import math
import time
from collections.abc import Callable
from contextlib import suppress
from multiprocessing.connection import Connection, wait

import psutil

from pcarb.methods.crew.common import Common
from pcarb.methods.crew.ledger import Ledger
from pcarb.methods.crew.team import Member, Team
from pcarb.methods.crew.turn import Turn, Work
from pcarb.problem.errors import SolverError
from pcarb.run import Stop

# Easy instances are done before a fork would pay.
WORK_ALONE = 3e7
_MOST_LOSSES_PER_THREAD = 10
_LONGEST_WAIT_SECONDS = 1.0


class Crew:
    """The caller chooses which search to `start` while there is room, and then lets one `finish`.

    No thread, and no process, does more than `most_work`. As a context it ends all processes.
    """

    def __init__(self, common: Common, ledger: Ledger, most_work: float = math.inf) -> None:
        self.common, self.run, self.ledger, self.most_work = common, common.run, ledger, most_work
        self.teams: dict[str, Team] = {}
        self.threads, self.losses = self.run.threads, 0
        # The work that each free thread has done, and the same for each member at work.
        self._free = [0.0] * self.threads
        self._at_work: dict[Member, tuple[float, float]] = {}
        self._is_alone, self._next_alone = True, ""

    def __enter__(self) -> "Crew":
        return self

    def __exit__(self, *failure: object) -> None:
        for team in self.teams.values():
            team.dismiss()

    def add(self, name: str, begin: Callable[[], Work], needs_arcs: bool) -> None:
        """`begin` is called again if the search loses a worker that it cannot do without."""
        self.teams[name] = Team(self.common, begin, needs_arcs)

    @property
    def has_room(self) -> bool:
        return not self._next_alone and min(self._free, default=math.inf) < self.most_work

    def can_start(self, name: str) -> bool:
        team = self.teams[name]
        return not team.members or team.next_member(self.most_work) is not None

    def is_at_work(self, name: str) -> bool:
        return any(member.busy for member in self.teams[name].members)

    def start(self, name: str) -> None:
        self._is_alone &= self.threads == 1 or self._free[0] < WORK_ALONE
        if self._is_alone:
            self._next_alone = name
            return
        team = self.teams[name]
        if not team.members:
            team.fork(list(self._channels()))
        member = team.next_member(self.most_work) or team.members[0]
        self._free.sort()
        self._at_work[member] = self._free.pop(0), time.monotonic()
        team.give_turn(member, self.threads)

    def finish(self) -> tuple[str, Turn | None] | None:
        """A search's name and its turn, which is None if it has ended. None if no turn is done."""
        if name := self._next_alone:
            self._next_alone, team = "", self.teams[name]
            with self.ledger.working(team.phase or name):
                try:
                    turn: Turn | str = next(team.work)
                except StopIteration as end:
                    turn = end.value
            if isinstance(turn, Turn):
                team.share, self._free[0] = turn.share, self._free[0] + turn.work * (not turn.idle)
                team.spent = self._free[0]
            return name, self._noted(name, turn)
        channels = self._channels()
        if not self._at_work and all(member.process for _, member in channels.values()):
            self._wake_or_stop()
            return None
        seconds = min(max(self.run.seconds_left(), 0), _LONGEST_WAIT_SECONDS)
        for channel in wait(list(channels), seconds)[:1]:
            assert isinstance(channel, Connection)
            return self._hear(*channels[channel])
        return None

    def _channels(self) -> dict[Connection, tuple[str, Member]]:
        """The longest at work come first, so that none is passed over for ever."""
        members = [(name, member) for name, team in self.teams.items() for member in team.members]
        members.sort(key=lambda named: self._at_work.get(named[1], (0, 0))[1])
        return {member.channel: (name, member) for name, member in members}

    def _wake_or_stop(self) -> None:
        idle = [member for _, member in self._channels().values() if member.idle]
        if not idle or not self.has_room or self.most_work < math.inf:
            raise Stop("feasible", "it has done the work that it was given")
        for member in idle:
            member.idle = False

    def _hear(self, name: str, member: Member) -> tuple[str, Turn | None] | None:
        team = self.teams[name]
        try:
            message = member.channel.recv()
        except (EOFError, OSError):
            self._lose(name, member)
            return None
        if isinstance(message, Exception):
            raise message
        if isinstance(message, int):
            with suppress(psutil.NoSuchProcess):
                member.process = psutil.Process(message)
            return None
        (done, since), turn = self._at_work.pop(member), message.turn
        with self.ledger.working(team.phase or name, since):
            team.take_report(member, message)
        member.idle = isinstance(turn, Turn) and turn.idle
        work = 0.0 if isinstance(turn, str) or turn.idle else turn.work
        member.spent += work
        self._free.append(done + work)
        for _, other in () if member.idle else self._channels().values():
            other.idle = False
        return name, self._noted(name, turn)

    def _noted(self, name: str, turn: Turn | str) -> Turn | None:
        team = self.teams[name]
        entry = self.ledger.entries[team.phase or name]
        if isinstance(turn, str):
            entry.note = turn
            self.teams.pop(name).dismiss()
        else:
            entry.work += 0 if turn.idle else turn.work
            entry.bound = max(entry.bound, turn.bound)
            if turn.phase and turn.phase != team.phase:
                entry.note, team.phase = "done", turn.phase
        self._free_the_dismissed()
        return None if isinstance(turn, str) else turn

    def _lose(self, name: str, member: Member) -> None:
        self.losses += 1
        if self.losses > _MOST_LOSSES_PER_THREAD * self.threads:
            raise SolverError(f"{self.losses} workers have died, the last of them in {name!r}")
        self.ledger.remark(f"a worker of {name} has died, and its part is done again")
        self.teams[name].lose(member)
        self._free_the_dismissed()

    def _free_the_dismissed(self) -> None:
        for member in [member for member in self._at_work if member.channel.closed]:
            self._free.append(self._at_work.pop(member)[0])
