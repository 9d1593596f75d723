"""The suite that both executors pass, and the faults that only Ray's workers can survive."""

import os
import signal
import threading
import time
from contextlib import closing
from functools import partial
from itertools import count, islice

import pytest
import ray
from ray.exceptions import RayActorError

from netsiege.core.dynamics.schedule import ORDERS, TIES
from netsiege.pipeline.executors.connection import connect
from netsiege.pipeline.executors.environment import variables
from netsiege.pipeline.executors.local import LocalExecutor
from netsiege.pipeline.executors.pool import Pool
from netsiege.pipeline.study.jobs import LAST_START, RunOptions
from netsiege.pipeline.study.plan import Plan
from netsiege.pipeline.study.runner import Batch
from tests import ROOT
from tests.pipeline.executors.helpers import ENDLESS, crash_once, cursed, one_by_one, rows
from tests.pipeline.helpers import combination_of

pytestmark = pytest.mark.slow

SMALL = combination_of(n=12, density=0.2)
ADVERSARIES = ["max_carnage", "random_attack"]
REHEARSALS = Plan.of(adversary=ADVERSARIES).rehearsals
OPTIONS = RunOptions(timeout=3)


@pytest.fixture(scope="module")
def pool():
    with variables({"PYTHONPATH": str(ROOT)}), connect(None, 2):
        yield Pool(OPTIONS, REHEARSALS, 2)


@pytest.fixture(scope="module")
def local():
    return LocalExecutor(OPTIONS, REHEARSALS)


@pytest.fixture(params=["local", "pool"])
def executor(request):
    return request.getfixturevalue(request.param)


def failures(tables):
    return [(row["seed"], row["reason"]) for row in tables.pop("failures")]


def without_failures(work):
    tables = one_by_one(work)
    assert not failures(tables)
    return tables


def test_every_run_gives_the_rows_it_gives_alone(executor):
    plan = Plan.of(n=[8, 25], alpha=[0.5, 2], adversary=ADVERSARIES, seeds=range(5))
    tables = rows(executor.run(plan.bundles()))
    assert len(tables["runs"]) == 40
    assert tables == one_by_one(plan.batches())


def test_every_way_to_play_gives_the_rows_it_gives_alone(executor):
    ways = {"order": ORDERS, "ties": TIES, "noise": [0, 0.1], "noisy_rounds": 4}
    plan = Plan.of(n=20, alpha=0.5, max_rounds=12, seeds=range(3), **ways)
    tables = rows(executor.run(plan.bundles()))
    assert len(tables["runs"]) == 48
    assert tables == one_by_one(plan.batches())


def test_no_batches_give_no_results(executor):
    assert list(executor.run([])) == []


def test_batches_are_taken_only_as_they_are_needed(executor):
    seeds = count()
    batches = (Batch(SMALL.replace(max_rounds=seed), [0]) for seed in seeds)  # None can be joined.
    with closing(executor.run(batches)) as results:
        assert len(list(islice(filter(None, results), 20))) == 20
    assert next(seeds) <= 20 + 4
    # Nothing of the abandoned call turns up in the next.
    assert [row["seed"] for row in rows(executor.run([Batch(SMALL, [99])]))["runs"]] == [99]


def test_a_run_that_raises_fails_alone(executor):
    tables = rows(executor.run([Batch(cursed(SMALL, 2, partial(int, "two")), range(5))]))
    assert "ValueError" in tables["failures"][0]["message"]
    assert failures(tables) == [(2, "error")]
    assert tables == without_failures([Batch(SMALL, [0, 1, 3, 4])])


def test_the_time_limit_stops_a_run_in_compiled_code(executor):
    work = [Batch(combination_of(**ENDLESS), [7]), Batch(SMALL, range(3))]
    tables = rows(executor.run(work))
    assert "killed" not in tables["failures"][0]["message"]
    assert failures(tables) == [(7, "timeout")]
    assert tables == without_failures(work[1:])


