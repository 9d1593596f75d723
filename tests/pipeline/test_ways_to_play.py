"""Orders, ties and noise as parameters of a sweep, and in the commands that replay a run."""

import re
from fractions import Fraction
from pathlib import Path

import pytest

from netsiege import Game, load_profile, run_sweep, start_network
from netsiege.pipeline.analysis.replay import replay
from netsiege.pipeline.cli import main
from netsiege.pipeline.config import load_settings
from tests.pipeline.helpers import combination_of
from tests.support.ways import WAYS, plain_run

pytestmark = pytest.mark.slow

QUIET = {"executor": "local", "tracking": "off"}
SMALL = {"n": 10, "alpha": "1/2", "beta": 1, "max_rounds": 8}
GAME, START = Game("1/2", 1), start_network("erdos_renyi", 10, seed=2)


@pytest.fixture
def say(capsys, tmp_path, monkeypatch):
    def say(line, status=0):
        capsys.readouterr()
        assert main(line.split()) == status
        return "".join(capsys.readouterr())

    monkeypatch.chdir(tmp_path)
    return say


def test_they_are_in_the_id_only_away_from_their_defaults():
    defaults = combination_of(n=20, order="index", ties="rank", noise=0, noisy_rounds=0)
    assert defaults.run_id(0) == "ae5cfaea9af43d5af36c"  # As it was before they existed.
    assert len({combination_of(n=20, **way).id for way in [{}, *WAYS]}) == 1 + len(WAYS)


@pytest.mark.parametrize("way", WAYS, ids=str)
def test_a_stored_run_is_the_plain_loop_and_is_replayed(way, say):
    [row] = run_sweep(seed=2, out="a", **SMALL, **way, **QUIET).itertuples()
    steps, _ = plain_run(GAME, START, 2, 8, **way)
    assert load_profile("a", row.run_id) == steps[-1].profile
    assert (row.rounds, row.moves) == (steps[-1].round, sum(not x.mistake for x in steps))

    again = replay(combination_of(**SMALL, **way), 2)
    states = [START]
    for round in range(1, row.rounds + 1):
        states.append([START, *(x.profile for x in steps if x.round <= round)][-1])
        assert load_profile("a", row.run_id, round=round) == states[-1]
    assert list(again.states()) == states
    for index, step in enumerate(steps):
        earlier = steps[:index]
        if way.get("order") == "simultaneous":
            earlier = [x for x in earlier if x.round < step.round or x.mistake]
        if not step.mistake:
            assert again.at(step.round, step.player) == [START, *(x.profile for x in earlier)][-1]

    shown = say(f"show a {row.run_id} --no-figure")
    assert "The replay matches" in shown
    lines = re.findall(r"gain +(\S+)  player (\d+) (.*)", shown)
    assert [(int(who), "by mistake" in what) for _, who, what in lines] == [
        (step.player, step.mistake) for step in steps
    ]
    assert [float(gain) for gain, *_ in lines] == pytest.approx([x.gain for x in steps], rel=1e-4)


def test_a_turn_is_explained_with_her_mistake_and_the_tie_as_it_fell(say):
    way = {"ties": "random", "noise": Fraction(1, 2), "noisy_rounds": 2}
    [run_id] = run_sweep(seed=2, out="a", **SMALL, **way, **QUIET).run_id
    for step in plain_run(GAME, START, 2, 8, **way)[0]:
        shown = say(f"show a {run_id} --round {step.round} --player {step.player}")
        if step.mistake:
            assert f"Before round {step.round}, by mistake, player {step.player} " in shown
        else:
            partners = ", ".join(map(str, step.partners)) or "none"
            assert re.search(rf"Partners after: +{partners}\n", shown)


@pytest.mark.parametrize(
    ("words", "cause"),
    [
        ("noise=0,0.1", "noise=0.1 needs noisy_rounds"),
        ("noise=0.1 noisy_rounds=10,100", "max_rounds must be above it, not 100"),
        ("noise=0.1 noisy_rounds=5 max_rounds=0,9", "max_rounds must be above it, not 0"),
        ("noise=2 noisy_rounds=5", "noise must be from 0 to 1"),
        ("ties=randm", "did you mean 'random'"),
        ("attacks=0 solver=paper", "does not cover attacks=0"),
    ],
)
def test_what_cannot_go_together_is_refused_before_the_sweep(words, cause, say, tmp_path):
    assert cause in say(f"sweep {words} executor=local tracking=off", status=2)
    assert not list(tmp_path.iterdir())


def test_noisy_rounds_without_noise_are_said_to_have_no_effect():
    assert "noisy_rounds" in " ".join(load_settings(["noisy_rounds=5"]).notes)
    assert not load_settings(["noise=0,0.1", "noisy_rounds=5"]).notes


def test_without_a_round_every_command_says_that_the_start_was_not_examined(say):
    words = "n=6 density=0 max_rounds=0 seed=0"
    assert "not examined" in say(f"sweep {words} out=a executor=local tracking=off")
    assert "not examined" in (printed := say(f"run {words}"))
    assert "not examined" in say(f"show a {printed.split()[1][:8]} --no-figure")
    say("report a")
    assert "not examined" in Path("a/report/report.html").read_text("utf-8")
    assert "not examined" not in say("sweep n=6 seeds=1 executor=local tracking=off")


def test_a_game_without_an_adversary_goes_through_the_commands(say):
    runs = run_sweep(n=8, alpha=0.5, attacks=0, seeds=1, out="a", **QUIET)
    assert (runs.outcome[0], runs.edges[0], runs.welfare[0]) == ("equilibrium", 7, 64 - 7 / 2)
    assert "The replay matches" in say(f"show a {runs.run_id[0]}")
    say(f"export a {runs.run_id[0]} final.gexf")
    assert "The game has no adversary" in say("check final.gexf")
