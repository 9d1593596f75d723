"""Whatever is wrong with the kernel cache, kernels run."""

import os
import subprocess
import sys
import threading

import pytest

from netsiege.core.common import waiting
from tests.support.machines import after, without_flock

pytestmark = pytest.mark.slow

KERNELS = """
from netsiege.core.compiled.plumbing.jit import kernel
@kernel
def g(x): return x + x
@kernel
def f(x): return g(x)
print(f(2), f(0.25), "loaded:", sum(f.stats.cache_hits.values()))
"""


@pytest.fixture
def play(tmp_path):
    (tmp_path / "toy.py").write_text(KERNELS)

    def run(*prefix, **environment):
        env = os.environ | {"NUMBA_CACHE_DIR": str(tmp_path / "cache")} | environment
        command = [*prefix, sys.executable, "-c", "import toy"]
        done = subprocess.run(
            command, cwd=tmp_path, env=env, capture_output=True, text=True, timeout=90
        )
        assert done.returncode == 0, done.stderr
        return done.stdout + done.stderr

    return run


def entries(folder):
    return sorted(folder.glob("cache/**/*.kernel"))


def test_damaged_files_are_compiled_again_and_replaced(play, tmp_path):
    assert play() == "4 0.5 loaded: 0\n"
    for number, path in enumerate(entries(tmp_path)):
        data, half = path.read_bytes(), path.stat().st_size // 2
        cut_short, changed = data[:half], data[:half] + b"12345678" + data[half + 8 :]
        path.write_bytes([cut_short, changed, b""][number % 3])
    assert play() == "4 0.5 loaded: 0\n"
    assert play() == "4 0.5 loaded: 2\n"


def test_a_full_disk_is_named_once_and_kernels_compile_in_memory(play, tmp_path):
    result, warning = play(*after("mkdir cache; mount -t tmpfs -o size=4k x cache")).splitlines()
    assert result == "4 0.5 loaded: 0"
    assert str(tmp_path / "cache") in warning and "No space left" in warning


def test_an_old_lock_file_holds_nobody_up_where_there_is_no_flock(play, tmp_path):
    play()
    for path in entries(tmp_path):
        path.unlink()
    first, *others = (tmp_path / "cache").rglob("*.lock")
    for lock in (first, *others):
        lock.write_text("4321\nanother-host\n")  # What filelock leaves when its holder is killed.
    assert play(**without_flock(tmp_path)) == "4 0.5 loaded: 0\n"


def test_a_long_wait_for_a_lock_says_who_holds_what(tmp_path, monkeypatch):
    said, told = [], threading.Event()
    monkeypatch.setattr(waiting, "QUIET_SECONDS", 0.01)

    def take():
        with waiting.exclusive(tmp_path / "lock", "the rival"):
            said.append("taken")

    def warn(message, *values):
        said.append(message % values)
        told.set()

    contender = threading.Thread(target=take)
    with waiting.exclusive(tmp_path / "lock", "nobody"):
        monkeypatch.setattr(waiting.log, "warning", warn)
        contender.start()
        assert told.wait(60)
        assert "taken" not in said
    contender.join()
    assert said[0].startswith(f"Waiting for the rival, which holds {tmp_path}/lock")
    assert "taken" in said
