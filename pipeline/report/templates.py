"""The pages' templates, in which every value is escaped."""

import base64
import hashlib
from functools import cache
from importlib.metadata import version
from pathlib import Path
from typing import Any

import jinja2

from ..common.text import printable


def render(name: str, path: Path, script: str = "layout.js", **values: Any) -> None:
    """Fill the template of that name in this folder, and write it to `path`.

    The page may run that one script, which its hash names.
    """
    code = Path(__file__).with_name(script).read_text("utf-8")
    digest = base64.b64encode(hashlib.sha256(code.encode()).digest()).decode()
    values |= {"script": code, "script_hash": digest}
    page = _environment().get_template(name).render(values, version=version("netsiege"))
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_text(page, encoding="utf-8", errors="backslashreplace")


@cache  # It keeps the compiled templates.
def _environment() -> jinja2.Environment:
    environment = jinja2.Environment(
        loader=jinja2.FileSystemLoader(Path(__file__).parent),
        autoescape=True,
        undefined=jinja2.StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    environment.filters["thousands"] = "{:,}".format
    environment.filters["printable"] = printable
    return environment
