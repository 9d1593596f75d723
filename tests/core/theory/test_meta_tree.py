"""The Meta Graph and the Meta Tree: small examples, the paper's lemmas, and its own definition."""

from itertools import combinations

import networkx as nx
import pytest

from netsiege.core import Game, InputError, Profile, evaluate, meta_graph, meta_tree
from netsiege.core.theory.meta_tree import candidate_blocks
from tests.support.games import random_cases

CARNAGE, RANDOM = Game(2, 2, "max_carnage"), Game(2, 2, "random_attack")
both_adversaries = pytest.mark.parametrize("adversary", ["max_carnage", "random_attack"])


def kinds(graph):
    return {tuple(sorted(node)): kind for node, kind in graph.nodes(data="kind")}


def path(n, immunized):
    return Profile(n, [(v, v + 1) for v in range(n - 1)], immunized)


def mixed_components(profile):
    network = nx.empty_graph(profile.n)
    network.add_edges_from(profile.edges)
    found = [c for c in nx.connected_components(network) if c & profile.immunized]
    return [network.subgraph(component).copy() for component in found]


def examples(adversary, count=250):
    for game, profile, _ in random_cases("meta", count, adversary, sizes=(1, 30)):
        for component in mixed_components(profile):
            yield game, profile, component, meta_tree(game, profile, min(component))


def test_only_a_targeted_cut_region_is_a_bridge():
    profile = path(6, immunized=[0, 3, 5])
    assert kinds(meta_graph(CARNAGE, profile)) == {
        (0,): "immunized",
        (1, 2): "targeted",
        (3,): "immunized",
        (4,): "vulnerable",
        (5,): "immunized",
    }
    assert kinds(meta_tree(CARNAGE, profile)) == {
        (0,): "candidate",
        (1, 2): "bridge",
        (3, 4, 5): "candidate",
    }
    assert kinds(meta_tree(RANDOM, profile))[4,] == "bridge"


def test_a_cycle_collapses_around_a_bridge_that_lies_on_it():
    profile = Profile(5, [(0, 1), (1, 2), (2, 3), (3, 0), (1, 4)], immunized=[0, 2, 4])
    assert kinds(meta_tree(RANDOM, profile)) == {
        (0, 2, 3): "candidate",
        (1,): "bridge",
        (4,): "candidate",
    }


def test_a_larger_region_elsewhere_draws_the_attack_away():
    profile = Profile(5, [(0, 1), (1, 2), (3, 4)], immunized=[0, 2])
    assert kinds(meta_tree(CARNAGE, profile)) == {(0, 1, 2): "candidate"}
    assert kinds(meta_graph(CARNAGE, profile, containing=4)) == {(3, 4): "targeted"}


@both_adversaries
def test_it_is_a_bipartite_tree_whose_leaves_are_candidate_blocks(adversary):
    largest = 0
    for _, profile, component, tree in examples(adversary):
        kind = dict(tree.nodes(data="kind"))
        assert nx.is_tree(tree)
        assert all(kind[one] != kind[other] for one, other in tree.edges)
        assert all(kind[block] == "candidate" for block in tree if tree.degree[block] <= 1)
        assert all(bool(b & profile.immunized) == (kind[b] == "candidate") for b in tree)
        assert sorted(player for block in tree for player in block) == sorted(component)
        largest = max(largest, len(tree))
    assert largest > 15


@pytest.mark.slow
@both_adversaries
def test_blocks_are_what_simulating_every_attack_gives(adversary):
    for game, profile, component, tree in examples(adversary):
        targets = [frozenset(r.players) for r in evaluate(game, profile).regions if r.probability]
        pieces = {
            target: list(nx.connected_components(component.subgraph(set(component) - target)))
            for target in targets
            if target <= set(component)
        }
        bridges = {block for block, kind in tree.nodes(data="kind") if kind == "bridge"}
        assert bridges == {target for target, left in pieces.items() if len(left) > 1}

        block_of = {player: block for block in tree for player in block}
        for pair in map(set, combinations(profile.immunized & set(component), 2)):
            inseparable = all(any(pair <= piece for piece in left) for left in pieces.values())
            assert inseparable == (len({block_of[player] for player in pair}) == 1)


@pytest.mark.slow
@both_adversaries
def test_the_compiled_count_agrees_with_the_trees(adversary):
    for game, profile, _ in random_cases("count", 400, adversary, sizes=(1, 40)):
        trees = [meta_tree(game, profile, min(c)) for c in mixed_components(profile)]
        expected = sum(list(kinds(tree).values()).count("candidate") for tree in trees)
        assert candidate_blocks(game, profile) == expected


def test_a_long_path_needs_no_recursion():
    profile = path(5001, immunized=range(0, 5001, 2))
    assert len(meta_tree(RANDOM, profile)) == 5001
    assert candidate_blocks(RANDOM, profile) == 2501


@pytest.mark.parametrize(
    ("game", "name"),
    [(Game(1, 1, "max_disruption"), "max_disruption"), (Game(1, 1, beta_per_edge=1), "per_edge")],
)
def test_games_beyond_the_paper_are_refused_by_name(game, name):
    for function in (meta_graph, meta_tree):
        with pytest.raises(InputError, match=name):
            function(game, path(3, [0]))
    assert candidate_blocks(game, path(3, [0])) is None


def test_the_component_must_exist_and_hold_an_immunized_player():
    with pytest.raises(InputError, match="nobody in it is immunized"):
        meta_tree(CARNAGE, path(3, []))
    with pytest.raises(InputError, match="containing must be"):
        meta_tree(CARNAGE, path(3, [0]), containing=3)
