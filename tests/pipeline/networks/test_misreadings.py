"""Tables that look like edge lists and are not, and edge lists that only look doubtful."""

import csv
import io
import re

import networkx as nx
import pytest

from netsiege.core import InputError
from netsiege.pipeline import read_network
from tests import SHARED
from tests.pipeline.networks.files import KITE, NUMBERED_KITE, edges, names, pairs

LONG_PATH = "".join(f"p{i} p{i + 1}\n" for i in range(6000))


@pytest.mark.skipif(not (SHARED / "tables").is_dir(), reason="needs outside data")
@pytest.mark.parametrize("folder", [SHARED / "misread", SHARED / "tables"], ids=lambda x: x.name)
def test_files_that_were_once_misread(folder):
    cases = list(csv.DictReader((folder / "EXPECTED.tsv").open(), delimiter="\t"))
    assert cases
    for case in cases:
        nodes = folder / case["nodes_table"] if case.get("nodes_table") else None
        try:
            profile = read_network(folder / case["file"], nodes=nodes)
        except InputError as error:
            assert case["must"] == "read or refuse", error
        else:
            assert (profile.n, len(profile.edges)) == (int(case["nodes"]), int(case["edges"]))


@pytest.mark.parametrize(
    ("text", "advice", "expected"),
    [
        ("1 1 2 1\n1 2 3 1\n2 3 4 1\n2 4 5 1\n", "columns=2,3", "1-2 2-3 3-4 4-5"),
        ("3\n0 1 0\n1 0 1\n0 1 0\n", "format=matrix header=true", "1-2 2-3"),
        ("t0,t1,a,b\n5,5,1,2\n6,6,2,3\n", "columns=3,4", "1-2 2-3"),
        ("20 1 2\n40 1 3\n60 2 3\n80 3 4\n", "columns=2,3", "1-2 1-3 2-3 3-4"),
        ("0,a,b\n1,a,c\n2,a,d\n", "columns=2,3", "a-b a-c a-d"),
        ("0,5,7\n1,5,9\n2,7,9\n", "columns=2,3", "5-7 5-9 7-9"),
        ("source target\n4 1 2\n9 2 3\n", "columns=2,3", "1-2 2-3"),
        ("f\tin\tx\nf\tin\ty\ng\tin\ty\ng\tin\tz\n", "columns=1,3", "f-x f-y g-y g-z"),
        ("1 to 2\n2 to 3\n3 by 1\n", "columns=1,3", "1-2 2-3 1-3"),
        ("1 2 3 4\n2 1 3 4\n3 1 2 4\n4 1 2 3\n5 1 2 3\n", "format=adjlist", 9),
        ("a,b,c\nb,c,d\nc,d,a\nd,a,b\n", "format=nominations", "a-b a-c a-d b-c b-d c-d"),
        ("who,best,next\n1,2,3\n2,3,1\n3,1,\n4,1,\n", "format=nominations", "1-2 1-3 2-3 1-4"),
        ("id,m_1,m_2,m_3\n1,2,3,\n2,3,,\n3,1,2,\n", "format=nominations", "1-2 1-3 2-3"),
        ("a,1 b,2 7\nb,2 c,3 8\n", "delimiter=space", "a,1-b,2 b,2-c,3"),
        ("11,12,13\n12,13,14\n13,11,15\n14,15,11\n15,12,14\n", "format=nominations", 8),
        ("k1,k2,p,q\n1,1,1,2\n2,2,2,3\n", "columns=p,q", "1-2 2-3"),
        ("start,end,p,q\n10,15,1,2\n20,26,2,3\n30,38,3,1\n", "columns=3,4", "1-2 2-3 1-3"),
        ("1 1 2\n1 2 3\n1 1 3\n1 3 4\n2 1 2\n2 1 4\n2 3 4\n", "columns=2,3", 5),
        ("20 71 72\n40 71 73\n40 72 73\n60 71 72\n", "columns=2,3", "71-72 71-73 72-73"),
        ("e 1 2\ne 2 3\n", "columns=2,3", "1-2 2-3"),
        ("who,chess,choir\na,2,0\nb,0,3\n", "format=matrix", "a-chess b-choir"),
        ("1:2\n2:3\n", "delimiter=:", "1-2 2-3"),
        ("#a b {}\nb c {}\n", "comments=none", "#a-b b-c"),
        ("b c\n%a b\n", "comments=none", "%a-b b-c"),
        ("1 1\n2 2\n3 3\n", "bipartite=true", "L:1-R:1 L:2-R:2 L:3-R:3"),
        ("1.5 2\n2 2.5\n", "columns=1,2", "1.5-2 2-2.5"),
        ("*Edges\n1 2\n2 3\n", "format=edgelist", "1-2 2-3"),
        ("source,target,weight\na,b,1\nb,c,0\nc,d,1\n", "tie_column=3", "a-b c-d"),
        ("source,target,weight\na,b,1\nb,c,0\nc,d,1\n", "tie_column=none", "a-b b-c c-d"),
        ("i,j,n\n1,1,0\n1,2,5\n1,3,0\n2,2,0\n2,3,2\n3,3,0\n", "tie_column=3", "1-2 2-3"),
    ],
)
def test_the_option_in_a_refusal_gives_the_right_network(files, text, advice, expected):
    message = files.refusal(text, "net.txt")
    options = dict(word.split("=") for word in advice.split())
    assert all(f"{key}=" in message for key in options)
    if "columns" not in options:  # which columns, only the user may know
        assert advice in message.replace("'", "")
    found = pairs(files.read(text, **options))
    assert len(found) == expected if isinstance(expected, int) else found == edges(expected)


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("[0, 1]\n[1, 2]\n", "'[0' looks like a piece of a name"),
        ("a: b\na: c\n", "'a:' looks like a piece"),
        ("1 2\n2 3\n3 4\nEdges 3\n1 4\n", "line 4: 'Edges' begins a section"),
        ("1 ann\n2 bob\n3 cy\n", "a table of nodes"),
        ('source,target\na,"b; c"\nb,c\nc,a\n', "line 2: 'b; c' may be several nodes"),
        ("31 2 0 7 4\n45 1 9 2 2\n31 3 3 0 8\n", "only two columns"),
        ("5.1,3.5,1.4,0.2\n4.9,3.0,1.4,0.2\n", "'5.1' looks like a measurement"),
        ("a b\nb Room 12\n", "line 2: rows differ in length"),
        ("source target\na b\nb New York\n", "line 3: rows differ in length"),
        ("a,b\nb,c\nDoe, J,a\n", "line 3: rows differ in length"),
        (LONG_PATH + "New York p7\n", "line 6001: rows differ in length"),
        ("a b c {}\n", "cannot tell where one name ends"),
        ("a b b c {}\nb c a {}\na c {}\na b c {}\n", "cannot tell where one name ends"),
        ("id,friend1,friend2\n1,2,0\n2,3,1\n3,0,0\n", "'0' may stand for no answer"),
    ],
    ids=lambda text: text[:20],
)
def test_a_sign_of_misreading_is_named(files, text, cause):
    assert cause in files.refusal(text)


