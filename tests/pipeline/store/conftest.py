import shutil

import pytest

from .helpers import sweep


@pytest.fixture(scope="package")
def original(tmp_path_factory):
    """Twelve runs that three ever wider sweeps have made. Tests must not change it."""
    out = tmp_path_factory.mktemp("store") / "original"
    for words in ("n=8 seeds=2", "n=8,12 seeds=2", "n=8,12 alpha=2 seeds=6"):
        sweep(out, words)
    return out


@pytest.fixture
def out(original, tmp_path):
    return shutil.copytree(original, tmp_path / "out")
