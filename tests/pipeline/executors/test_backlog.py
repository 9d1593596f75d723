"""What becomes of a batch whose worker is lost."""

from collections import Counter
from itertools import count

import pytest

from netsiege.pipeline.executors.backlog import MAX_LOSSES, TRIES, Backlog
from netsiege.pipeline.study.jobs import RunOptions
from netsiege.pipeline.study.plan import Plan
from netsiege.pipeline.study.runner import Batch, Bundle
from tests.pipeline.executors.helpers import one_by_one, rows
from tests.pipeline.helpers import combination_of

SMALL = combination_of(n=5)


def test_an_endless_stream_is_read_only_as_far_as_asked():
    seeds = count()
    backlog = Backlog(Batch(SMALL, [seed]) for seed in seeds)
    assert backlog.count(3) == 3
    assert backlog.count(2) == 2
    assert backlog.count(-1) == 0
    assert backlog.take().job.seeds == [0]
    assert next(seeds) == 3


def test_returned_work_comes_first_and_in_order():
    backlog = Backlog([Batch(SMALL, [9])])
    backlog.put_back([Batch(SMALL, [1]), Batch(SMALL, [2])])
    assert [job.job.seeds for job in iter(backlog.take, None)] == [[1], [2], [9]]


def test_one_guilty_run_among_thousands_costs_a_handful_of_workers():
    backlog = Backlog([Batch(SMALL, range(4000))])
    played, verdicts = [], []
    while job := backlog.take():
        if 1234 in job.job.seeds:
            verdicts.append(backlog.lost(job, "node", {"node"}, "crash", "boom"))
        else:
            played += job.job.seeds
    assert played == [seed for seed in range(4000) if seed != 1234]
    assert len(verdicts) == 3 + TRIES["crash"]
    [failure] = rows(verdicts)["failures"]
    assert (failure["seed"], failure["reason"]) == (1234, "crash")
    assert "boom" in failure["message"]


@pytest.mark.parametrize("reason", TRIES)
def test_a_run_is_not_blamed_for_lost_nodes_but_is_not_retried_for_ever(reason):
    backlog = Backlog([Batch(SMALL, [0])])
    verdicts = []
    while job := backlog.take():
        node = f"node {len(verdicts)}"
        # The node just lost still counts as alive, as it does for some seconds in Ray.
        verdicts.append(backlog.lost(job, node, {node}, reason, "gone"))
    assert [bool(verdict) for verdict in verdicts] == [False] * (MAX_LOSSES - 1) + [True]


def test_only_fresh_jobs_of_one_combination_are_joined():
    other = combination_of(n=6)
    seeds = [range(3), range(3, 5), [9, 7], range(10, 12)]
    backlog = Backlog([*(Batch(SMALL, each) for each in seeds), Batch(other, [0])])
    first = backlog.take(2)
    assert (first.job.seeds, first.fresh) == (range(5), 2)
    backlog.lost(first, "node", {"node"}, "crash", "boom")
    rest = [list(attempt.job.seeds) for attempt in iter(lambda: backlog.take(9), None)]
    assert rest == [[0], [1], [2], [3], [4], [9, 7, 10, 11], [0]]


def items(job):
    return [(batch.combination.id, seed) for batch in job.batches for seed in batch.seeds]


def test_a_wide_grid_is_a_few_jobs_that_hold_every_run_once():
    plan = Plan.of(n=[30, 2000], alpha=range(1, 41), beta=range(1, 41))
    jobs = list(plan.bundles())
    assert [x for job in jobs for x in items(job)] == [(x.id, 0) for x in plan.combinations()]
    small = [job for job in jobs if job.batches[0].combination.n == 30]
    assert 1 < len(small) < 10 and len(jobs[0]) < len(small[0]) / 10


def test_a_bundle_can_be_cut_anywhere_and_joined_again():
    bundle = Bundle([Batch(combination_of(n=5, alpha=x), range(x)) for x in (2, 1, 3)])
    for cut in range(1, 6):
        head, tail = bundle.part(0, cut), bundle.part(cut, 6)
        assert (items(head), items(tail)) == (items(bundle)[:cut], items(bundle)[cut:])
        assert head.joined(tail) == bundle
    assert len(bundle.part(6, 6)) == 0


def test_a_guilty_run_in_a_bundle_fails_alone_under_its_own_combination():
    batches = [Batch(combination_of(n=5, alpha=alpha), range(2)) for alpha in range(1, 21)]
    backlog, guilty, results = Backlog([Bundle(batches)]), (batches[7].combination.id, 1), []
    while attempt := backlog.take():
        if guilty in items(attempt.job):
            results.append(backlog.lost(attempt, "node", {"node"}, "crash", "boom"))
        else:
            result, rest = attempt.job.run(RunOptions())
            results.append(result)
            backlog.put_back(rest)
    counts = sum((result.items for result in filter(None, results)), Counter())
    assert counts == {batch.combination.id: 2 for batch in batches}
    tables = rows(results)
    assert [(row["combination_id"], row["seed"]) for row in tables["failures"]] == [guilty]
    alone = one_by_one(batches)["runs"]
    assert tables["runs"] == [x for x in alone if (x["combination_id"], x["seed"]) != guilty]
