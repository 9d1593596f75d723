"""A network as TikZ, with the marks of `draw`."""

import re
import unicodedata
from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from ...core import Game, InputError, Profile
from ..common.text import latex_text
from .diagram import EDGE_COLOR, FAINT_COLOR, RIM_COLOR, SYMBOLS, scene, view
from .layout import Points
from .network import legend_words, picture

_WIDTH = 340  # Points: 12 cm, which fit the text of an article.
_MOST_BENDS = 24  # Points of one bent edge. More are not seen, and fill TeX's memory.
_MOST_MARKS = 4000  # Nodes and links. Many more exhaust the memory of pdfLaTeX.
_LINE = 12  # Points from one line of the legend to the next.
# A shape, and its minimum size in radii of the node.
_SHAPES = {
    "immunized": ("rectangle", 1.77),
    "vulnerable": ("circle", 2),
    "targeted": ("diamond", 2.6),
}
# What pdfLaTeX writes in any font encoding: ASCII, a few more letters, and the usual accents.
_WRITABLE = re.compile(
    "([ -~ßøØæÆœŒłŁı…×]|(?<=[A-Za-z])[\u0300-\u0304\u0306-\u0308\u030a-\u030c\u0327])*"
)
_LAST_KNOWN = "ž"  # of the accented letters that LaTeX knows without a package

_OPENING = r"""%% Compile this file with pdflatex, or \input it where TikZ is loaded.
\ifdefined\tikzpicture\def\netsiegeend{}\else
  \documentclass{article}
  \usepackage[paperwidth=%.0fpt, paperheight=%.0fpt, margin=8pt]{geometry}
  \usepackage{tikz}
  \pagestyle{empty}
  \begin{document}\centering
  \def\netsiegeend{\end{document}}
\fi
\usetikzlibrary{shapes.geometric}%%"""


def tikz(profile: Profile, game: Game) -> str:
    """Return the picture as a file that compiles alone, and that a paper can also `\\input`."""
    diagram, points, note = picture(profile, game)
    if (count := len(points) + len(diagram.edges) + len(diagram.faint)) > _MOST_MARKS:
        raise InputError(
            f"TikZ takes up to {_MOST_MARKS:,} nodes and links, not {count:,}: "
            "in Python, draw(...).savefig('network.pdf') has no such limit"
        )
    captions = [x if _is_writable(x) else f"#{i}" for i, x in enumerate(diagram.captions)]
    diagram = replace(diagram, captions=captions)
    box = view(diagram, points)
    scale = _WIDTH / max(box.size)
    marks, legend = scene(diagram, points, scale), list(_legend(game, note))

    def path(through: Points) -> str:
        kept = np.unique(np.linspace(0, len(through) - 1, _MOST_BENDS).round().astype(int))
        shifted = (through[kept] - complex(*box.min)) * scale
        return " -- ".join(f"({point.real:.1f},{point.imag:.1f})" for point in shifted)

    colors = {"edge": EDGE_COLOR, "host": FAINT_COLOR, "rim": RIM_COLOR}
    colors |= {kind: SYMBOLS[kind].fill for kind in _SHAPES}
    lines = [
        _OPENING % (_WIDTH + 40, box.height * scale + _LINE * len(legend) + 50),
        r"\begin{tikzpicture}[x=1pt, y=1pt, inner sep=0pt,",
        *(
            f"  {kind}/.style={{{shape}, fill=netsiege {kind}, draw=netsiege rim, thin}},"
            for kind, (shape, _) in _SHAPES.items()
        ),
        f"  bought/.style={{netsiege edge, line width={marks.line_width:.2f}pt}},",
        f"  unused/.style={{netsiege host, line width={marks.line_width:.2f}pt}},",
        "  caption/.style={fill=white, fill opacity=.75, text opacity=1, inner sep=.3pt}]",
        *(rf"\definecolor{{netsiege {x}}}{{HTML}}{{{color[1:]}}}" for x, color in colors.items()),
        *(rf"\draw[unused] {path(line)};" for line in marks.faint),
        *(rf"\draw[bought] {path(line)};" for line in marks.paths),
        *(rf"\fill[bought] {path(head)} -- cycle;" for head in marks.arrowheads),
    ]
    for node, kind in enumerate(diagram.kinds):
        size, at = _SHAPES[kind][1] * marks.radii[node] * scale, path(points[node : node + 1])
        lines.append(rf"\node[{kind}, minimum size={size:.1f}pt] (p{node}) at {at} {{}};")
    for text in marks.texts:
        style = "caption" if text.backed else f"text={text.ink}"
        lines.append(
            rf"\node[{style}] at {path(np.array([text.at]))} {{{_sized(text.text, text.size)}}};"
        )
    return "\n".join([*lines, *legend, r"\end{tikzpicture}%", r"\netsiegeend", ""])


def _legend(game: Game, note: str) -> Iterator[str]:
    words, title = legend_words(game, note)
    rows = [*words.items(), *(("", line) for line in title.splitlines())]
    for row, (key, text) in enumerate(rows, 1):
        y, mark = -_LINE * row, ""
        if key in _SHAPES:
            mark = rf"\node[{key}, minimum size={3 * _SHAPES[key][1]:.1f}pt] at (8,{y}) {{}}; "
        elif key:
            mark = rf"\draw[{key}] (1,{y}) -- +(14,0); "
        if key == "bought":
            mark += rf"\fill[bought] (5,{y - 2}) -- +(6,2) -- +(0,4) -- cycle; "
        yield rf"{mark}\node[right] at (20,{y}) {{{_sized(text, 8)}}};"


def _is_writable(text: str) -> bool:
    letters = unicodedata.normalize("NFC", text).replace("…", "")
    known = max(letters, default="") <= _LAST_KNOWN
    return known and _WRITABLE.fullmatch(unicodedata.normalize("NFD", text)) is not None


def _sized(text: str, size: float) -> str:
    """The standard fonts come in whole sizes from 5 points."""
    text = "".join(x if _is_writable(x) else "?" for x in unicodedata.normalize("NFC", text))
    text = latex_text(text).replace("×", r"$\times$").replace('"', r"\texttt{\char34}")
    return rf"\fontsize{{{max(5, round(size))}}}{{0}}\selectfont {text}"
