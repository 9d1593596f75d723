"""Kill a sweep again and again, and check that no row is lost, doubled or changed.

    python -m benchmarks.soak [--kills 50] [--seed 0]

Each attempt runs a sweep (on Ray or locally) or a compaction, and signals it at a seeded random
moment. The folder is then read with pandas alone, and compared with what it held before and with
an undisturbed sweep. A folder that gets complete is compared in full, and a new one is begun.
"""

import argparse
import contextlib
import os
import random
import signal
import subprocess
import sys
import tempfile
import time
from collections import Counter
from collections.abc import Callable
from pathlib import Path

import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc

NETSIEGE = [sys.executable, "-m", "netsiege.pipeline.cli"]
GRID = ["n=20,60", "alpha=0.5,2", "adversary=max_carnage,random_attack", "tracking.enabled=false"]
GRID += ["beta=range(1,126)"]  # With few seeds each, a job spans many combinations.
KEYS = {"runs": ["run_id"], "rounds": ["run_id", "round"], "networks": ["run_id"]}
LISTS = ("owners", "partners", "immunized", "names")
SIGNALS = [signal.SIGKILL] * 4 + [signal.SIGTERM, signal.SIGINT]

Tables = dict[str, pd.Series]


def read(out: Path) -> Tables:
    """Return a hash of each row, by table and key. The runs' `seconds` are a table of their own."""
    if not any((out / "runs").glob("part-*")):
        return {}
    tables = {}
    for table, keys in KEYS.items():
        frame = pd.read_parquet(out / table, dtype_backend="pyarrow").set_index(keys).sort_index()
        if table == "runs":
            tables["seconds"] = frame.pop("seconds")
        for name in LISTS if table == "networks" else ():
            words = pa.array(frame[name]).cast(pa.list_(pa.string()))
            frame[name] = pc.binary_join(words, " ").to_pylist()
        tables[table] = pd.util.hash_pandas_object(frame)
    return tables


def verify(out: Path, reference: Tables, before: Tables) -> Tables:
    """Raise unless the folder holds all it held before, and nothing but rows of the reference."""
    now = read(out)
    for table in KEYS.keys() & now:
        rows = now[table]
        require(rows.index.is_unique, f"a row of {table} is doubled")
        require(holds(reference[table], rows), f"a row of {table} differs from the reference")
        ids = reference[table].index.get_level_values("run_id")
        needed = reference[table][ids.isin(now["runs"].index)]
        require(holds(rows, needed), f"a stored run lacks rows in {table}")
    if before:
        kept = bool(now) and holds(now["seconds"], before["seconds"])
        require(kept, "a run was lost or played again")
    return now


def holds(whole: pd.Series, part: pd.Series) -> bool:
    return bool(part.index.isin(whole.index).all()) and whole.reindex(part.index).equals(part)


def require(condition: bool, problem: str) -> None:
    if not condition:
        raise SystemExit(f"FAILED: {problem}")


def attempt(command: list[str], cue: Callable[[], bool], delay: float, number: int) -> bool:
    """Signal a command `delay` seconds after `cue`. Return False if it ended by itself first."""
    with tempfile.TemporaryFile("w+") as log:
        process = subprocess.Popen(command, stdout=log, stderr=log, start_new_session=True)
        while process.poll() is None and not cue():
            time.sleep(0.002)
        with contextlib.suppress(subprocess.TimeoutExpired):
            process.wait(delay)
        if process.poll() is None:
            (os.killpg if number == signal.SIGINT else os.kill)(process.pid, number)
        status = process.wait()
        log.seek(0)
        require(status in (0, -number, 128 + number), f"exit status {status}:\n{log.read()}")
    return status != 0


def choose_moment(rng: random.Random, out: Path) -> tuple[str, Callable[[], bool], float]:
    """Return a kind of moment, the cue for it, and a delay. Blind timing rarely hits a commit."""

    def grows(table: str) -> Callable[[], bool]:
        known = {*(out / table).glob("part-*"), out / table / "part-00000000.parquet"}
        return lambda: not known.issuperset((out / table).glob("part-*"))

    moments = [
        ("start-up", lambda: True, rng.uniform(0.3, 4)),
        ("mid-sweep", grows("runs"), rng.uniform(0, 2.5)),
        ("mid-sweep", grows("runs"), rng.uniform(0, 2.5)),
        ("mid-commit", grows("rounds"), rng.uniform(0, 0.02)),
    ]
    if len(list((out / "runs").glob("part-*"))) > 2:
        moments.append(("compaction", (out / ".compaction").exists, rng.uniform(0, 0.1)))
    return rng.choice(moments)


def soak(work: Path, kills: int, seeds: int, rng: random.Random) -> None:
    def sweep(out: Path, executor: str) -> list[str]:
        return [*NETSIEGE, "sweep", *GRID, f"seeds={seeds}", f"executor={executor}", f"out={out}"]

    subprocess.run(sweep(work / "reference", "local"), check=True, capture_output=True)
    reference = read(work / "reference")
    tally: Counter[tuple[str, str]] = Counter()
    complete = 0
    while tally.total() < kills:
        out = work / str(complete)
        rows: Tables = {}
        while tally.total() < kills and len(rows.get("runs", ())) < len(reference["runs"]):
            moment, cue, delay = choose_moment(rng, out)
            number, executor = rng.choice(SIGNALS), rng.choice(["ray", "local"])
            compact = [*NETSIEGE, "compact", str(out)]
            command = compact if moment == "compaction" else sweep(out, executor)
            if attempt(command, cue, delay, number):
                tally[moment, number.name] += 1
            rows = verify(out, reference, rows)
            print(f"{tally.total()} kills, {len(rows.get('runs', ())):,} runs", file=sys.stderr)
        subprocess.run(sweep(out, "ray"), check=True, capture_output=True)
        rows = verify(out, reference, rows)
        for table in KEYS:
            require(rows[table].equals(reference[table]), f"{table} is not that of a quiet sweep")
        complete += 1

    print("| Moment | Signal | Kills |\n|---|---|---:|")
    for (moment, name), count in sorted(tally.items()):
        print(f"| {moment} | {name} | {count} |")
    print(
        f"\n{tally.total()} kills over {complete} sweeps of {len(reference['runs']):,} runs: "
        "no row lost, doubled or changed."
    )


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("--kills", type=int, default=50)
    parser.add_argument("--seed", type=int, default=0, help="of the moments and signals")
    parser.add_argument("--seeds", type=int, default=8, help="for each of 1,000 combinations")
    arguments = parser.parse_args()
    with tempfile.TemporaryDirectory() as work:
        soak(Path(work), arguments.kills, arguments.seeds, random.Random(arguments.seed))


if __name__ == "__main__":
    main()
