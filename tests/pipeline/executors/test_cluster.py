"""Sweeps on a real Ray cluster of several nodes, which die and join while the sweep runs."""

import contextlib
import os
import socket
import subprocess

import pandas as pd
import psutil
import pytest
from ray.cluster_utils import Cluster

from netsiege.pipeline.config import load_settings
from netsiege.pipeline.executors.environment import keep_ray_local, private_home, variables
from tests.pipeline.executors.helpers import playing
from tests.support.processes import NETSIEGE, wait_until

pytestmark = pytest.mark.slow

# A few seconds of work in several jobs, so that there is time to strike in the middle.
GRID = ["n=600", "start=tree", "alpha=0.1,0.2", "immunized_share=0.3", "seeds=25", "tracking=none"]


class Nodes:
    """A cluster whose head has no CPU, so that every run is played on a node we can kill."""

    def __init__(self, home):
        self._home = home
        self._cluster = Cluster()
        # A dead node is noticed in two seconds, not twenty.
        checks = {"health_check_initial_delay_ms": 0, "health_check_period_ms": 400}
        self.add(num_cpus=0, include_dashboard=False, _system_config=checks)
        self.address = self._cluster.address

    def add(self, *, env=None, **options):
        with variables(self._home | (env or {})):
            return self._cluster.add_node(**options)

    def kill(self, node):
        self._cluster.remove_node(node, allow_graceful=False)

    def clear(self):
        for node in list(self._cluster.worker_nodes):
            self._cluster.remove_node(node)

    def close(self):
        self._cluster.shutdown()


@pytest.fixture(scope="module")
def cluster():
    keep_ray_local()
    with private_home() as home:
        nodes = Nodes(home)
        yield nodes
        nodes.close()


@pytest.fixture
def nodes(cluster):
    yield cluster
    cluster.clear()


@pytest.fixture(scope="module")
def undisturbed(tmp_path_factory):
    assert len(list(load_settings(GRID).plan.bundles())) > 1
    out = tmp_path_factory.mktemp("undisturbed") / "out"
    subprocess.run([*NETSIEGE, "sweep", *GRID, "executor=local", f"out={out}"], check=True)
    return stored(out)


@pytest.fixture
def start_sweep(tmp_path):
    """Start the sweep in the background, with its output in `tmp_path/log`."""
    started = []

    def start(*words, **env):
        with (tmp_path / "log").open("w") as log:
            command = [*NETSIEGE, "sweep", *GRID, "out=out", *words]
            options = {"cwd": tmp_path, "env": os.environ | env, "stdout": log, "stderr": log}
            started.append(subprocess.Popen(command, **options))
        return started[-1]

    yield start
    for sweep in started:
        sweep.kill()
        sweep.wait()


def stored(out):
    runs, rounds, networks = (
        pd.read_parquet(out / table).drop(columns="seconds", errors="ignore")
        for table in ("runs", "rounds", "networks")
    )
    return [
        runs.sort_values("run_id").to_json(orient="records"),
        rounds.sort_values(["run_id", "round"]).to_json(orient="records"),
        networks.sort_values("run_id").to_json(orient="records"),
    ]


def frozen_worker(node):
    """Return a worker of the node, frozen in the middle of a batch."""

    def freeze():
        for worker in playing(raylet):
            worker.suspend()
            wait_until(lambda worker=worker: worker.status() == psutil.STATUS_STOPPED)
            if worker in playing(raylet):
                return worker
            worker.resume()

    raylet = node.all_processes["raylet"][0].process.pid
    return wait_until(freeze)


def test_a_killed_worker_changes_no_row(nodes, start_sweep, undisturbed, tmp_path):
    node = nodes.add()
    sweep = start_sweep(f"executor.address={nodes.address}")
    victim = frozen_worker(node)
    victim.kill()
    assert sweep.wait() == 0
    assert f"pid {victim.pid}): its process or its node died" in (tmp_path / "log").read_text()
    assert stored(tmp_path / "out") == undisturbed


def test_nodes_that_join_are_used_and_one_that_dies_changes_no_row(
    nodes, start_sweep, undisturbed, tmp_path
):
    sweep = start_sweep(RAY_ADDRESS=nodes.address)
    wait_until(
        lambda: "waiting for a node with a CPU" in (tmp_path / "log").read_text(), seconds=120
    )
    first = nodes.add()
    victim = frozen_worker(first)
    second = nodes.add()
    frozen_worker(second).resume()  # the pool has grown, since the first worker is still in it
    nodes.kill(first)
    try:
        assert sweep.wait() == 0  # the frozen worker says nothing, as if its power were cut
    finally:
        with contextlib.suppress(psutil.NoSuchProcess):
            victim.kill()
    assert "Lost the worker" in (tmp_path / "log").read_text()
    assert stored(tmp_path / "out") == undisturbed


def test_a_node_with_another_version_is_named_and_never_plays(
    nodes, start_sweep, undisturbed, tmp_path
):
    other = tmp_path / "site" / "netsiege-9.9.dist-info"
    other.mkdir(parents=True)
    (other / "METADATA").write_text("Name: netsiege\nVersion: 9.9\n")
    nodes.add(env={"PYTHONPATH": str(other.parent)})

    assert start_sweep(RAY_ADDRESS=nodes.address).wait() == 1
    complaint = (tmp_path / "log").read_text()
    assert f"Not using the node {socket.gethostname()}" in complaint
    assert "it has netsiege 9.9" in complaint
    assert "no Ray node can play" in complaint

    nodes.add()
    assert start_sweep(RAY_ADDRESS=nodes.address).wait() == 0
    assert (tmp_path / "log").read_text().count("it has netsiege 9.9") == 1
    assert stored(tmp_path / "out") == undisturbed


def test_the_cluster_refuses_a_wrong_token(cluster, start_sweep, tmp_path):
    assert start_sweep(RAY_ADDRESS=cluster.address, RAY_AUTH_TOKEN="wrong").wait() == 1
    log = (tmp_path / "log").read_text()
    assert "cannot join the Ray cluster" in log
    assert "token" in log
    assert "Traceback" not in log
