"""Dynamics and equilibria: players take turns until nobody gains."""

from .runs import play, run_dynamics
from .verdict import check_equilibrium

__all__ = ["check_equilibrium", "play", "run_dynamics"]
