"""Tables of edges: every way of saving one reads alike, and a doubtful one is refused."""

import pytest

from tests.pipeline.networks.files import KITE, NUMBERED_KITE, arcs, immunized, names, pairs

ROWS = sorted(KITE)

# The text above the rows, and the form of a row.
LAYOUTS = [
    *(("", f"{{}}{delimiter}{{}}") for delimiter in (" ", "\t", ",", ";", "|", "   ", ", ", " | ")),
    ("", "  {} \t {}  "),
    ("", "{}\t\t{}"),
    ("", '"{}","{}"'),
    ("", '"{}" , "{}" '),
    ("", '"{}" "{}"'),
    ("", "'{}','{}'"),
    ("", "{},{},,"),
    ("", "{},{}\n,\n"),
    ("", "{} {} 0.5 1217567877"),
    ("", "{} {} 0,5"),
    ("", "{};{};0,5"),
    ("", "{},{},friend of the family"),
    ("", "{}\t{}\tlikes, a lot; really"),
    ("", "{} {} {{'weight': 1, 'colour': 'red'}}"),
    ("", "{} {} # a remark, with a comma"),
    ("# source:topology|BGP|a|b\n# clique: 1 2\n", "{}|{}|-1|bgp"),
    ("% a comment\n// another, here\n\n", "{} {}"),
    ("source,target\n", "{},{}"),
    ("SOURCE;Target;Weight\n", "{};{};1,5"),
    ("From To\n", "{} {}"),
    ("FromNodeId\tToNodeId\n", "{}\t{}"),
    ("node_1,node_2\n", "{},{}"),
    ("person,friend,since\n", "{},{},1999"),
    ("Id,Weight,Target,Source\n", "7,1.0,{1},{0}"),
    ("from,to,source,target\n", "1990,1995,{},{}"),
    ("POST\tSOURCE_FORUM\tTARGET_FORUM\n", "7\t{}\t{}"),
    (",source,target\n", "7,{},{}"),
    (",0,1\n", "7,{},{}"),
    ('"","who","whom"\n', '"7",{},{}'),
    ("# weight,source,target\n", "7,{},{}"),
    ("sep=;\nSource;Target\n", "{};{}"),
    ("Who knows whom, 2024\n\nSource,Target\n", "{},{}"),
    ("Who knows whom;;\n;;\nSource;Target;Weight\n", "{};{};1"),
    ("Links from March to May\nsource target\n", "{} {}"),
    ("Who knows whom\n", "{},{}"),
    ("", "source,target\n{},{}"),
]


@pytest.mark.parametrize("kite", [KITE, NUMBERED_KITE], ids=["names", "numbers"])
@pytest.mark.parametrize(("above", "row"), LAYOUTS)
def test_every_layout_gives_the_same_network(files, above, row, kite):
    profile = files.read(above + "\n".join(row.format(*edge) for edge in sorted(kite)))
    assert (profile.n, pairs(profile)) == (4, kite)


@pytest.mark.parametrize(
    "above", ["col1 col2\n", "Friends in the club\n", "Friends in the club\nwho whom\n"]
)
def test_words_above_numbers_are_no_edge(files, above, caplog):
    assert pairs(files.read(above + "1 2\n1 3\n2 3\n3 4\n")) == NUMBERED_KITE
    assert "line" in caplog.text


