"""The costs at which a profile is an equilibrium."""

from .region import Side, StableCosts
from .search import stable_costs

__all__ = ["Side", "StableCosts", "stable_costs"]
