"""With nothing compiled, a small question is answered at once. A large one says that it waits."""

import os
import signal
import sys

import psutil
import pytest

from netsiege.core import Game, Players, Profile, best_response, check_equilibrium, run_dynamics
from tests import ROOT
from tests.support.processes import alive, output_of, started, wait_until

pytestmark = pytest.mark.slow

TOY = """
import numpy as np
from netsiege.core.compiled.plumbing.jit import inner_kernel, kernel
@inner_kernel
def step(counts): counts[0] += 1
@kernel
def count(counts, steps):
    for _ in range(steps): step(counts)
    return counts[0]
"""
SECONDS = "from netsiege.core.compiled.plumbing import stand_in; stand_in._PYTHON_SECONDS = "
PATIENT = f"{SECONDS}300\n"  # On a busy machine, even a small question might use up its time.


def cold(code, folder, cwd=None):
    (folder / "toy.py").write_text(TOY)
    variables = {"NUMBA_CACHE_DIR": str(folder / "cache"), "NETSIEGE_COMPILE_FIRST": ""}
    return started([sys.executable, "-c", code], cwd or folder, **variables)


def answers():
    start = Profile(6, [(0, 1), (1, 2), (3, 4)], [1])
    games = [Game(1, 2), Game(1, 2, "max_disruption"), Game(1, 2, links="one_way", attacks=2)]
    games.append(Game(1, 2, players=Players(weights={0: 3})))
    return [
        (best_response(x, start, 5), check_equilibrium(x, start).gain, run_dynamics(x, start).trace)
        for x in games
    ]


def test_small_questions_of_every_game_are_answered_before_anything_is_compiled(tmp_path):
    code = f"{PATIENT}from {__name__} import *; print(answers(), flush=True); signal.pause()"
    compiled = answers()
    with cold(code, tmp_path, ROOT) as process:
        assert process.stdout.readline() == f"{compiled}\n"
        [compiler] = psutil.Process(process.pid).children()
        os.kill(process.pid, signal.SIGKILL)
        wait_until(lambda: not alive(compiler), seconds=60)
    assert not list(tmp_path.glob("cache/**/play-*.kernel"))


def test_a_loop_goes_on_with_the_machine_code_of_another_process(tmp_path):
    code = f"""{PATIENT}
import time
from toy import *
counts, calls = np.zeros(1, np.int64), 0
while not count.overloads:
    assert count(counts, 1) == (calls := calls + 1)
    time.sleep(0.05)
print(calls > 1, sum(count.stats.cache_hits.values()))
"""
    with cold(code, tmp_path) as process:
        assert output_of(process) == "True 1\n"


def test_a_long_call_says_that_it_waits_and_starts_again_from_its_arguments(tmp_path):
    code = f"{SECONDS}0.01; from toy import *; print(count(np.ones(1, np.int64), 10**9))"
    with cold(code, tmp_path) as process:
        notice, result = output_of(process).splitlines()
    assert notice.startswith("Compiling kernels") and result == str(10**9 + 1)
