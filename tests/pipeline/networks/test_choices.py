"""Which columns are the ends, what a file states of itself, and what the summary and advice say."""

import re
import shlex

import pytest

from tests.pipeline.networks.files import KITE, NUMBERED_KITE, arcs, edges, names, pairs


def table(header, row, kite=NUMBERED_KITE):
    """A row may hold the ends {0} and {1}, its number {2}, and two values {3} and {4}."""
    rows = (row.format(*edge, i, 40 + i, 41 + i * 3 % 4) for i, edge in enumerate(sorted(kite), 1))
    return "\n".join([header, *rows]).lstrip("\n")


@pytest.mark.parametrize("kite", [KITE, NUMBERED_KITE], ids=["names", "numbers"])
@pytest.mark.parametrize(
    ("header", "row"),
    [
        ("ego,alter,height1,height2", "{0},{1},{3},{4}"),
        ("zip_a,zip_b,sender,receiver", "{3},{4},{0},{1}"),
        ("line,fbus,tbus,limitA,limitB", "{2},{0},{1},{3},{4}"),
        ("name,bus0,bus1,x", "L{2},{0},{1},0.{3}"),
        ("area,zone,from_bus,to_bus", "{3},{4},{0},{1}"),
        ("mentor,pupil,room1,room2", "{0},{1},{3},{4}"),
        ("mentor,pupil,source_type,target_type", "{0},{1},k{3},k{4}"),
        ("age1,age2,name1,name2", "{3},{4},{0},{1}"),
        ("ego,alter,from,to", "{0},{1},19{3},19{4}"),
        ("road,kind,from,to", "A{2},paved,{0},{1}"),
        ("book,hero_a,hero_b", "{3},{0},{1}"),
        ("season,round,team1,team2", "19{3},{4},{0},{1}"),
        ("date,buyer,seller", "2020-01-0{2},{0},{1}"),
        ("id#node_1#node_2#shape", "{2}#{0}#{1}#LINE(0 1,2 {3})"),
        ("", "0.{3},{0},{1}"),
        ("week,home,away,pts1,pts2", "{2},{0},{1},{3},{4}"),
        ("match,host,guest,score1,score2", "{2},{0},{1},{3},{4}"),
        ("ego,alter,friend1,friend2", "{0},{1},{2},{2}"),
        ("lessor,lessor_age,tenant,tenant_age", "{0},{3},{1},{4}"),
        ("n1,n2,lat1,lat2", "{0},{1},0.{3},0.{4}"),
        ("town,next,u,v", "{0},{1},0.{3},0.{4}"),
        ("step,next_step,count", "{0},{1},{3}"),
        ("t1,t2,p,q", "{2},{2},{0},{1}"),
        ("from_year,to_year,p,q", "19{3},19{4},{0},{1}"),
        ("hash,block,from_address,to_address", "h{2},{3},{0},{1}"),
        ("paper,method,protein1,protein2", "{3},k{4},{0},{1}"),
        ("id_a,name_a,id_b,name_b", "{3},{0},5{4},{1}"),
        ("Unnamed: 0,0,1", "{2},{0},{1}"),
    ],
)
def test_the_ends_are_named_or_the_first_two_that_can_be(files, header, row, kite):
    assert pairs(files.read(table(header, row, kite))) == kite


@pytest.mark.parametrize(
    ("header", "row"),
    [
        ("0,1", "{0},{1}"),
        ("0\t1\t2", "{0}\t{1}\t{3}"),
        ("", "{2},{0},{1}"),
        ("id,a,b", "{2},{0},{1}"),
    ],
)
def test_numbers_that_pandas_adds_to_names_are_no_nodes(files, header, row):
    assert pairs(files.read(table(header, row, KITE))) == KITE


@pytest.mark.parametrize("header", ["head_id,tail_id", "dest,origin", "bus1,bus0", "seller,buyer"])
def test_the_first_column_is_the_source_unless_plain_words_say_otherwise(files, header):
    assert arcs(files.read(f"{header}\n1,2\n", owner="source")) == {("1", "2")}
    assert arcs(files.read("alter,ego\n1,2\n", owner="source")) == {("2", "1")}


