"""`Players`: the ways to give them, binding, their JSON, and what is refused."""

import pickle
from fractions import Fraction

import networkx as nx
import numpy as np
import pandas as pd
import pytest

from netsiege.core import InputError, Players, Profile

PATH = Profile(3, [("Ada", "Bob"), ("Cy", "Bob")], names=["Ada", "Bob", "Cy"])
LISTED = Players([5, 1, 1], [1, 2, 1], [0, 1, 1], [2], {(0, 1): 1, (1, 2): "3/2"})


def path_graph():
    graph = nx.Graph([("Ada", "Bob", {"km": 1}), ("Bob", "Cy", {"km": 1.5})])
    for name, values in {"w": [5, 1, 1], "a": [1, 2, 1], "b": [0, 1, 1]}.items():
        nx.set_node_attributes(graph, dict(zip(graph, values, strict=True)), name)
    graph.nodes["Cy"]["still"] = True
    return graph


def test_every_way_to_give_the_same_players_binds_to_the_same_content():
    lengths = nx.Graph([("Bob", "Ada", {"length": 1}), ("Cy", "Bob", {"length": 1.5})])
    ways = [
        Players({"Ada": 5.0}, {1: "2"}, {"Ada": 0, "Cy": 1}, ["Cy"], lengths),
        Players(
            np.array([5, 1, 1]),
            pd.Series({"Bob": 2.0}),
            (x for x in (0, 1, 1)),
            {"Cy": True, "Ada": False},
            [(1, "Ada"), (0, 1), ("Cy", "Bob", Fraction(3, 2))],
        ),
        Players.from_networkx(
            path_graph(),
            weight_attribute="w",
            alpha_attribute="a",
            beta_attribute="b",
            frozen_attribute="still",
            length_attribute="km",
        ),
    ]
    assert {players.bind(PATH) for players in ways} == {LISTED.bind(PATH)}
    # Stored results and their run_id depend on this very text.
    assert LISTED.bind(PATH).to_json() == (
        '{"n":3,"weights":[[0,"5"]],"alpha_factors":[[1,"2"]],"beta_factors":[[0,"0"]],'
        '"frozen":[2],"host":[[0,1,"1"],[1,2,"3/2"]]}'
    )


def test_a_profile_or_a_plain_graph_is_a_host_of_length_one():
    graph = path_graph()
    hosts = Players(host=PATH), Players(host=graph), Players.from_networkx(graph, host=True)
    assert all(each.bind(PATH).host == {(0, 1): 1, (1, 2): 1} for each in hosts)


def test_names_follow_the_profile_that_they_are_bound_to():
    players = Players(weights={"Ada": 5})
    for names, number in ((["Ada", "Bob"], 0), (["Bob", "Ada"], 1), (["Ada", "Bob"], 0)):
        assert players.bind(Profile(2, names=names)).weights == {number: 5}


@pytest.mark.parametrize(
    "players", [Players(), LISTED, LISTED.bind(PATH), Players({"Ada": 2, 1: 3}, host=[])]
)
def test_players_survive_json_and_pickle(players):
    for copy in (Players.from_json(players.to_json()), pickle.loads(pickle.dumps(players))):
        assert (copy, hash(copy), copy.host) == (players, hash(players), players.host)


def test_players_are_false_if_nobody_differs():
    assert not Players(weights=[1, 1], frozen=[])
    assert Players(host=[])
    assert repr(LISTED) == (
        "<Players: weights, alpha factors, beta factors, 1 frozen, a host of 2 pairs>"
    )


def test_a_subsidy_sets_the_beta_factor_to_zero_in_a_copy():
    players = Players(beta_factors=[2, 3, 1])
    assert players.subsidize(PATH, ["Bob", 2]).beta_factors == {0: 2, 1: 0, 2: 0}
    assert players.subsidize(PATH, []) == players.bind(PATH)
    assert players.beta_factors[1] == 3


@pytest.mark.parametrize(
    ("given", "message"),
    [
        ({"weights": [1, None, 1]}, "weight of player 1 is missing"),
        ({"weights": {"Bob": float("nan")}}, "weight of player 'Bob' is missing"),
        ({"weights": [1, -2, 1]}, "player 1 must be a whole number from 1, not -2: 1 is the least"),
        ({"weights": {"Cy": 2.6}}, "player 'Cy' must be a whole .* not 2.6: 3 would do"),
        ({"weights": [1, 1]}, "2 players and the network has 3, so player 'Cy' has none"),
        ({"weights": [1, 10**10, 1]}, r"player 1 has 10,000,000,000\): .* units of 100 would do"),
        ({"weights": 3}, "weights must be a list"),
        ({"weights": [1], "beta_factors": [1, 1]}, "weights has 1 and beta_factors has 2"),
        ({"weights": {"Ada": 2, 0: 3}}, "two values for player 0"),
        ({"alpha_factors": [1, 0, 1]}, "alpha factor of player 1 must be greater than 0"),
        ({"beta_factors": {"Ada": -1}}, "beta factor of player 'Ada' must be 0 or more"),
        ({"beta_factors": {"Bobb": 1}}, "beta_factors: no player is named 'Bobb' .*'Bob'"),
        ({"frozen": [3]}, "frozen names player 3, but the players are 0 to 2"),
        ({"frozen": [True, False, False]}, "frozen names True"),
        ({"frozen": [np.array([0, 1])]}, "frozen names array"),
        ({"frozen": "Ada"}, "frozen must be a list"),
        ({"frozen": {"Ada": "no"}}, "True or False for player 'Ada'"),
        ({"host": {(0, 1): 0}}, r"length of edge \(0, 1\) must be greater than 0"),
        ({"host": {(0, 1): 1, ("Bob", "Ada"): 2}}, "two lengths, 1 and 2"),
        ({"host": [(1, 1)]}, "links player 1 to herself"),
        ({"host": [0, 1]}, "host must hold pairs"),
        ({"host": "start"}, "host must be a dict"),
        ({"host": [(0, 1)]}, r"edge \('Cy', 'Bob'\) is not in the host: add it"),
        ({"host": []}, r"edge \('Ada', 'Bob'\) is not in the host \(the first of 2 such"),
    ],
)
def test_bad_players_are_refused_by_name(given, message):
    with pytest.raises(InputError, match=message):
        Players(**given).bind(PATH)


def test_a_graph_must_have_the_attribute_everywhere():
    graph = path_graph()
    del graph.nodes["Bob"]["w"], graph.edges["Bob", "Cy"]["km"]
    for option, message in [
        ({"weight_attribute": "w"}, "weight of player 'Bob' is missing"),
        ({"length_attribute": "km"}, r"length of edge \('Bob', 'Cy'\) is missing"),
        ({"length_attribute": "kms"}, "no edge has the attribute 'kms' .*'km'"),
    ]:
        with pytest.raises(InputError, match=message):
            Players.from_networkx(graph, **option)
    with pytest.raises(InputError, match="must be a NetworkX graph, not a Profile"):
        Players.from_networkx(Profile(2))


@pytest.mark.parametrize("text", ["", "[1]", '{"wights":[]}', '{"weights":[1]}'])
def test_other_json_is_refused(text):
    with pytest.raises(InputError, match="not the JSON of Players"):
        Players.from_json(text)
