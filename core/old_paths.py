"""The paths that moved modules had in earlier releases, so that old imports and pickles work."""

import sys
from collections import namedtuple

from .common import errors
from .model import adversaries, game, own_adversaries, profile, results
from .theory import census, meta_tree, stability
from .theory.census import equilibria
from .theory.stability import region, search

_MOVED = {
    "adversaries": adversaries,
    "census": census,
    "census.equilibria": equilibria,
    "errors": errors,
    "game": game,
    "meta_tree": meta_tree,
    "own_adversaries": own_adversaries,
    "profile": profile,
    "results": results,
    "stability": stability,
    "stability.region": region,
    "stability.search": search,
}
# A game's pickle held its costs in this form too. Loading it drops them.
vars(game)["Rules"] = namedtuple("Rules", "adversary scale alpha beta beta_per_edge")
sys.modules.update({f"{__package__}.{old}": module for old, module in _MOVED.items()})
vars(sys.modules[__package__]).update({old: new for old, new in _MOVED.items() if "." not in old})
