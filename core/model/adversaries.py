"""The built-in adversaries. Each is defined by its odds of attacking each vulnerable region.

An entry is all that an adversary needs to be played by `solver=brute_force`, evaluated, swept and
drawn. Any other solver takes it on by saying that it covers it.
"""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from fractions import Fraction
from typing import NamedTuple

from .components import component, components
from .costs import MAX_CARNAGE, MAX_DISRUPTION, MINIMIZING, RANDOM_ATTACK, WEIGHED_IN_PYTHON
from .strikes import Scene, Target, Weigh

Worth = Callable[[int], int | Fraction]


class Adversary(NamedTuple):
    """The definition of an adversary: how it chooses a vulnerable region to destroy."""

    title: str
    weigh: Weigh
    """Gives each of one or more targets an exact weight, not all of them 0. One target is struck,
    with a chance in proportion to its weight."""
    kernel: int = WEIGHED_IN_PYTHON
    worth: Worth | None = None
    """The f of an adversary that minimizes the sum of f(component size)."""


def _largest(scene: Scene, targets: Sequence[Target]) -> list[int]:
    """Return the odds of each target under maximum carnage."""
    most = max(scene.size(target.destroyed) for target in targets)
    return [scene.size(region) * (scene.size(destroyed) == most) for region, destroyed in targets]


def _by_size(scene: Scene, targets: Sequence[Target]) -> list[int]:
    """Return the odds of each target under random attack."""
    return [scene.size(target.region) for target in targets]


@dataclass(frozen=True)
class _LeastLeft:
    """Gives odds of 1 to the targets that leave the least sum of f(component size), else 0."""

    worth: Worth

    def __call__(self, scene: Scene, targets: Sequence[Target]) -> list[int]:
        left = [self._left(scene, scene.alive - target.destroyed) for target in targets]
        least = min(left)
        return [int(value == least) for value in left]

    def _left(self, scene: Scene, alive: set[int]) -> int | Fraction:
        if not scene.one_way:
            return sum(self.worth(scene.size(part)) for part in components(scene.network, alive))
        # There are no components, so each survivor counts her share of what she reaches.
        sizes = {player: scene.size(component(scene.network, player, alive)) for player in alive}
        return sum(scene.size([v]) * Fraction(self.worth(size), size) for v, size in sizes.items())


def minimizer(title: str, worth: Worth, kernel: int = MINIMIZING) -> Adversary:
    """Return the adversary that minimizes the sum of `worth(component size)`."""
    return Adversary(title, _LeastLeft(worth), kernel, worth)


def _square(size: int) -> int:
    return size * size


ADVERSARIES = {
    "max_carnage": Adversary("maximum carnage", _largest, MAX_CARNAGE),
    "random_attack": Adversary("random attack", _by_size, RANDOM_ATTACK),
    "max_disruption": minimizer("maximum disruption", _square, MAX_DISRUPTION),
}
DEFAULT_ADVERSARY = "max_carnage"
