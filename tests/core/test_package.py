"""The core as a whole: its independence and its kernel cache."""

import os
import subprocess
import sys

import pytest

pytestmark = pytest.mark.slow


def python(code, folder=None, **environment):
    command = [sys.executable, "-c", code]
    env = os.environ | environment
    return subprocess.run(command, cwd=folder, env=env, check=True, capture_output=True, text=True)


def test_the_core_needs_nothing_of_the_pipeline():
    code = """
import importlib, pkgutil, sys, netsiege.core as core
assert "numba" not in sys.modules
for module in pkgutil.walk_packages(core.__path__, "netsiege.core."):
    importlib.import_module(module.name)
print(*sys.modules)
"""
    loaded = set(python(code).stdout.split())
    assert "numba" in loaded
    assert not loaded & {"netsiege.pipeline", "ray", "mlflow", "hydra", "omegaconf", "pyarrow"}


def test_the_cache_notices_a_change_in_another_file(tmp_path):
    header = "from netsiege.core.compiled.plumbing.jit import kernel\n"
    (tmp_path / "caller.py").write_text(
        f"{header}from callee import g\n@kernel\ndef f(): return g()\n"
    )
    code = "from caller import f; print(f(), sum(f.stats.cache_hits.values()))"
    outputs = []
    for answer in (1, 1, 22):
        (tmp_path / "callee.py").write_text(f"{header}@kernel\ndef g(): return {answer}\n")
        outputs.append(python(code, tmp_path, NUMBA_CACHE_DIR=str(tmp_path / "cache")).stdout)
    assert outputs == ["1 0\n", "1 1\n", "22 0\n"]
