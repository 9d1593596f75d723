"""The environment of every test: nothing leaves this machine, and no real service is touched."""

import os
import shutil
import tempfile

import pytest

from netsiege.pipeline import stop_workers

# Set on import, before any test module imports Ray or MLflow, which read some of them only once.
os.environ.update(
    RAY_USAGE_STATS_ENABLED="0",
    RAY_USAGE_STATS_REPORT_URL="disabled://",
    RAY_ENABLE_WINDOWS_OR_OSX_CLUSTER="0",
    RAY_ENABLE_UV_RUN_RUNTIME_ENV="0",
    RAY_ENABLE_AUTO_CONNECT="0",
    MLFLOW_DISABLE_TELEMETRY="true",
    DO_NOT_TRACK="true",
    MLFLOW_MODEL_CATALOG_URI="",
    MLFLOW_SERVER_ENABLE_JOB_EXECUTION="false",
    AWS_EC2_METADATA_DISABLED="true",
    MPLBACKEND="agg",
    NETSIEGE_COMPILE_FIRST="1",  # Or on a fresh machine, small tests would never meet machine code.
)
for name in ("RAY_ADDRESS", "RAY_AUTH_TOKEN", "RAY_AUTH_TOKEN_PATH", "MLFLOW_TRACKING_URI"):
    os.environ.pop(name, None)


# What a CI machine may lack. `.ci/run` installs everything else.
EXCUSES = ("needs outside data", "needs the right to", "needs two cores")


@pytest.hookimpl(wrapper=True)
def pytest_runtest_makereport():
    report = yield
    if report.skipped and os.environ.get("CI"):
        reason = report.longrepr[2]
        if not any(excuse in reason for excuse in EXCUSES):
            report.outcome, report.longrepr = "failed", f"CI must run this test. {reason}"
    return report


@pytest.fixture(autouse=True)
def no_waiting_processes():
    yield
    stop_workers()


@pytest.fixture(scope="session", autouse=True)
def ray_folder():
    """Keep Ray's logs and sockets in one folder, which goes when the tests end.

    It cannot lie under `tmp_path`: the path of a Unix socket is limited to about 100 bytes.
    """
    folder = tempfile.mkdtemp(prefix="ray", dir="/tmp")
    with pytest.MonkeyPatch.context() as patch:
        patch.setenv("RAY_TMPDIR", folder)
        yield
    shutil.rmtree(folder, ignore_errors=True)