def test_r_writes_row_numbers_without_a_heading(files):
    text = '"from" "to"\n' + "".join(f'"{i}" "{a}" "{b}"\n' for i, (a, b) in enumerate(ROWS, 1))
    assert pairs(files.read(text)) == KITE


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("u v\nv w\n", ["u", "v", "w"]),
        ("a b\nc d\n", ["a", "b", "c", "d"]),
        ("node1,node2\nnode3,node4\n", ["node1", "node2", "node3", "node4"]),
        ("New York,Los Angeles\nLos Angeles,NA\n", ["New York", "Los Angeles", "NA"]),
        ('"Doe, J","O""Hara"\n"Doe, J",x\n', ["Doe, J", 'O"Hara', "x"]),
        ("Doe, J;Roe, K\nRoe, K;Poe, E\n", ["Doe, J", "Roe, K", "Poe, E"]),
        ('"New York" Boston\nBoston "San José"\n', ["New York", "Boston", "San José"]),
        ('source,target,note\nx,y,"two\nlines, here"\ny,z,\n', ["x", "y", "z"]),
        ("1;1.000\n1.000;2\n", ["1", "1.000", "2"]),
        ("100000 5\n7 1e+05\n", ["5", "7", "100000"]),
        ("```csv\nx,y\ny,z\n```\n", ["x", "y", "z"]),
        ("go from\ngo to\nfrom to\n", ["go", "from", "to"]),
        ("Club, 2024\nwho,whom\n1,2\n", ["1", "2"]),
        ("'O'Hara' 'Mary Ann'\n", ["O'Hara", "Mary Ann"]),
        ("'t Hooft,Veltman\n", ["'t Hooft", "Veltman"]),
        ("007 7\n7 08\n", ["007", "7", "08"]),
        ("65000 7\n7 10\n", ["7", "10", "65000"]),
        ("10.0.0.1 10.0.0.2\n", ["10.0.0.1", "10.0.0.2"]),
    ],
)
def test_ids_become_names(files, text, expected):
    assert names(files.read(text)) == expected


def test_the_order_of_numbered_rows_changes_nothing(files):
    assert files.read("5 9\n9 20\n20 5\n", seed=3) == files.read("20 5\n20 9\n9 5\n", seed=3)


def test_one_number_spelt_two_ways_is_one_player(files, caplog):
    assert files.read("1,2.0\n2,3.0\n").n == 3
    assert "merged 1 id" in caplog.text
    assert files.read("1,2.0\n2,3.0\n", names="id").n == 4


@pytest.mark.parametrize(
    ("text", "line", "option", "edges"),
    [
        ("person,friend\nann,bob\nbob,cy\n", 1, {"header": True}, 2),
        ("Club, 2024\nann,bob\nbob,cy\n", 1, {"header": True}, 2),
        ("eve,fay\nann,bob\nbob,cy\n", 1, {"header": False}, 3),
        ("a;b,c\nd;b,c\n", 1, {"delimiter": "semicolon"}, 2),
        ("1 2 3 4\n2 3\n", 1, {"format": "adjlist"}, 4),
        ("1 2\n3\n2 4\n", 2, {"format": "adjlist"}, 2),
        ("Boston Albany\nAlbany New York\n", 2, {"format": "edgelist"}, 2),
        ("0 1 1\n1 0 0\n1 0 0\n", 1, {"format": "matrix"}, 2),
        ("source,target\nann,bob\nDoe, J,ann\n", 3, {"columns": [1, 2]}, 2),
        ("source,target\nann,#python\n#python,#rust\n", 3, {"comments": "none"}, 2),
        ("a -> b\nb -> c\nc -> d\nd -> a\na -> c\n", 1, {"columns": [1, 3]}, 5),
        ("1,2\n2,NA\n3,NA\n", 2, {"names": "id"}, 3),
    ],
)
def test_a_doubt_names_its_line_and_the_option_that_settles_it(files, text, line, option, edges):
    message = files.refusal(text, "net.csv")
    assert message.startswith(f"net.csv, line {line}: ")
    assert f"{next(iter(option))}=" in message
    assert len(files.read(text, **option).edges) == edges


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("", "net: the file lists no nodes"),
        ("source,target\n", "net: the file lists no nodes"),
        ("source,target\na,b\n,c\n", "line 3: an edge needs two ends"),
        ("source,target,weight\na,b,1\nc,,2\n", "line 3: an edge needs two ends"),
        ("1\t2\t5\n2\t3\t1\n3\t\t4\n", "line 3: an edge needs two ends"),
        ('a,b\nb,"c\nc,d\n', "line 2: a quote is not closed"),
        ("source,target\na,b\nFrom a survey\n", "line 3: an edge needs two ends"),
        ("ann,bob\n#REF!,ann\n", "line 2: '#REF!' looks like a missing value"),
        ("(1, 2)\n(2, 3)\n", "line 1: the rows are in brackets"),
        ("node_1;node_2;since\n-;-;-\n1;2;2001\n", "line 2: '-' looks like a missing value"),
        (",2,5\n1,2,7\n2,3,9\n", "line 1: an edge needs two ends"),
        ("Id,Label\n1,ann\n2,bob\n", "line 1: this is a table of nodes"),
    ],
)
def test_broken_tables_are_refused(files, text, expected):
    assert expected in files.refusal(text)


