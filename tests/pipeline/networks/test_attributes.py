"""Weights, cost factors, lengths and positions, from the attributes of any format."""

import io
import json
from fractions import Fraction

import networkx as nx
import numpy as np
import pytest

from netsiege.core import InputError, Players
from netsiege.pipeline import read_players
from netsiege.pipeline.networks import Network, ReadOptions
from netsiege.pipeline.networks.graphs import network_from

OPTIONS = {
    "weight_attribute": "people",
    "alpha_attribute": "wage",
    "beta_attribute": "Risk",
    "frozen_attribute": "fixed",
    "length_attribute": "km",
}


def towns(as_text=False):
    graph, kind = nx.Graph(), str if as_text else lambda value: value
    for name, *values in [("a", 5, 0.1, 0, 0), ("b", 1, 2, 1 / 3, 1), ("c", 20.0, 0.1 + 0.2, 1, 0)]:
        keys = ("people", "wage", "risk", "fixed")
        graph.add_node(name, **dict(zip(keys, map(kind, values), strict=True)))
    graph.add_edge("b", "c", km=kind(0.7))
    graph.add_edge("a", "b", km=kind(12))
    return graph


def assert_is_towns(network):
    assert network.names == ("a", "b", "c")
    assert network.players == Players(
        [5, 1, 20], ["0.1", 2, "0.3"], [0, "1/3", 1], [1], {(0, 1): 12, (1, 2): "0.7"}
    ).bind(network.profile())


def lengths(network):
    host = network.players.host
    return {"-".join(sorted(network.names[end] for end in pair)): host[pair] for pair in host}


def written(write, graph):
    write(graph, file := io.BytesIO())
    return file.getvalue()


def write_json(graph, file):
    file.write(json.dumps(nx.node_link_data(graph)).encode())


@pytest.mark.parametrize(
    "write", [nx.write_graphml, nx.write_gexf, nx.write_gml, nx.write_pajek, write_json]
)
def test_each_format_with_attributes_gives_exact_values(files, write):
    data = written(write, towns(as_text=write in (nx.write_pajek, nx.write_gexf)))
    network = files.load(data, **OPTIONS)
    assert_is_towns(network)
    assert_is_towns(Network.from_bytes(network.to_bytes()))
    plain = files.load(data)
    assert (plain.players, plain.digest) == (None, network.digest)
    assert "people, wage, risk, fixed" in plain.summary
    assert "people" not in network.summary


def test_a_graph_gives_what_its_file_does():
    assert_is_towns(network_from(towns(), ReadOptions(**OPTIONS)))


@pytest.mark.parametrize("kind", [nx.Graph, nx.DiGraph, nx.MultiGraph])
def test_a_graph_loses_its_self_loops_as_its_file_does(kind):
    looped, options = kind(towns()), ReadOptions(**OPTIONS)
    looped.add_edges_from([("a", "a"), ("c", "c")])
    network = network_from(looped, options)
    assert_is_towns(network)
    assert network.digest == network_from(kind(towns())).digest
    assert network.summary == "the start graph: dropped 2 self-loops"


@pytest.mark.parametrize(
    "edges",
    [
        "source,target,KM\nb,c,0.7\na,b,12\n",
        "km;from;to\n0,7;b;c\n12;a;b\n",
        "b c {'km': 0.7}\na b {'km': 12, 'kind': 'road'}\n",
        'graph [ node [ id 1 label "a" ] node [ id 2 label "b" ] node [ id 3 label "c" ]\n'
        "edge [ source 2 target 3 km 0.7 ] edge [ source 1 target 2 km 12 ] ]",
    ],
)
def test_a_table_of_nodes_goes_with_any_edges(files, edges):
    nodes = "id,people,wage,risk,fixed\na,5,0.1,0,\nb,1,2,1/3,yes\nc,20,0.30,1,no\n"
    assert_is_towns(files.load(edges, nodes=files.write(nodes, "nodes.csv"), **OPTIONS))


@pytest.mark.parametrize(
    "text",
    [
        "1 2 12\n2 3 0.7\n",
        ",1,2,3\n1,0,12,0\n2,12,0,0.7\n3,0,0.7,0\n",
        "*Vertices 3\n*Edges\n1 2 12\n2 3 0.7 c Blue\n",
        "%%MatrixMarket matrix coordinate real symmetric\n3 3 2\n2 1 12\n3 2 7e-1\n",
        "dl n=3 format=edgelist1 data:\n1 2 12\n2 3 0.7\n",
        "3 2 1\n2 12\n1 12 3 0.7\n2 0.7\n",
        "[[1, 2, 12], [2, 3, 0.7]]",
    ],
)
def test_a_value_without_a_name_is_called_weight(files, text):
    network = files.load(text, length_attribute="weight")
    assert lengths(network) == {"1-2": 12, "2-3": Fraction(7, 10)}


def test_a_pair_with_several_lengths_gets_the_least(files):
    network = files.load("source,target,km\na,b,3\nb,a,2\nb,b,0\n", length_attribute="km")
    assert lengths(network) == {"a-b": 2}
    assert "least length of 1 pair" in network.summary


