"""Sweeps as calls from Python."""

import inspect
import logging
import os
import signal
import warnings
from collections import Counter
from dataclasses import replace
from functools import partial
from typing import TYPE_CHECKING, Any

from ..analysis.loading import load_plan
from ..analysis.problems import describe_failures, describe_missing
from ..common.progress import Progress
from ..config import load_call
from ..executors.connection import is_connected
from ..store import Store
from ..study.settings import ExecutorSettings, Settings
from .apart import drive_apart
from .driver import Audience, SweepSummary, check_sweep, drive, is_complete
from .trials import verify

if TYPE_CHECKING:
    import pandas as pd

log = logging.getLogger(__name__)


def run_sweep(
    *words: str | os.PathLike[str],
    config_dir: str | os.PathLike[str] | None = None,
    config_name: str | None = None,
    progress: bool | None = None,
    **keys: Any,
) -> "pd.DataFrame":
    """Run the sweep that `netsiege sweep` would with these keys, and return the rows of its grid.

    The same call resumes, and a wider one extends. If this process is connected to Ray, the sweep
    uses that Ray and leaves it running. Otherwise it starts one, which waits `keep_alive` seconds
    for the next call. Failed runs and measures are reported as warnings.

    Args:
        *words: YAML files and `key=value` words, as on the command line.
        config_dir: A folder of config groups, as `--config-dir`.
        config_name: A config in that folder, as `--config-name`.
        progress: By default, a bar in a terminal or in Jupyter. True also writes lines to a log,
            and False shows nothing.
        **keys: Any key of docs/reference/config.md. Any iterable is an axis, and text is read as
            on the command line. A section is a dict: `executor={"workers": 4}`. `start` also takes
            a NetworkX graph, a `Profile`, or a function `(n, seed)` that returns either. `measures`
            takes functions `(game, profile)` of the final network. Both take a dict, to give names.
            `points` takes a DataFrame or a list of dicts, and `parameters` a dict of axes.

    Returns:
        A row for each finished run, sorted by parameters and seed.

    Raises:
        InputError: A key or a value is refused. Nothing has run.
        OSError: The disk or the cluster failed. What had finished is stored.
        KeyboardInterrupt: On Ctrl-C, once what has finished is stored.

    >>> import tempfile
    >>> def bought(game, profile):
    ...     return len(profile.edges)
    >>> with tempfile.TemporaryDirectory() as out:
    ...     runs = run_sweep(n=[10, 20], alpha=1 / 3, seeds=2, measures=[bought], out=out,
    ...                      executor="local", tracking="off")
    >>> runs[["n", "alpha_exact", "seed"]].values.tolist(), "bought" in runs
    ([[10, '1/3', 0], [10, '1/3', 1], [20, '1/3', 0], [20, '1/3', 1]], True)
    """
    import pandas as pd

    sweeps = load_call(words, keys, config_dir=config_dir, config_name=config_name)
    frames = [load_plan(settings.out, settings.plan) for settings in _run(sweeps, progress)]
    return pd.concat(frames, ignore_index=True)