@pytest.mark.parametrize(("first", "step"), [(0, 1), (1990, 1), (1_600_000_000, 20)])
def test_a_first_column_of_times_is_a_doubt_even_if_no_contact_recurs(files, first, step):
    text = "".join(f"{first + i // 3 * step} {50 + 2 * i} {81 - 2 * i}\n" for i in range(9))
    assert "columns=2,3 (18 players, 9 edges)" in files.refusal(text)


STEPS = "1 2 5\n1 3 4\n2 1 4\n2 2 3\n3 1 5\n3 4 5\n4 1 2\n4 2 5\n5 3 4\n"
TWO_KINDS = "1,1\n1,2\n2,1\n2,3\n3,2\n"
DOUBTS = [
    (STEPS, {"columns=2,3": (5, 7), "columns=1,2": (5, 6)}),
    ("pupil_id,club_id\n" + TWO_KINDS, {"bipartite=true": (6, 5), "bipartite=false": (3, 2)}),
    ("bee,flower\n" + TWO_KINDS, {"bipartite=true": (6, 5), "bipartite=false": (3, 2)}),
    ("uid,iid\n" + TWO_KINDS, {"bipartite=true": (6, 5), "bipartite=false": (3, 2)}),
    ("seller_id,good_id\n" + TWO_KINDS, {"bipartite=true": (6, 5), "bipartite=false": (3, 2)}),
    ("0,1\n70,80\n80,90\n90,70\n90,60\n", {"header=true": (4, 4), "header=false": (6, 5)}),
    ("nodes: 9\nedges: 7\n1 2\n2 3\n", {"header=true": (3, 2)}),
    ("user,film\n1,2\n2,7\n", {"bipartite=true": (4, 2), "bipartite=false": (3, 2)}),
    (
        table("league,town,team1,team2", "l{3},t{4},{0},{1}"),
        {"columns=3,4": (4, 4), "columns=1,2": (8, 4)},
    ),
    ("5 9\n\n1 2\n2 3\n3 4\n4 5\n", {"header=true": (5, 4), "header=false": (6, 5)}),
    ("5 9\n1 2\n2 3\n3 4\n4 5\n", {"header=true": (5, 4), "header=false": (6, 5)}),
    ("9 nodes, 7 edges\n1,2\n2,3\n", {"header=true": (3, 2), "header=false": (5, 3)}),
    # Each of the next would have more advice, if it were not tried.
    ("id,p,q,x1,x2\n1,1,2,0,0\n2,2,3,0,0\n3,3,1,0,0\n", {"columns=2,3": (3, 3)}),
    ("1 1\n2 2\n3 3\n", {"bipartite=true": (6, 3)}),
    ("3 2\n1 70 15\n2 12 90\n3 44 61\n1 2 8\n2 3 9\n", {}),
    ("3 2\n\n1 oak\n2 elm\n3 ash\n\n1 2\n2 3\n", {}),
    ("3 2\n70 15\n12 90\n44 61\n1 2\n2 3\n", {}),
]


@pytest.mark.parametrize(("text", "expected"), DOUBTS)
def test_advice_has_been_tried_and_gives_its_counts(files, text, expected):
    found = re.findall(r"(\w+=\S+) \((\d+) players, (\d+) edges?\)", message := files.refusal(text))
    found = {option: (int(n), int(m)) for option, n, m in found if "format" not in option}
    assert found == expected, message
    for option, size in found.items():
        network = files.load(text, **dict([shlex.split(option)[0].split("=")]))
        assert (network.n, network.edge_count) == size


def test_advice_names_a_second_option_if_one_is_not_enough(files):
    message = files.refusal("id,user_id,film_id\n1,1,1\n2,1,2\n3,2,1\n4,3,2\n")
    assert "columns=2,3 bipartite=true (5 players, 4 edges)" in message


@pytest.mark.parametrize(
    "header", ["user_id,friend_id", "buyer,seller", "author_id,coauthor_id", "rater_id,rated_id"]
)
def test_roles_among_one_kind_of_thing_share_their_ids(files, header):
    assert pairs(files.read(f"{header}\n{TWO_KINDS}")) == edges("1-2 2-3")