@pytest.mark.parametrize(
    ("option", "value", "cause"),
    [
        ("weight", "", "the v of 'b' is missing: give it one"),
        ("weight", "-2", "line 3: weight_attribute: the v of 'b' must be a whole number from 1"),
        ("weight", "2.5", "the v of 'b' must be a whole number from 1, not 2.5: 2 would do"),
        ("weight", "12.500", "may count thousands"),
        ("alpha", "0", "the v of 'b' must be greater than 0"),
        ("beta", "nan", "the v of 'b' must be"),
        ("beta", "1e999999999", "the v of 'b' is too large"),
        ("frozen", "soon", "'soon' does not say whether 'b' is frozen"),
    ],
)
def test_a_bad_value_names_its_player_and_what_would_do(files, option, value, cause):
    nodes = files.write(f"id,v\na,1\nb,{value}\n", "nodes.csv")
    with pytest.raises(InputError, match=cause):
        files.load("source,target\na,b\n", nodes=nodes, **{f"{option}_attribute": "v"})


def test_a_missing_weight_is_blamed_on_the_table_that_has_the_others(files):
    nodes = files.write("id,v\na,1\nb,\n", "nodes.csv")
    with pytest.raises(InputError, match=r"nodes\.csv: weight_attribute: the v of 'b' is missing"):
        files.load("source,target\na,b\n", nodes=nodes, weight_attribute="v")


def test_a_total_below_the_weights_is_no_player(files):
    nodes = files.write("id,v\na,1\nb,2\nTotal,3\n", "nodes.csv")
    with pytest.raises(InputError, match="line 4: the last row looks like a total"):
        files.load("source,target\na,b\n", nodes=nodes, weight_attribute="v")


def test_a_missing_attribute_or_length_is_named(files):
    graph = towns()
    graph.add_edge("a", "c")
    data = written(nx.write_graphml, graph)
    with pytest.raises(InputError, match=r"did you mean 'people'.* they have people, wage"):
        files.load(data, weight_attribute="peple")
    with pytest.raises(InputError, match="the km of the edge 'a' – 'c' is missing"):
        files.load(data, length_attribute="km")
    with pytest.raises(InputError, match="no column is headed 'km'; give one of source, target"):
        files.load("source,target\na,b\n", length_attribute="km")


def test_the_host_is_the_start_or_another_file(files):
    start = files.write("source,target\nc,b\nb,a\n", "start.csv")
    host = files.write("source,target,km\na,b,2\nb,c,3\nc,a,4\n", "host.csv")
    assert read_players(start) == Players()
    assert read_players(start, host="start").host == {(0, 1): 1, (1, 2): 1}
    expected = {(1, 2): 2, (0, 1): 3, (0, 2): 4}
    assert read_players(start, host=host, length_attribute="km").host == expected
    options = ReadOptions(host=host, length_attribute="km")
    assert network_from(nx.path_graph("cba"), options).players.host == expected
    with pytest.raises(InputError, match=r"edge \('c', 'a'\) is not in the host"):
        read_players(host, host=start)
    with pytest.raises(InputError, match=r"host\.csv: no player is named 'c'"):
        files.load("source,target\na,b\n", host=host)
    with pytest.raises(InputError, match="did you mean 'host'"):
        read_players(start, hots="start")


@pytest.mark.parametrize(
    "text",
    [
        "graph [ node [ id 1 x 1 y 2 ] node [ id 2 x 3 y 5 ] node [ id 3 ] ]",
        "graph [ node [ id 1 graphics [ x 1 y -2 ] ] node [ id 2 graphics [ x 3 y -5 ] ]"
        " node [ id 3 ] ]",
        '*Vertices 3\n1 "a" 1 -2 0.5\n2 "b" 3 -5 box\n',
        '<gexf><graph><nodes><node id="1"><viz:position x="1" y="2"/></node>'
        '<node id="2"><viz:position x="3" y="5"/></node><node id="3"/></nodes></graph></gexf>',
        '{"nodes": [{"id": 1, "pos": [1, 2]}, {"id": 2, "pos": [3, 5]}, {"id": 3}], "links": []}',
    ],
)
def test_positions_have_y_upwards_and_some_nodes_may_lack_them(files, text):
    profile = files.read(text)
    np.testing.assert_array_equal(profile.positions, [[1, 2], [3, 5], [np.nan, np.nan]])
    assert profile.with_strategy(0, [1], True).positions is profile.positions


def test_degrees_of_longitude_narrow_towards_the_poles(files):
    nodes = "node [ id 1 Longitude 10 Latitude 59 ] node [ id 2 Longitude 12 Latitude 61 ]"
    np.testing.assert_allclose(files.read(f"graph [ {nodes} ]").positions, [[5, 59], [6, 61]])


def test_one_place_for_all_is_no_position(files):
    assert files.read(written(nx.write_pajek, nx.path_graph(3))).positions is None
