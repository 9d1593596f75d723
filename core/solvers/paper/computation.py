"""BestResponseComputation and PossibleStrategy: the paper's main algorithm."""

from ...common.deadline import check_time
from ...model.game import Game
from ...model.profile import Profile
from ...model.results import Move
from .model import EMPTY_STRATEGY, BaseNetwork, Component, State, Strategy
from .partner_set_select import partner_set_select
from .subset_select import greedy_select, subset_select, uniform_subset_select

_SELECT = {"max_carnage": subset_select, "random_attack": uniform_subset_select}


def best_response(game: Game, profile: Profile, player: int) -> Move:
    """Return a strategy of the highest utility: the player's present one, if none is better.

    Among other equally good strategies, the choice may differ from the other solvers'.
    """
    network = BaseNetwork(game, profile, player)
    present = Strategy(frozenset(profile.partners(player)), player in profile.immunized)
    states = [State(network, present), State(network, best_response_computation(network))]
    best = max(states, key=State.utility)
    partners, immunized = best.strategy
    return Move(tuple(sorted(partners)), immunized, best.utility(), proven=True)


def best_response_computation(network: BaseNetwork) -> Strategy:
    """BestResponseComputation: Algorithm 1 for maximum carnage, Algorithm 5 for random attack."""
    vulnerable_subsets = _SELECT[network.game.adversary](State(network, EMPTY_STRATEGY))
    # Correction: GreedySelect needs the targets as they are once she is immunized. The paper runs
    # it on G(s'), where she is vulnerable.
    immunized_subset = greedy_select(State(network, Strategy(frozenset(), True)))

    strategies = [
        EMPTY_STRATEGY,
        *(possible_strategy(network, subset, False) for subset in vulnerable_subsets),
        possible_strategy(network, immunized_subset, True),
    ]
    return max(strategies, key=lambda strategy: State(network, strategy).utility())


def possible_strategy(network: BaseNetwork, subset: list[Component], immunized: bool) -> Strategy:
    """PossibleStrategy (Algorithm 2): an edge into each of `subset`, and the best further edges.

    These lead into the components with immunized players, which the paper calls C_I.
    """
    check_time()
    partners = frozenset(min(component.players) for component in subset)
    state = State(network, Strategy(partners, immunized))
    for component in network.mixed_components:
        partners |= partner_set_select(state, component)
    return Strategy(partners, immunized)
