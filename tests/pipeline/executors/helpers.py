"""What the executors' tests share. Ray's workers import this module to unpickle `Cursed`."""

import contextlib
import os
import time

import psutil

from netsiege.pipeline.study.combination import Combination
from netsiege.pipeline.study.jobs import RunOptions
from netsiege.pipeline.study.runner import Batch

# A run that spends minutes in compiled code, and little time before it gets there.
ENDLESS = {"n": 50_000, "start": "tree", "alpha": 0.1, "immunized_share": 0.3}


class Cursed(Combination):
    """A combination in which something befalls the run of one seed, each time it starts."""

    def start_profile(self, seed, time_limit=None):
        if seed == self.victim:
            self.curse()
        return super().start_profile(seed, time_limit)


def cursed(combination, victim, curse):
    return Cursed(**combination.values(), victim=victim, curse=curse)


def crash_once(mark, seconds):
    if not mark.exists():
        mark.touch()
        time.sleep(seconds)
        os._exit(1)


def rows(results):
    """Return the rows of each table in a fixed order, without their timings."""
    tables = {"runs": [], "rounds": [], "networks": [], "failures": []}
    for result in filter(None, results):
        for name, table in result.tables.items():
            tables[name] += [row | {"seconds": None} for row in table.to_pylist()]
    for table in tables.values():
        table.sort(key=lambda row: (row["combination_id"], row["seed"], row.get("round")))
    return tables


def one_by_one(batches):
    """Return the rows that the batches' runs give when each is played alone, with no executor."""
    return rows(
        Batch(batch.combination, [seed]).run(RunOptions()).result
        for batch in batches
        for seed in batch.seeds
    )


def playing(pid):
    """Return the Ray workers below a process that are in the middle of a batch."""
    found = []
    for process in psutil.Process(pid).children(recursive=True):
        with contextlib.suppress(psutil.Error):
            if process.cmdline()[:1] == ["ray::Worker.play"]:
                found.append(process)
    return found
