"""`netsiege export`, from a real sweep that started from a file."""

import csv
import json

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


def test_utilities_are_those_of_the_runs_game(stored, tmp_path):
    assert main(["export", *stored, str(tmp_path / "a.csv")]) == 0
    with (tmp_path / "a.nodes.csv").open(encoding="utf-8-sig") as file:
        written = [float(row["utility"]) for row in csv.DictReader(file)]
    payoffs = evaluate(Game("1/3", 1, "random_attack"), load_profile(*stored))
    assert written == list(map(float, payoffs.utilities))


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
