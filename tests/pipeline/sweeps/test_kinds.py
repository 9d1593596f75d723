"""Each kind of function gives the same rows on Ray, is resumed, and has its edits seen."""

import json
import shutil
import subprocess
import sys

import pytest

from netsiege import load_runs
from tests.support import kinds

pytestmark = pytest.mark.slow

KINDS = [
    *(("measure", name) for name in kinds.MEASURES),
    *(("start", name) for name in kinds.STARTS),
    *(("adversary", name) for name in kinds.ADVERSARIES),
]


@pytest.fixture(scope="module")
def sweeps(tmp_path_factory):
    """What four processes return and say."""
    folder = tmp_path_factory.mktemp("kinds")
    shutil.copy(kinds.__file__, folder / "script.py")

    def sweep(*words):
        done = subprocess.run(
            [sys.executable, "script.py", *words], cwd=folder, capture_output=True, text=True
        )
        assert done.returncode == 0, done.stderr
        return json.loads(done.stdout) | {"stored": len(load_runs(folder / words[0]))}

    return {
        "local": sweep("a", "local"),
        "ray": sweep("b", "ray"),
        "again": sweep("b", "local"),
        "edited": sweep("a", "local", "edited"),
    }


def results(sweep, purpose, name):
    if purpose == "measure":
        return [row[name] for row in sweep["rows"]]
    rows = [row for row in sweep["rows"] if row[purpose].partition("@")[0] == name]
    return [(row["run_id"], row["edges"], row["welfare_exact"]) for row in rows]


@pytest.mark.parametrize(("purpose", "name"), KINDS)
def test_ray_equals_local_a_second_process_resumes_and_an_edit_is_seen(sweeps, purpose, name):
    local, ray, again, edited = (results(sweep, purpose, name) for sweep in sweeps.values())
    assert local and None not in local
    assert ray == local == again
    assert not [note for note in sweeps["again"]["notes"] if name in note]
    assert set(edited).isdisjoint(local)
    if purpose != "adversary":  # Its name shows its digest.
        assert any(f"{name} has changed" in note for note in sweeps["edited"]["notes"])


def test_sound_functions_get_no_warning_and_no_second_set_of_rows(sweeps):
    runs = 3 * len(kinds.STARTS) * len(kinds.ADVERSARIES)
    for name in ("local", "ray", "again"):
        assert (sweeps[name]["notes"], sweeps[name]["stored"]) == ([], runs)


def test_the_global_generators_give_each_seed_other_numbers(sweeps):
    assert len(set(results(sweeps["ray"], "measure", "unseeded"))) == 3
