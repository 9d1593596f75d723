import json
import tracemalloc
from itertools import islice

import pytest

from netsiege.core import InputError, start_network
from netsiege.core.model.starts import GENERATORS
from netsiege.pipeline.study.combination import Combination
from netsiege.pipeline.study.durations import expected_seconds
from netsiege.pipeline.study.jobs import JOB_SECONDS
from netsiege.pipeline.study.plan import Plan
from tests.pipeline.helpers import combination_of


def ids(plan):
    return [combination.id for combination in plan.combinations()]


@pytest.mark.parametrize(
    ("values", "run_id"),
    [
        ({}, "6b108ad4adc070a348f6"),
        (
            {"n": 20, "alpha": "1/3", "density": 0.1, "adversary": "random_attack"},
            "8f4bd1a5b84532a16d5c",
        ),
        (
            {"adversary": "max_disruption", "budget": 1000, "beta_per_edge": 0.5},
            "9fd84a7fcad7a9a24c34",
        ),
        (
            {"start": "watts_strogatz", "rule": "swapstable", "order": "random"}
            | {"immunized_share": 0.2, "max_rounds": 0},
            "6518746ddd110aff8910",
        ),
    ],
)
def test_run_ids_are_pinned(values, run_id):
    assert combination_of(**values).run_id(7) == run_id


def test_equal_values_are_one_run_and_close_ones_are_two():
    assert Plan.of(alpha=[2, 2.0, "2", "4/2", "20e-1"], n=[20, 20.0, "2e1"]).combination_count == 1
    assert len(set(ids(Plan.of(alpha=["1/3", 0.333333333333])))) == 2


def test_every_parameter_that_applies_splits_the_id():
    plan = Plan.of(
        n=[8, 9],
        start=list(GENERATORS),
        **{name: [2, 4] for name in ("avg_degree", "attachments", "neighbors")},
        **{name: [0.5, 1] for name in ("rewiring", "immunized_share")},
    )
    assert len(set(ids(plan))) == plan.combination_count == 2 * 2 * (3 * 2 + 1 + 1 + 2 + 4 + 1)
    plan = Plan.of(
        n=8,
        **{name: [1, 2] for name in ("alpha", "beta", "beta_per_edge", "max_rounds", "budget")},
        adversary=["max_carnage", "max_disruption"],
        rule=["best_response", "swapstable"],
        solver=["fast", "brute_force"],
        order=["index", "random"],
    )
    assert len(set(ids(plan))) == plan.combination_count == 2**7 * (1 + 2)


def test_a_parameter_that_does_not_apply_neither_splits_nor_repeats_a_run():
    plan = Plan.of(start="tree", density=[0.1, 0.2], rewiring=[0, 1], budget=[5, 6], owner="source")
    assert ids(plan) == ids(Plan.of(start="tree"))
    assert plan.idle_axes() == ["budget", "density", "rewiring", "owner"]
    assert Plan.of(start="tree").idle_axes() == []


def test_gnm_takes_m_beside_a_density_that_is_meant_for_erdos_renyi():
    plan = Plan.of(start=["erdos_renyi", "gnm"], m=25, density=[0.5, 1])
    found = {(c.start, c.m, c.density) for c in plan.combinations()}
    assert found == {("erdos_renyi", None, 0.5), ("erdos_renyi", None, 1), ("gnm", 25, None)}


def test_a_seed_gives_every_game_the_same_start():
    plan = Plan.of(
        alpha=[1, 2],
        beta=[1, 2],
        adversary=["max_carnage", "random_attack", "max_disruption"],
        rule=["best_response", "swapstable"],
        immunized_share=0.2,
    )
    starts = {combination.start_profile(3) for combination in plan.combinations()}
    assert starts == {start_network("erdos_renyi", 50, immunized_share=0.2, seed=3)}


@pytest.mark.parametrize("seeds", [range(3, 30, 2), (1, 5)])
def test_plans_and_combinations_survive_json(seeds):
    plan = Plan.of(alpha=["1/3", 2], tied={"beta": "alpha"}, start=list(GENERATORS), seeds=seeds)
    copy = Plan.from_json(json.loads(json.dumps(plan.to_json())))
    assert copy == plan
    assert ids(copy) == ids(plan)
    for combination in plan.combinations():
        assert combination.beta == combination.alpha
        assert Combination.from_row(combination.columns()) == combination


def test_the_largest_grid_is_not_held_in_memory():
    plan = Plan.of(n=range(20, 120), max_rounds=range(100), alpha=range(1, 101), seeds=range(100))
    tracemalloc.start()
    first = list(islice(plan.batches(), 100))
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert (plan.combination_count, plan.run_count) == (10**6, 10**8)
    assert first[0].combination.n == 119
    assert peak < 1_000_000


def test_long_runs_come_first_and_batches_cost_about_the_same():
    found = list(Plan.of(n=[20, 5000, 200], seeds=range(3000)).batches())
    sizes = [batch.combination.n for batch in found]
    assert sizes == sorted(sizes, reverse=True)
    for n in (20, 200, 5000):
        assert [s for b in found if b.combination.n == n for s in b.seeds] == list(range(3000))
    for batch in found:
        run = expected_seconds(batch.combination)
        assert JOB_SECONDS / 4 < len(batch.seeds) * run < JOB_SECONDS + run


def test_only_missing_seeds_are_batched():
    plan = Plan.of(n=[20, 30], seeds=range(10))
    [batch] = plan.batches(missing=lambda combination: [4, 9] if combination.n == 20 else [])
    assert (batch.combination.n, batch.seeds) == (20, [4, 9])


def test_a_plan_is_brief_if_it_has_few_small_runs():
    assert Plan.of(n=[20, 40], alpha=[1, 2], seeds=range(100)).is_brief
    assert not Plan.of(n=20, seeds=range(100_000)).is_brief
    assert not Plan.of(n=10**6).is_brief


@pytest.mark.parametrize("alpha", [[1, 10**15, 3], ["1/3", "1/999999937", "2/3"]])
def test_one_pair_of_costs_that_is_too_long_refuses_a_whole_grid(alpha):
    beta = [2, "1/999999929", 5]
    Plan.of(n=100, alpha=alpha[::2], beta=beta)
    with pytest.raises(InputError, match="exact arithmetic"):
        Plan.of(n=100, alpha=alpha, beta=beta)
