"""A small process that clears away a private Ray when its driver ends, even by `kill -9`.

Most of Ray dies with the driver. Its two agents do not: they spend a minute trying to report the
death to a server that has died too. The reaper learns of the end when its input closes.
"""

import contextlib
import os
import select
import shutil
import subprocess
import sys
from collections.abc import Callable, Iterator

import psutil


@contextlib.contextmanager
def reaper(home: str) -> Iterator[Callable[[], object]]:
    """Watch over the processes started with this `home`. Yield what to call once all have started.

    When the block or this process ends, they are killed and `home` is removed.
    """
    command = [sys.executable, "-P", __file__, str(os.getpid()), home]
    with subprocess.Popen(command, stdin=subprocess.PIPE, start_new_session=True) as process:
        assert process.stdin is not None
        pipe = process.stdin.fileno()
        yield lambda: os.write(pipe, b"\n")


def _watch(driver: int, home: str) -> None:
    found: set[psutil.Process] = set()  # each knows its start time, so a reused pid is safe
    started = False
    while not started:
        started = bool(select.select([sys.stdin], [], [], 0.5)[0])
        with contextlib.suppress(psutil.Error):
            found.update(_ray_processes(driver, home))
    sys.stdin.read()
    for process in found:
        with contextlib.suppress(psutil.Error):
            process.kill()
    shutil.rmtree(home, ignore_errors=True)


def _ray_processes(driver: int, home: str) -> Iterator[psutil.Process]:
    for child in psutil.Process(driver).children():
        with contextlib.suppress(psutil.Error):
            if child.environ().get("HOME") == home:
                yield child
                yield from child.children(recursive=True)


if __name__ == "__main__":
    _watch(int(sys.argv[1]), sys.argv[2])
