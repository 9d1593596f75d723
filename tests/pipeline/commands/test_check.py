"""`netsiege check`, on networks small enough to work out by hand."""

import json
import sys
from fractions import Fraction

import networkx as nx
import pytest

from netsiege.core import Game, best_response, evaluate, run_dynamics
from netsiege.core.model.adversaries import ADVERSARIES
from netsiege.pipeline import read_network
from netsiege.pipeline.cli import main
from netsiege.pipeline.networks.writer import write_network

# Each of five leaves buys an edge to the hub.
STAR = "source,target,type\n" + "".join(f"{leaf},hub,directed\n" for leaf in "abcde")


@pytest.fixture
def check(files, capsys):
    """Run the command on a file with this text, and return what it printed."""

    def run(text, *words, status=0):
        assert main(["check", str(files.write(text)), *words]) == status
        out, err = capsys.readouterr()
        return err if status else json.loads(out) if "--json" in words else out

    return run


@pytest.fixture(scope="module")
def karate():
    return "\n".join(nx.generate_edgelist(nx.karate_club_graph(), data=False))


def test_a_star_around_an_immunized_hub_is_an_equilibrium(check):
    # One leaf dies. The hub reaches 5 and pays 2; a leaf reaches 5 with chance 4/5 and pays 2.
    found = check(STAR, "immunized_names=hub", "--json")
    assert (found["verdict"], found["is_equilibrium"]) == ("equilibrium", True)
    assert found["welfare_exact"] == "13"
    assert [(x["players"], x["probability_exact"]) for x in found["targeted_regions"]] == [
        ([leaf], "1/5") for leaf in "abcde"
    ]
    assert "Equilibrium: no player can gain." in check(STAR, "immunized_top=1")


def test_a_swapstable_network_is_not_called_an_equilibrium(check):
    found = check(STAR, "immunized_top=1", "rule=swapstable", "--json")
    assert (found["verdict"], found["is_equilibrium"]) == ("swapstable", False)


def test_the_table_names_who_gains_most_and_how(check):
    # All die as it is. Immunized, the hub survives the loss of one leaf: 5 − 2.
    text = check(STAR, "top=2")
    assert "Not an equilibrium: 6 of 6 players can gain." in text
    assert ["a", "3", "-2", "1", "drop", "hub"] in [line.split() for line in text.splitlines()]
    assert ["hub", "3", "0", "3", "immunize"] in [line.split() for line in text.splitlines()]
    assert "and 4 more (top=" in text


def test_one_player_before_and_after(check):
    player = check(STAR, "player=HUB", "beta=1/3", "--json")["player"]
    keys = ("reach_exact", "risk_exact", "cost_exact", "utility_exact")
    assert [player["before"][key] for key in keys] == ["0", "1", "0", "0"]
    assert [player["after"][key] for key in keys] == ["5", "0", "1/3", "14/3"]
    assert "hub gains 4.667: immunize" in check(STAR, "player=hub", "beta=1/3")
    assert "hub cannot gain." in check(STAR, "player=hub", "immunized_top=1")


@pytest.mark.parametrize("rule", ["best_response", "swapstable"])
@pytest.mark.parametrize("adversary", ADVERSARIES)
def test_the_gains_are_those_of_brute_force(check, files, adversary, rule):
    text = "a b\nb c\nc d\nd a\nd e\nf g\n"
    game = Game("1/2", 1, adversary, beta_per_edge="0.1")
    profile = read_network(files.write(text), seed=4, immunized_share=0.3)
    gains = {
        profile.name(player): best_response(
            game, profile, player, rule=rule, solver="brute_force"
        ).utility
        - utility
        for player, utility in enumerate(evaluate(game, profile).utilities)
    }
    words = f"alpha=1/2 beta=1 beta_per_edge=0.1 adversary={adversary} rule={rule} seed=4"
    found = check(text, *words.split(), "--json", "immunized_share=0.3")["deviations"]
    assert found
    assert {x["name"]: Fraction(x["gain_exact"]) for x in found} == {
        name: gain for name, gain in gains.items() if gain
    }
    assert found[0]["gain"] == float(max(gains.values()))


def test_an_unproven_answer_says_so(check, karate):
    words = ("adversary=max_disruption", "alpha=1/2", "immunized_top=8", "budget=1", "top=34")
    assert not all(x["proven"] for x in check(karate, *words, "--json")["deviations"])
    assert "unproven" in check(karate, *words)


