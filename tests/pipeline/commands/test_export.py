"""`netsiege export`, from a real sweep that started from a file."""

import csv
import json
import re

import networkx as nx
import pytest

from netsiege.core import Game, evaluate
from netsiege.pipeline import load_profile, load_runs, read_network
from netsiege.pipeline.cli import main
from netsiege.pipeline.networks.writer import SUFFIXES

NAMES = ["=SUM(A1)", "<b>", "\x1b[2J", "Zoë", "a, b", "007"]


@pytest.fixture(scope="module")
def stored(tmp_path_factory):
    """The folder of a sweep with one run, and that run's id."""
    folder = tmp_path_factory.mktemp("export")
    start = folder / "start.json"
    start.write_text(json.dumps({"nodes": NAMES, "links": [NAMES[:2], NAMES[1:3]]}))
    out = str(folder / "out")
    words = "alpha=1/3 beta=1 adversary=random_attack seeds=1 executor=local tracking=none"
    assert main(["sweep", f"start={start}", f"out={out}", *words.split()]) == 0
    start.unlink()
    return out, load_runs(out)["run_id"].item()


@pytest.mark.parametrize("suffix", SUFFIXES)
def test_the_export_reads_back_as_the_final_network(stored, tmp_path, suffix):
    out, run_id = stored
    path = tmp_path / "new" / f"final{suffix}"
    assert main(["export", out, run_id[:8], str(path)]) == 0
    profile = read_network(path)
    assert profile == load_profile(out, run_id)
    assert list(profile.names) == NAMES
    assert profile.edges
    assert profile.immunized


@pytest.mark.parametrize("suffix", SUFFIXES)
def test_check_uses_the_exported_game_unless_told_otherwise(stored, tmp_path, capsys, suffix):
    path = str(tmp_path / f"final{suffix}")
    assert main(["export", *stored, path]) == main(["check", path]) == 0
    printed = capsys.readouterr().out
    assert "alpha=1/3 beta=1 beta_per_edge=0 adversary=random_attack" in printed
    assert "the game stored in the file.\n" in printed and "Equilibrium: no player" in printed
    assert main(["check", path, "alpha=9"]) == 0
    printed = capsys.readouterr().out
    assert "alpha=9 beta=1 " in printed and "except that the file has alpha=1/3." in printed
    assert "Not an equilibrium" in printed


@pytest.mark.parametrize(
    ("old", "new", "count", "cause"),
    [
        ("alpha=1/3", "measures=os:getcwd", -1, "a key must be one of alpha"),
        ("alpha=1/3", "alpha=-1", -1, "alpha must be"),
        ("alpha=1/3", "alpha=2", 1, "different games"),
    ],
)
def test_a_damaged_game_is_one_line(stored, tmp_path, capsys, old, new, count, cause):
    path = tmp_path / "final.graphml"
    assert main(["export", *stored, str(path)]) == 0
    path.write_text(path.read_text().replace(old, new, count))
    assert main(["check", str(path)]) == 2
    [line] = capsys.readouterr().err.splitlines()
    assert cause in line
    game = ["alpha=1", "beta=1", "beta_per_edge=0", "adversary=max_carnage"]
    game += ["links=two_way", "attacks=1"]
    assert main(["check", str(path), *game]) == 0


def test_utilities_are_those_of_the_runs_game(stored, tmp_path):
    assert main(["export", *stored, str(tmp_path / "a.csv")]) == 0
    with (tmp_path / "a.nodes.csv").open(encoding="utf-8-sig") as file:
        written = [float(row["utility"]) for row in csv.DictReader(file)]
    payoffs = evaluate(Game("1/3", 1, "random_attack"), load_profile(*stored))
    assert written == list(map(float, payoffs.utilities))


@pytest.fixture(scope="module")
def unequal(tmp_path_factory):
    """A run on a ring of towns that ends where equal players would not stay."""
    folder, graph = (
        tmp_path_factory.mktemp("unequal"),
        nx.cycle_graph(["A&B", "50%", "Łódź", "東京"]),
    )
    for i, town in enumerate(graph.nodes.values()):
        town.update(people=10 + i, wage=1 + i / 2, x=float(i % 2), y=float(i // 2))
    nx.set_edge_attributes(graph, 1.5, "km")
    nx.write_graphml(graph, start := folder / "ring.graphml")
    words = "weight_attribute=people alpha_attribute=wage length_attribute=km subsidized=Łódź "
    words += "alpha=2 beta=6 adversary=random_attack seeds=1 executor=local tracking=none"
    assert main(["sweep", f"start={start}", f"out={folder / 'out'}", *words.split()]) == 0
    [run] = load_runs(folder / "out").to_dict("records")
    return str(folder / "out"), run


@pytest.mark.parametrize("suffix", SUFFIXES)
def test_an_export_of_players_who_differ_checks_to_its_verdict(unequal, tmp_path, capsys, suffix):
    (out, run), path = unequal, str(tmp_path / f"final{suffix}")
    assert main(["export", out, run["run_id"], path]) == 0

    def check(*words):
        capsys.readouterr()
        assert main(["check", path, "--json", *words]) == 0
        return json.loads(capsys.readouterr().out)

    found = check()
    assert (found["verdict"], found["welfare"]) == (run["outcome"], run["welfare"])
    assert found["players_differ"] == "weights, alpha factors, beta factors, a host of 4 pairs"
    assert check("weight_attribute=none")["verdict"] == "not_equilibrium"
    assert check("beta_attribute=none")["welfare"] == run["welfare"] - 6
    assert check("beta_attribute=none", "subsidized=Łódź")["welfare"] == run["welfare"]
    assert check("frozen_attribute=immunized", "player=Łódź")["player"]["frozen"]
    assert read_network(path).positions.tolist() == [[0, 0], [1, 0], [0, 1], [1, 1]]


def test_tikz_has_a_mark_for_each_player_and_link_and_names_stay_text(unequal, tmp_path):
    (out, run), path = unequal, tmp_path / "final.tex"
    assert main(["export", out, run["run_id"], str(path)]) == 0
    text, profile = path.read_text("utf-8"), load_profile(out, run["run_id"])
    nodes = re.findall(r"\\node\[(\w+), minimum size=([\d.]+)pt\] \(p\d\) at \((.*?),(.*?)\)", text)
    kinds, sizes, xs, ys = zip(*nodes, strict=True)
    assert {i for i, kind in enumerate(kinds) if kind == "immunized"} == profile.immunized
    assert float(sizes[0]) < float(sizes[3])
    assert xs[0] == xs[2] != xs[1] and ys[0] == ys[1] != ys[2]
    assert text.count("\n\\draw[bought]") - 1 == len(profile.edges) == 3  # One is the legend's.
    assert text.count("\n\\draw[unused]") - 1 == 1
    assert all(f" {name}}};" in text for name in (r"A\&B", r"50\%", "Łódź", r"\#3"))
    assert main(["export", out, run["run_id"], str(path)]) == 2


@pytest.mark.parametrize(
    ("run_id", "name", "cause"),
    [
        (None, "mine.gexf", "never overwritten"),
        (None, "a.png", "must end in .graphml, .gexf, .csv"),
        ("0123456789ab", "a.gexf", "0123456789ab"),
    ],
)
def test_a_refused_export_writes_nothing(stored, tmp_path, capsys, run_id, name, cause):
    (tmp_path / "mine.gexf").write_text("mine")
    assert main(["export", stored[0], run_id or stored[1], str(tmp_path / name)]) == 2
    assert cause in capsys.readouterr().err
    assert {path.name: path.read_text() for path in tmp_path.iterdir()} == {"mine.gexf": "mine"}
