"""`make` refuses a Python that pip could not install for, before it makes anything."""

import subprocess
import sys

import pytest

from tests import ROOT

# Stands in for another Python: it runs the check as that one would, and makes no environment.
PRETENDER = """
import platform, sys
sys.version_info = {version}
platform.system, platform.machine = (lambda: {system!r}), (lambda: {machine!r})
exec(sys.argv[2]) if sys.argv[1] == "-c" else print("making the environment")
"""


@pytest.mark.parametrize(
    ("version", "system", "machine", "said"),
    [
        ((3, 10, 9), "Linux", "x86_64", "needs Python 3.11 to 3.14"),
        ((3, 15, 0), "Linux", "x86_64", "needs Python 3.11 to 3.14"),
        ((3, 12, 1), "Darwin", "x86_64", "no build for Intel Macs"),
        ((3, 11, 0), "Darwin", "arm64", "making the environment"),
        ((3, 14, 2), "Linux", "x86_64", "making the environment"),
    ],
)
def test_make_checks_the_python_first(version, system, machine, said, tmp_path):
    script, venv = tmp_path / "python.py", tmp_path / "venv"
    script.write_text(PRETENDER.format(version=version, system=system, machine=machine))
    words = [f"PYTHON={sys.executable} {script}", f"VENV={venv}", f"{venv}/bin/python"]
    made = subprocess.run(["make", "-s", *words], cwd=ROOT, capture_output=True, text=True)
    assert said in made.stdout + made.stderr
    assert (made.returncode == 0) == (said == "making the environment")
