"""What changes a function's digest, what does not, and what is refused."""

import ast
import inspect
import json
import subprocess
import sys
from pathlib import Path

import pytest

from netsiege import InputError
from netsiege.pipeline.study.functions import Purpose, UserFunction, bytecode
from tests.support import kinds

KINDS = {**kinds.MEASURES, **kinds.STARTS, **kinds.ADVERSARIES}
# By the release of format 2, on Python 3.11. These do not depend on a library's version.
RELEASED = json.loads(Path(__file__).with_name("released_digests.json").read_text())


@pytest.fixture(autouse=True)
def in_empty_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


CELL = """
import functools
import networkx as nx
import numpy as np
LIMIT, WORDS, WEIGHTS, GRAPH = 1, {"a", "b", "c"}, np.array([1.5, 2.5]), nx.path_graph(3)
UNUSED = 5
class Scale:
    factor = 2
    def __call__(self, x): return self.factor * x
scale = Scale()
@functools.lru_cache
def helper(d, shift=0): return d + shift <= LIMIT
def make(bonus):
    def f(game, profile):
        "Counts."
        try:
            degrees = [d for _, d in nx.Graph(list(profile.edges)).degree]
        except KeyError:
            degrees = []
        return scale(sum(map(helper, degrees))) + bonus + len(WORDS) + WEIGHTS[0] + len(GRAPH)
    return f
f = make(10)
"""


def digest(*cells):
    space = {"__name__": "__main__"}
    for cell in cells:
        exec(cell, space)
    return UserFunction(space["f"], Purpose("measures")).digest


@pytest.mark.parametrize(
    ("old", "new"),
    [
        ("<= LIMIT", "< LIMIT"),
        ("= 1, {", "= 2, {"),
        ('"c"}', '"d"}'),
        ("2.5", "2.6"),
        ("path_graph(3)", "cycle_graph(3)"),
        ("factor = 2", "factor = 3"),
        ("factor * x", "factor + x"),
        ("shift=0", "shift=1"),
        ("make(10)", "make(11)"),
        ("nx.Graph(", "nx.DiGraph("),
        ("[d for _, d", "[d for d, _"),
        ("KeyError", "ValueError"),
    ],
)
def test_an_edit_changes_the_digest(old, new):
    assert digest(CELL.replace(old, new)) != digest(CELL)


def test_layout_comments_cells_and_unused_values_do_not():
    *imports, rest = CELL.split("\n", 4)
    assert digest(CELL) == digest("\n".join(imports), rest) == digest(CELL, "GRAPH.degree")
    for old, new in [
        ("UNUSED = 5", "UNUSED = 6"),
        ('"Counts."', '"Other."\n\n        # A remark.'),
    ]:
        assert digest(CELL.replace(old, new)) == digest(CELL)


def test_the_digest_is_the_same_in_a_module_and_under_any_hash_seed():
    Path("mine.py").write_text(CELL)
    code = f"from {UserFunction.__module__} import *\n"
    code += "print(UserFunction.of(Purpose(''), 'mine:f').digest)"
    for seed in "12":
        printed = subprocess.check_output(
            [sys.executable, "-c", code], env={"PYTHONHASHSEED": seed}
        )
        assert printed.decode().strip() == digest(CELL)


def of_kind(name, edited=False):
    try:
        function = kinds.made(name, KINDS[name], edited)
        first, second = (UserFunction(function, Purpose("measures")).digest for _ in range(2))
        assert first == second  # Looking at a function must not change it.
        return first
    finally:
        sys.modules.pop(f"mine_{name}", None)


@pytest.mark.parametrize("name", KINDS)
def test_each_kind_has_one_digest_until_it_is_edited(name):
    assert of_kind(name) == of_kind(name) != of_kind(name, edited=True)
    if name in RELEASED and sys.version_info < (3, 12):
        assert of_kind(name).startswith(RELEASED[name])


@pytest.mark.parametrize("module", [ast, inspect, subprocess, json.decoder])
def test_where_lines_break_changes_no_function_of_a_large_module(module):
    def described(source):
        def describe(value):
            if inspect.iscode(value):
                return str(list(bytecode.words(value, describe)))
            return repr(sorted(map(repr, value)) if isinstance(value, frozenset) else value)

        return describe(compile(source, "", "exec"))

    source = inspect.getsource(module)
    assert described("# A remark.\n" + source) == described(source)
    if sys.version_info >= (3, 12):  # 3.11 keeps the released form, which is not this thorough.
        spread = ast.parse(source)
        for line, node in enumerate(ast.walk(spread), 1):
            node.lineno = node.end_lineno = line
            node.col_offset = node.end_col_offset = 0
        assert described(spread) == described(ast.unparse(spread)) == described(source)


