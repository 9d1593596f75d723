"""The base game loads no kernel of players who differ, and a rehearsal loads all that they need."""

import subprocess
import sys

import pytest

from tests import ROOT

pytestmark = pytest.mark.slow

SCRIPT = """
import sys
from netsiege.core import *
from netsiege.core.warmup import rehearsals

def loaded():
    modules = [x for name, x in sys.modules.items() if name.startswith("netsiege.core")]
    kernels = {x for module in modules for x in vars(module).values() if hasattr(x, "overloads")}
    return {(x.py_func, types) for x in kernels for types in x.overloads}

start = start_network("erdos_renyi", 30, seed=1)
for adversary in ("max_carnage", "random_attack"):
    run_dynamics(Game(2, 2, adversary), start)
    evaluate(Game(2, 2, adversary), start)
assert loaded() and not any(name.endswith("unequal.turn") for name in sys.modules)
for function, types in loaded():
    given = dict(zip(function.__code__.co_varnames, map(str, types)))
    assert given.get("weights", "none") == given.get("factors", "none") == "none", function

for settings in (
    {"players": Players(beta_factors={3: 0})},
    {"players": Players(host=start)},
    {"players": Players(weights={3: 5}), "fixed_edges": True},
):
    game = Game(2, 2, **settings)
    for rehearsal in rehearsals(game, start.n, "best_response"):
        rehearsal.play()
    before = loaded()
    run_dynamics(game, start)
    assert loaded() == before, settings
"""


def test_each_game_loads_only_its_own_kernels_and_a_rehearsal_loads_them_all():
    done = subprocess.run([sys.executable, "-c", SCRIPT], cwd=ROOT, capture_output=True, text=True)
    assert done.returncode == 0, done.stderr
