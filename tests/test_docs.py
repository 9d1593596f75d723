"""The manual's commands and code run, print what it shows, and its tables are the code's.

Each page starts in a copy of the folder that the README's commands leave. The README's sweeps use
Ray and MLflow as written; the others are played in this process. A block after `<!-- not run -->`
needs a cluster or minutes, so its commands are only checked.
"""

import importlib.util
import re
import runpy
import shlex
import shutil
import subprocess
import sys
from contextlib import chdir
from pathlib import Path

import networkx as nx
import pytest

from netsiege.pipeline.cli import main
from netsiege.pipeline.study.parameters import PARAMETERS
from netsiege.pipeline.study.tables import SCHEMAS
from tests import ROOT
from tests.support.processes import netsiege, output_of

PAGES = sorted((ROOT / "docs").rglob("*.md"))
WITH_EXAMPLES = [page for page in PAGES if re.search("```(py|sh|con)", page.read_text("utf-8"))]
BLOCK = re.compile(r"(?ms)^(<!-- not run -->\n)?```(\S*)\n(.*?)^```")
HERE = ["executor=local", "tracking=off"]


def commands(kind, text):
    """Yield the words of each command, and the lines that the page shows under it."""
    text = text.replace("\\\n", " ")
    for part in re.split(r"(?m)^\$ ", text)[1:] if kind == "console" else text.splitlines():
        command, *shown = part.splitlines()
        yield shlex.split(command, comments=True), [x for x in shown if x.strip(" …")]


def check(program, *words):
    if program == "make":
        subprocess.run(["make", "--dry-run", *words], cwd=ROOT, check=True, capture_output=True)
    elif program == "python":
        assert words[0] == "-m" and importlib.util.find_spec(words[1])
    elif program != "netsiege":
        assert program == "export" or (ROOT / program).exists()
    elif words[0] in ("sweep", "threshold"):
        assert main([*words, "--cfg", "job"]) == 0
    else:  # tests/pipeline/reproduce runs it.
        assert words in (("reproduce",), ("reproduce", "--quick"))


def follow(page, run):
    """Do what a page says in the current folder. `run` takes the words after `netsiege`."""
    names = {"__name__": "__main__"}
    for only_checked, kind, text in BLOCK.findall(page.read_text("utf-8")):
        assert kind in ("python", "yaml", "text", "sh", "console")
        if kind == "yaml" or re.match(r"# \w+\.py\n", text):
            Path(text.split()[1]).write_text(text)  # Its first line names it.
        elif kind == "python":
            exec(text, names)
        elif kind in ("sh", "console"):
            for (program, *words), shown in commands(kind, text):
                if only_checked:
                    check(program, *words)
                elif program == "python":
                    subprocess.run([sys.executable, *words], check=True)
                else:
                    assert program == "netsiege"
                    printed = run(words)
                    assert [line for line in shown if line.rstrip(" …") not in printed] == []


@pytest.fixture(scope="module")
def after_the_readme(tmp_path_factory):
    def as_written(words):
        with netsiege(*words, cwd=folder) as process:
            return output_of(process)

    folder = tmp_path_factory.mktemp("readme")
    nx.write_graphml(nx.star_graph(7), folder / "network.graphml")
    with chdir(folder):
        follow(ROOT / "README.md", as_written)
    return folder


@pytest.mark.slow
@pytest.mark.parametrize("page", WITH_EXAMPLES, ids=lambda page: page.stem)
def test_a_page_can_be_followed(page, after_the_readme, tmp_path, capsys):
    def in_this_process(words):
        capsys.readouterr()
        assert main([*words, *HERE * (words[0] in ("sweep", "census"))]) == 0
        return "".join(capsys.readouterr())

    with chdir(shutil.copytree(after_the_readme, tmp_path / "desk")):
        follow(page, in_this_process)


def test_the_tables_are_those_that_make_docs_writes():
    refreshed = runpy.run_path(str(ROOT / "docs" / "tables.py"))["refreshed"]
    texts = {page.name: page.read_text("utf-8") for page in PAGES}
    assert [name for name, text in texts.items() if refreshed(text) != text] == []
    assert sum(text.count("<!-- table:") for text in texts.values()) == 6


def test_every_column_is_explained():
    named = set(re.findall(r"`(\w+)`", (ROOT / "docs/reference/columns.md").read_text("utf-8")))
    columns = {name.removesuffix("_exact") for schema in SCHEMAS.values() for name in schema.names}
    assert columns - named <= set(PARAMETERS)
