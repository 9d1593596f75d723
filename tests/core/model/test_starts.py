from collections import Counter

import networkx as nx
import numpy as np
import pytest

from netsiege.core import InputError, start_network
from netsiege.core.model.starts import GENERATORS, choose_immunized, toss_owners

# Stored runs are replayed from their seeds, so no upgrade may change these.
PINNED = {
    "erdos_renyi": "02 03 14 50 52 53",
    "gnm": "05 13 16 41 42 43 62",
    "connected_gnm": "03 13 23 42 54 61 64",
    "empty": "",
    "tree": "03 13 24 54 61 64",
    "barabasi_albert": "01 02 04 30 32 34 36 50 51 65",
    "watts_strogatz": "01 02 06 21 23 24 31 43 45 46 50 53 61 65",
    "grown": "02 14 26 31 45 50 61",
}


def graph_of(profile):
    return profile.to_networkx().to_undirected()


@pytest.mark.parametrize("start", GENERATORS)
def test_seeded_networks_are_pinned(start):
    size = {"avg_degree": 2} if "avg_degree" in GENERATORS[start] else {}
    profile = start_network(start, 7, seed=1, immunized_share=0.3, **size)
    assert " ".join(f"{owner}{partner}" for owner, partner in profile.edges) == PINNED[start]
    assert profile.immunized == {2, 6}


@pytest.mark.parametrize(
    ("start", "parameters", "edges"),
    [
        ("gnm", {"m": 25}, 25),
        ("gnm", {"avg_degree": 1}, 25),
        ("gnm", {"density": "1/49"}, 25),
        ("gnm", {}, 125),
        ("connected_gnm", {"m": 1225}, 1225),
        ("erdos_renyi", {"density": 1}, 1225),
        ("erdos_renyi", {"density": 0}, 0),
        ("erdos_renyi", {"density": 1e-30}, 0),
        ("tree", {}, 49),
        ("barabasi_albert", {"attachments": 3}, 3 * 47),
        ("watts_strogatz", {"neighbors": 6, "rewiring": 1}, 150),
    ],
)
def test_edge_counts(start, parameters, edges):
    profile = start_network(start, 50, **parameters)
    assert len(profile.edges) == graph_of(profile).number_of_edges() == edges


def test_erdos_renyi_has_the_average_degree_asked_for():
    # The number of edges has mean 5,000 and a standard deviation of 71.
    assert len(start_network("erdos_renyi", 2000).edges) == pytest.approx(5000, abs=300)


@pytest.mark.parametrize("seed", range(5))
def test_connected_gnm_is_connected_where_gnm_is_not(seed):
    assert nx.is_connected(graph_of(start_network("connected_gnm", 300, m=330, seed=seed)))
    assert not nx.is_connected(graph_of(start_network("gnm", 300, m=330, seed=seed)))


@pytest.mark.parametrize("start", ["erdos_renyi", "gnm", "connected_gnm", "empty", "tree"])
@pytest.mark.parametrize("n", [1, 2, 5])
def test_the_default_degree_fits_the_smallest_games(start, n):
    expected = {"empty": 0, "tree": n - 1}.get(start, n * (n - 1) // 2)
    assert len(start_network(start, n).edges) == expected


def test_a_larger_share_adds_immunized_players_to_the_same_network():
    few, many = (start_network("gnm", 50, immunized_share=share, seed=3) for share in (0.09, 0.5))
    assert few.edges == many.edges
    assert few.immunized < many.immunized
    assert (len(few.immunized), len(many.immunized)) == (5, 25)  # 4.5 rounds up


def test_every_player_is_as_likely_to_be_immunized():
    counts = Counter(int(choose_immunized(4, 0.25, seed)[0]) for seed in range(2000))
    assert [counts[player] for player in range(4)] == pytest.approx([500] * 4, abs=80)


def test_the_coin_is_fair_and_blind_to_the_order_of_pairs():
    pairs = np.array([(player, player + 1) for player in range(4000)])
    edges = toss_owners(pairs, seed=5)
    assert (edges[:, 0] < edges[:, 1]).sum() == pytest.approx(2000, abs=130)
    assert np.array_equal(toss_owners(pairs[::-1, ::-1], seed=5), edges)
    assert not np.array_equal(toss_owners(pairs, seed=6), edges)


@pytest.mark.parametrize(
    ("start", "n", "parameters", "message"),
    [
        ("erdos_reny", 10, {}, "did you mean 'erdos_renyi'"),
        ("tree", 0, {}, "n must be a whole number from 1"),
        ("tree", 10, {"density": 0.1}, "start=tree takes no density"),
        ("tree", 10, {"seed": -1}, "seed must be"),
        ("tree", 10, {"immunized_share": 2}, "immunized_share must be from 0 to 1"),
        ("gnm", 10, {"m": 3, "density": 0.1}, "give m or density, not both"),
        ("gnm", 10, {"m": 46}, "m must be at most 45 at n=10"),
        ("erdos_renyi", 10, {"avg_degree": 9.5}, "avg_degree must be at most 9 at n=10"),
        ("erdos_renyi", 10**6, {"density": 0.5}, "the limit is 50,000,000"),
        ("connected_gnm", 10, {"m": 8}, "needs 9 edges"),
        ("barabasi_albert", 2, {}, "attachments must be at most 1"),
        ("watts_strogatz", 10, {"neighbors": 3}, "neighbors must be even"),
    ],
)
def test_bad_input_is_named(start, n, parameters, message):
    with pytest.raises(InputError, match=message):
        start_network(start, n, **parameters)