@pytest.mark.parametrize(
    ("old", "new"),
    [
        ("x = a + b", "x = (a +\n b)"),
        # The released form of Python 3.11 counts this one.
        *([("a, b = b, a", "(a,\n b) = (b,\n a)")] if sys.version_info >= (3, 12) else []),
        ("if a and b: return 1", "if (a\n and b):\n  return 1"),
        ("return [x for x in a if b]", "return [\n x\n for x in a\n if b\n]"),
        ("class C: k = 1", "# A remark.\n class C:\n  k = 1"),
    ],
)
def test_a_wrapped_line_is_no_edit(old, new):
    assert digest(f"def f(a, b):\n {old}\n g(a)") == digest(f"def f(a, b):\n {new}\n g(a)")


def test_no_two_of_these_bodies_share_a_digest():
    bodies = [
        *(
            "a, b = b, a",
            "b, a = b, a",
            "a = b = a",
            "a, b = a, a + 0",
            "a, a = a, b",
            "a, a = b, a",
        ),
        *("if a: b = 1", "if not a: b = 1", "if a is None: b = 1", "if a is not None: b = 1"),
        *("while a: a = g(a)", "if a: a = g(a)", "b = a and b", "b = a or b", "g(a)", "g(x=a)"),
        *("for b in a: g(b)", "for b in a: g(b); break", "while True: pass", "b = 1", "b = 1.0"),
        *("try: g(a); g(b)\n except E: pass", "g(a)\n try: g(b)\n except E: pass"),
    ]
    assert len({digest(f"def f(a, b):\n {body}\n return a, b") for body in bodies}) == len(bodies)


@pytest.mark.parametrize(
    ("setup", "use", "cause"),
    [
        ("import sqlite3; DB = sqlite3.connect(':memory:')", "DB", "DB, which is a sqlite3.Conn"),
        ("IDS = {'a': (x for x in [1])}", "IDS", "IDS, which is a generator"),
        ("import threading; L = threading.local()\ndef g(): L.k", "g()", "g → L, which is a"),
        ("import random; R = random.SystemRandom()", "R.random()", "R, which is a random.Sys"),
        ("import numpy; U = numpy.frompyfunc(abs, 1, 1)", "U(1)", "U, which is compiled code"),
        ("K = 1", "globals()['K']", r"uses globals\(\)"),
        ("def g(): return eval('K')", "g()", r"uses eval\(\) in g"),
        ("import sys", "sys.modules['mine'].K", "uses sys.modules"),
        ("def g():\n import sys\n sys.modules['mine']", "g()", "uses sys.modules in g"),
        ("import sys\ndef g():\n sys.path += ['x']\n import mine", "g()", "mine, which it imports"),
        ("K = 1", "f.__globals__['K']", "uses __globals__"),
        ("class C:\n def __getattribute__(s, k): 1 / 0\nc = C()", "c", "c, which cannot be read"),
        ("import importlib", "importlib.import_module('mine').K", "uses import_module"),
    ],
)
def test_what_cannot_be_described_is_refused_unless_a_version_is_stated(setup, use, cause):
    cell = f"{setup}\ndef f(): return {use}\n"
    with pytest.raises(InputError, match=f"{cause}.*netsiege_version"):
        digest(cell)
    first, edited, second = (
        digest(text, f"f.netsiege_version = {version}")
        for text, version in [(cell, 1), (cell.replace("return", "return 0,"), 1), (cell, 2)]
    )
    assert first == edited != second


def test_what_networkx_compiles_on_a_first_call_is_no_edit_of_a_wrapper():
    cell = "import functools, networkx as nx\ng = nx.sedgewick_maze_graph\n"
    wrapping = "f = functools.update_wrapper(functools.partial(g), g)"
    assert digest(cell, wrapping) == digest(cell, "g()", wrapping)


def test_a_variable_that_a_pandas_query_names_counts():
    cell = "def f(table): return table.query('a > @K')"
    assert digest(cell, "K = 1") != digest(cell, "K = 2")


def test_a_version_of_a_helper_hides_neither_its_caller_nor_its_decorator():
    cell = (
        "import functools\ndef g(): return eval('1')\ng.netsiege_version = 1\n"
        "@functools.wraps(g)\ndef f(): return g() + 1\n"
    )
    assert digest(cell) != digest(cell.replace("+ 1", "+ 2"))
