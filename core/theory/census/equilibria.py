"""All equilibria and optima of a game, and the prices of anarchy and of stability."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from fractions import Fraction
from typing import TYPE_CHECKING

from ...common.display import Tabular, counted, frame, with_decimal
from ...model.arguments import check_game
from ...model.game import Game
from ...model.profile import Profile
from .ranges import Found, check_census, range_count, search_range

if TYPE_CHECKING:
    import pandas as pd


@dataclass(frozen=True, repr=False)
class Equilibria(Tabular):
    """Every equilibrium and every optimum of a game, with one profile for each network.

    A network is a graph with its immunized players, up to renaming them. It counts as stable
    if some choice of owners makes it an equilibrium, and its profile here has such owners.

    A price is the optimal welfare over that of an equilibrium. It is None if there is no such
    equilibrium, or if its welfare is not above 0.
    """

    equilibria: tuple[Profile, ...]
    """From the best welfare to the worst."""
    welfares: tuple[Fraction, ...]
    """Of each equilibrium."""
    optima: tuple[Profile, ...]
    """The networks of the greatest welfare, stable or not."""
    optimal_welfare: Fraction

    @property
    def worst_welfare(self) -> Fraction | None:
        """The lowest welfare of an equilibrium; None if there is none."""
        return min(self.welfares, default=None)

    @property
    def best_welfare(self) -> Fraction | None:
        """The highest welfare of an equilibrium; None if there is none."""
        return max(self.welfares, default=None)

    @property
    def price_of_anarchy(self) -> Fraction | None:
        """The optimal welfare over that of the worst equilibrium."""
        return self._price(self.worst_welfare)

    @property
    def price_of_stability(self) -> Fraction | None:
        """The optimal welfare over that of the best equilibrium."""
        return self._price(self.best_welfare)

    @property
    def with_edges(self) -> "Equilibria":
        """A copy without the equilibria that have no edge."""
        kept = [i for i, profile in enumerate(self.equilibria) if profile.edges]
        return replace(
            self,
            equilibria=tuple(self.equilibria[i] for i in kept),
            welfares=tuple(self.welfares[i] for i in kept),
        )

    @property
    def price_of_anarchy_with_edges(self) -> Fraction | None:
        """The optimal welfare over that of the worst equilibrium that has an edge."""
        return self.with_edges.price_of_anarchy

    @property
    def price_of_stability_with_edges(self) -> Fraction | None:
        """The optimal welfare over that of the best equilibrium that has an edge."""
        return self.with_edges.price_of_stability

    def to_frame(self) -> "pd.DataFrame":
        """Return a row for each equilibrium, with its welfare as a float.

        >>> find_equilibria(Game(2, 2), n=3).to_frame()
           welfare  edges  immunized  optimal
        0      2.0      0          0     True
        """
        return frame(
            {
                "welfare": self.welfares,
                "edges": [len(profile.edges) for profile in self.equilibria],
                "immunized": [len(profile.immunized) for profile in self.equilibria],
                "optimal": [welfare == self.optimal_welfare for welfare in self.welfares],
            }
        )

    def _price(self, welfare: Fraction | None) -> Fraction | None:
        return self.optimal_welfare / welfare if welfare is not None and welfare > 0 else None

    def _summary(self) -> str:
        text = f"{counted(len(self.equilibria), 'stable network')}"
        if self.welfares:
            text += f" of welfare {self.worst_welfare} to {self.best_welfare}"
        return (
            f"{text}; {len(self.optima):,} of optimal welfare {with_decimal(self.optimal_welfare)}"
        )


def find_equilibria(game: Game, n: int) -> Equilibria:
    """Return every Nash equilibrium and every optimal network of n players, up to renaming them.

    It tries all networks, on one core: in a second up to n = 8, and under a minute at n = 9.
    For n = 10, or a grid of games, use `netsiege census`.

    Args:
        game: The costs and the adversary.
        n: The number of players, up to 10.

    Raises:
        InputError: n is too large, or the costs have too many digits.

    >>> found = find_equilibria(Game(2, 2), n=6)
    >>> len(found.equilibria), len(found.optima), found.price_of_anarchy
    (11, 6, Fraction(14, 5))
    """
    check_game(game)
    n = check_census(game, n)
    return gathered(x for number in range(range_count(n)) for x in search_range(game, n, number)[1])


def gathered(found: Iterable[Found]) -> Equilibria:
    """Combine the networks found in all ranges of graphs, in any order, into the game's result."""
    ranked: Sequence[Found] = sorted(
        found,
        key=lambda x: (
            -x.welfare,
            len(x.profile.edges),
            x.profile.edges,
            sorted(x.profile.immunized),
        ),
    )
    stable, best = [each for each in ranked if each.stable], ranked[0].welfare
    return Equilibria(
        equilibria=tuple(each.profile for each in stable),
        welfares=tuple(each.welfare for each in stable),
        optima=tuple(each.profile for each in ranked if each.welfare == best),
        optimal_welfare=best,
    )
