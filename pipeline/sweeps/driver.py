"""The driver: from a plan, through an executor, into the results folder and on to MLflow."""

import os
import time
from collections.abc import Callable, Sequence
from contextlib import ExitStack, closing
from dataclasses import dataclass
from functools import partial

from ..common.progress import Count
from ..executors import Executor, OwnRay, check_executor, open_executor
from ..store import Store
from ..store.folder import open_folder
from ..store.manifest import MANIFEST
from ..store.pending import Pending
from ..store.stream import Stream
from ..store.writer import Writer, open_writer
from ..study.functions import Answer
from ..study.plan import Plan
from ..study.runner import BatchResult
from ..study.settings import Settings
from ..tracking import Tracker, TrackingStatus
from .backfill import Backfill, Found, count_lacking
from .changes import changes, check_continued, distrusting
from .signals import Interrupts
from .trials import try_starts, verify


@dataclass(frozen=True)
class Audience:
    """Whom the driver tells how it is going."""

    note: Callable[[str], None] = lambda text: None
    count: Callable[[Count], None] = lambda count: None
    verify: Callable[[Answer], None] | None = None  # Given by whoever has the user's own objects.


@dataclass(frozen=True)
class SweepSummary:
    """The counts are of the plan's runs, and of those only that are on disk."""

    out: str
    planned: int
    stored_before: int
    finished: int  # By this sweep.
    failed: int
    measured: int  # Stored runs of which it took measures that they lacked.
    seconds: float
    signal: int | None = None  # That stopped it.
    error: str | None = None  # Of the disk or the network, that stopped it.
    tracking: TrackingStatus | None = None

    @property
    def done(self) -> int:
        return self.stored_before + self.finished

    @property
    def exit_status(self) -> int:
        if self.signal:
            return 128 + self.signal
        return 0 if self.done == self.planned and not self.error else 1


def is_complete(settings: Settings) -> bool:
    """Tell, by reading alone, that `drive` would find no run to play and no measure to take."""
    if settings.plan.threshold or MANIFEST not in open_folder(settings.out).list():
        return False
    store = Store(settings.out, settings.plan.table)
    settings, stored = distrusting(settings, store), store.extras()
    return (
        all(stored.get(extra.name) == extra.digest for extra in settings.options.measures)
        and not Pending(settings.plan, store, settings.retry_failed).size
        and not count_lacking(settings, store)
    )


def drive(settings: Settings, audience: Audience | None = None) -> SweepSummary:
    """Play the runs of the plan that `settings.out` lacks, and take the measures that it lacks.

    Ctrl-C and SIGTERM end it early, with all that had finished stored. So does an I/O error,
    as far as the disk allows. The summary tells which.
    """
    audience = audience or Audience()
    check_sweep(settings, audience.note)
    return drive_checked(settings, audience)


def check_sweep(settings: Settings, note: Callable[[str], None]) -> None:
    """Refuse an executor that cannot start here, and functions that cannot give the same rows."""
    check_executor(settings)
    if settings.executor.kind == "ray":
        for function in settings.functions:
            function.pack()
    try_starts(settings, note)


def drive_checked(
    settings: Settings, audience: Audience, own_ray: OwnRay | None = None
) -> SweepSummary:
    """As `drive`, once `check_sweep` has passed."""
    began = time.monotonic()
    with open_writer(settings) as writer:
        store = Store(settings.out)
        settings = distrusting(settings, store)
        pending = Pending(settings.plan, store, settings.retry_failed)
        for note in changes(settings, store, pending.size):
            audience.note(note)
        check_continued(settings.plan, store)
        writer.adopt(settings.options.measures, settings.plan.own_parameters)
        backfill = Backfill(settings, store, writer)
        idle = not (pending.size or backfill.size or settings.plan.threshold)
        environment = own_ray.environment if own_ray else os.environ
        tracker = Tracker(store.location, settings.tracking, idle, settings.keep_alive, environment)
        with Interrupts() as interrupts, tracker:
            driver = _Driver(
                settings, audience, settings.plan, pending, backfill, writer, tracker, interrupts
            )
            error, tracking = None, None
            try:
                driver.play(own_ray)
            except OSError as trouble:
                error = str(trouble)
            else:
                tracking = driver.finish_tracking()
    return SweepSummary(
        out=store.location,
        planned=driver.plan.run_count,
        stored_before=driver.pending.done - driver.earlier,
        finished=driver.finished,
        failed=driver.pending.failed + driver.failed,
        measured=driver.measured,
        seconds=time.monotonic() - began,
        signal=interrupts.signal,
        error=error,
        tracking=tracking,
    )


