"""The game, its solvers and its dynamics."""

from .errors import InputError
from .game import Game
from .profile import Profile
from .results import Deviation, Move, Payoffs, Region, Result, Round, Step, Verdict

__all__ = [
    "Deviation",
    "Game",
    "InputError",
    "Move",
    "Payoffs",
    "Profile",
    "Region",
    "Result",
    "Round",
    "Step",
    "Verdict",
]
