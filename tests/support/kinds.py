"""Kinds of function and value that users write, and a script that sweeps with all of them.

In each source, «a|b» marks an edit that changes the results: `a` before it, and `b` after.
`mine` is a module of the user's. It is not on the workers' path.
"""

import json
import re
import sys
import textwrap
import warnings
from pathlib import Path

HEAD = """
import collections, dataclasses, enum, functools, logging, random, re, threading, types, weakref
import networkx as nx
import numpy as np
"""
F = "def f(game, profile): return "
CACHED = """
K = 1
@functools.cache
def times(x): return K * x
def f(game, profile): return times(5)
"""

# By name: the script, and then the module if there is one.
MEASURES = {
    "constant": [f"K = «1|2»\n{F}K"],
    "default": ["def f(game, profile, k=«1|2»): return k"],
    "closure": ["def make(k): return lambda game, profile: k\nf = make(«1|2»)"],
    "partial": ["f = functools.partial(lambda k, game, profile: k, «1|2»)"],
    "array": [f"A = np.array([1.5, «2|3»])\n{F}A.sum()"],
    "random_import": [f"from random import sample\n{F}sum(sample(range(999), «3|4»))"],
    "random_builtin": [f"from random import random\n{F}random() + «1|2»"],
    "numpy_import": [f"from numpy.random import rand\n{F}rand() + «1|2»"],
    "scipy_import": [f"from scipy.stats import poisson\n{F}poisson.rvs(«900|9»)"],
    "scipy_frozen": [f"import scipy.stats\nD = scipy.stats.norm(«0|99»)\n{F}D.rvs()"],
    "unseeded": [f"{F}random.random() + np.random.rand() + «1|2»"],
    "environment": [f"from os import environ\n{F}len(environ.get('NO_SUCH', '«a|ab»'))"],
    "cache_in_script": [CACHED.replace("K = 1", "K = «1|2»").replace(".cache", ".lru_cache")],
    "setting_and_cache": ["mine.f(0, 0)\nmine.K = «100|200»\nf = mine.f", CACHED],
    "setting_and_lock": [
        "mine.K = «100|200»\nf = mine.f",
        "K, L = 1, threading.Lock()\ndef f(game, profile):\n    with L: return K",
    ],
    "setting_and_numba": [
        "mine.g()\nmine.K = «100|200»\nf = mine.f",
        f"import numba\nK = 1\n@numba.njit\ndef g(): return K\n{F}g()",
    ],
    "setting_in_the_call": [
        "def f(game, profile):\n    mine.K = «2|3»\n    return mine.g()",
        "K = 1\ndef g(): return K",
    ],
    "module_beside_a_socket": [
        f"{F}mine.K",
        "import sqlite3\nDB, K = sqlite3.connect(':memory:'), «1|2»",
    ],
    "module_as_argument": [f"def g(m): return m.K\n{F}g(mine)", "K = «1|2»"],
    "module_in_partial": ["f = functools.partial(lambda m, game, profile: m.K, mine)", "K = «1|2»"],
    "module_by_getattr": [f"{F}getattr(mine, 'K' * 2)", "KK = «1|2»"],
    "module_in_class": [f"class C: lib = mine\n{F}C.lib.K", "K = «1|2»"],
    "import_in_body": ["def f(game, profile):\n    import mine\n    return mine.K", "K = «1|2»"],
    "from_in_body": [
        "mine.K = «2|3»\ndef f(game, profile):\n    from mine import g\n    return g()",
        "K = 1\ndef g(): return K",
    ],
    "import_beside_junk": [
        "def f(game, profile):\n    import mine\n    return mine.K",
        "K, R = «1|2», random.Random()",
    ],
    "import_handed_on": [
        "def g(m): return m.K\ndef f(game, profile):\n    import mine as m\n    return g(m)",
        "K = «1|2»\nwith open(__file__) as source: pass",
    ],
    "library_by_text": [f"{F}__import__('random').random() + «1|2»"],
    "module_without_file": [f"m = types.ModuleType('made')\nm.K = «1|2»\n{F}m.K"],
    "regex": [f"R = re.compile('«a|a+»')\n{F}R.match('aaa').end()"],
    "regex_method": [f"find = re.compile('«a|a+»').match\n{F}find('aaa').end()"],
    "dict_with_getattr": [f"class D(dict): __getattr__ = dict.get\nd = D(k=«1|2»)\n{F}d.k"],
    "dict_that_raises": [
        f"class D(dict):\n    def __getattr__(self, k): return self[k]\nd = D(k=«1|2»)\n{F}d.k"
    ],
    "object_with_getattr": [
        f"class C:\n    def __getattr__(s, k): return s.d[k]\nc = C()\nc.d = {{'k': «1|2»}}\n{F}c.k"
    ],
    "object_with_adj": [f"o = types.SimpleNamespace(adj=«1|2»)\n{F}o.adj"],
    "frame_with_adj": [f"import pandas\nT = pandas.DataFrame({{'adj': [«1|2»]}})\n{F}T.adj[0]"],
    "graph_attribute": [f"G = nx.Graph(k=«1|2»)\n{F}G.graph['k']"],
    "graph_name": [f"G = nx.Graph(name='«a|b»')\n{F}G.name"],
    "graph_member": [f"G = nx.Graph()\nG.k = «1|2»\n{F}G.k"],
    "multigraph_key": [f"G = nx.MultiGraph([(0, 1, '«a|b»')])\n{F}str(list(G[0][1]))"],
    "mapping_proxy": [f"P = types.MappingProxyType({{'k': «1|2»}})\n{F}P['k']"],
    "dict_view": [f"V = dict.fromkeys('«ab|ba»').keys()\n{F}''.join(V)"],
    "function_attribute": [f"{F}f.k\nf.k = «1|2»"],
    "cache_attribute": [f"@functools.cache\ndef g(): return g.k\ng.k = «1|2»\n{F}g()"],
    "wrapped_partial": [
        "def g(k, game, profile): return k\n"
        "f = functools.update_wrapper(functools.partial(g, «1|2»), g)"
    ],
    "wrapped_library": [
        f"g = functools.update_wrapper(functools.partial(nx.path_graph, «1|2»), nx.path_graph)\n"
        f"{F}len(g())"
    ],
    "decorator_object": [
        "class Times:\n"
        "    def __init__(self, g, k): functools.update_wrapper(self, g); self.k = k\n"
        "    def __call__(self, *a): return self.k * self.__wrapped__(*a)\n"
        "f = Times(lambda game, profile: 3, «1|2»)"
    ],
    "other_signature": [f"@functools.wraps(nx.density)\n{F}«1|2»"],
    "single_dispatch": [
        f"@functools.singledispatch\ndef g(x): return 0\ng.register(int, lambda x: «1|2»)\n{F}g(5)"
    ],
    "library_decorator": [f"@np.errstate(all='ignore')\n{F}«1|2»"],
    "library_cached": [f"import math\ng = functools.cache(math.factorial)\n{F}g(«2|3»)"],
    "partial_cached": [f"g = functools.cache(functools.partial(pow, «2|3»))\n{F}g(2)"],
    "ufunc": [f"from scipy.special import gammaln\n{F}gammaln(«3|4»)"],
    "numba_signature": [f"import numba\n@numba.njit('«i8|f8»(f8)')\ndef g(x): return x\n{F}g(2.5)"],
    "docstring": [f"def g(): '«a|b»'\n{F}g.__doc__"],
    "own_generator": [f"R = random.Random(0)\n{F}R.seed(«1|2») or R.random()"],
    "vectorize": [f"g = np.vectorize(lambda x: x / 2, otypes=[«int|float»])\n{F}g([3])[0]"],
    "dataclass": [f"@dataclasses.dataclass\nclass C: k: int = «1|2»\n{F}C().k"],
    "field_metadata": [
        "@dataclasses.dataclass\nclass C: k: int = dataclasses.field(metadata={'w': «1|2»})\n"
        f"{F}dataclasses.fields(C)[0].metadata['w']"
    ],
    "pydantic": [f"import pydantic\nclass C(pydantic.BaseModel): k: int = «1|2»\n{F}C().k"],
    "abstract": [
        "import abc\nclass A(abc.ABC):\n    @abc.abstractmethod\n"
        f"    def g(s): return «1|2»\n{F}A.g(0)"
    ],
    "named_tuple": [f"P = collections.namedtuple('P', 'k', defaults=[«1|2»])\n{F}P().k"],
    "enum": [f"class E(enum.Enum): A = «1|2»\n{F}E.A.value"],
    "new": [f"class C:\n    def __new__(cls): return «1|2»\n{F}C()"],
    "metaclass": [
        f"class M(type):\n    def __call__(cls): return «1|2»\nclass C(metaclass=M): pass\n{F}C()"
    ],
    "setter": [
        "class C:\n    k = property(lambda s: s.v, lambda s, x: setattr(s, 'v', x * «1|2»))\n"
        "def f(game, profile):\n    c = C()\n    c.k = 3\n    return c.k"
    ],
    "dunder_value": [f"class C: __k__ = «1|2»\n{F}C.__k__"],
    "set_subclass": [f"class S(frozenset): k = «1|2»\ns = S('ab')\n{F}s.k"],
    "logger": [f"L = logging.getLogger('x')\n{F}L.debug('x') or «1|2»"],
    "file_lock": [
        "import filelock\nL = filelock.FileLock('lock')\n"
        "def f(game, profile):\n    with L: return «1|2»"
    ],
    "own_memo": [f"M = {{}}\n{F}M.setdefault(profile.n, «1|2»)"],
    "stated": [f"{F}eval('«1|2»')\nf.netsiege_version = «1|2»"],
    "stated_with_import": [
        "mine.K = «2|3»\ndef f(game, profile):\n    import mine\n    return mine.K\n"
        "f.netsiege_version = «1|2»",
        "import sqlite3\nDB, K = sqlite3.connect(':memory:'), 1",
    ],
    "stated_with_look_up": [
        "mine.K = «2|3»\nf = mine.f\nf.netsiege_version = «1|2»",
        f"K = 1\n{F}globals()['K']",
    ],
}
STARTS = {
    "scipy_seeded": [
        "from scipy.stats import poisson\n"
        "def f(n, seed):\n"
        "    np.random.seed(seed)\n"
        "    return nx.gnm_random_graph(n, poisson.rvs(«20|30»), seed=int(poisson.rvs(9999)))"
    ],
    "scipy_given_the_seed": [
        "from scipy.stats import poisson\n"
        "def f(n, seed): return nx.gnm_random_graph(n, poisson.rvs(«20|30», random_state=seed), 1)"
    ],
    "sample_seeded": [
        "from random import sample\n"
        "def f(n, seed):\n"
        "    random.seed(seed)\n"
        "    return nx.compose(nx.empty_graph(n), nx.path_graph(sample(range(n), «8|9»)))"
    ],
    "library_partial": ["f = functools.partial(nx.gnm_random_graph, m=«20|30»)"],
    "never_seeded": ["def f(n, seed): return nx.gnm_random_graph(n, «20|30»)"],
    "cached": ["@functools.cache\ndef f(n, s): return nx.gnm_random_graph(n, «20|30», s)"],
}
ADVERSARIES = {
    "random_weights": [
        "from random import randint\n"
        "def f(profile, regions): return (randint(1, «9|99») for _ in regions)"
    ],
    "module_setting": [
        "mine.K = «2|9»\nf = mine.f",
        "K = 0\n@functools.cache\ndef w(x): return x**K\n"
        "def f(profile, regions): return [w(len(region)) for region in regions]",
    ],
}


