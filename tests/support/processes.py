"""Starting netsiege as a user would, and waiting for it."""

import contextlib
import os
import signal
import subprocess
import sys
import time
from pathlib import Path

import psutil

NETSIEGE = [str(Path(sys.executable).with_name("netsiege"))]


@contextlib.contextmanager
def started(command, cwd, **environment):
    """Run a command in a process group of its own, which does not outlive the block."""
    with subprocess.Popen(
        [str(word) for word in command],
        cwd=cwd,
        env={**os.environ, **environment},
        stdout=subprocess.PIPE,
        stderr=subprocess.STDOUT,
        text=True,
        start_new_session=True,
    ) as process:
        try:
            yield process
        finally:
            with contextlib.suppress(ProcessLookupError):
                os.killpg(process.pid, signal.SIGKILL)


def netsiege(*words, cwd, **environment):
    return started([*NETSIEGE, *words], cwd, **environment)


def output_of(process):
    """Wait for a process that must succeed, and return what it printed."""
    output = process.communicate()[0]
    assert process.returncode == 0, output
    return output


def alive(process):
    with contextlib.suppress(psutil.NoSuchProcess):
        return process.is_running() and process.status() != psutil.STATUS_ZOMBIE
    return False


def wait_until(condition, process=None, seconds=300):
    """Return the condition's first true value. `process`, if given, must live until then."""
    deadline = time.monotonic() + seconds
    while not (value := condition()):
        assert process is None or process.poll() is None, process.stdout.read()
        assert time.monotonic() < deadline, "waited in vain"
        time.sleep(0.1)
    return value