@pytest.mark.parametrize("kite", [KITE, NUMBERED_KITE], ids=["names", "numbers"])
@pytest.mark.parametrize(
    "row",
    [
        "{0} {1}",
        "{0},{1},{2}",
        "{0} {1} 1 13000000{2}",
        "{0} {1} 2020-01-01 10:{2:02}",
        "{0}\t{1}\tcall",
        "{0} {1} call {2}",
    ],
)
def test_a_log_of_contacts_is_an_edge_list_however_many_repeats_it_has(files, row, kite):
    text = "".join(row.format(*edge, time) + "\n" for time in range(60) for edge in sorted(kite))
    assert pairs(files.read(text)) == kite


@pytest.mark.parametrize(
    "text",
    [
        "0 1 4\n1 2 3\n2 3 1\n",  # a path, though its sources count up
        "0 1 2\n0 2 3\n0 3 1\n",  # a star, though its weights are like its leaves
        "1|2|0\n2|3|0\n1|3|-1\n",  # CAIDA's 0 is a kind of link
        "source,target\n0.5,1.5\n1.5,2.5\n2.5,3.5\n",
        "1 2 0.1 0.2 0.3\n2 3 0.4 0.5 0.6\n2 4 0.7 0.8 0.9\n",
        "id,node1,node2\n1,1,2\n2,2,3\n3,3,4\n",
        "#size 4 3\n1 2 5\n1 3 6\n3 4 7\n",
        "a,b\n# a,c\nb,c\nc,d\n",
        "# part 1\n1 2\n#\n2 3\n#3 4\n3 5\n",
    ],
)
def test_what_the_file_explains_is_no_sign(files, text):
    assert len(files.read(text).edges) == 3


