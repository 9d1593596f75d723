"""Text on its way to a terminal, a page or a log, where it must stay text."""

import re
from collections.abc import Sequence

from ...core.common.display import counted as counted

# Controls, line separators, bidirectional overrides, and what XML 1.0 cannot hold.
_UNPRINTABLE = re.compile(
    "[\x00-\x1f\x7f-\x9f\u2028-\u202e\u2066-\u2069\ud800-\udfff\ufeff\ufffe\uffff]"
)
_FORMULA_MARKS = tuple("=+-@＝＋－＠")
_LATEX = str.maketrans(
    {mark: f"\\{mark}" for mark in "#$%&_{}"}
    | {mark: f"{{{mark}}}" for mark in "[]*`"}  # After a line break or "!", they would be markup.
    | {
        mark: f"\\text{name}{{}}"
        for mark, name in zip(
            "\\~^<>|…",
            ("backslash", "asciitilde", "asciicircum", "less", "greater", "bar", "ellipsis"),
            strict=True,
        )
    }
    | {"±": r"$\pm$", "−": "$-$", "α": r"$\alpha$", "β": r"$\beta$", "γ": r"$\gamma$"}
)


def printable(text: str) -> str:
    r"""Return `text` with control characters spelt out, so that it cannot drive a terminal.

    >>> print(printable("Zoë\x1b[2J"))
    Zoë\x1b[2J
    """
    return _UNPRINTABLE.sub(lambda match: ascii(match[0])[1:-1], text)


def spreadsheet_text(text: str) -> str:
    """Return `text` so that a spreadsheet does not run it as a formula.

    >>> print(spreadsheet_text("=1+1"))
    '=1+1
    """
    text = printable(text)
    return f"'{text}" if text.lstrip().startswith(_FORMULA_MARKS) else text


def latex_text(text: str) -> str:
    r"""Return `text` for a cell of a LaTeX table.

    >>> print(latex_text("a_b% ± α"))
    a\_b\% $\pm$ $\alpha$
    """
    return re.sub("-(?=-)", "-{}", printable(text).translate(_LATEX))


def quoted(text: str) -> str:
    """Return a piece of a file as a message shows it: short, printable and in quotes."""
    return repr(text if len(text) <= 60 else text[:57] + "...")


def some(names: Sequence[str], most: int) -> str:
    """List the first names, and count the rest.

    >>> some(["Ada", "Bob", "Cy"], 1)
    'Ada and 2 more'
    """
    more = len(names) - most
    return printable(", ".join(names[:most])) + (f" and {more:,} more" if more > 0 else "")
