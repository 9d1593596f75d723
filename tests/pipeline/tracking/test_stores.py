"""MLflow stores as they are found: moved, shared and guarded, or with their artifacts in S3."""

import shutil
import sys
import threading
from pathlib import Path
from urllib.parse import unquote

import pytest

from netsiege.pipeline.cli import main
from netsiege.pipeline.tracking import artifacts
from netsiege.pipeline.tracking.backend import connect
from tests.pipeline.store.helpers import sweep
from tests.pipeline.tracking.helpers import Server, assert_mirrored, mlflow_runs
from tests.support.processes import netsiege, output_of

pytestmark = pytest.mark.slow

PASSWORD = "only-for-this-test"
ACCOUNTS = """[mlflow]
default_permission = READ
database_uri = sqlite:///accounts.db
admin_username = admin
auth_cache_ttl_seconds = 600
"""


def test_a_moved_store_keeps_its_pictures_and_leaves_the_old_place_alone(first_desk, moved_desk):
    uri, elsewhere = (
        f"sqlite:///{moved_desk}/mlflow.db",
        (moved_desk.parent / "big" / "mlruns").as_uri(),
    )
    aside = first_desk.rename(first_desk.with_name("aside"))
    try:
        sweep(moved_desk / "b", "n=9 seeds=2")
        assert main(["sync", str(moved_desk / "b"), "--uri", uri]) == 0
        assert not first_desk.exists()
    finally:
        shutil.rmtree(first_desk, ignore_errors=True)
        aside.rename(first_desk)
    for name in ("a", "b"):
        [run] = mlflow_runs(uri, moved_desk / name)
        folder = Path(unquote(run.info.artifact_uri.removeprefix("file://")))
        assert folder.is_relative_to(moved_desk) and (folder / "network.svg").exists()

    (moved_desk.parent / "big").mkdir()
    theirs = connect(uri).create_experiment("on the big disk", elsewhere)
    assert connect(uri).get_experiment(theirs).artifact_location == elsewhere


@pytest.fixture(scope="module")
def guarded(tmp_path_factory, first_desk):
    """The address of a server with accounts, for a user who may edit `shared` but not delete."""
    from mlflow.server.auth.client import AuthServiceClient

    folder = tmp_path_factory.mktemp("server")
    shutil.copy(first_desk / "mlflow.db", folder / "server.db")  # Quicker than making one.
    (folder / "auth.ini").write_text(ACCOUNTS)
    secrets = {"MLFLOW_AUTH_ADMIN_PASSWORD": PASSWORD, "MLFLOW_FLASK_SERVER_SECRET_KEY": PASSWORD}
    server = Server(folder, "--app-name=basic-auth", MLFLOW_AUTH_CONFIG_PATH="auth.ini", **secrets)
    try:
        server.start()
        admin = server.uri.replace("//", f"//admin:{PASSWORD}@")
        experiment = connect(admin).create_experiment("shared")
        accounts = AuthServiceClient(admin)
        accounts.create_user("guest", PASSWORD)
        accounts.grant_user_permission("guest", "experiment", experiment, "EDIT")
        yield admin.replace("admin", "guest")
    finally:
        server.stop()


def test_a_user_behind_a_proxy_who_may_not_delete_stays_current(guarded, proxy, tmp_path):
    variables, requests = proxy
    words = ["sync", str(tmp_path), "--uri", guarded, "--experiment", "shared"]
    sweep(tmp_path, "n=8,9 seeds=2")
    assert main(words) == 0
    sweep(tmp_path, "n=8,9 seeds=3")
    with netsiege(*words, cwd=tmp_path, **variables) as process:
        assert "runs logged: 3" in output_of(process)
    assert requests == []
    assert_mirrored(guarded, tmp_path)
    current = {run.info.run_id: run for run in mlflow_runs(guarded, tmp_path)}
    experiment = connect(guarded).get_experiment_by_name("shared").experiment_id
    old = connect(guarded).search_runs([experiment], "tags.kind = 'superseded: combination'")
    assert [run.data.metrics["runs"] for run in old] == [2, 2]
    for run in old:
        heir = current.pop(run.data.tags["mlflow.parentRunId"])
        assert run.info.run_name == f"superseded: {heir.info.run_name}"


def test_metrics_are_logged_without_boto3_and_artifacts_follow_with_it(
    s3, moved_desk, monkeypatch, capsys
):
    uri = f"sqlite:///{moved_desk}/mlflow.db"
    connect(uri).create_experiment("in S3", "s3://bucket/artifacts")
    words = ["sync", str(moved_desk / "a"), "--uri", uri, "--experiment", "in S3"]
    with monkeypatch.context() as patch:
        patch.setitem(sys.modules, "boto3", None)
        assert main(words) == 1
    *progress, line = capsys.readouterr().err.splitlines()
    assert "[s3]" in line and all(each.startswith(("MLflow: ", "Waiting")) for each in progress)

    def runs():
        found = connect(uri).search_runs(
            [connect(uri).get_experiment_by_name("in S3").experiment_id]
        )
        assert [run.info.status for run in found] == ["FINISHED", "FINISHED"]
        return {run.data.tags["kind"]: run for run in found}

    before = runs()
    assert before["combination"].data.metrics["runs"] == 2
    assert main(words) == 0
    run_id = runs()["combination"].info.run_id
    assert run_id == before["combination"].info.run_id
    assert s3.get_file_info(f"bucket/artifacts/{run_id}/artifacts/network.svg").size > 0


def test_an_artifact_store_that_hangs_is_given_up_once(moved_desk, monkeypatch, capsys):
    uri, over, tries = f"sqlite:///{moved_desk}/mlflow.db", threading.Event(), []
    monkeypatch.setattr(artifacts, "UPLOAD_SECONDS", 0.1)
    monkeypatch.setattr(
        "mlflow.store.artifact.local_artifact_repo.LocalArtifactRepository.log_artifacts",
        lambda *_: tries.append(1) or over.wait(),
    )
    sweep(moved_desk / "b", "n=8,9 seeds=2")
    try:
        assert main(["sync", str(moved_desk / "b"), "--uri", uri]) == 1
    finally:
        over.set()
    assert "lacks artifacts" in capsys.readouterr().err
    assert [run.data.metrics["runs"] for run in mlflow_runs(uri, moved_desk / "b")] == [2, 2]
    assert tries == [1]
