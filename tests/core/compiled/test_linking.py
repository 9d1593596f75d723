"""Only the kernels that Python calls become machine code."""

import subprocess
import sys

import pytest

pytestmark = pytest.mark.slow

KERNELS = """
import numba, numpy as np
from netsiege.core.compiled.plumbing.jit import inner_kernel, kernel
@inner_kernel
def first(values): return values[0]
@kernel
def padded(x): return np.full(3, x)
@kernel
def entry(x): return first(padded(x))

def native(kernel): return [each.library._native for each in kernel.overloads.values()]
print(entry(7), native(entry), native(first), native(padded.callee), native(padded))
print(padded(1), native(padded))
print(numba.njit(lambda x: np.full(3, x).sum() + entry(x))(2))
"""


def test_callees_wait_for_python_and_other_code_compiles_as_usual(tmp_path, monkeypatch):
    (tmp_path / "toy.py").write_text(KERNELS)
    monkeypatch.setenv("NUMBA_CACHE_DIR", str(tmp_path / "cache"))
    done = subprocess.run([sys.executable, "toy.py"], cwd=tmp_path, capture_output=True, text=True)
    assert done.stdout.splitlines() == ["7 [True] [False] [False] []", "[1 1 1] [True]", "8"], done
