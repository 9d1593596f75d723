"""As Python, the kernels give the same results. With `NUMBA_DISABLE_JIT=1` they also take pdb."""

import math
import os
import subprocess
import sys

import pytest

from netsiege.core import (
    Game,
    Profile,
    best_response,
    evaluate,
    find_equilibria,
    run_dynamics,
    stable_costs,
)
from netsiege.core.compiled.plumbing import tuned
from netsiege.core.compiled.plumbing.interpreted import attempt
from netsiege.core.theory.meta_tree import candidate_blocks
from tests import ROOT
from tests.support.games import random_cases
from tests.support.hubs import SHORTCUTS, counting_shortcuts, hub_cases
from tests.support.unequal import knapsack_cases, unequal_cases
from tests.support.variants import KINDS, variant_cases

pytestmark = pytest.mark.slow

SCRIPT = """
import pdb
from tests.core.compiled.test_interpreted import *
print(results())
pdb.run("best_response(Game(1, 1), Profile(3, [(0, 1)], [1]), 2)")
"""
COMMANDS = """from netsiege.core.solvers.near_linear.best_response import best_choice
break best_choice
continue
p "players:", forest.tree[0].mass
continue
"""


def results():
    found = []
    for adversary in ("max_carnage", "random_attack", "max_disruption"):
        for per_edge in (False, True):
            for game, profile, player in random_cases("plain", 2, adversary, (4, 9), per_edge):
                found += [evaluate(game, profile).utilities, candidate_blocks(game, profile)]
                for rule in ("best_response", "swapstable"):
                    result = run_dynamics(game, profile, rule=rule, max_rounds=2, record_steps=True)
                    found += [result.trace, result.steps, result.outcome]
                    found.append(best_response(game, profile, player, rule=rule))
    for kind, links, attacks in zip(KINDS, ["one_way", "two_way"] * 2, (1, 2, 2, 1), strict=True):
        for game, profile, player in variant_cases("plain", 2, kind, links, attacks, (4, 7)):
            found += [evaluate(game, profile).utilities, best_response(game, profile, player)]
    for kind in KINDS[:3]:
        cases = [*unequal_cases("plain", 4, kind, (4, 7))]
        for case in cases + [*knapsack_cases("plain", 3, kind)] * (kind != "max_disruption"):
            found += [best_response(*case), best_response(*case, rule="swapstable")]
            found.append(evaluate(*case[:2]).utilities)
    ring = Profile(64, [(x, (x + 1) % 64) for x in range(64)], immunized=range(2, 64))
    found.append(best_response(Game(2, 2, links="one_way"), ring, 63))  # Sets of two words.
    # Costs near the limit of 64 bits overflow any narrower integer that is not widened.
    path = Profile(6, [(x, x + 1) for x in range(5)], immunized=[2])
    for solver in ("fast", "brute_force"):
        found.append(run_dynamics(Game(f"{2**50}/{2**51 + 1}", 2), path, solver=solver).trace)
    found.append(stable_costs(path).corners)
    found.append([(x.edges, x.immunized) for x in find_equilibria(Game(1, 1), 4).equilibria])
    with counting_shortcuts() as fired:
        for game, profile, rule, _ in hub_cases(332, 3, "random_attack", (30, 30)):
            found.append(
                run_dynamics(game, profile, rule=rule, max_rounds=1, record_steps=True).steps
            )
    assert all(fired[name] for name in SHORTCUTS)
    return repr(found)


def test_the_results_are_the_same_and_a_breakpoint_in_the_solver_is_hit():
    done = subprocess.run(
        [sys.executable, "-W", "error::RuntimeWarning", "-c", SCRIPT],
        cwd=ROOT,
        env={**os.environ, "NUMBA_DISABLE_JIT": "1"},
        input=COMMANDS,
        capture_output=True,
        text=True,
    )
    assert done.returncode == 0, done.stderr
    assert done.stdout.splitlines()[0] == results()
    assert "best_choice()" in done.stdout and "('players:', 2)" in done.stdout


def test_the_python_that_stands_in_gives_the_same_results_and_types(monkeypatch):
    def outcome(call):
        types = []

        def noting(kernel, *arguments):
            types.append((kernel.py_func, *map(kernel.typeof_pyval, arguments)))
            return call(kernel, *arguments)

        monkeypatch.setattr(tuned._Dispatcher, "__call__", noting)
        return results(), set(types)

    compiled = outcome(tuned._Dispatcher.__call__)
    assert outcome(lambda kernel, *given: attempt(kernel.py_func, given, math.inf)) == compiled
