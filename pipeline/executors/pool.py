"""A pool of long-lived Ray actors that follows the cluster as nodes join and leave.

Each worker holds one job at a time. So no job waits behind a long one while a core is idle,
and when a worker is lost or overruns, it is plain which job it was doing and since when.
"""

import logging
import math
import pickle
import sys
import time
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any, NamedTuple

import ray
from ray.exceptions import RayActorError, RayError, RayTaskError

from ...core.compiled.plumbing.stand_in import announce
from ...core.warmup import Rehearsal
from ..study.functions import Answer
from ..study.jobs import LAST_START, Job, R, RunOptions
from .backlog import Attempt, Backlog
from .worker import UNCOMPILED, Worker, installed_version

log = logging.getLogger(__name__)

TICK_SECONDS = 0.25  # the longest wait for a result, and how often the pool is looked over
SURVEY_SECONDS = 2.0  # how often the cluster is asked for its nodes
# A run stops itself at its time limit. A worker that is this much later is stuck, and is killed.
GRACE_SECONDS = 10.0
STARVED_SECONDS = 60.0  # with no worker for this long, say so
MAX_FAILED_STARTS = 5  # in a row, for each worker wanted
ALONE_SECONDS = 3.0  # that one worker gets for brief work
MAX_JOINED = 12  # jobs in one
# Spare workers are released this long after the last job began. By then a slow job has handed
# over what it had not started.
SPARE_SECONDS = 10.0
STAGED_SPARE_SECONDS = 300.0  # where another stage may follow, which would need them again

RemoteWorker: Any = ray.remote(Worker)


def job_seconds(workers: int) -> float:
    """Return how long jobs should take. Each costs the driver, so more workers get longer ones."""
    return min(0.02 * workers, 0.85 * LAST_START)


@dataclass
class Member:
    """A worker as the driver sees it. It has no node until it has started."""

    actor: Any
    node: str = ""
    name: str = ""


class Assignment(NamedTuple):
    member: Member
    attempt: Attempt
    since: float


