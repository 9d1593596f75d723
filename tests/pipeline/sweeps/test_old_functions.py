"""A sweep into a folder of format 2 says where it cannot trust, or recognise, its functions."""

import json
import sys
from pathlib import Path

import pytest

from tests.support import kinds

pytestmark = [pytest.mark.slow, pytest.mark.filterwarnings("error::UserWarning")]

MODULE = """
K = 1
@functools.cache
def size(): return K
def f(game, profile):
    open("calls", "a").write("x")
    return size()
def start(n, seed): return nx.gnm_random_graph(n, size(), seed)
"""


def as_format_2(executor):
    manifest = json.loads(Path("a/netsiege.json").read_text())
    for record in manifest["sweeps"]:
        del record["format_version"]
    Path("a/netsiege.json").write_text(json.dumps(manifest | {"format_version": 2}))
    for config in Path("a/configs").iterdir():
        config.write_text(config.read_text().replace("kind: local", f"kind: {executor}"))


@pytest.fixture
def mine():
    kinds.made("old", ["f = None", MODULE])
    yield sys.modules["mine_old"]
    del sys.modules["mine_old"]


def test_a_measure_that_workers_may_have_imported_is_taken_anew_once(sweep, mine):
    sweep(measures=mine.f)
    as_format_2("ray")
    with pytest.warns(UserWarning, match="f is taken anew.*workers import its module"):
        sweep(measures=mine.f)
    sweep(measures=mine.f)
    assert len(Path("calls").read_text()) == 2 * 4


def test_such_a_start_is_doubted_by_every_sweep(sweep, mine):
    sweep(start=mine.start)
    as_format_2("ray")
    for _ in range(2):
        with pytest.warns(UserWarning, match="stored runs of start=start may be wrong"):
            sweep(start=mine.start)


def test_a_start_whose_name_holds_its_digest_also_gets_the_reason(sweep):
    sources = ["from random import randrange\nf = lambda n, seed: nx.path_graph(n + randrange(1))"]
    sweep(start=kinds.made("old", sources), max_rounds=0)
    as_format_2("ray")
    with pytest.warns(UserWarning, match="start=lambda-.*do not trust what it stored from Ray"):
        sweep(start=kinds.made("old", [sources[0].replace("path", "cycle")]), max_rounds=0)


def test_what_ran_locally_is_resumed_without_a_word(sweep, mine):
    before = sweep(start=mine.start, measures=mine.f)
    as_format_2("local")
    assert sweep(start=mine.start, measures=mine.f).equals(before)


@pytest.mark.parametrize(
    ("key", "name", "why"),
    [
        ("measures", "regex", "overlooked R"),
        ("measures", "scipy_import", "do not trust what it stored from Ray"),
        ("start", "sample_seeded", "do not trust what it stored from Ray"),
        ("adversary", "random_weights", "do not trust what it stored from Ray"),
    ],
)
def test_a_digest_that_had_to_change_comes_with_its_reason(sweep, key, name, why):
    sources = {**kinds.MEASURES, **kinds.STARTS, **kinds.ADVERSARIES}[name]
    sweep(**{key: {name: kinds.made(name, sources)}}, max_rounds=0)
    as_format_2("ray")
    with pytest.warns(UserWarning, match=f"{name} has changed.*may be unedited.*{why}"):
        sweep(**{key: {name: kinds.made(name, sources, edited=True)}}, max_rounds=0)
