"""Finding the function that `module:function` names."""

import importlib
import re
import sys
from collections.abc import Callable
from pathlib import Path
from typing import Any

from ....core.common.errors import InputError, suggestion

_REFERENCE = re.compile(r"([^\W\d][\w.]*?)(?:\.py)?:([^\W\d][\w.]*)")


def is_reference(text: str) -> bool:
    """Tell whether a text has the form `module:function`."""
    return bool(_REFERENCE.fullmatch(text))


def imported(key: str, reference: str) -> Callable[..., Any]:
    """Return what `module:function` names. A module in the current folder comes first."""
    match = _REFERENCE.fullmatch(reference)
    assert match, "callers ask is_reference first"
    module, name = match.groups()
    top, folder = module.partition(".")[0], Path.cwd()
    here = [str(folder)] if (folder / f"{top}.py").is_file() or (folder / top).is_dir() else []
    sys.path[:0] = here
    try:
        importlib.invalidate_caches()
        found: Any = importlib.import_module(module)
    except (Exception, SystemExit) as error:
        raise InputError(f"{key}: cannot import {module}: {error_text(error)}") from None
    finally:
        for path in here:
            sys.path.remove(path)
    place = getattr(found, "__file__", None) or module
    for part in name.split("."):
        if not hasattr(found, part):
            raise InputError(f"{key}: {place} has no {name!r}{suggestion(part, dir(found))}")
        found = getattr(found, part)
    if not callable(found):
        raise InputError(f"{key}: {reference} is a {type(found).__name__}, not a function")
    return found


def error_text(error: BaseException) -> str:
    return f"{type(error).__name__}: {error}".encode(errors="backslashreplace").decode()