def test_a_misspelt_column_gets_a_suggestion(files):
    assert "did you mean 'whom'" in files.refusal("who,whom\na,b\n", columns="who,whomm")


def test_optional_weights_are_extra_columns(files):
    assert pairs(files.read("1 2 0.5\n1 3\n2 3\n3 4 2\n")) == NUMBERED_KITE


def test_columns_by_number(files):
    assert pairs(files.read("20 1 2\n40 1 3\n60 2 3\n80 3 4\n", columns=(2, 3))) == NUMBERED_KITE


def test_snap_says_whether_it_is_directed(files, caplog):
    text = "# {} graph: x.txt\n# Nodes: 5 Edges: 3\n# FromNodeId\tToNodeId\n3\t1\n3\t2\n4\t3\n"
    owned = {("3", "1"), ("3", "2"), ("4", "3")}
    assert all(arcs(files.read(text.format("Directed"), seed=s)) == owned for s in range(8))
    assert any(arcs(files.read(text.format("Undirected"), seed=s)) != owned for s in range(8))
    assert "line 2 speaks of 5 nodes" in caplog.text


def test_konect_counts_declare_isolated_nodes(files):
    profile = files.read("% asym positive\n% 2 4 4\n2 1 5\n4 2 1\n", "out.example")
    assert names(profile) == ["1", "2", "3", "4"]
    assert arcs(profile) == {("2", "1"), ("4", "2")}


def test_konect_numbers_the_sides_of_a_bipartite_network_separately(files):
    text = "% bip unweighted\n% 3 2 3\n1 1 \n1 2 \n2 1 \n"
    profile = files.read(text)
    assert names(profile) == ["L:1", "L:2", "R:1", "R:2", "R:3"]
    assert pairs(profile) == {("L:1", "R:1"), ("L:1", "R:2"), ("L:2", "R:1")}
    assert pairs(files.read("1 1\n1 2\n2 1\n", bipartite=True)) == pairs(profile)
    assert pairs(files.read(text, bipartite=False)) == {("1", "2")}


def test_gephi_tables_of_nodes_and_edges(files):
    nodes = files.write("Id;Label;Immunized\n7;ann;TRUE\n3;bob;\n5;alone;no\n", "nodes.csv")
    profile = files.read("Source,Target,Type,Id,Label\n3,7,Directed,0,knows\n", nodes=nodes)
    assert names(profile) == ["ann", "bob", "alone"]
    assert (arcs(profile), immunized(profile)) == ({("bob", "ann")}, {"ann"})
    assert "line 3: an edge ends at '4'" in files.refusal("Source,Target\n3,7\n3,4\n", nodes=nodes)


def test_immunization_in_a_table_of_edges_must_name_its_end(files, caplog):
    assert immunized(files.read("source,target,Target Immunized\na,b,yes\n")) == {"b"}
    assert not immunized(files.read("source,target,immunized\na,b,yes\n"))
    assert "ignored the column immunized" in caplog.text


def test_a_row_without_a_target_declares_a_node(files, caplog):
    assert names(files.read("source,target\nann,bob\ncy,\n")) == ["ann", "bob", "cy"]
    assert "1 row with no target" in caplog.text


@pytest.mark.parametrize("top", [",a,b,c", "name,a,b,c", "a,b,c"])
def test_a_labelled_matrix_is_not_taken_for_edges(files, top):
    profile = files.read(f"{top}\na,0,1,0\nb,,,\nc,0.0,2.5,0\n")
    assert (names(profile), arcs(profile)) == (["a", "b", "c"], {("a", "b"), ("c", "b")})