@pytest.mark.parametrize("graph", [nx.davis_southern_women_graph(), nx.grid_2d_graph(5, 6)])
@pytest.mark.parametrize("write", [nx.write_edgelist, nx.write_adjlist, nx.write_multiline_adjlist])
def test_networkx_names_with_spaces_and_tuples(files, graph, write):
    write(graph, file := io.BytesIO())
    profile = files.read(file.getvalue())
    assert sorted(names(profile)) == sorted(map(str, graph))
    assert pairs(profile) == {tuple(sorted(map(str, edge))) for edge in graph.edges}


@pytest.mark.parametrize("weight", ["", " 0.5", " 2"])
def test_without_edge_data_the_user_says_that_names_hold_spaces(files, weight):
    graph = nx.davis_southern_women_graph()
    text = "".join(f"{a} {b}{weight}\n" for a, b in graph.edges)
    advice = re.search(r"format=(\w+)", files.refusal(text))
    assert pairs(files.read(text, format=advice[1])) == {tuple(sorted(x)) for x in graph.edges}


def test_a_count_of_nodes_keeps_the_isolated_ones(files):
    assert names(files.read("5 2\n0 1\n1 3\n", header=True)) == ["0", "1", "2", "3", "4"]
    assert names(files.read("2024 7\n0 1\n1 3\n", header=True)) == ["0", "1", "3"]


def test_unicode_forms_are_one_player_who_keeps_her_first_spelling(files, caplog):
    decomposed = "Rene\u0301"
    assert names(files.read(f"{decomposed},x\nx,y\ny,René\n")) == [decomposed, "x", "y"]
    assert "merged 1 name" in caplog.text
    nodes = files.write("id\nRené\nx\n", "nodes.csv")
    assert pairs(files.read(f"source,target\n{decomposed},x\n", nodes=nodes)) == edges("René-x")


def test_case_and_spacing_keep_players_apart_with_a_note(files):
    network = files.load("source,target\nAnn,ann\nBo Li,Bo  Li\nAnn,cy\n")
    assert network.n == 5
    assert "case or spacing: 'Ann' and 'ann', 'Bo Li' and 'Bo  Li'" in network.summary


@pytest.mark.parametrize(
    ("name", "suffix", "text"),
    [
        ("DOT", "", "/* a\npair */\n// of nodes\nstrict graph G\n{\na -- b\n}\n"),
        ("GDF", "", "nodedef>name VARCHAR\na\nb\nedgedef>node1,node2\na,b\n"),
        ("VNA", "", "*Node data\nID\na\nb\n*Tie data\nfrom to\na b\n"),
        ("SIF", ".sif", "a pp b\n"),
        ("SIF", "", "a pp b c\nd\nb pd c\n"),
        ("TGF", "", "7 oak\n8 elm\n#\n7 8 shades\n"),
        ("LGL", "", "# oak\nelm 2\nash 1\n# elm\nash 3\n"),
        ("LEDA", "", "# a pair\nLEDA.GRAPH\nvoid\nvoid\n-1\n2\n|{}|\n|{}|\n1\n1 2 0 |{}|\n"),
        ("BRITE", "", "Topology: ( 2 Nodes, 1 Edges )\n"),
        ("Tulip", "", '; a pair\n(tlp "2.0"\n(nodes 0..1)\n(edge 0 0 1))\n'),
        ("graph-tool", "", "⛾ gt\x01\0\0\0"),
        ("DIMACS", "", "c\np sp 2 1\na 1 2 7\n"),
        ("STP", "", "SECTION Graph\nNodes 2\nEdges 1\nE 1 2 5\nEND\n"),
        ("MATPOWER", "", "% a pair\nmpc.branch = [\n1 2 0.1;\n];\n"),
        ("SNDlib", "", "# a pair\nLINKS (\n L ( A B ) 0 0\n)\n"),
        ("Rocketfuel", "", "7 @Ulm,+DE + bb (1) &1 -> <8> {-9} =a.example r0\n"),
        ("DGS", "", "DGS004\npair 0 0\nan a\nan b\nae e a b\n"),
        ("TSPLIB", "", "NAME: pair\nNODE_COORD_SECTION\n1 20 30\n2 25 35\n"),
        ("TNTP", "", "<NUMBER OF NODES> 2\n1 2 9 ;\n"),
        ("Markdown", "", "| source | target |\n|:--|:--|\n| a | b |\n"),
        ("GXL", "", '<?xml version="1.0"?>\n<gxl><graph/></gxl>'),
    ],
)
def test_another_format_is_refused_by_name_with_a_way_to_convert(files, name, suffix, text):
    assert re.search(
        rf"this is .*{name}.*, which is not read; \w", files.refusal(text, "x" + suffix)
    )
