"""Compiling the kernels ahead of the first run."""

from collections.abc import Iterable

from .dynamics import run_dynamics
from .game import ADVERSARIES, Game
from .profile import Profile
from .solvers import RULES


def compile_kernels(adversaries: Iterable[str] = ADVERSARIES[:2]) -> None:
    """Compile what runs against these adversaries need, or load it from the cache."""
    for adversary in adversaries:
        for rule in RULES:
            run_dynamics(Game(1, 1, adversary), Profile(4, [(0, 1), (1, 2)], [1]), rule=rule)