class Pool:
    """Up to `size` workers, or one for each CPU of the cluster. Ray must be connected.

    Work that is expected to be `brief` gets one worker, and more only if it lasts. Work that is
    `staged` comes in many calls of `run`, and keeps its spare workers for longer. The actors in
    `reserve` are hired before any new ones.
    """

    def __init__(
        self,
        options: RunOptions,
        rehearsals: Sequence[Rehearsal],
        size: int | None,
        brief: bool = False,
        verify: Callable[[Answer], None] = lambda answer: None,
        *,
        staged: bool = False,
        reserve: list[Any] | None = None,
    ) -> None:
        self._staged = staged
        self._reserve = [] if reserve is None else reserve
        self._assigned = -math.inf  # when the latest job began
        self._verify = verify
        self._verified: set[tuple[str, tuple[str, str]]] = set()  # nodes and functions
        self._timeout = options.timeout
        self._setup = pickle.dumps((options, rehearsals))  # opened once the version is checked
        self._size = size
        self._alone_until = math.inf if brief else -math.inf
        self._version = installed_version()
        self._starting: dict[ray.ObjectRef, Member] = {}
        self._idle: list[Member] = []
        self._busy: dict[ray.ObjectRef, Assignment] = {}
        self._cpus: dict[str, int] = {}  # by live node
        self._refused: set[str] = set()  # the nodes whose workers cannot play
        self._failed_starts = 0
        self._compiling = False  # whether a worker has had to, and the user was told
        self._joined = 1  # the jobs that together take `job_seconds`
        self._surveyed = -SURVEY_SECONDS
        self._starved_since = time.monotonic()

    def run(
        self, jobs: Iterable[Job[R]], meanwhile: Callable[[R], None] | None = None
    ) -> Iterator[R | None]:
        while self._busy:  # left by a call that was cut short
            ray.kill(self._busy.popitem()[1].member.actor)
        backlog = Backlog(jobs)
        self._joined = 1  # the pace of other work says nothing of this
        next_tick = 0.0
        while self._busy or backlog.count(1):
            results: list[R | None] = []
            if time.monotonic() >= next_tick:
                next_tick = time.monotonic() + TICK_SECONDS
                results += self._stop_overruns(backlog)
                self._grow(backlog)
                self._shrink(backlog)
                self._warn_if_starved()
            self._assign(backlog)
            for reply in self._wait():
                if reply in self._starting:
                    self._admit(reply)
                else:
                    results.append(self._collect(reply, backlog))
            self._assign(backlog)  # before the driver takes its time over the results
            yield from results or [None]

    @property
    def waiting(self) -> str:
        if self._staffed():
            return ""
        if self._cpus and not self._usable_cpus():
            return "a node with a CPU to join the cluster"
        if self._compiling:
            return "the kernels, which a first sweep compiles"
        return "Ray to start a worker, which needs a free CPU"

    def retire(self, replace: bool) -> None:
        """Put the spare workers into the reserve, or as many new ones in their place."""
        spare = [member.actor for member in (*self._starting.values(), *self._idle)]
        if replace:
            self._release_spare()
            spare = [self._new_actor() for _ in spare]
            for actor in spare:
                self._start(actor, False)
        self._reserve += spare
        self._starting, self._idle = {}, []

    def close(self) -> None:
        """End the workers, and so give their CPUs back to a Ray that lives on."""
        self._release_spare()
        for assignment in self._busy.values():
            ray.kill(assignment.member.actor)

    def _wait(self) -> list[ray.ObjectRef]:
        """Return every reply that has come, waiting one tick at most for the first."""
        awaited = [*self._starting, *self._busy]
        if not awaited or not ray.wait(awaited, timeout=TICK_SECONDS)[0]:
            return []
        return ray.wait(awaited, num_returns=len(awaited), timeout=0)[0]

    def _assign(self, backlog: Backlog) -> None:
        while self._idle and (attempt := backlog.take(self._joined)):
            member = self._idle.pop()
            self._assigned = time.monotonic()
            self._alone_until = min(self._alone_until, self._assigned + ALONE_SECONDS)
            reply = member.actor.play.remote(attempt.job)
            self._busy[reply] = Assignment(member, attempt, self._assigned)

    def _collect(self, reply: ray.ObjectRef, backlog: Backlog) -> Any:
        try:
            result, rest, going_on, answers, seconds = pickle.loads(ray.get(reply))
        except RayError as error:
            return self._write_off(reply, backlog, "crash", _cause(error))
        member, attempt, _ = self._busy[reply]
        for answer in answers:
            if (member.node, answer.function) not in self._verified:
                self._verify(answer)
                self._verified.add((member.node, answer.function))
        del self._busy[reply]
        if going_on is None:
            self._idle.append(member)
        else:
            later = member.actor.play.remote(None)
            self._busy[later] = Assignment(member, Attempt(going_on), time.monotonic())
        if attempt.fresh:
            pace = max(seconds, 1e-6) / attempt.fresh
            wanted = job_seconds(len(self._busy) + len(self._idle))
            self._joined = 1 if rest else min(max(int(wanted / pace), 1), MAX_JOINED)
        backlog.put_back(rest)
        return result

    def _stop_overruns(self, backlog: Backlog) -> Iterator[Any]:
        if self._timeout is None:
            return
        cutoff = time.monotonic() - self._timeout - GRACE_SECONDS
        cause = f"it was killed for not stopping at timeout={self._timeout:g} seconds"
        for reply, assignment in list(self._busy.items()):
            # A reply can be old only because the driver was slow to fetch it.
            if assignment.since < cutoff and not ray.wait([reply], timeout=0, fetch_local=False)[0]:
                yield self._write_off(reply, backlog, "timeout", cause)

    def _write_off(self, reply: ray.ObjectRef, backlog: Backlog, reason: str, cause: str) -> Any:
        """Give up the worker that owes `reply`, and let the backlog decide about its job."""
        member, attempt, _ = self._busy.pop(reply)
        ray.kill(member.actor)  # it may be alive, but stuck or cut off
        log.warning("Lost the worker on %s: %s", member.name, cause)
        self._survey()
        return backlog.lost(attempt, member.node, self._cpus, reason, cause)

    def _survey(self) -> None:
        self._surveyed = time.monotonic()
        self._cpus = {
            node["NodeID"]: int(node["Resources"].get("CPU", 0))
            for node in ray.nodes()
            if node["Alive"]
        }
        if not self._cpus:  # not even the head: nothing would ever come of waiting
            raise ConnectionError("Ray's last node has died")

    def _wanted(self) -> int:
        """Return the pool's full size. A request beyond the cluster makes an autoscaler grow it."""
        if time.monotonic() < self._alone_until:
            return 1
        return self._size or max(self._usable_cpus(), 1)

    def _usable_cpus(self) -> int:
        return sum(cpus for node, cpus in self._cpus.items() if node not in self._refused)

    def _grow(self, backlog: Backlog) -> None:
        """Ask for a worker for each waiting job that has none, as far as there is room."""
        if time.monotonic() - self._surveyed >= SURVEY_SECONDS:
            self._survey()
        if any(self._cpus.values()) and not self._usable_cpus():
            raise ConnectionError(f"no Ray node can play: install netsiege {self._version} on them")
        free = len(self._starting) + len(self._idle)
        for _ in range(backlog.count(self._wanted() - len(self._busy)) - free):
            self._hire()

    def _shrink(self, backlog: Backlog) -> None:
        """Release the spare workers, also those asked for. If work comes back, `_grow` hires."""
        patience = STAGED_SPARE_SECONDS if self._staged else SPARE_SECONDS
        if time.monotonic() - self._assigned > patience and not backlog.count(1):
            self._release_spare()

    def _release_spare(self) -> None:
        while self._starting:
            ray.kill(self._starting.popitem()[1].actor)
        while self._idle:
            ray.kill(self._idle.pop().actor)

    def _hire(self) -> None:
        actor = self._reserve.pop() if self._reserve else self._new_actor()
        self._starting[self._start(actor, self._compiling)] = Member(actor)

    def _new_actor(self) -> Any:
        avoid = {"ray.io/node-id": f"!in({','.join(self._refused)})"} if self._refused else None
        options = RemoteWorker.options(num_cpus=1, enable_task_events=False, label_selector=avoid)
        return options.remote()

    def _start(self, actor: Any, may_compile: bool) -> ray.ObjectRef:
        folder = str(Path.cwd())
        stray = None if folder in sys.path or "" in sys.path else folder
        return actor.start.remote(self._version, self._setup, stray, may_compile)

    def _admit(self, reply: ray.ObjectRef) -> None:
        member = self._starting.pop(reply)
        try:
            member.node, member.name, problem = ray.get(reply)
        except RayError as error:
            ray.kill(member.actor)
            self._failed_starts += 1
            if self._failed_starts >= MAX_FAILED_STARTS * self._wanted() and not self._staffed():
                raise ConnectionError(f"Ray cannot start a worker: {_cause(error)}") from error
            return
        if problem == UNCOMPILED:
            announce()
            self._compiling = True
            self._starting[self._start(member.actor, True)] = member
            return
        if problem is None:
            self._failed_starts = 0
            self._idle.append(member)
            return
        ray.kill(member.actor)
        if member.node not in self._refused:
            self._refused.add(member.node)
            log.warning("Not using the node %s: %s", member.name, problem)

    def _staffed(self) -> bool:
        return bool(self._idle or self._busy)

    def _warn_if_starved(self) -> None:
        now = time.monotonic()
        if self._staffed():
            self._starved_since = now
        elif now - self._starved_since >= STARVED_SECONDS:
            self._starved_since = now
            log.warning("Still waiting for %s", self.waiting)


def _cause(error: RayError) -> str:
    """Say in one line why a call failed. Ray's own account takes a paragraph."""
    if isinstance(error, RayTaskError):
        return f"{type(error.cause).__name__}: {error.cause}"
    if isinstance(error, RayActorError):
        return "its process or its node died"
    return f"{type(error).__name__}: {str(error).strip().splitlines()[0]}"
