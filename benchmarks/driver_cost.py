"""How many cores one driver can feed, under load.

    python -m benchmarks.driver_cost [--actors 48] [--seconds 12] [--cores 130 650]

Real Ray actors hand back recorded rows, and a real driver stores all their tables. An actor stands
for several cores: it takes that much less time over a job than one core needs to play it, and the
pool asks for jobs that are as much shorter. So the driver sees as many messages and rows as those
cores would send. A driver that stores 100 seconds of play in each second feeds 100 cores.
"""

import argparse
import pickle
import tempfile
import time
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cache
from itertools import islice, takewhile
from pathlib import Path
from typing import Any
from unittest.mock import patch

import pyarrow as pa

from netsiege.pipeline.config import load_settings
from netsiege.pipeline.executors.connection import connect
from netsiege.pipeline.store.stream import Stream
from netsiege.pipeline.store.writer import open_writer
from netsiege.pipeline.study.jobs import RunOptions
from netsiege.pipeline.study.runner import Batch, BatchResult
from netsiege.pipeline.sweeps.driver import drive

SIZES = (30, 1000)
RECORDED_SECONDS = 4  # Of play. A job never has more.


@dataclass(frozen=True)
class Recorded(Batch):
    """Hands back as many of the runs in `file` as it has seeds, at a given pace."""

    file: str
    seconds_a_run: float

    def do(self, place: int, options: RunOptions) -> Any:
        return None

    def gather(self, items: Sequence[Any]) -> BatchResult:
        ready = time.time() + len(self) * self.seconds_a_run
        tables = recording(self.file)
        runs = len(tables["runs"])
        rows = {name: each[: len(each) * len(self) // runs] for name, each in tables.items()}
        time.sleep(max(0, ready - time.time()))
        return Timed({self.combination.id: len(self)}, rows, finished=time.time())


@dataclass(frozen=True)
class Timed(BatchResult):
    finished: float = 0


@cache
def recording(file: str) -> dict[str, pa.RecordBatch]:
    return pickle.loads(Path(file).read_bytes())


def record(batches: Sequence[Batch], file: Path) -> float:
    """Play some batches into a file, and return the CPU seconds of a run."""
    batches[0].run(RunOptions())
    results: list[BatchResult] = []
    began = time.process_time()
    while time.process_time() - began < RECORDED_SECONDS:
        results.append(batches[len(results)].run(RunOptions()).result)
    spent = time.process_time() - began
    tables = {
        name: pa.concat_batches([x.tables[name] for x in results]) for name in results[0].tables
    }
    file.write_bytes(pickle.dumps(tables))
    return spent / len(tables["runs"])


def measure(n: int, cores: int, actors: int, seconds: float, folder: Path) -> str:
    from netsiege.pipeline.executors import pool

    settings = load_settings([f"n={n}", "seeds=50000000", f"out={folder}/{n}"])
    batches, file = settings.plan.batches(), folder / f"{n}.pickle"
    play = record([next(batches) for _ in range(100)], file)
    speed = cores / actors

    def jobs(until: float) -> Iterator[Recorded]:
        for batch in takewhile(lambda _: time.time() < until, batches):
            yield Recorded(batch.combination, batch.seeds, str(file), play / speed)

    runs: list[int] = []
    delays: list[float] = []

    def on_commit(results: Sequence[BatchResult]) -> None:
        for result in results:
            assert isinstance(result, Timed)
            runs.append(result.count("runs"))
            delays.append(time.time() - result.finished)

    workers = pool.Pool(settings.options, (), actors)
    with (
        patch.object(pool, "job_seconds", lambda _, real=pool.job_seconds: real(cores) / speed),
        open_writer(settings) as writer,
    ):
        while len(workers._idle) < actors:  # Start them all, and let each load the recording.
            for _ in workers.run(jobs(time.time() + 5)):
                pass
        stream = Stream(writer, on_commit)
        began, used = time.time(), time.process_time()
        for result in workers.run(jobs(began + seconds)):
            if result is not None:
                stream.add(result)
        stream.close()
        spent, used = time.time() - began, time.process_time() - used
    workers.close()
    played = sum(runs) * play
    return (
        f"| {n:,} | {cores} | {played / len(runs):.1f} s | {sum(runs) / spent:,.0f} "
        f"| {played / spent:,.0f} | {played / used:,.0f} | {max(delays):.1f} s |"
    )


def measure_grid(side: int, folder: Path) -> str:
    """Play a real grid with one seed each, and set the workers' CPU time against the driver's."""
    costs = ",".join(f"{1 + step / 100:.2f}" for step in range(side))
    words = ["n=30", f"alpha={costs}", f"beta={costs}", "seeds=1", "tracking=off"]
    used = time.process_time()
    settings = load_settings([*words, "executor.workers=2", f"out={folder}/grid"])
    summary = drive(settings)
    used = time.process_time() - used
    bundles = list(islice(settings.plan.bundles(), 0, None, 10))
    began = time.process_time()
    sample = sum(bundle.run(RunOptions()).result.count("runs") for bundle in bundles)
    play = (time.process_time() - began) / sample
    return (
        f"{side} × {side} combinations at n = 30: {used / summary.done * 1e6:.0f} µs of the driver "
        f"and {play * 1e6:.0f} µs of play for each, so one CPU of the driver feeds "
        f"{play * summary.done / used:.0f} cores."
    )


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("--actors", type=int, default=48)
    parser.add_argument("--seconds", type=float, default=12)
    parser.add_argument("--cores", type=int, nargs=2, default=[130, 650], help="to offer at each n")
    arguments = parser.parse_args()
    print("| n | Cores offered | Play a job | Runs a second | Cores fed | For a CPU | Delay |")
    print("|---:" * 7 + "|")
    with tempfile.TemporaryDirectory() as folder, connect("local", arguments.actors):
        for n, cores in zip(SIZES, arguments.cores, strict=True):
            print(measure(n, cores, arguments.actors, arguments.seconds, Path(folder)), flush=True)
        print(f"\n{measure_grid(200, Path(folder))}")


if __name__ == "__main__":
    from benchmarks import driver_cost  # Under this name the actors can import its classes.

    driver_cost.main()