@dataclass
class _Driver:
    settings: Settings
    audience: Audience
    plan: Plan  # That of a search grows stage by stage.
    pending: Pending
    backfill: Backfill
    writer: Writer
    tracker: Tracker
    interrupts: Interrupts
    finished: int = 0  # This and the next count the runs that are on disk.
    failed: int = 0
    measured: int = 0
    earlier: int = 0  # Of `finished`, those of the stages before this one.
    _retried: bool = False

    def play(self, own_ray: OwnRay | None) -> None:
        check = self.audience.verify or partial(verify, self.settings, self.audience.note)
        with ExitStack() as streams, self.interrupts.allowed(), ExitStack() as executors:
            self.interrupts.check()
            if not (self.pending.size or self.backfill.size or self._next_stage()):
                return
            executor = executors.enter_context(open_executor(self.settings, check, own_ray))
            self._fill_in(executor)
            while self.pending.size or self._next_stage():
                stream = streams.enter_context(closing(Stream(self.writer, self._on_commit)))
                self._feed(executor, stream)
                stream.close()
                if not self._next_stage():
                    break
            self.tracker.all_completed()  # MLflow need not wait for Ray to stop.

    def _next_stage(self) -> bool:
        """Let a search for a threshold ask for more runs. Return whether any are to be played."""
        if self.plan.threshold is None:
            return False
        from ..analysis.threshold import Search

        store = Store(self.settings.out)
        plan = Search.of_plan(self.settings.plan).plan(store)
        retry = self.settings.retry_failed and not (self.failed or self._retried)
        with self.interrupts.held():
            self.writer.replan(plan)
            self.plan, self.pending = plan, Pending(plan, store, retry)
            self.earlier, self.failed, self._retried = self.finished, 0, True
        self.interrupts.check()
        return bool(self.pending.size)

    def finish_tracking(self) -> TrackingStatus | None:
        with self.interrupts.allowed():
            self.interrupts.check()
            return self.tracker.finish(
                lambda *counts: self.audience.count(Count("MLflow", *counts)), self.audience.note
            )
        return None

    def _fill_in(self, executor: Executor) -> None:
        backfill = self.backfill
        if not backfill.size:
            return

        def add(found: Found) -> None:
            backfill.add(found)
            self.measured += len(found)

        def store(found: Found) -> None:
            add(found)
            backfill.flush()

        try:
            for found in executor.run(backfill.jobs(), store):
                self.interrupts.check()
                add(found or {})
                if backfill.due:
                    with self.interrupts.held():
                        backfill.flush()
                count = Count("Measures", self.measured, backfill.size, waiting=executor.waiting)
                self.audience.count(count._replace(unit=self.settings.plan.table))
        finally:
            with self.interrupts.held():
                backfill.flush()

    def _feed(self, executor: Executor, stream: Stream) -> None:
        plan, pending = self.plan, self.pending
        if not pending.size:
            return
        if pending.retried:
            self.writer.forget_failures(pending.retried)
        done = plan.run_count - pending.size
        count = Count(plan.command.capitalize(), done, plan.run_count, pending.failed, plan.table)

        def add(result: BatchResult | None) -> None:
            nonlocal count
            if result is not None and result.tables:
                stream.add(result)
                finished, failed = result.count(plan.table), result.count("failures")
                count = count._replace(
                    done=count.done + finished + failed, failed=count.failed + failed
                )

        self.audience.count(count._replace(waiting=executor.waiting))
        for result in executor.run(plan.bundles(pending.take), add):
            # After a signal, a failure may be the signal's doing and not the run's.
            self.interrupts.check()
            add(result)
            stream.check()
            self.audience.count(count._replace(waiting=executor.waiting))

    def _on_commit(self, results: Sequence[BatchResult]) -> None:
        for result in results:
            self.finished += result.count(self.plan.table)
            self.failed += result.count("failures")
            for combination_id, count in result.items.items():
                if self.pending.store(combination_id, count):
                    self.tracker.completed(combination_id)
