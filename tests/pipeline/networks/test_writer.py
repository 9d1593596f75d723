"""An export reads back exactly, opens in other tools, and keeps names as text."""

import csv
import random
from fractions import Fraction
from xml.etree import ElementTree

import networkx as nx
import numpy as np
import pytest

from netsiege.core import InputError, Players, Profile
from netsiege.pipeline import read_network, read_players
from netsiege.pipeline.networks.writer import SUFFIXES, write_network

AWKWARD = [
    *("=SUM(A1)", "'=SUM(A1)", "+1", "-1", "@x", " =1", "\t=1", "<b>", "&amp;", "]]>", "$x$"),
    *("\x1b[2J", r"\x1b[2J", "\x00", "\x85", "\u202e", "\ud800", "two\nlines", "a\r\nb"),
    *("", " ", "a ", "a", 'a" ,b', '"', "a,b;c|d", "#x", "Zoë", "東京", "NA", "null", "both"),
    *("source", "0", "1", "1.0", "007"),
]


def random_profile(seed):
    rng = random.Random(seed)
    n = rng.randint(1, len(AWKWARD))
    edges = [rng.sample(range(n), 2) for _ in range(rng.randrange(n))]
    edges += [edge[::-1] for edge in edges[::3]]
    names = rng.sample(AWKWARD, n) if seed % 4 else None
    return Profile(n, edges, rng.sample(range(n), n // 3), names)


@pytest.mark.parametrize("suffix", SUFFIXES)
def test_reading_an_export_gives_the_same_profile(tmp_path, suffix):
    profiles = [Profile(1), Profile(3), Profile(len(AWKWARD), names=AWKWARD)]
    for number, profile in enumerate([*profiles, *map(random_profile, range(40))]):
        path = tmp_path / f"{number}{suffix}"
        write_network(profile, [Fraction(-5, 3)] * profile.n, path)
        assert read_network(path, seed=number) == profile


@pytest.mark.parametrize(
    ("suffix", "read"), [(".graphml", nx.read_graphml), (".gexf", nx.read_gexf)]
)
def test_networkx_finds_labels_owners_and_utilities(tmp_path, suffix, read):
    profile = Profile(3, [(1, 0)], [0], ["<b>", "=SUM(A1)", "c"])
    (path,) = write_network(profile, [Fraction(1, 2)] * 3, tmp_path / f"a{suffix}")
    graph = read(path)
    assert graph.nodes["0"] == {
        "label": "<b>",
        "immunized": True,
        "utility": 0.5,
        "utility_exact": "1/2",
    }
    assert list(graph.edges(data="owner")) == [("1", "0", 1)]
    assert b"<b>" not in path.read_bytes()


def test_gexf_gives_its_graph_only_the_attributes_of_the_schema(tmp_path):
    (path,) = write_network(Profile(2, [(0, 1)]), [Fraction(0)] * 2, tmp_path / "a.gexf")
    assert set(ElementTree.parse(path).find("{*}graph").attrib) == {"defaultedgetype", "mode"}


@pytest.mark.parametrize("suffix", SUFFIXES)
@pytest.mark.parametrize("host", [None, {}, {(0, 1): "1/3", (1, 2): 2, (3, 1): "1e-20"}])
def test_an_export_carries_the_players_and_their_places(tmp_path, suffix, host):
    places = [(0, 1), (-2.5, 1e-7), (np.nan, np.nan), (3, 3)]
    profile = Profile(
        4, [] if host == {} else [(1, 0)], names=["3", "a:b", "0", "x y"], positions=places
    )
    players = Players([1500, 1, 1, 2], [1, "1.001", 1, "2/3"], [0, 1, 1, 1], [2], host)
    path = tmp_path / f"a{suffix}"
    write_network(profile, [Fraction(0)] * 4, path, players=players)
    assert read_players(path) == players.bind(profile)
    np.testing.assert_array_equal(read_network(path).positions, places)
    plain = read_players(path, host="none", weight_attribute="none")
    assert (plain.host, plain.weights, plain.frozen) == (None, {}, {2})


def test_no_cell_is_a_formula_or_a_control_sequence(tmp_path):
    n = len(AWKWARD)
    profile = Profile(n, [(i, i + 1) for i in range(n - 1)], names=AWKWARD)
    edges, nodes = write_network(profile, [Fraction(1)] * n, tmp_path / "a.csv")
    for path in (edges, nodes):
        cells = [x for row in csv.reader(path.open(encoding="utf-8-sig")) for x in row]
        assert "'=SUM(A1)" in cells
        assert all(x.isprintable() and not x.strip().startswith(tuple("=+-@")) for x in cells)
    assert read_network(edges, nodes=nodes) == profile


@pytest.mark.parametrize("existing", ["a.csv", "a.nodes.csv"])
def test_nothing_is_overwritten(tmp_path, existing):
    (tmp_path / existing).write_text("mine")
    with pytest.raises(InputError, match="never overwritten"):
        write_network(Profile(1), [Fraction(0)], tmp_path / "a.csv")
    assert {path.name: path.read_text() for path in tmp_path.iterdir()} == {existing: "mine"}
