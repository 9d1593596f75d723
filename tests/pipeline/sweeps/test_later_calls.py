"""Ray and MLflow's process serve one call after the other, and never outlive their owner."""

import os
import signal
import sys
from functools import partial
from pathlib import Path

import psutil
import pytest

from netsiege import run_sweep, stop_workers
from netsiege.pipeline.tracking.backend import connect
from tests.support.processes import alive, started, wait_until

pytestmark = pytest.mark.slow

small = partial(run_sweep, n=8, seeds=2, tracking="off")


def family(pid=None):
    return set(filter(alive, psutil.Process(pid).children(recursive=True)))


def running(text):
    """Return our processes that have this in their command."""
    found = psutil.process_iter(["cmdline"])
    return family() & {each for each in found if text in " ".join(each.info["cmdline"] or ())}


def logged_runs(database):
    client = connect(f"sqlite:///{Path(database).resolve()}")
    return len(client.search_runs([client.get_experiment_by_name("netsiege").experiment_id]))


@pytest.mark.filterwarnings("ignore:the measure worth has changed")
def test_later_calls_use_the_same_ray_and_meet_nothing_stale(monkeypatch):
    def version(number):
        def worth(game, profile):
            import json

            json.first = getattr(json, "first", number)  # It would outlive an edit.
            return f"{json.first} {os.environ.get('COLOUR')} {Path.cwd().name}"

        return worth

    others = family()
    first = small(out="a", tracking="mlflow")
    ours = family() - others
    workers, [logger] = running("ray::Worker") - others, running("tracking.worker")
    second = small(out="b", tracking="mlflow")
    assert second.drop(columns="seconds").equals(first.drop(columns="seconds"))
    assert workers and {logger, *workers} <= family()

    [driver] = set(psutil.Process().children()) - others
    for number in (1, 2):
        monkeypatch.setattr("json.first", number, raising=False)
        runs = small(out="a", measures=version(number))
        assert set(runs.worth) == {f"{number} None {Path.cwd().name}"} and alive(driver)

    monkeypatch.setenv("COLOUR", "red")
    Path("there").mkdir()
    monkeypatch.chdir("there")
    assert set(small(out="a", measures=version(2)).worth) == {"2 red there"}
    assert not any(map(alive, ours))
    stop_workers()
    assert family() <= others


def test_a_ray_that_died_meanwhile_is_replaced_and_an_idle_one_ends():
    others = family()
    small(out="a")
    [raylet] = running("raylet/raylet ") - others
    raylet.kill()
    wait_until(lambda: not alive(raylet))
    assert len(small(out="b", keep_alive=2)) == 2
    ours = family() - others
    wait_until(lambda: not any(map(alive, ours)), seconds=60)
    assert len(ours) > 3


def test_one_process_logs_to_a_store_that_was_removed_and_to_another(monkeypatch):
    others, logging = family(), partial(run_sweep, n=8, seeds=2, executor="local")
    logging(out="a")
    [process] = family() - others
    assert not [file for file in process.open_files() if "mlflow.db" in file.path]
    Path("mlflow.db").unlink()
    logging(out="b")
    Path("there").mkdir()
    monkeypatch.chdir("there")
    assert alive(process)
    logging(out="c", keep_alive=0)
    assert logged_runs("mlflow.db") == logged_runs("../mlflow.db") == 2
    assert family() <= others


@pytest.mark.parametrize("number", [signal.SIGKILL, signal.SIGINT])
def test_no_waiting_process_outlives_its_owner(number):
    code = f"""
import os, signal, sys, time
from netsiege import run_sweep
signal.signal(signal.SIGINT, lambda *_: sys.exit())
run_sweep(n=8, seeds=2, out="a", tracking={"mlflow" if number == signal.SIGKILL else "off"!r})
if not (copy := os.fork()):  # It holds whatever its parent had open.
    time.sleep(600)
print(copy, flush=True)
signal.pause()
"""
    with started([sys.executable, "-W", "ignore", "-c", code], ".") as process:
        copy = psutil.Process(int(next(line for line in process.stdout if line[0].isdigit())))
        ours = family(process.pid) - {copy}
        process.send_signal(number)
        process.wait(60)
        wait_until(lambda: not any(map(alive, ours)), seconds=60)
    assert len(ours) > 3
