"""A process gets the kernels of its plan before the first run, and no others."""

import os
import subprocess
import sys

import psutil
import pytest

from netsiege.core.compiled.plumbing.folder import cache_folder
from netsiege.pipeline.executors import warmup
from netsiege.pipeline.study.plan import Plan
from tests.support.processes import wait_until

pytestmark = pytest.mark.slow

SCRIPT = """
import sys
from netsiege.pipeline.config import load_settings
from netsiege.pipeline.executors.warmup import warm_up
settings = load_settings(sys.argv[1:])
warm_up(settings.plan.rehearsals)
print("ready")
for batch in settings.plan.batches():
    assert not batch.run(settings.options).result.count("failures")
"""


def kernels(words):
    """Return what Numba says of its cache before the first run, and from then on."""
    command = [sys.executable, "-c", SCRIPT, "alpha=0.5,2", "seeds=2", *words.split()]
    env = os.environ | {"NUMBA_DEBUG_CACHE": "1"}
    return subprocess.check_output(command, env=env, text=True).split("ready\n")


def test_best_responses_need_one_turn_loop_and_nothing_of_other_games():
    before, after = kernels("n=30,3000 adversary=max_carnage,random_attack")
    assert before.count("/play-") == 1 and "advance-" not in before and not after


def test_no_run_of_any_game_has_to_wait_for_a_kernel():
    games = "adversary=random_attack,max_disruption links=two_way,one_way max_rounds=9"
    before, after = kernels(f"n=12 rule=swapstable {games}")
    assert "advance-" in before and not after


def test_a_large_network_does_not_wait_for_the_kernels_that_thin_it():
    before, after = kernels("n=5000 start=gnm m=10000 immunized_share=0.2 max_rounds=1")
    assert before.count("/play-") == 2 and not after


def test_an_empty_cache_starts_a_compiler_that_ends_with_the_sweep(tmp_path, monkeypatch):
    if warmup.usable_cpus() == 1:
        pytest.skip("needs two cores")
    monkeypatch.setenv("NUMBA_CACHE_DIR", str(tmp_path))
    monkeypatch.setattr(warmup, "cache_folder", cache_folder.__wrapped__)
    others, rehearsals = set(psutil.Process().children()), Plan.of().rehearsals
    with warmup.head_start(rehearsals):
        [compiler] = set(psutil.Process().children()) - others
        wait_until(lambda: any(tmp_path.rglob("*.kernel")))
    assert not compiler.is_running()
    with warmup.head_start(rehearsals):
        assert set(psutil.Process().children()) <= others


def test_a_grown_start_has_its_kernels_whatever_game_follows():
    before, after = kernels("n=12 start=grown links=one_way max_rounds=9")
    assert before.count("/play-") == 1 and not after
