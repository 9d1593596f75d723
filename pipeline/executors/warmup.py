"""Getting the kernels ready before the first job, so that no run's time limit pays for them."""

import contextlib
import pickle
import subprocess
import sys
from collections.abc import Iterator, Sequence

from ...core.compiled.plumbing.folder import cache_folder, is_empty
from ...core.warmup import Rehearsal
from ..study.jobs import RunOptions
from ..study.plan import Plan
from .machine import usable_cpus

_HEAD_START = """
import pickle, sys
from netsiege.pipeline.common.garbage import collect_rarely
collect_rarely()
for each in pickle.load(sys.stdin.buffer): each.play_turns()
"""


def warm_up(rehearsals: Sequence[Rehearsal]) -> None:
    """Compile or load the kernels, and build a row, which imports all else that a run needs."""
    for rehearsal in rehearsals:
        rehearsal.play()
    for rehearsal in rehearsals[:1]:
        game = {name: getattr(rehearsal.game, name) for name in ("adversary", "links", "attacks")}
        [batch] = Plan.of(n=8, max_rounds=0, **game).batches()
        batch.run(RunOptions())


@contextlib.contextmanager
def head_start(rehearsals: Sequence[Rehearsal]) -> Iterator[None]:
    """If nothing is compiled yet, let another core begin with the solver while all else starts.

    It only fills the cache. Whatever becomes of it, `warm_up` compiles what is missing.
    """
    folder = cache_folder()
    if not (rehearsals and folder and is_empty(folder)) or usable_cpus() == 1:
        yield
        return
    with subprocess.Popen(
        [sys.executable, "-P", "-c", _HEAD_START],
        stdin=subprocess.PIPE,
        stdout=subprocess.DEVNULL,
        stderr=subprocess.DEVNULL,
        start_new_session=True,
    ) as process:
        try:
            assert process.stdin is not None
            with contextlib.suppress(BrokenPipeError), process.stdin:
                pickle.dump(rehearsals, process.stdin)
            yield
        finally:
            process.kill()
