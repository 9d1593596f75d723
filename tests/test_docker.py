"""The files in `docker/`, as far as they can be tried without an engine or a scheduler."""

import json
import os
import re
import shlex
import shutil
import socket
import subprocess
import sys
from pathlib import Path

import pytest
import requests
import yaml

from netsiege.pipeline.config import load_settings
from tests import ROOT
from tests.support import hosts, two_hosts
from tests.support.machines import HALF_A_CPU
from tests.support.processes import wait_until

pytestmark = pytest.mark.slow

DOCKER = ROOT / "docker"
ENTRYPOINT = DOCKER / "entrypoint.sh"
SERVICES = yaml.safe_load((DOCKER / "compose.yaml").read_text())["services"]
JOB = yaml.safe_load((DOCKER / "rayjob.yaml").read_text())


def environment():
    path = os.pathsep.join([str(Path(sys.executable).parent), os.environ["PATH"]])
    return {name: value for name, value in os.environ.items() if "RAY_AUTH" not in name} | {
        "PATH": path
    }


@pytest.mark.skipif(not shutil.which("shellcheck"), reason="needs shellcheck")
def test_the_scripts_pass_shellcheck():
    subprocess.run(["shellcheck", ENTRYPOINT, DOCKER / "sweep.sbatch"], check=True)


@pytest.mark.skipif(not shutil.which("actionlint"), reason="needs actionlint")
def test_the_workflow_passes_actionlint():
    subprocess.run(["actionlint", ROOT / ".github" / "workflows" / "ci.yaml"], check=True)


@pytest.mark.skipif(not shutil.which("docker-compose"), reason="needs docker-compose")
def test_compose_accepts_its_file_with_a_token_and_names_the_volumes_after_the_project():
    def config(**token):
        words = ["--file", DOCKER / "compose.yaml", "--env-file", os.devnull, "config"]
        command = ["docker-compose", *words, "--format", "json"]
        return subprocess.run(command, env=environment() | token, capture_output=True, text=True)

    assert "put a random RAY_AUTH_TOKEN" in config().stderr
    volumes = json.loads(config(RAY_AUTH_TOKEN="x").stdout)["volumes"].values()
    assert {volume["name"] for volume in volumes} == {"netsiege_results", "netsiege_mlflow"}


def test_compose_publishes_on_loopback_only_and_holds_no_token():
    ports = [port for service in SERVICES.values() for port in service.get("ports", [])]
    assert [port.split(":")[0] for port in ports] == ["127.0.0.1", "127.0.0.1"]
    for name in ("head", "worker"):
        assert SERVICES[name]["environment"]["RAY_AUTH_TOKEN"].startswith("${RAY_AUTH_TOKEN:?")


def test_the_kuberay_job_has_a_token_and_a_valid_sweep_that_can_fill_its_pods():
    cluster = JOB["spec"]["rayClusterSpec"]
    assert cluster["authOptions"] == {"mode": "token"}
    program, command, *overrides = shlex.split(JOB["spec"]["entrypoint"])
    assert (program, command) == ("netsiege", "sweep")
    settings = load_settings(overrides)
    assert settings.plan.run_count == 4000
    [group] = cluster["workerGroupSpecs"]
    cpus = int(group["template"]["spec"]["containers"][0]["resources"]["limits"]["cpu"])
    assert cluster["enableInTreeAutoscaling"] is True
    assert settings.executor.workers == group["maxReplicas"] * cpus


def test_the_results_volume_is_not_deleted_with_the_kuberay_job():
    claim = yaml.safe_load((DOCKER / "results-volume.yaml").read_text())
    [volume] = JOB["spec"]["rayClusterSpec"]["headGroupSpec"]["template"]["spec"]["volumes"]
    assert (JOB["kind"], claim["kind"]) == ("RayJob", "PersistentVolumeClaim")
    assert volume["persistentVolumeClaim"]["claimName"] == claim["metadata"]["name"]


@pytest.mark.parametrize(
    ("words", "complaint"),
    [
        ([], "give head"),
        (["head"], "RAY_AUTH_TOKEN"),
        (["worker", "127.0.0.1:6379"], "RAY_AUTH_TOKEN"),
        (["worker"], "HOST:PORT"),
        (["mlflow"], "folder"),
    ],
)
def test_the_entry_script_refuses_what_is_incomplete(words, complaint):
    # With no programs to find, a check that let the call through could not start Ray.
    done = subprocess.run([ENTRYPOINT, *words], env={"PATH": ""}, capture_output=True, text=True)
    assert done.returncode == 2
    assert complaint in done.stderr


def test_the_entry_script_runs_any_other_command():
    words = [ENTRYPOINT, "netsiege", "--version"]
    assert subprocess.check_output(words, env=environment(), text=True).startswith("netsiege ")


@pytest.mark.skipif(not hosts.available(), reason="needs the right to make namespaces")
def test_a_node_starts_with_half_a_cpu_and_a_long_temporary_folder(tmp_path):
    for folder in (tmp_path / "disk", Path("/tmp/ray")):
        folder.mkdir(exist_ok=True)
    with hosts.linked_hosts("head", "other", tmp_path / "disk") as (head, _):
        long = str(head.disk / ("long" * 20))
        head.run("mkdir", long)
        head.run("sh", "-ec", HALF_A_CPU)
        head.run("mount", "-t", "tmpfs", "logs", "/tmp/ray")  # The rest of /tmp is read-only.
        flags = [f"--node-ip-address={head.address}", "--object-store-memory=100000000"]
        head.start(ENTRYPOINT, "head", *flags, RAY_AUTH_TOKEN="a" * 64, TMPDIR=long)
        log = head.path("services.log")
        wait_until(lambda: re.search("runtime started|Error", log.read_text()))
        assert "Error" not in log.read_text()
        head.wait_for(8265)  # The dashboard, which takes jobs, has sockets of its own.
        assert "CPU,1" in head.run("sh", "-c", "cat /proc/[0-9]*/cmdline")


def test_the_mlflow_service_answers_to_its_compose_name_and_no_other(tmp_path):
    with socket.socket() as probe:
        probe.bind(("127.0.0.1", 0))
        port = probe.getsockname()[1]
    role, _, _, allowed = SERVICES["mlflow"]["command"]
    words = [ENTRYPOINT, role, "my data", allowed, f"--port={port}"]

    def ask(host):
        url = f"http://127.0.0.1:{port}/api/2.0/mlflow/experiments/get?experiment_id=0"
        try:
            return requests.get(url, headers={"Host": host}, timeout=60).status_code
        except requests.ConnectionError:
            return None

    with subprocess.Popen(words, cwd=tmp_path, env=environment(), start_new_session=True) as server:
        try:
            assert wait_until(lambda: server.poll() or ask("mlflow:5000")) == 200
            assert ask("localhost:5000") == 200
            assert ask("stranger.example") == 403
        finally:
            os.killpg(server.pid, 9)
    assert (tmp_path / "my data" / "mlflow.db").exists()


@pytest.mark.skipif(not hosts.available(), reason="needs the right to make namespaces")
def test_a_job_runs_across_two_hosts_whose_workers_compile_each_kernel_once(tmp_path):
    found = two_hosts.measure(tmp_path, seeds=200, workers=3)  # Fewer would fit into one job.
    assert (found.runs, found.differing) == (1200, 0)
    assert not found.worker_sees_results
    assert found.workers == 3
    assert found.compilations == found.kernels > 0
