"""Every equilibrium and every optimum of a small game. docs/manual/equilibria.md has the method."""

from .equilibria import Equilibria, find_equilibria

__all__ = ["Equilibria", "find_equilibria"]