def made(name, sources, edited=False):
    """Run the sources as a script and its module would be, and return their `f`."""
    module = f"mine_{name}"
    script, *own = (
        HEAD + re.sub("«(.*?)\\|(.*?)»", r"\2" if edited else r"\1", textwrap.dedent(source))
        for source in sources
    )
    space = {"__name__": "__main__"}
    if own:
        folder = Path("edited" if edited else "first").absolute()
        folder.mkdir(exist_ok=True)
        (folder / f"{module}.py").write_text(own[0])
        sys.path.insert(0, str(folder))
        sys.path_importer_cache.clear()
        script = f"import mine\n{script}".replace("mine", module)
    exec(script, space)
    if own:
        sys.path.pop(0)
    return space["f"]


def main(out, executor, edited=""):
    from netsiege import run_sweep

    def functions(kinds):
        return {name: made(name, sources, bool(edited)) for name, sources in kinds.items()}

    measures, starts, adversaries = map(functions, (MEASURES, STARTS, ADVERSARIES))
    shared = {"n": 12, "seeds": 3, "max_rounds": 0, "executor": executor, "tracking": "off"}
    with warnings.catch_warnings(record=True) as said:
        warnings.simplefilter("always", UserWarning)
        played = run_sweep(
            start=starts, adversary=adversaries, measures=measures, out=out, **shared
        )
    rows = played.drop(columns="seconds").to_json(orient="records", double_precision=15)
    notes = [str(each.message) for each in said if each.category is UserWarning]
    print(json.dumps({"rows": json.loads(rows), "notes": notes}))


if __name__ == "__main__":
    main(*sys.argv[1:])
