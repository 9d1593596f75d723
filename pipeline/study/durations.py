"""How long a run is expected to take.

Only the order and the size of batches rest on this, so a rough guess does: a batch that takes
much longer than expected comes back early and is divided again.
"""

from .combination import Combination

_PER_RUN = 1e-4  # ids, metrics and rows
_PER_PLAYER_OR_EDGE = 2e-6  # drawing the start network
_PER_GROWN_START = 4e-3  # its small games
_TYPICAL_ROUNDS = 5


def expected_seconds(combination: Combination) -> float:
    """Return the time of one run on one core, to within an order of magnitude."""
    n = combination.n
    size = n + combination.start_edges
    rounds = _TYPICAL_ROUNDS + (combination.noisy_rounds if combination.noise else 0)
    turns = n * (min(combination.max_rounds, rounds) + 1)
    turn = combination.chosen_solver().turn_seconds(n, size)
    growing = _PER_GROWN_START if combination.start == "grown" else 0
    return _PER_RUN + growing + _PER_PLAYER_OR_EDGE * size + turns * turn
