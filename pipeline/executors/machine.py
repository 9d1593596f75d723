"""What this machine offers a Ray of our own. Nothing here imports Ray."""

import contextlib
import os
import sys
import tempfile
from pathlib import Path

from ...core.common.errors import InputError
from ..common.disks import write_problem

# Ray puts sockets deep in the temporary folder, and a socket's path is limited to about 100 bytes.
_LONGEST_FOLDER = 35
_CGROUP = Path("/sys/fs/cgroup")
# A container's quota of CPU time, and its period: in one file, or in the two of cgroups version 1.
_QUOTA_FILES = (["cpu.max"], ["cpu/cpu.cfs_quota_us", "cpu/cpu.cfs_period_us"])


def check_system() -> None:
    """Refuse Windows, where Ray ignores the private home and so probes cloud metadata addresses."""
    if sys.platform == "win32":
        raise InputError(
            "netsiege does not use Ray on Windows: run it under WSL, or set executor=local"
        )


def usable_cpus() -> int:
    """Return how many cores Slurm, `taskset` or a container leave us. Part of one counts as one."""
    cpus = len(os.sched_getaffinity(0)) if sys.platform == "linux" else os.cpu_count() or 1
    for names in _QUOTA_FILES:
        with contextlib.suppress(OSError, ValueError):  # No such files, or the quota is "max".
            words = " ".join((_CGROUP / name).read_text("ascii") for name in names).split()
            quota, period = map(int, words)
            if quota > 0:
                cpus = min(cpus, max(1, quota // period))
    return cpus


def ray_folder() -> tuple[str, str | None]:
    """Return the folder for Ray's sockets and logs, and a warning if another was asked for."""
    asked = os.environ.get("RAY_TMPDIR")
    folder, warning = Path(asked or tempfile.gettempdir()).absolute(), None
    if len(os.fsencode(folder)) > _LONGEST_FOLDER:
        if asked:
            warning = (
                f"RAY_TMPDIR is {folder}, but Ray's sockets allow it {_LONGEST_FOLDER} bytes: "
                "using /tmp"
            )
        folder = Path("/tmp")
    if problem := write_problem(folder / "ray"):
        raise InputError(f"{problem}: set RAY_TMPDIR to a short, writable folder")
    return str(folder), warning