@pytest.mark.parametrize(
    "counts",
    [
        *("5 4", "5 4\n", "5\n4", "5 5 4", "p 5 4", "5,4,u,kite", "5 nodes, 4 edges", "n=5 m=4"),
        *("nodes: 5\nedges: 4", "A kite\n5 4"),
    ],
)
def test_counts_that_the_rows_match_are_read_and_keep_isolated_nodes(files, counts):
    profile = files.read(table(counts, "{0} {1}"))
    assert (names(profile), pairs(profile)) == (list("12345"), NUMBERED_KITE)


def test_counts_may_stand_above_names_and_a_header(files):
    assert pairs(files.read(table("4,4\nsource,target", "{0},{1}", KITE))) == KITE
    assert pairs(files.read(table("4 4", "{0} {1}", KITE))) == KITE


@pytest.mark.parametrize("top", ["4 4", "4 4\nsource target"])
def test_counts_may_stand_above_ids_that_are_far_larger(files, top):
    assert files.read(table(top, "70{0} 70{1}")).n == 4


def test_counts_may_be_as_wide_as_the_rows_if_they_could_be_no_edge(files):
    assert files.read("4 5 1\n1 2 9\n1 3 9\n1 4 9\n2 3 9\n3 4 9\n").n == 4


def test_a_first_edge_that_counts_nothing_stays_an_edge(files):
    assert len(files.read("9 3\n1 2\n2 3\n").edges) == 3
    assert len(files.read("4 3\n0 1\n1 2\n2 3\n", header=False).edges) == 4


@pytest.mark.parametrize(
    ("text", "said"),
    [
        (
            "source,target,km,kind\nb,a,3,road\n",
            "(edge list) from the columns source and target, beginning with 'b' – 'a'; "
            "ignored the columns km, kind",
        ),
        ("7 8 0.5\n", "from the columns 1 and 2, beginning with '7' – '8'; ignored the column 3"),
        ("7 8\n", "beginning with '7' – '8'; dropped nothing"),
        ("source,target,type,owner\na,b,Directed,a\n", "; dropped nothing"),
        ("source,target,type\na,b,road\n", "; ignored the column type"),
        ("source,target,source_age\na,b,3\n", "; ignored the node attribute age"),
        ("a b {'km': 3}\n", "; ignored the edge attribute km"),
        ("graph [ node [ id 1 style [ w 2 ] ] ]", "; ignored the node attribute style.*"),
        ('{"links": [{"source": 1, "target": 2, "a": {}}]}', "; ignored the edge attribute a.*"),
        ('<gexf><graph><node id="a" start="3"/></graph></gexf>', "the node attribute start"),
        ("*Vertices 2\n*Edges\n1 2 0\n", "; ignored the edge attribute weight"),
        (",a,b\na,0,2\nb,0,0\n", "beginning with 'a' – 'b'; ignored the edge attribute weight"),
        ("id,age,friend1,friend2\n1,9,2,3\n2,8,3,\n3,9,,\n", "'1' – '2'; ignored the column age"),
    ],
)
def test_the_summary_says_what_was_read_and_what_was_not(files, text, said):
    assert files.load(text).summary.endswith(said)


def test_a_group_of_yed_is_a_player_only_where_an_edge_ends(files):
    nodes = 'node [ id 0 label "box" isGroup 1 ] node [ id 1 gid 0 ] node [ id 2 gid 0 ]'
    text = f"graph [ {nodes} edge [ source 1 target {{}} ] ]"
    assert names(files.read(text.format(2))) == ["1", "2"]
    assert names(files.read(text.format(0))) == ["1", "2", "box"]


@pytest.mark.parametrize("labels", ["labels: Oak,Elm,Ash\n", ""])
def test_labels_of_ucinet_ignore_case(files, labels):
    text = f"dl n=3 format=edgelist1\n{labels}labels embedded\ndata:\nOak Elm\nELM Ash\nash oak\n"
    assert pairs(files.read(text)) == edges("Oak-Elm Elm-Ash Ash-Oak")
