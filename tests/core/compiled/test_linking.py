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


@pytest.mark.parametrize(
    ("change", "tuned"),
    [
        ("numba.__version__ = '9.9.0'", True),
        ("numba.__version__ = '9.9.0'; del numba.core.serialize.dumps", False),
        ("sys.modules['numba.core.compiler_lock'] = None", False),
    ],
)
def test_another_numba_is_tried_and_used_plainly_if_it_differs(
    change, tuned, tmp_path, monkeypatch
):
    # Numba itself needs these parts, so they come back once netsiege has looked.
    (tmp_path / "toy.py").write_text(f"""
import sys, numba, numba.core.caching
places = sys.modules, vars(numba.core.caching), vars(numba.core.serialize)
kept = [(each, dict(each)) for each in places]
{change}
{KERNELS.partition("def native")[0]}
for each, before in kept: each.update(before)
print(entry(7), hasattr(entry, "callee"), sum(entry.stats.cache_hits.values()))
""")
    monkeypatch.setenv("NUMBA_CACHE_DIR", str(tmp_path / "cache"))
    for loaded in range(1 if tuned else 2):
        done = subprocess.run(
            [sys.executable, "toy.py"], cwd=tmp_path, capture_output=True, text=True
        )
        assert done.stdout == f"7 {tuned} {loaded}\n", done.stderr
        assert done.stderr.count("not built as netsiege expects") == (not tuned)
