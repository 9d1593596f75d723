"""Executors do the jobs of a sweep, in this process or on Ray, with the same results."""

import os
from collections.abc import Callable, Iterable, Iterator
from contextlib import ExitStack, closing, contextmanager
from dataclasses import dataclass, field
from typing import Any, Protocol

from ..study.functions import Answer
from ..study.jobs import Job, R
from ..study.settings import Settings
from .connection import cluster_address, connect, is_connected
from .local import LocalExecutor
from .machine import check_system, ray_folder
from .warmup import head_start


class Executor(Protocol):
    @property
    def waiting(self) -> str:
        """What must happen before any job can be done; empty while jobs are being done."""

    def run(
        self, jobs: Iterable[Job[R]], meanwhile: Callable[[R], None] | None = None
    ) -> Iterator[R | None]:
        """Do `jobs`, taking each only when a core is about to need it.

        Every item is in exactly one result, in no fixed order or grouping. None is a sign of life
        while nothing has finished. An executor that cannot yield during a slow item gives what is
        finished to `meanwhile` instead, from another thread.
        """


@dataclass
class OwnRay:
    """A private Ray and its idle workers, which one sweep leaves to the next."""

    connection: ExitStack = field(default_factory=ExitStack)
    actors: list[Any] = field(default_factory=list)
    environment: dict[str, str] = field(default_factory=os.environ.copy)  # Before Ray changes it.


def check_executor(settings: Settings) -> None:
    """Raise InputError if this machine cannot have the executor that `settings` names."""
    if settings.executor.kind == "ray" and not is_connected():
        check_system()
        if not cluster_address(settings.executor.address):
            ray_folder()


@contextmanager
def open_executor(
    settings: Settings, verify: Callable[[Answer], None], own: OwnRay | None = None
) -> Iterator[Executor]:
    """Start the executor that `settings` names. On the way out, stop all that `own` does not keep.

    `verify` gets each node's first answer for each function of the user's, before any result that
    rests on it. Executors install no signal handler. A KeyboardInterrupt passes through them at any
    moment.
    """
    rehearsals, chosen = settings.plan.rehearsals, settings.executor
    on_ray = chosen.kind == "ray"
    elsewhere = on_ray and not own and (is_connected() or cluster_address(chosen.address))
    with head_start(() if elsewhere else rehearsals), ExitStack() as stack:
        if not on_ray:
            yield LocalExecutor(settings.options, rehearsals)
            return
        (own.connection if own else stack).enter_context(connect(chosen.address, chosen.workers))
        from .pool import Pool  # imports Ray, whose environment `connect` has to set first

        brief = not (elsewhere or chosen.workers) and settings.plan.is_brief
        staged, reserve = settings.plan.threshold is not None, own.actors if own else []
        pool = Pool(
            settings.options,
            rehearsals,
            chosen.workers,
            brief,
            verify,
            staged=staged,
            reserve=reserve,
        )
        with closing(pool):
            yield pool
            if own and settings.keep_alive:
                # A user's function may have changed anything in the process that ran it.
                pool.retire(replace=bool(settings.functions))
