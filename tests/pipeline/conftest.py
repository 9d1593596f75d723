"""Results folders, stores and servers that the tests of several parts share."""

import shutil
import socket
import socketserver
import subprocess
import sys
import threading
from types import SimpleNamespace

import pytest
from pyarrow import fs

from netsiege.pipeline.cli import main
from tests.pipeline.networks.files import Files
from tests.pipeline.store.helpers import SPLIT, sweep
from tests.pipeline.tracking.helpers import HOSTILE
from tests.support.browser import browser, page  # noqa: F401
from tests.support.processes import netsiege, output_of, wait_until


@pytest.fixture(scope="session")
def desk(tmp_path_factory):
    """A folder in which two sweeps have started together, and so have shared a new store."""
    folder = tmp_path_factory.mktemp("desk") / "a b%20c?é"  # None of this may be read as a URL.
    folder.mkdir()
    wide = ["n=12,20", "alpha=1/3,2", "seeds=6", "out=wide", "executor=local"]
    odd = ["n=12", "seeds=3", "out=odd", f"name='{HOSTILE}'", "executor=local"]
    with netsiege("sweep", *wide, cwd=folder) as one, netsiege("sweep", *odd, cwd=folder) as two:
        outputs = output_of(one), output_of(two)
    return SimpleNamespace(
        folder=folder,
        uri=f"sqlite:///{folder.parent}/a b%2520c%3Fé/mlflow.db",
        wide=folder / "wide",
        odd=folder / "odd",
        outputs=outputs,
    )


@pytest.fixture(scope="session")
def grid(tmp_path_factory):
    """288 combinations on six axes."""
    out = tmp_path_factory.mktemp("report") / "grid"
    axes = "n=8,12,16 alpha=0.5,1,3 beta=1,2,4,1/3 adversary=max_carnage,random_attack"
    sweep(out, f"{axes} beta_per_edge=0,0.5 order=index,random seeds=3")
    return out


@pytest.fixture(scope="session")
def mixed(tmp_path_factory):
    """A folder with every outcome, a start file, and a combination whose runs all failed."""
    folder = tmp_path_factory.mktemp("mixed")
    star = folder / "star$x^$.txt"
    star.write_text("0 4\n6 5\n7 5\n8 5\n9 5\n1 2\n3 2\n")
    for words in (
        "n=20 alpha=2 beta=20 adversary=random_attack seeds=6",
        "n=12 alpha=0.5 rule=swapstable avg_degree=1 seeds=6",
        "n=12 max_rounds=1 seeds=2",
        "n=20 adversary=max_disruption budget=1 seeds=2",
        f"start='{star}' seeds=2",
        "n=5000 timeout=0.001 seeds=2",
    ):
        sweep(folder / "out", words)
    return folder / "out"


@pytest.fixture(scope="session")
def split(tmp_path_factory):
    """As immunization gets dearer, these runs split between the three endings."""
    out = tmp_path_factory.mktemp("endings") / "split"
    sweep(out, SPLIT)
    return out


@pytest.fixture(scope="session")
def original(tmp_path_factory):
    """Twelve runs that three ever wider sweeps have made. Tests must not change it."""
    out = tmp_path_factory.mktemp("store") / "original"
    for words in ("n=8 seeds=2", "n=8,12 seeds=2", "n=8,12 alpha=2 seeds=6"):
        sweep(out, words)
    return out


@pytest.fixture
def out(original, tmp_path):
    return shutil.copytree(original, tmp_path / "out")


@pytest.fixture(scope="session")
def first_desk(tmp_path_factory):
    """A folder with a sweep `a`, and the store that it is logged to."""
    folder = tmp_path_factory.mktemp("desk") / "old desk"
    sweep(folder / "a", "n=8 seeds=2")
    assert main(["sync", str(folder / "a"), "--uri", f"sqlite:///{folder}/mlflow.db"]) == 0
    return folder


@pytest.fixture
def moved_desk(first_desk, tmp_path):
    return shutil.copytree(first_desk, tmp_path / "new desk")


@pytest.fixture
def proxy():
    """A site's proxy, which cannot reach our loopback. Yield its variables, and its requests."""
    requests = []

    class Handler(socketserver.StreamRequestHandler):
        def handle(self):
            requests.append(self.rfile.readline())
            self.wfile.write(b"HTTP/1.1 502 Bad Gateway\r\nContent-Length: 0\r\n\r\n")

    with socketserver.ThreadingTCPServer(("127.0.0.1", 0), Handler) as server:
        threading.Thread(target=server.serve_forever, daemon=True).start()
        address = f"http://127.0.0.1:{server.server_address[1]}"
        yield {"http_proxy": address, "https_proxy": address, "no_proxy": ".site.example"}, requests
        server.shutdown()


@pytest.fixture(scope="module")
def s3():
    """Yield a client of an S3 server. The environment names it too, with dummy keys."""
    pytest.importorskip("moto")
    with socket.socket() as probe:
        probe.bind(("127.0.0.1", 0))
        port = probe.getsockname()[1]

    def is_up():
        with socket.socket() as client:
            return client.connect_ex(("127.0.0.1", port)) == 0

    endpoint = f"http://127.0.0.1:{port}"
    command = [sys.executable, "-m", "moto.server", "-H", "127.0.0.1", "-p", str(port)]
    process = subprocess.Popen(command, stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL)
    try:
        with pytest.MonkeyPatch.context() as patch:
            patch.setenv("AWS_EC2_METADATA_DISABLED", "true")
            patch.setenv("AWS_ENDPOINT_URL_S3", endpoint)
            patch.setenv("AWS_REGION", "us-east-1")
            patch.setenv("AWS_ACCESS_KEY_ID", "dummy")
            patch.setenv("AWS_SECRET_ACCESS_KEY", "dummy")
            wait_until(is_up)
            client = fs.S3FileSystem(
                endpoint_override=endpoint,
                region="us-east-1",
                access_key="dummy",
                secret_key="dummy",
                allow_bucket_creation=True,
            )
            client.create_dir("bucket")
            yield client
    finally:
        process.kill()
        process.wait()


@pytest.fixture
def files(tmp_path):
    return Files(tmp_path)