def test_a_search_cut_short_never_claims_an_equilibrium(check, karate, files, tmp_path):
    game = Game("1/2", 2, "max_disruption")
    result = run_dynamics(game, read_network(files.write(karate), immunized_top=8))
    assert result.outcome == "equilibrium"
    (path,) = write_network(result.profile, [0] * 34, tmp_path / "rest.graphml")
    text, words = path.read_text(), ("adversary=max_disruption", "alpha=1/2")
    assert check(text, *words, "--json")["verdict"] == "equilibrium"
    found = check(text, *words, "budget=1", "--json")
    assert (found["verdict"], found["is_equilibrium"], found["proven"]) == (
        "unproven",
        False,
        False,
    )
    assert "Unproven: no gain was found" in check(text, *words, "budget=1")


def test_a_terminal_gets_a_bar_that_stays_out_of_the_findings(karate, files, capsys, monkeypatch):
    monkeypatch.setattr(sys.stderr, "isatty", lambda: True)
    assert main(["check", str(files.write(karate)), "adversary=max_disruption", "--json"]) == 0
    out, err = capsys.readouterr()
    assert "Checking" in err and "/34" in err
    assert json.loads(out)["network"]["players"] == 34


def test_numbers_are_read_as_in_a_sweep(check):
    words = ("adversary=max_disruption", "budget=1e6", "immunized_top=1.0", "immunized_share=0")
    found = check(STAR, *words, "--json")
    assert (found["game"]["budget"], found["network"]["immunized"]) == (10**6, 1)


def test_keys_and_switches_are_read_as_in_a_sweep(check):
    found = check(STAR, "header=yes", "Immunized-Names='hub',a", "measures=diameter", "--json")
    assert (found["network"]["immunized"], found["measures"]) == (2, {"diameter": 2})


def test_names_cannot_drive_the_terminal(check):
    name = "\x1b]0;title\x07=SUM(A1), <b>\u202e"
    text = json.dumps({"nodes": [name, "x"], "links": [[name, "x"]]})
    for words in ([], [f"player={name}"], ["player=x"]):
        printed = check(text, *words)
        assert r"\x1b]0;title\x07=SUM(A1), <b>\u202e" in printed
        assert printed.replace("\n", "").isprintable()
    assert check(text, "--json")["targeted_regions"][0]["players"] == [name, "x"]


@pytest.mark.parametrize(
    ("words", "cause"),
    [
        ("alhpa=2", "did you mean 'alpha'"),
        ("alpha=0", "alpha must be greater than 0"),
        ("alpha=1,2", "alpha must be a finite number"),
        ("alpha=1 alpha=2", "given twice"),
        ("other.txt", "expected key=value"),
        ("adversary=max_carnag", "did you mean 'max_carnage'"),
        ("player=hubb", "did you mean 'hub'"),
        ("seed=x", "seed must be a whole number"),
        ("header=maybe", "header must be true or false"),
        ("solver=paper adversary=max_disruption", "max_disruption"),
        ("immunized_top=1 immunized_names=[a,b]", "not both"),
    ],
)
def test_bad_input_gets_one_line(check, words, cause):
    message = check(STAR, *words.split(), status=2)
    assert cause in message
    assert message.count("\n") == 1


def test_costs_are_printed_with_their_moves_and_drawn(check, tmp_path, monkeypatch):
    # A leaf gains 4 − 4/5 by her edge and 1 by immunizing; the hub would lose all of her 5.
    monkeypatch.chdir(tmp_path)
    text = " ".join(check(STAR, "immunized_names=hub", "--costs").split())
    assert "Stable for α ≤ 16/5, 1 ≤ β ≤ 5" in text and "β ≤ 5 hub give up immunization" in text
    assert (tmp_path / "costs.png").read_bytes().startswith(b"\x89PNG")
    found = check(STAR, "immunized_names=hub", "--costs-figure", "c.pdf", "--json")["stable_costs"]
    assert [x["drops"] for x in found["sides"] if x["text"] == "α ≤ 16/5"] == [["hub"]]
    assert len(found["corners"]) == 4 and (tmp_path / "c.pdf").exists()


def test_where_no_costs_are_stable_the_conflict_is_named(check, tmp_path):
    text = check(STAR, "--costs-figure", str(tmp_path / "c.svg"))  # Nobody survives.
    assert "Stable for no" in text and "drop hub" in text and (tmp_path / "c.svg").exists()
