"""What attacks destroy and how likely that is, straight from the definitions."""

from collections import defaultdict
from collections.abc import Callable, Collection, Sequence
from fractions import Fraction
from typing import NamedTuple

from .components import Adjacency, component, components
from .profile import Profile


class Scene(NamedTuple):
    """What the adversary sees before a strike."""

    network: Adjacency
    one_way: bool
    alive: set[int]
    vulnerable: set[int]  # Those who are alive.
    profile: Callable[[], Profile]  # Before any strike. Few adversaries need it made.
    size: Callable[[Collection[int]], int] = len  # The total weight of some players.


class Target(NamedTuple):
    """A vulnerable region, and all who die if it is struck. With one-way links they may be more."""

    region: set[int]
    destroyed: set[int]


Weigh = Callable[[Scene, Sequence[Target]], Sequence[int | Fraction]]


def scene_of(profile: Profile, network: Adjacency, one_way: bool) -> Scene:
    everyone = set(range(profile.n))
    return Scene(network, one_way, everyone, everyone - profile.immunized, lambda: profile)


def targets_among(network: Adjacency, one_way: bool, players: set[int]) -> list[Target]:
    """Split these players into regions, and return each with all who die if it is struck."""
    if not one_way:
        return [Target(region, region) for region in components(network, players)]
    reached = {v: component(network, v, players) for v in players}
    regions = defaultdict(set)
    for t in sorted(players):
        regions[frozenset(v for v in players if t in reached[v])].add(t)
    return [Target(region, set(destroyed)) for destroyed, region in regions.items()]


def outcomes(weigh: Weigh, attacks: int, scene: Scene) -> dict[frozenset[int], Fraction]:
    """Return each set of players that the strikes together may destroy, with its chance."""
    found = _strike(weigh, scene) if attacks else {frozenset(): Fraction(1)}
    for _ in range(1, min(attacks, len(scene.vulnerable))):
        before, found = found, defaultdict(Fraction)
        for dead, chance in before.items():
            left = scene._replace(alive=scene.alive - dead, vulnerable=scene.vulnerable - dead)
            for more, share in _strike(weigh, left).items():
                found[dead | more] += chance * share
    return found


def _strike(weigh: Weigh, scene: Scene) -> dict[frozenset[int], Fraction]:
    targets = targets_among(scene.network, scene.one_way, scene.vulnerable)
    if not targets:
        return {frozenset(): Fraction(1)}
    weights = weigh(scene, targets)
    total = sum(weights)
    return {
        frozenset(target.destroyed): Fraction(weight, total)
        for target, weight in zip(targets, weights, strict=True)
        if weight
    }
