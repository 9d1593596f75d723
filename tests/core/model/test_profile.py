import pickle

import networkx as nx
import numpy as np
import pytest

from netsiege.core import InputError, Profile
from tests.support.games import random_cases


def test_a_profile_is_a_set_of_purchases():
    profile = Profile(4, [(2, 1), (0, 1), (1, 0), (2, 1)], immunized={1})
    assert profile.edges == ((0, 1), (1, 0), (2, 1))
    assert (profile.immunized, profile.partners(2), profile.partners(3)) == ({1}, (1,), ())
    twin = Profile(4, np.array(profile.edges[::-1]), np.array([1]))
    assert profile == twin == pickle.loads(pickle.dumps(profile))
    assert hash(profile) == hash(twin)
    assert profile != Profile(5, profile.edges, [1])


def test_a_profile_cannot_change():
    edges = np.array([[0, 1]], np.int32)
    profile = Profile(3, edges)
    edges[0, 1] = 2
    assert profile.with_strategy(0, [2], True) == Profile(3, [(0, 2)], [0])
    assert profile == Profile(3, [(0, 1)])
    with pytest.raises(AttributeError):
        profile.n = 4
    with pytest.raises(ValueError, match="read-only"):
        profile.immunized_mask[0] = True


def test_networkx_round_trip():
    for _, profile, _ in random_cases(12, 50, "max_carnage", (1, 20)):
        named = Profile(profile.n, profile.edges, profile.immunized, range(profile.n, 0, -1))
        assert Profile.from_networkx(profile.to_networkx()) == profile
        assert Profile.from_networkx(named.to_networkx()) == named


def test_an_undirected_graph_takes_owners_from_the_attribute_or_a_seeded_coin():
    graph = nx.Graph([("a", "b", {"owner": "b"})])
    graph.nodes["a"]["immunized"] = True
    assert Profile.from_networkx(graph) == Profile(2, [(1, 0)], [0], ["a", "b"])

    karate = nx.karate_club_graph()
    first, again, other = (Profile.from_networkx(karate, seed=seed) for seed in (1, 1, 2))
    assert first == again != other
    assert set(map(frozenset, first.edges)) == set(map(frozenset, karate.edges))
    assert len(Profile.from_networkx(nx.MultiGraph([(0, 1)] * 20)).edges) == 1


@pytest.mark.parametrize(
    ("make", "message"),
    [
        (lambda: Profile(0), "n must be a whole number from 1"),
        (lambda: Profile(2.5), "n must be"),
        (lambda: Profile(10**8), "to 10,000,000"),
        (lambda: Profile(3, [(0, 3)]), "edges names player 3"),
        (lambda: Profile(3, [(0, -1)]), "edges names player -1"),
        (lambda: Profile(3, [(1, 1)]), "player 1 cannot buy an edge to herself"),
        (lambda: Profile(3, [(0, 1, 2)]), "pairs"),
        (lambda: Profile(3, [(0, 1), (2,)]), "pairs"),
        (lambda: Profile(3, [(0, 1.5)]), "pairs"),
        (lambda: Profile(3, immunized=[3]), "immunized names player 3"),
        (lambda: Profile(3, immunized=[True, False, True]), "players' numbers"),
        (lambda: Profile(3, immunized=1), "players' numbers"),
        (lambda: Profile(3, names="ab"), "one name for each"),
        (lambda: Profile(3, names="aba"), "'a' repeats"),
        (lambda: Profile.from_networkx(nx.Graph([(0, 1, {"owner": 2})])), "not an end"),
    ],
)
def test_refusals(make, message):
    with pytest.raises(InputError, match=message):
        make()
