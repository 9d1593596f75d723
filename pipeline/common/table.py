"""Tables as text: for a terminal, LaTeX and spreadsheets."""

from collections.abc import Collection, Sequence
from itertools import accumulate, groupby
from typing import TYPE_CHECKING

from .text import latex_text, printable, spreadsheet_text

if TYPE_CHECKING:
    import pandas as pd

_ROWS_OF_A_PAGE = 40


def aligned(rows: Sequence[Sequence[str]], left: Collection[int] = ()) -> list[str]:
    """Return a line for each row. Columns are set flush right, except those numbered in `left`.

    >>> aligned([["player", "gain"], ["Ada", "2"]], left=[0])
    ['player  gain', 'Ada        2']
    """
    cells = [[printable(cell) for cell in row] for row in rows]
    widths = [max(map(len, column)) for column in zip(*cells, strict=True)]
    pads = [str.ljust if column in left else str.rjust for column in range(len(widths))]
    return [
        "  ".join(
            pad(cell, width) for pad, cell, width in zip(pads, row, widths, strict=True)
        ).rstrip()
        for row in cells
    ]


def latex_table(header: Sequence[tuple[str, str]], rows: Sequence[Sequence[str]]) -> str:
    """Return a table for booktabs, and for longtable if it needs several pages.

    `header` has the group and the heading of each column.
    """
    spans = [(latex_text(name), len(list(same))) for name, same in groupby(x for x, _ in header)]
    groups = " & ".join(rf"\multicolumn{{{size}}}{{c}}{{{name}}}" for name, size in spans)
    ends = accumulate(size for _, size in spans)
    rules = (
        rf"\cmidrule(lr){{{end - size + 1}-{end}}}" * bool(name)
        for (name, size), end in zip(spans, ends, strict=True)
    )
    head, *body = (
        " & ".join(map(latex_text, row)) + r" \\" for row in ([x for _, x in header], *rows)
    )
    long = len(rows) > _ROWS_OF_A_PAGE
    kind = "longtable" if long else "tabular"
    lines = [
        rf"% Needs \usepackage{{booktabs{',longtable' * long}}}",
        rf"\begin{{{kind}}}{{{'r' * len(header)}}}",
        *(r"\toprule", groups + r" \\", "".join(rules), head, r"\midrule" + r"\endhead" * long),
        *(*body, r"\bottomrule"),
        rf"\end{{{kind}}}",
    ]
    return "\n".join(lines) + "\n"


def csv_table(frame: "pd.DataFrame") -> str:
    """Return a frame as CSV, with every digit of its numbers, and its text kept from running."""
    texts = frame.select_dtypes(exclude=["number", "bool"])
    safe = texts.map(lambda cell: spreadsheet_text(cell) if isinstance(cell, str) else cell)
    return safe.join(frame.drop(columns=safe.columns))[frame.columns].to_csv(
        index=False, lineterminator="\n"
    )