def test_a_batch_that_takes_longer_than_expected_comes_back_in_parts(executor):
    slow = cursed(SMALL, 1, partial(time.sleep, LAST_START + 0.1))
    results = list(filter(None, executor.run([Batch(slow, range(6))])))
    assert [row["seed"] for row in rows(results[:1])["runs"]] == [0, 1]
    assert rows(results) == one_by_one([Batch(SMALL, range(6))])


def test_ctrl_c_stops_the_wait_for_a_long_run(executor):
    ctrl_c = threading.Timer(1, os.kill, [os.getpid(), signal.SIGINT])
    before = signal.signal(signal.SIGINT, signal.default_int_handler)
    results = []
    try:
        with pytest.raises(KeyboardInterrupt):
            ctrl_c.start()
            results.extend(executor.run([Batch(combination_of(**ENDLESS), [0])]))
    finally:
        ctrl_c.cancel()
        signal.signal(signal.SIGINT, before)
    assert not any(results)


def test_a_run_that_keeps_crashing_its_worker_fails_alone(pool, caplog):
    tables = rows(pool.run([Batch(cursed(SMALL, 5, partial(os._exit, 1)), range(12))]))
    assert failures(tables) == [(5, "crash")]
    assert tables == without_failures([Batch(SMALL, [*range(5), *range(6, 12)])])
    assert "Lost the worker on" in caplog.text


def test_work_that_was_to_be_brief_gets_a_second_worker_only_if_it_lasts(pool, monkeypatch):
    hired = []
    monkeypatch.setattr(Pool, "_hire", lambda self: hired.append(time.monotonic()))
    monkeypatch.setattr("netsiege.pipeline.executors.pool.ALONE_SECONDS", 1)
    list(pool.run([Batch(SMALL, [0])]))
    brief = Pool(OPTIONS, REHEARSALS, 2, brief=True)
    brief._idle.append(pool._idle[0])
    began, slow = time.monotonic(), cursed(SMALL, 0, partial(time.sleep, 2))
    assert len(rows(brief.run([Batch(slow, [0]), Batch(SMALL, [1])]))["runs"]) == 2
    assert hired and hired[0] - began >= 1


def test_a_stuck_run_is_killed_while_the_other_worker_plays_all_the_rest(pool, monkeypatch):
    monkeypatch.setattr("netsiege.pipeline.executors.pool.GRACE_SECONDS", 1)
    stuck = cursed(SMALL, 0, partial(time.sleep, 3600))
    work = [Batch(stuck, [0]), *(Batch(SMALL, [seed]) for seed in range(1, 30))]
    results = list(pool.run(work))
    assert None in results  # the driver kept hearing from the pool
    assert "failures" in list(filter(None, results))[-1].tables  # nothing waited behind it
    tables = rows(results)
    assert "killed" in tables["failures"][0]["message"]
    assert failures(tables) == [(0, "timeout")]
    assert tables == without_failures(work[1:])


def test_spare_workers_are_released_unless_a_stage_may_follow(pool, monkeypatch):
    work = [Batch(cursed(SMALL, 0, partial(time.sleep, 1.5)), [0]), Batch(SMALL, [1])]
    while len(pool._idle) < 2:
        list(pool.run(work))
    monkeypatch.setattr("netsiege.pipeline.executors.pool.SPARE_SECONDS", 0.3)
    with monkeypatch.context() as staged:
        staged.setattr(pool, "_staged", True)
        before = {member.name for member in pool._idle}
        list(pool.run(work))
        assert {member.name for member in pool._idle} == before
    actors = [member.actor for member in pool._idle]
    assert len(rows(pool.run(work))["runs"]) == 2
    [kept] = pool._idle
    [spare] = [actor for actor in actors if actor is not kept.actor]
    with pytest.raises(RayActorError):
        ray.get(spare.__ray_ready__.remote())


def test_work_that_comes_back_after_a_release_finds_a_worker(pool, monkeypatch, tmp_path):
    monkeypatch.setattr("netsiege.pipeline.executors.pool.SPARE_SECONDS", 0.1)
    late = cursed(SMALL, 1, partial(crash_once, tmp_path / "crashed", 1))
    assert rows(pool.run([Batch(late, range(3))])) == one_by_one([Batch(SMALL, range(3))])
    assert (tmp_path / "crashed").exists()