def find_threshold(
    measure: str,
    *words: str | os.PathLike[str],
    over: str,
    between: tuple[Any, Any],
    level: float = 0.5,
    tolerance: float = 0.05,
    max_runs: int = 10_000,
    config_dir: str | os.PathLike[str] | None = None,
    config_name: str | None = None,
    progress: bool | None = None,
    **keys: Any,
) -> "pd.DataFrame":
    """Find the value of a parameter at which a share or a mean crosses a level.

    There is one search for each combination of the other axes. Their runs are those of an ordinary
    sweep, so the same call resumes, and gives the same answer.

    Args:
        measure: A share such as `protected`, or a mean such as `welfare` or one of `measures`.
        *words: YAML files and `key=value` words, as for `run_sweep`.
        over: The parameter to search. It may be one of your own functions.
        between: Its lowest and highest value.
        level: What the measure crosses.
        tolerance: The 95% interval reaches at most this share of the estimate to either side. For
            a whole number it may instead span two neighbours.
        max_runs: The most runs of each search.
        config_dir: As for `run_sweep`.
        config_name: As for `run_sweep`.
        progress: As for `run_sweep`.
        **keys: Those of `run_sweep`, but for seeds.

    Returns:
        A row for each search. With `over="beta"` it has `beta`, `beta_ci_low` and `beta_ci_high`,
        the `runs` that it took, and a `status`: found, no crossing, several crossings, run limit,
        or no values. Only the first has an estimate. The others are also reported as a warning.

    Raises:
        InputError: A key or a value is refused. Nothing has run.
        OSError: The disk or the cluster failed. What had finished is stored.
        KeyboardInterrupt: On Ctrl-C, once what has finished is stored.

    >>> import tempfile
    >>> with tempfile.TemporaryDirectory() as out:
    ...     found = find_threshold("edges", over="m", between=(0, 40), level=20.5, n=10,
    ...                            start="gnm", max_rounds=0,
    ...                            out=out, executor="local", tracking="off")
    >>> found.status[0], round(float(found.m[0]), 1)
    ('found', 20.5)
    """
    import pandas as pd

    from ..analysis.threshold import Search

    asked = {"measure": measure, "over": over, "between": between, "level": level}
    asked |= {"tolerance": tolerance, "max_runs": max_runs}
    frames = []
    sweeps = load_call(words, keys, threshold=asked, config_dir=config_dir, config_name=config_name)
    for settings in _run(sweeps, progress):
        search = Search.of_plan(settings.plan)
        frames.append(search.table(search.answers(Store(settings.out))))
    found = pd.concat(frames, ignore_index=True)
    if endings := Counter(found.status[found.status != "found"]):
        causes = ", ".join(f"{status}: {count:,}" for status, count in endings.items())
        _warn(f"{endings.total():,} of {len(found):,} searches have no estimate ({causes})")
    return found


def _run(sweeps: list[Settings], progress: bool | None) -> list[Settings]:
    for reading in dict.fromkeys(line for settings in sweeps for line in settings.readings):
        log.warning("%s", reading)
    for note in dict.fromkeys(note for settings in sweeps for note in settings.notes):
        _warn(note)
    for settings in sweeps:
        _conclude(_drive(settings, progress), settings)
    return sweeps


def _drive(settings: Settings, show: bool | None) -> SweepSummary:
    on_ray = settings.executor.kind == "ray"
    if on_ray and settings.executor.address and is_connected():
        _warn("executor.address has no effect, since this process is connected to a Ray already")
    with Progress(show) as progress:
        audience = Audience(_warn, progress.show, partial(verify, settings, _warn))
        try:
            if not on_ray or is_connected():
                return drive(settings, audience)
            if is_complete(settings):  # Even if rows vanish meanwhile, Ray must not start here.
                return drive(replace(settings, executor=ExecutorSettings("local")), audience)
            check_sweep(settings, _warn)
            return drive_apart(settings, audience)
        finally:
            for function in settings.functions:
                function.settle()


def _conclude(summary: SweepSummary, settings: Settings) -> None:
    saved = f"{summary.done:,} of {summary.planned:,} runs are saved in {summary.out}"
    if summary.signal == signal.SIGTERM:
        signal.raise_signal(signal.SIGTERM)  # It was meant for the caller, whose handler is back.
    if summary.signal:
        raise KeyboardInterrupt(f"{saved}, and the same call resumes")
    if summary.error:
        raise OSError(f"{summary.error}; {saved}, and the same call resumes")
    store = Store(settings.out)
    if summary.failed:
        heading = f"{summary.failed:,} of {summary.planned:,} runs failed, and have no row:"
        _warn("\n".join([heading, *describe_failures(store)]))
    if missing := describe_missing(store, [extra.name for extra in settings.options.measures]):
        _warn("\n".join(["the runs are stored, but some measures failed:", *missing]))
    if summary.tracking:
        (partial(log.info, "%s") if summary.tracking.ok else _warn)(summary.tracking.message)


def _warn(text: str) -> None:
    """Warn at the line that called `run_sweep` or `find_threshold`."""
    frame, level = inspect.currentframe(), 1
    while frame is not None and frame.f_code not in (run_sweep.__code__, find_threshold.__code__):
        frame, level = frame.f_back, level + 1
    warnings.warn(text, stacklevel=level + 1)
