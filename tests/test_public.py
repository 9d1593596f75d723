"""The public surface: what was released stays, and all of it is documented and easy to find."""

import doctest
import importlib
import inspect
import json
import pkgutil
import re
import subprocess
import sys
from importlib.metadata import version
from pathlib import Path

import pytest

import netsiege
from netsiege.pipeline.cli import main
from netsiege.pipeline.config import load_settings
from netsiege.pipeline.config.keys import KEYS

# Add to it with each release, and never change or remove an entry.
RELEASED = json.loads(Path(__file__).with_name("released.json").read_text()).values()


def public_functions():
    for name in netsiege.__all__:
        value = getattr(netsiege, name)
        if inspect.isfunction(value) or name in ("Game", "Profile"):
            yield value
        if inspect.isclass(value) and not issubclass(value, Exception):
            methods = (getattr(value, key) for key in vars(value) if not key.startswith("_"))
            yield from (x for x in methods if inspect.isfunction(x) or inspect.ismethod(x))


@pytest.mark.parametrize(
    ("name", "signature"), [x for each in RELEASED for x in each["signatures"].items()]
)
def test_a_released_name_takes_every_call_that_it_took(name, signature):
    found = pkgutil.resolve_name(name)
    if signature is None:
        return
    released = {}
    exec(f"def f{signature}: pass", released)
    old, new = (inspect.signature(f).parameters for f in (released["f"], found))
    positional = [key for key, value in old.items() if value.kind is value.POSITIONAL_OR_KEYWORD]
    assert list(new)[: len(positional)] == positional
    assert all((new[k].kind, new[k].default) == (x.kind, x.default) for k, x in old.items())
    assert all(new[key].default is not inspect.Parameter.empty for key in new.keys() - old)


@pytest.mark.parametrize(
    ("command", "flags"), [x for each in RELEASED for x in each["flags"].items()]
)
def test_a_released_command_keeps_its_flags(command, flags, capsys):
    with pytest.raises(SystemExit):
        main([command, "--help"])
    assert set(flags.split()) <= set(re.findall(r"-[\w-]+", capsys.readouterr().out))


def test_the_released_keys_stay():
    assert {key for each in RELEASED for key in each["keys"].split()} <= set(KEYS)


@pytest.mark.parametrize(
    ("line", "out"),
    [
        ("", "sweep-76547d4c"),
        ("n=20,30 alpha=1/3 adversary=max_disruption", "sweep-e9a141f7"),
        ("experiment=quickstart out=null", "quickstart-41c589a1"),
        ("start=tree,gnm m=60 tables.rounds=false", "sweep-dcef9804"),
    ],
)
def test_a_released_command_resumes_in_its_default_folder(line, out):
    assert load_settings(line.split()).out == f"results/{out}"


def test_the_package_offers_every_public_name():
    names = {*netsiege.core.__all__, *netsiege.pipeline.__all__}
    assert set(netsiege.__all__) == names <= set(dir(netsiege))
    assert set(netsiege.pipeline.__all__) <= set(dir(netsiege.pipeline))
    assert netsiege.run_sweep is netsiege.pipeline.run_sweep
    assert not hasattr(netsiege, "run_swep")
    printed = subprocess.check_output([sys.executable, "-m", "netsiege", "--version"], text=True)
    assert (
        printed.split() == ["netsiege", netsiege.__version__] == ["netsiege", version("netsiege")]
    )


@pytest.mark.parametrize("function", list(public_functions()), ids=lambda f: f.__qualname__)
def test_a_public_function_documents_its_arguments_its_errors_and_an_example(function):
    text = inspect.getdoc(function)
    arguments = inspect.signature(function).parameters.keys() - {"self"}
    assert arguments <= set(re.findall(r"(?m)^    \**(\w+): ", text))
    assert ">>> " in text
    assert "Raises:" in text or not arguments


@pytest.mark.slow
@pytest.mark.parametrize("package", ["netsiege.core", "netsiege.pipeline"])
def test_the_examples_in_docstrings_hold(package, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    found = pkgutil.walk_packages(importlib.import_module(package).__path__, f"{package}.")
    modules = [importlib.import_module(x.name) for x in found if "top-level" not in x.name]
    results = [doctest.testmod(module) for module in modules]
    assert sum(result.failed for result in results) == 0
    assert sum(result.attempted for result in results) > 10
