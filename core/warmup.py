"""Compiling the kernels ahead of the first run."""

from collections.abc import Iterable

from .dynamics import run_dynamics
from .game import ADVERSARIES, Game
from .meta_tree import candidate_blocks
from .profile import Profile
from .solvers import RULES


def compile_kernels(adversaries: Iterable[str] = ADVERSARIES[:2]) -> None:
    """Compile what runs against these adversaries need, or load it from the cache."""
    for adversary in adversaries:
        game, profile = Game(1, 1, adversary), Profile(4, [(0, 1), (1, 2)], [1])
        candidate_blocks(game, profile)
        for rule in RULES:
            run_dynamics(game, profile, rule=rule)
