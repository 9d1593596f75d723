"""The package as a user gets it: built, installed elsewhere, and run from an empty folder."""

import os
import shutil
import subprocess
import sys
import zipfile
from pathlib import Path

import pandas as pd
import pytest

from tests import ROOT

pytestmark = pytest.mark.slow

FOLDERS = ("conf", "core", "pipeline")


def run(*command, **options):
    done = subprocess.run(command, capture_output=True, text=True, **options)
    assert done.returncode == 0, done.stdout + done.stderr
    return done.stdout


@pytest.fixture(scope="module")
def source(tmp_path_factory):
    """A copy of the project, since a build writes beside its source."""
    copy = tmp_path_factory.mktemp("source")
    for name in FOLDERS:
        shutil.copytree(
            ROOT / name, copy / name, ignore=shutil.ignore_patterns("__pycache__", ".*")
        )
    for name in ("pyproject.toml", "README.md", "LICENSE"):
        shutil.copy(ROOT / name, copy)
    return copy


@pytest.fixture(scope="module")
def wheel(source):
    run(sys.executable, "-m", "build", "--wheel", "--no-isolation", cwd=source)
    [path] = (source / "dist").glob("*.whl")
    return path


def test_the_wheel_holds_every_module_config_and_template(source, wheel):
    files = (path for name in FOLDERS for path in (source / name).rglob("*") if path.is_file())
    names = (path.relative_to(source).as_posix() for path in files)
    expected = {f"netsiege/{name.removeprefix('pipeline/top-level/')}" for name in names}
    with zipfile.ZipFile(wheel) as archive:
        packed = {name for name in archive.namelist() if ".dist-info/" not in name}
    assert {Path(name).suffix for name in expected} >= {".py", ".yaml", ".html"}
    assert packed == expected


def test_the_wheel_sweeps_through_ray_and_mlflow_from_an_empty_folder(wheel, tmp_path):
    site, empty = tmp_path / "site", tmp_path / "empty"
    empty.mkdir()
    with zipfile.ZipFile(wheel) as archive:
        archive.extractall(site)
    # Kernels are cached by their text, so those that other tests compiled serve this copy too.
    cache = {"NUMBA_CACHE_DIR": str(ROOT / "core" / "compiled" / "__pycache__")}
    options = {"cwd": empty, "env": {**cache, **os.environ, "PYTHONPATH": str(site)}}
    where = "from netsiege.pipeline.config.groups import BUILT_IN; print(BUILT_IN)"
    assert Path(run(sys.executable, "-c", where, **options).strip()) == site / "netsiege" / "conf"

    entry_point = (
        "import sys; from importlib.metadata import distribution;"
        "sys.exit(distribution('netsiege').entry_points['netsiege'].load()())"
    )
    words = ["experiment=quickstart", "n=20", "alpha=2", "beta=2", "density=0.1", "seeds=3"]
    run(sys.executable, "-c", entry_point, "sweep", *words, "tracking.patience=300", **options)
    assert len(pd.read_parquet(empty / "results" / "quickstart" / "runs")) == 6
    assert list((empty / "mlruns").rglob("*.html"))  # the report, which needs the templates
