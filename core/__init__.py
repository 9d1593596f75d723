"""The game, its solvers and its dynamics."""

from . import old_paths as old_paths
from .common.errors import InputError
from .dynamics import check_equilibrium, play, run_dynamics
from .model.game import Game
from .model.own_adversaries import minimizing
from .model.players import Players
from .model.profile import Profile
from .model.results import Deviation, Move, Payoffs, Region, Result, Round, Step, Verdict
from .payoffs import evaluate, utility
from .solvers import best_response
from .starts import start_network
from .theory.census import Equilibria, find_equilibria
from .theory.meta_tree import meta_graph, meta_tree
from .theory.stability import Side, StableCosts, stable_costs

__all__ = [
    "Deviation",
    "Equilibria",
    "Game",
    "InputError",
    "Move",
    "Payoffs",
    "Players",
    "Profile",
    "Region",
    "Result",
    "Round",
    "Side",
    "StableCosts",
    "Step",
    "Verdict",
    "best_response",
    "check_equilibrium",
    "evaluate",
    "find_equilibria",
    "meta_graph",
    "meta_tree",
    "minimizing",
    "play",
    "run_dynamics",
    "stable_costs",
    "start_network",
    "utility",
]
