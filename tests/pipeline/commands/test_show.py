"""`netsiege show`, on small stored sweeps."""

import re
import shutil
from fractions import Fraction

import pyarrow as pa
import pyarrow.compute as pc
import pyarrow.parquet as pq
import pytest

from netsiege.core import evaluate, stable_costs
from netsiege.pipeline import load_profile, load_runs
from netsiege.pipeline.analysis.checking import explain
from netsiege.pipeline.analysis.loading import find_run
from netsiege.pipeline.analysis.replay import replay
from netsiege.pipeline.cli import main
from tests.pipeline.helpers import combination_of

pytestmark = pytest.mark.slow


def sweep(out, *words):
    assert main(["sweep", *words, "executor=local", "tracking=off", f"out={out}"]) == 0
    return out


@pytest.fixture(scope="module")
def stored(tmp_path_factory):
    out = tmp_path_factory.mktemp("show") / "sweep"
    return sweep(out, "n=12", "alpha=0.5", "beta=1/3", "rule=best_response,swapstable", "seeds=2")


def test_it_lists_every_move_and_draws_the_run(stored, tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    row = load_runs(stored).iloc[0]
    assert main(["show", str(stored), row.run_id[:8]]) == 0
    printed = capsys.readouterr().out
    gains = [float(gain) for gain in re.findall(r"gain +(\S+)", printed)]
    assert len(gains) == row.moves > 0
    stored_run = find_run(stored, row.run_id)
    steps = replay(stored_run.combination, stored_run.seed).result.steps
    assert gains == pytest.approx([step.gain for step in steps], rel=1e-4)
    assert all(f"(exactly {step.gain})" in printed for step in steps if step.gain % 1)
    assert len(re.findall(r"^round \d", printed, re.MULTILINE)) == row.rounds
    assert "matches the stored run" in printed
    assert (tmp_path / f"run-{row.run_id}.png").read_bytes().startswith(b"\x89PNG")


def test_every_stored_run_matches_its_replay(stored, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    for run_id in load_runs(stored).run_id:
        assert main(["show", str(stored), run_id, "--no-figure"]) == 0
    assert not list(tmp_path.iterdir())


@pytest.mark.parametrize("adversary", ["max_carnage", "random_attack"])
def test_the_changes_lead_through_the_states_with_the_stated_gains(adversary):
    combination = combination_of(n=14, alpha="1/2", beta=1, adversary=adversary, order="random")
    game, again = combination.game, replay(combination, seed=3)
    profile, after_round = again.start, {0: again.start}
    for change in again.changes():
        player = change.step.player
        assert change.was_immunized == (player in profile.immunized)
        partners = set(profile.partners(player)) - set(change.dropped) | set(change.bought)
        moved = profile.with_strategy(player, partners, change.step.immunized)
        before, after = (evaluate(game, state).utilities[player] for state in (profile, moved))
        assert after - before == change.step.gain
        profile = after_round[change.step.round] = moved
    assert len(after_round) > 2
    assert list(again.states()) == list(after_round.values())
    assert profile == again.result.profile


@pytest.mark.parametrize(
    ("table", "column", "change", "complaint"),
    [
        ("runs", "moves", lambda moves: pc.add(moves, 1), r"moves is \d+, stored as \d+"),
        ("networks", "immunized", lambda old: pa.array([[]] * len(old), old.type), "network"),
    ],
)
def test_a_changed_result_is_noticed(stored, tmp_path, capsys, table, column, change, complaint):
    out = shutil.copytree(stored, tmp_path / "changed")
    for part in (out / table).glob("*.parquet"):
        rows = pq.read_table(part)
        index = rows.column_names.index(column)
        pq.write_table(rows.set_column(index, column, change(rows[column])), part)
    assert main(["show", str(out), load_runs(out).run_id[0], "--no-figure"]) == 1
    assert re.search(complaint, capsys.readouterr().err)


def test_a_run_from_a_file_keeps_its_names_once_the_file_is_gone(tmp_path, capsys):
    file = tmp_path / "friends.csv"
    file.write_text("source,target\nAda,Bo\nBo,$Cy$\n$Cy$,Ada\n")
    out = sweep(tmp_path / "out", f"start={file}", "seeds=1", "tables.networks=false")
    file.unlink()
    figure = tmp_path / "pictures" / "run.v2.pdf"
    assert main(["show", str(out), load_runs(out).run_id[0], "--figure", str(figure)]) == 0
    assert re.search(r"player .*\$Cy\$", capsys.readouterr().out)
    assert figure.read_bytes().startswith(b"%PDF")


def test_every_turn_has_its_profile_and_its_reason(tmp_path, capsys):
    out = sweep(tmp_path / "out", "n=8", "alpha=0.5", "beta=1", "order=random", "seed=2")
    run = find_run(out, load_runs(out).combination_id[0][:6], seed=2)
    game, again = run.combination.game, replay(run.combination, 2)
    steps = {(step.round, step.player): step for step in again.result.steps}
    order = again.schedule.turns(1).players.tolist()
    assert order != sorted(order) and again.result.rounds > 1
    profile = load_profile(out, run.run_id, round=0)
    for round in range(1, again.result.rounds + 2):
        for player in order:
            assert again.at(round, player) == profile
            found = explain(game, profile, run.combination.search, player)
            if step := steps.get((round, player)):
                assert Fraction(found["gain_exact"]) == step.gain
                assert found["after"]["partners"] == [str(x) for x in step.partners]
                profile = profile.with_strategy(player, step.partners, step.immunized)
            else:
                assert found["gain"] == 0
            assert found["other"]["immunized"] != (player in profile.immunized)
        assert load_profile(out, run.run_id, round=round) == profile

    turn = [
        "--round",
        str(again.result.steps[-1].round),
        "--player",
        str(again.result.steps[-1].player),
    ]
    capsys.readouterr()
    assert main(["show", str(out), run.row["combination_id"], "--seed", "2", *turn]) == 0
    shown = capsys.readouterr().out
    assert main(["export", str(out), run.run_id, str(tmp_path / "turn.gexf"), *turn]) == 0
    assert main(["check", str(tmp_path / "turn.gexf"), f"player={turn[-1]}"]) == 0
    reason = capsys.readouterr().out.split("\n\n")[1]
    assert reason in shown
    assert all(word in reason for word in ("gains", "reach", "risk", "cost", "Her best option if"))


def test_a_cycle_has_its_period_and_its_movers(tmp_path, capsys):
    out = sweep(tmp_path, "n=20", "alpha=2", "beta=20", "adversary=random_attack", "seeds=6")
    row = next(load_runs(out).query("outcome == 'cycle'").itertuples())
    assert main(["show", str(out), row.run_id, "--no-figure"]) == 0
    printed, first = capsys.readouterr().out, int(row.rounds - row.period)
    assert f"The period is {row.period:.0f} rounds" in printed
    assert load_profile(out, row.run_id, round=first) == load_profile(out, row.run_id)
    moving = set(re.findall(r"player (\d+)", printed.partition(f"\nround {first + 1}:")[2]))
    assert set(re.findall(r"(\d+) \(\d+ moves?\)", printed)) == moving != set()


@pytest.mark.parametrize(
    ("words", "cause"),
    [
        (["zzz"], "no run with the id"),
        (["a", "--figure", "x.gif"], "--figure"),
        (["a", "--html", "x.py"], "--html"),
        (["{combination_id}"], "is a combination: add a seed"),
        (["{combination_id}", "--seed", "9"], "and seed 9"),
        (["{run_id}", "--round", "99", "--player", "0"], "round must be a whole number from 1 to"),
        (
            ["{run_id}", "--round", "1", "--player", "12"],
            "player must be a whole number from 0 to 11",
        ),
    ],
)
def test_bad_input_is_one_line(stored, capsys, words, cause):
    words = [word.format_map(load_runs(stored).iloc[0]) for word in words]
    assert main(["show", str(stored), *words]) == 2
    (line,) = capsys.readouterr().err.splitlines()
    assert cause in line


def test_the_stable_costs_of_a_final_network(stored, tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    row = load_runs(stored).query("outcome == 'equilibrium' and rule == 'best_response'").iloc[0]
    found = stable_costs(load_profile(stored, row.run_id))
    assert main(["show", str(stored), row.run_id, "--costs"]) == 0
    assert found.contains(row.alpha, row.beta) and f"Stable for {found}" in capsys.readouterr().out
    assert (tmp_path / f"run-{row.run_id}-costs.png").exists()
