"""A results folder on a shared file system whose locks are missing, or missing on some hosts."""

import os
import shutil
import time

import pytest

from netsiege.core.common import waiting
from netsiege.pipeline.store.folder import open_folder
from netsiege.pipeline.store.lock import DISK_LEASE, DiskLock
from tests.pipeline.store.helpers import assert_sound, stored
from tests.support.machines import after, without_flock
from tests.support.processes import NETSIEGE, netsiege, output_of, started, wait_until

pytestmark = pytest.mark.slow

SWEEP = ["sweep", "executor=local", "tracking=none"]


def endless_sweep(folder, **environment):
    command = [*after("hostname elsewhere"), *NETSIEGE, *SWEEP, "n=20", "seeds=9999999", "out=out"]
    return started(command, folder, **environment)


def test_without_flock_a_killed_sweep_and_its_copy_resume_on_another_host(tmp_path):
    no_flock = without_flock(tmp_path)
    with endless_sweep(tmp_path, **no_flock) as driver:
        wait_until(lambda: stored(tmp_path / "out"), driver)
        with netsiege("compact", "out", cwd=tmp_path) as rival:  # This host does have flock.
            assert "in use" in rival.communicate()[0]
    before = assert_sound(tmp_path / "out")
    shutil.copytree(tmp_path / "out", tmp_path / "copy")
    for sign in tmp_path.glob(f"*/{DISK_LEASE}/*"):  # A minute passes.
        os.utime(sign, (time.time() - 60,) * 2)
    with (
        netsiege(*SWEEP, "n=8", "seeds=2", "out=out", cwd=tmp_path, **no_flock) as one,
        netsiege(*SWEEP, "n=8", "seeds=2", "out=copy", cwd=tmp_path, **no_flock) as other,
    ):
        output_of(one)
        output_of(other)
    for name in ("out", "copy"):
        now = assert_sound(tmp_path / name)
        assert before < now and len(now) == len(before) + 2


def test_a_host_without_flock_sees_the_sweep_of_one_that_has_it(tmp_path):
    with endless_sweep(tmp_path) as driver:
        wait_until((tmp_path / "out" / "runs").exists, driver)
        with netsiege("compact", "out", cwd=tmp_path, **without_flock(tmp_path)) as rival:
            assert "in use" in rival.communicate()[0]


@pytest.mark.timeout(60)
def test_another_hosts_claim_is_waited_out_aloud_even_if_its_clock_is_ahead(
    tmp_path, monkeypatch, caplog
):
    monkeypatch.setattr(waiting, "QUIET_SECONDS", 0.01)
    folder = open_folder(tmp_path)
    folder.touch(f"{DISK_LEASE}/stranger.claim")
    os.utime(tmp_path / DISK_LEASE / "stranger.claim", (time.time() + 3600,) * 2)
    heir = DiskLock(folder, seconds=1)
    assert heir.is_taken()
    assert heir.acquire()
    heir.release()
    assert f"Waiting for the lock on {tmp_path} to expire" in caplog.text
    assert not folder.list(DISK_LEASE)


@pytest.mark.timeout(60)
def test_with_flock_the_claim_of_this_hosts_dead_is_not_waited_for(tmp_path):
    holder = DiskLock(open_folder(tmp_path / "out"))
    assert holder.acquire()
    copy = shutil.copytree(tmp_path / "out", tmp_path / "copy")  # With the claim, and no holder.
    holder.release()
    heir = DiskLock(open_folder(copy), seconds=3600)
    assert not heir.is_taken()
    assert heir.acquire()
    heir.release()
