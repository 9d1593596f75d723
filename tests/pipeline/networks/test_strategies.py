"""Who owns each edge of a file, and who is immunized."""

import pytest

from netsiege.pipeline.networks import Network, load_network
from tests.pipeline.networks.files import arcs, immunized

STAR = "".join(f"hub,{leaf}\n" for leaf in range(1, 201))
DIRECTED = "source,target,type\na,b,Directed\nc,b,directed\n"


def test_the_coin_is_seeded_and_fair(files):
    profile = files.read(STAR, seed=1)
    assert profile == files.read(STAR, seed=1) != files.read(STAR, seed=2)
    assert len(profile.edges) == 200
    assert 70 < len(profile.partners(0)) < 130


def test_the_source_of_an_arc_owns_it_unless_an_option_overrides(files):
    assert arcs(files.read(DIRECTED)) == {("a", "b"), ("c", "b")}
    assert arcs(files.read(DIRECTED, owner="target")) == {("b", "a"), ("b", "c")}
    assert len({files.read(DIRECTED, owner="random", seed=seed) for seed in range(40)}) == 4
    assert len(files.read(STAR, owner="source").partners(0)) == 200


def test_a_pair_listed_both_ways_has_one_owner(files, caplog):
    text = DIRECTED + "b,a,Directed\nc,b,Directed\nc,c,Directed\n"
    seen = {frozenset(arcs(files.read(text, seed=seed))) for seed in range(20)}
    assert seen == {frozenset({("a", "b"), ("c", "b")}), frozenset({("b", "a"), ("c", "b")})}
    assert caplog.messages[0].endswith(
        "net: read 3 players and 2 edges (edge list) from the columns source and target, "
        "beginning with 'a' – 'b'; dropped 1 self-loop, 1 reverse listing and 1 parallel edge"
    )


@pytest.mark.parametrize(
    ("rows", "expected"),
    [
        ("a,b,b", {("b", "a")}),
        ("a,b,Target", {("b", "a")}),
        ("a,b,", {("a", "b")}),
        ("a,b,b\nb,a,b", {("b", "a")}),
        ("a,b,\nb,a,b", {("b", "a")}),
        ("a,b,both", {("a", "b"), ("b", "a")}),
        ("a,b,a\nb,a,b", {("a", "b"), ("b", "a")}),
        ("a,b,a\na,b,b", {("a", "b"), ("b", "a")}),
        ("both,b,both", {("both", "b")}),
    ],
)
def test_the_owner_field_outranks_direction(files, rows, expected):
    assert arcs(files.read(f"# Directed graph\nSource,Target,Owner\n{rows}\n")) == expected


def test_an_owner_who_is_neither_end_needs_an_option(files):
    text = "source,target,owner\na,b,a\nb,c,Telekom\n"
    message = files.refusal(text)
    assert message.startswith("net, line 3: the owner 'Telekom'")
    assert "owner=source" in message
    assert arcs(files.read(text, owner="source")) == {("a", "b"), ("b", "c")}


MARKED = """graph [
  node [ id 1 label "ann" immunized 1 core "no" kind "hub" ]
  node [ id 2 label "bob" immunized 0 core "Yes" ]
  node [ id 3 label "cy" ] node [ id 4 label "dee" ]
  edge [ source 1 target 3 ] edge [ source 2 target 3 ] edge [ source 2 target 4 ]
  edge [ source 4 target 4 ] edge [ source 4 target 2 ]
]"""


@pytest.mark.parametrize(
    ("options", "expected"),
    [
        ({}, {"ann"}),
        ({"immunized_attribute": "core"}, {"bob"}),
        ({"immunized_names": ["cy", "Dee"]}, {"cy", "dee"}),
        ({"immunized_names": "bob"}, {"bob"}),
        ({"immunized_names": [3]}, {"cy"}),
        ({"immunized_names": []}, set()),
        ({"immunized_top": 0}, set()),
        ({"immunized_top": 1}, {"bob"}),  # tied with cy; loops and repeats add no degree
        ({"immunized_top": 2}, {"bob", "cy"}),
        ({"immunized_share": 1}, {"ann", "bob", "cy", "dee"}),
    ],
)
def test_ways_to_choose_the_immunized(files, options, expected):
    assert immunized(files.read(MARKED, **options)) == expected


def test_a_random_share_follows_the_seed(files):
    first, again, other = (files.read(STAR, immunized_share="1/3", seed=s) for s in (1, 1, 2))
    assert len(first.immunized) == 67
    assert first.immunized == again.immunized != other.immunized


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ({"immunized_attribute": "kind"}, "net, line 2: 'hub' does not say"),
        ({"immunized_attribute": "cor"}, "did you mean 'core'"),
        ({"immunized_names": ["anne"]}, "no player is named 'anne' (did you mean 'ann'?)"),
        ({"immunized_top": 5}, "from 0 to 4"),
        ({"immunized_share": 1.5}, "immunized_share"),
        ({"immunized_top": 1, "immunized_names": ["ann"]}, "not both"),
        ({"immunized_top": 1, "immunized_share": 0.5}, "not both"),
        ({"owner": "sorce"}, "did you mean 'source'"),
        ({"seed": -1}, "seed must be"),
        ({"format": "grahpml"}, "did you mean 'graphml'"),
        ({"encoding": "rot13"}, "encoding must be"),
        ({"delimiter": "::"}, "delimiter must be"),
        ({"columns": [0, 1]}, "columns must be"),
    ],
)
def test_bad_options_are_refused(files, options, cause):
    assert cause in files.refusal(MARKED, **options)


def test_a_stored_network_gives_the_same_profiles(files):
    network = load_network(files.write(MARKED))
    stored = Network.from_bytes(network.to_bytes())
    assert stored.digest == network.digest
    assert all(stored.profile(seed) == network.profile(seed) for seed in range(5))


def test_the_digest_follows_everything_that_reaches_a_profile(files):
    changes = [("", ""), ("ann", "anne"), ("immunized 0", "immunized 1"), ("source 1", "source 4")]
    changes.append(("graph [", "graph [ directed 1"))
    digests = {load_network(files.write(MARKED.replace(*change))).digest for change in changes}
    assert len(digests) == len(changes)
