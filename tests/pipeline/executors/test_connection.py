"""The Ray that a sweep starts for itself is private, and ends with the sweep."""

import ipaddress
import os
import re
import shutil
import signal
import socket
import subprocess

import pandas as pd
import psutil
import pytest

from netsiege.core import InputError
from netsiege.pipeline.executors.connection import connect
from tests.pipeline.executors.helpers import ENDLESS, playing
from tests.support import hosts
from tests.support.processes import NETSIEGE, alive, wait_until

pytestmark = pytest.mark.slow


@pytest.mark.skipif(not shutil.which("strace"), reason="needs strace")
@pytest.mark.skipif(not hosts.available(), reason="needs the right to make namespaces")
def test_a_default_sweep_addresses_only_loopback_and_leaves_the_home_alone(tmp_path):
    home, trace = tmp_path / "home", tmp_path / "trace"
    home.mkdir()
    # Ray would let the workers import this, though the driver does not.
    (tmp_path / "networkx.py").write_text("raise SystemExit('a file of the user')")
    # The sweep must make its own arrangements, so it gets none of those made for the tests.
    env = {name: value for name, value in os.environ.items() if not name.startswith("RAY_")}
    env |= {"HOME": str(home), "RAY_TMPDIR": os.environ["RAY_TMPDIR"]}
    env.pop("XDG_CACHE_HOME", None)
    subprocess.run(
        [
            *("unshare", "--net", "sh", "-c", 'ip link set lo up && exec "$@"', "sh"),
            *("strace", "-f", "--seccomp-bpf", "-qq", "-s0", "-o", trace),
            *("-e", "trace=bind,connect,sendto,sendmsg,sendmmsg"),
            *(*NETSIEGE, "sweep", "n=20", "seeds=5", "tracking=none", "out=out"),
        ],
        cwd=tmp_path,
        env=env,
        check=True,
    )
    assert len(pd.read_parquet(tmp_path / "out" / "runs")) == 5
    calls = trace.read_text()
    found = re.findall(r'(?:inet_addr\(|inet_pton\(AF_INET6, )"(?:::ffff:)?([^"]+)"', calls)
    assert len(found) > 10
    assert {text for text in found if not ipaddress.ip_address(text).is_loopback} == set()
    assert "htons(53)" not in calls  # nor does it look up a name through a local resolver
    assert list(home.iterdir()) == []


@pytest.mark.parametrize(
    ("send", "number", "status"),
    [
        (os.killpg, signal.SIGINT, 130),  # a terminal sends Ctrl-C to the whole group
        (os.kill, signal.SIGTERM, 143),
        (os.kill, signal.SIGKILL, -9),
    ],
    ids=["ctrl-c", "sigterm", "kill-9"],
)
def test_no_ray_process_outlives_a_sweep_stopped_in_mid_run(tmp_path, send, number, status):
    words = [f"{name}={value}" for name, value in ENDLESS.items()]
    with subprocess.Popen(
        [*NETSIEGE, "sweep", *words, "seeds=2", "executor.workers=1", "tracking=none", "out=out"],
        cwd=tmp_path,
        env=os.environ | {"TMPDIR": str(tmp_path), "RAY_AUTH_MODE": "disabled"},
        stderr=subprocess.PIPE,
        text=True,
        start_new_session=True,
    ) as sweep:
        try:
            wait_until(lambda: playing(sweep.pid))
            started = psutil.Process(sweep.pid).children(recursive=True)
            [server] = (process for process in started if process.name() == "gcs_server")
            assert server.environ()["RAY_AUTH_MODE"] == "token"
            send(sweep.pid, number)
            assert "Traceback" not in sweep.communicate(timeout=120)[1]
        finally:
            sweep.kill()
    assert sweep.returncode == status
    wait_until(lambda: not any(map(alive, started)), seconds=30)
    assert not list(tmp_path.glob("netsiege-home-*"))


def test_a_sweep_whose_own_ray_dies_stops_and_says_how_to_go_on(tmp_path):
    words = [f"{name}={value}" for name, value in ENDLESS.items()]
    # A dead node is noticed in two seconds, not twenty.
    checks = {"RAY_health_check_initial_delay_ms": "0", "RAY_health_check_period_ms": "400"}
    with subprocess.Popen(
        [*NETSIEGE, "sweep", *words, "seeds=2", "executor.workers=1", "tracking=none", "out=out"],
        cwd=tmp_path,
        env=os.environ | checks,
        stderr=subprocess.PIPE,
        text=True,
    ) as sweep:
        try:
            wait_until(lambda: playing(sweep.pid))
            started = psutil.Process(sweep.pid).children(recursive=True)
            [node] = (process for process in started if process.name() == "raylet")
            node.kill()
            output = sweep.communicate(timeout=120)[1]
        finally:
            sweep.kill()
    assert sweep.returncode == 1
    assert "Ray's last node has died" in output
    assert "run the same command again" in output
    assert pd.read_parquet(tmp_path / "out" / "failures").empty
    wait_until(lambda: not any(map(alive, started)), seconds=30)


@pytest.mark.parametrize("address", ["head", "head:port", "http://127.0.0.1:8265", "[::1", ":6379"])
def test_a_malformed_address_is_bad_input(address):
    with pytest.raises(InputError, match="HOST:PORT"), connect(address, None):
        pass


def test_an_address_where_nothing_listens_fails_at_once():
    with socket.socket() as reserved:
        reserved.bind(("127.0.0.1", 0))
        address = f"127.0.0.1:{reserved.getsockname()[1]}"
        with pytest.raises(ConnectionError, match=address), connect(address, None):
            pass
