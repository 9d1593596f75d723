"""The census of small games, against trying every profile."""

from collections import defaultdict
from itertools import combinations, permutations, product

import networkx as nx
import pytest

from netsiege.core import Game, InputError, Profile, check_equilibrium, evaluate, find_equilibria
from netsiege.core.model.adversaries import ADVERSARIES
from netsiege.core.theory.census.graphs import decode
from netsiege.core.theory.census.ranges import GRAPHS, graph_codes, range_count, search_range

COSTS = [(2, 2, 0), ("1/4", "1/2", 0), ("1/2", 3, 0), (1, 1, 0), ("1/3", "1/4", "1/2")]


def shape(profile):
    """The least of all the names of a network."""
    return min(
        (
            tuple(sorted({tuple(sorted((name[u], name[v]))) for u, v in profile.edges})),
            tuple(sorted(name[v] for v in profile.immunized)),
        )
        for name in permutations(range(profile.n))
    )


@pytest.fixture(scope="module")
def every_profile():
    """By n and network. From n = 4 on without edges that both ends buy, which one would drop."""
    found = defaultdict(lambda: defaultdict(list))
    for n in range(1, 5):
        pairs = list(combinations(range(n), 2))
        owners = [[[], [e], [e[::-1]], *[[e, e[::-1]]] * (n < 4)] for e in pairs]
        for bought, flags in product(product(*owners), product((0, 1), repeat=n)):
            edges = [edge for some in bought for edge in some]
            profile = Profile(n, edges, [v for v in range(n) if flags[v]])
            found[n][shape(profile)].append(profile)
    return found


@pytest.mark.slow
@pytest.mark.parametrize("adversary", ADVERSARIES)
def test_it_finds_what_trying_every_profile_finds(adversary, every_profile):
    for (alpha, beta, per_edge), (n, networks) in product(COSTS, every_profile.items()):
        game = Game(alpha, beta, adversary, per_edge)
        found = find_equilibria(game, n)
        stable = [key for key, some in networks.items() if is_ever_stable(game, some)]
        welfare = {key: evaluate(game, some[0]).welfare for key, some in networks.items()}
        optima = [key for key in networks if welfare[key] == max(welfare.values())]
        assert sorted(map(shape, found.equilibria)) == sorted(stable), (game, n)
        assert sorted(map(shape, found.optima)) == sorted(optima), (game, n)
        assert list(found.welfares) == [welfare[shape(x)] for x in found.equilibria]


def is_ever_stable(game, profiles):
    """Every choice of owners occurs under each naming, so one naming is enough."""
    first = profiles[0].immunized, set(map(frozenset, profiles[0].edges))
    alike = (x for x in profiles if (x.immunized, set(map(frozenset, x.edges))) == first)
    return any(check_equilibrium(game, profile) for profile in alike)


@pytest.mark.parametrize("adversary", ADVERSARIES)
def test_each_profile_is_an_equilibrium_within_the_bound_of_goyal_et_al(adversary):
    for alpha, beta, per_edge in COSTS:
        game = Game(alpha, beta, adversary, per_edge)
        found = find_equilibria(game, 7)
        assert all(check_equilibrium(game, profile) for profile in found.equilibria)
        assert {evaluate(game, profile).welfare for profile in found.optima} == {
            found.optimal_welfare
        }
        assert per_edge or max(len(profile.edges) for profile in found.equilibria) <= 2 * 7 - 4


def test_the_graphs_are_those_of_the_atlas():
    def invariant(graph):
        return sorted(
            (graph.degree[v], nx.triangles(graph, v), sorted(graph.degree[u] for u in graph[v]))
            for v in graph
        )

    assert [len(graph_codes(n)) for n in range(1, 9)] == list(GRAPHS[1:9])
    ours = (
        nx.Graph(
            {v: [u for u in range(7) if mask >> u & 1] for v, mask in enumerate(decode(code, 7))}
        )
        for code in graph_codes(7)
    )
    theirs = (graph for graph in nx.graph_atlas_g() if len(graph) == 7)
    assert sorted(map(invariant, ours)) == sorted(map(invariant, theirs))


def test_the_ranges_that_stored_censuses_resume_by_are_pinned():
    sizes = [search_range(Game(2, 2), 7, number)[0] for number in range(range_count(7))]
    assert sizes == [29, 51, 65, 74, 91, 114, 161, 144, 162, 153]


def test_prices():
    found = find_equilibria(Game(2, 2), n=6)
    assert (len(found.equilibria), len(found.optima)) == (11, 6)
    assert (found.worst_welfare, found.best_welfare, found.optimal_welfare) == (5, 14, 14)
    assert (found.price_of_anarchy * 5, found.price_of_stability) == (14, 1)
    worst = min(evaluate(Game(2, 2), x).welfare for x in found.equilibria if x.edges)
    assert (found.price_of_anarchy_with_edges * worst, found.price_of_stability_with_edges) == (
        14,
        1,
    )
    alone = find_equilibria(Game(2, 2), n=1)  # She is destroyed for certain: 0 / 0.
    assert (alone.price_of_anarchy, alone.price_of_anarchy_with_edges) == (None, None)


@pytest.mark.parametrize(
    ("game", "n", "message"),
    [
        (Game(2, 2), 11, "1,018,997,864 graphs"),
        (Game(2, 2), 50, r"over 10\^304 graphs"),
        (Game(2, 2), 0, "n must be a whole number"),
        (Game("1.0000000000000001", 2), 5, "alpha=1 would do"),
        (6, Game(2, 2), "game must be a Game"),
    ],
)
def test_refusals(game, n, message):
    with pytest.raises(InputError, match=message):
        find_equilibria(game, n)
