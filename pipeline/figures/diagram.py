"""Painting a graph whose nodes are players or groups of players.

Nodes, edges and arrowheads are one collection each, sized in data units: painting stays cheap, and
the picture keeps its proportions at any size.
"""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from typing import NamedTuple

import numpy as np
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection, PolyCollection
from matplotlib.colors import to_rgb
from matplotlib.lines import Line2D
from matplotlib.transforms import Bbox
from numpy.typing import NDArray

from .layout import Points, layout, node_radii
from .routes import routes


class Symbol(NamedTuple):
    """How one kind of node looks. Kinds differ in shape, so a grey print still reads."""

    marker: str  # the legend's version of the outline
    outline: Points
    fill: str
    ink: str


def _polygon(corners: int, size: float, turn: float = 0) -> Points:
    angles = 2 * np.pi * (np.arange(corners) + turn) / corners
    return np.asarray(size * np.exp(1j * angles), dtype=np.complex128)


SYMBOLS = {
    "immunized": Symbol("s", _polygon(4, 1.25, turn=0.5), "#0072B2", "white"),
    "vulnerable": Symbol("o", _polygon(32, 1), "#F2F2F2", "black"),
    "targeted": Symbol("D", _polygon(4, 1.3), "#F0A33A", "black"),
    "candidate": Symbol("H", _polygon(6, 1.12), "#7B52A1", "white"),
    "bridge": Symbol("D", _polygon(4, 1.3), "#F0A33A", "black"),
}

EDGE_COLOR = "#707070"
FAINT_COLOR = "#D9D9D9"
RIM_COLOR = "#303030"
_CAPTION_POINTS = 6.5
_MOST_RIMMED = 300  # Nodes. More are so small that a full rim would hide their colour.
_SMALLEST_POINTS = 4
_LEGIBLE_POINTS = 5.5  # Of a node's radius, with room for the figure's margins.


@dataclass(frozen=True)
class Diagram:
    """A graph to paint. Its nodes are 0, 1, ..., and each sequence has one entry a node."""

    kinds: Sequence[str]  # keys of SYMBOLS
    weights: NDArray[np.integer]  # the people that each node stands for
    edges: NDArray[np.integer]  # (m, 2)
    directed: bool = True
    labels: Sequence[str] = ()  # written inside the nodes
    captions: Sequence[str] = ()  # written beside the nodes, where there is room
    faint: NDArray[np.integer] = field(default_factory=lambda: np.zeros((0, 2), int))  # more edges
    members: Sequence[list[int]] = ()  # the players of each node, unless it is one player
    fills: Sequence[str] = ()  # in place of the colours of the kinds
    unit: float = 1  # half the width of the picture, in the coordinates of its points
    shrink: float = 1  # of the nodes, where their points are given and lie close
    arrow_size: float = 1  # as a multiple of the usual

    @cached_property
    def radii(self) -> NDArray[np.float64]:
        return node_radii(self.weights) * self.unit * self.shrink


class Text(NamedTuple):
    at: complex
    text: str
    size: float  # in printer's points
    ink: str = "black"
    backed: bool = False


class Scene(NamedTuple):
    """The marks of a diagram, for Matplotlib and for TikZ."""

    radii: NDArray[np.float64]
    paths: list[Points]
    faint: list[Points]
    arrowheads: list[Points]
    line_width: float
    texts: list[Text]


def scene(diagram: Diagram, points: Points, scale: float) -> Scene:
    """Work out the marks. `scale` is in printer's points per unit of the coordinates."""
    lines = routes(points, diagram.radii, np.concatenate([diagram.edges, diagram.faint]))
    paths, faint = lines[: len(diagram.edges)], lines[len(diagram.edges) :]
    # With nothing to hold, the nodes leave room to edges and captions.
    radii = diagram.radii * (1 if diagram.labels or diagram.fills else 0.72)
    texts = []
    for node, label in enumerate(diagram.labels):
        size = min(9, radii[node] * scale * min(1.25, 2.4 / max(len(label), 1)))
        ink = _ink_on(diagram.fills[node]) if diagram.fills else SYMBOLS[diagram.kinds[node]].ink
        if label and size >= _SMALLEST_POINTS:
            texts.append(Text(points[node], label, size, ink))
    texts += _captions(diagram, points, radii, scale) if diagram.captions else ()
    arrowheads = list(_arrowheads(diagram, paths, radii)) if diagram.directed else []
    return Scene(radii, paths, faint, arrowheads, 0.6 / max(1.0, len(paths) / 150) ** 0.5, texts)


def paint(ax: Axes, diagram: Diagram, points: Points | None = None) -> None:
    """Paint a diagram at the given points, or else in a layout of its own."""
    if points is None:
        points = layout(diagram.edges, diagram.radii)
    marks = scene(diagram, points, _frame(ax, view(diagram, points)))
    layers = [(marks.faint, FAINT_COLOR)] * bool(marks.faint) + [(marks.paths, EDGE_COLOR)]
    for paths, color in layers:
        lines = LineCollection(list(map(_xy, paths)), colors=color, linewidths=marks.line_width)
        ax.add_collection(lines, autolim=False)
    if diagram.directed:
        heads = PolyCollection([*map(_xy, marks.arrowheads)], facecolors=EDGE_COLOR, linewidths=0)
        ax.add_collection(heads, autolim=False).set_zorder(2)

    symbols = [SYMBOLS[kind] for kind in diagram.kinds]
    nodes = PolyCollection(
        [_xy(p + r * s.outline) for p, r, s in zip(points, marks.radii, symbols, strict=True)],
        facecolors=diagram.fills or [symbol.fill for symbol in symbols],
        edgecolors=RIM_COLOR,
        linewidths=0.5 if len(points) <= _MOST_RIMMED else 0.15,
    )
    ax.add_collection(nodes, autolim=False).set_zorder(3)
    for text in marks.texts:
        _write(ax, text)


def legend_handles(names: Mapping[str, str], filled: bool = True) -> list[Artist]:
    """Return legend entries for kinds of node, and for `bought` and `unused` edges."""
    handles: list[Artist] = [
        Line2D(
            [],
            [],
            linestyle="none",
            marker=SYMBOLS[kind].marker,
            markersize=7,
            markerfacecolor=SYMBOLS[kind].fill if filled else "white",
            markeredgecolor=RIM_COLOR,
            markeredgewidth=0.5,
            label=name,
        )
        for kind, name in names.items()
        if kind in SYMBOLS
    ]
    for key, color, marker in (("bought", EDGE_COLOR, ">"), ("unused", FAINT_COLOR, "")):
        if key in names:
            handles.append(Line2D([], [], color=color, lw=0.8, marker=marker, label=names[key]))
    return handles


def view(diagram: Diagram, points: Points) -> Bbox:
    """Return the part of the plane that the diagram needs."""
    margins = 1.8 * diagram.radii[:, None] + diagram.unit * (0.1 if any(diagram.captions) else 0.01)
    low, high = (_xy(points) - margins).min(axis=0), (_xy(points) + margins).max(axis=0)
    size = np.maximum(high - low, 1.5 if diagram.unit == 1 else 0.5 * diagram.unit)
    return Bbox(np.array([low + high - size, low + high + size]) / 2)


def inches_for(diagram: Diagram, points: Points, least: float) -> tuple[float, float]:
    """Return a size of the diagram's shape: at least so wide, and enough to read its labels."""
    size = np.array(view(diagram, points).size)
    legible = _LEGIBLE_POINTS / 72 / diagram.radii.min() * bool(diagram.labels)
    width, height = size * min(max(least / size.max(), legible), 2 * least / size.max())
    return width, height


def _frame(ax: Axes, box: Bbox) -> float:
    """Show this part of the plane. Return printer's points per data unit, which text needs."""
    ax.set(xlim=box.intervalx, ylim=box.intervaly, aspect="equal", anchor="N")
    ax.set_axis_off()
    return min(ax.bbox.width / box.width, ax.bbox.height / box.height) * 72 / ax.figure.dpi


def _arrowheads(
    diagram: Diagram, paths: Sequence[Points], radii: NDArray[np.float64]
) -> Iterator[Points]:
    """An arrowhead sits near the owner: at the other end, a hub would gather them into one blot."""
    least = 0.03 * diagram.shrink * min(1, 200 / len(radii)) ** 0.5
    length = np.clip(1.2 * radii.min(), least * diagram.unit, 0.055 * diagram.unit)
    length *= diagram.arrow_size
    for path, radius in zip(paths, radii[diagram.edges[:, 0]], strict=True):
        way = np.abs(np.diff(path, prepend=path[0])).cumsum()
        start = min(1.3 * radius + length / 4, (way[-1] - length) / 2)
        base, tip = np.interp([start, start + length], way, path)
        yield base + (tip - base) * np.array([0.33j, 1, -0.33j])


def _ink_on(fill: str) -> str:
    return "black" if np.dot(to_rgb(fill), (0.3, 0.59, 0.11)) > 0.5 else "white"


def _captions(
    diagram: Diagram, points: Points, radii: NDArray[np.float64], scale: float
) -> Iterator[Text]:
    """Caption the best-connected nodes first, and leave out a caption that fits nowhere."""
    box = view(diagram, points)
    taken = [_box(p, 2 * r, 2 * r) for p, r in zip(points, radii, strict=True)]
    degrees = np.bincount(diagram.edges.ravel(), minlength=len(points))
    # Where a node's edges lead, on balance. Its caption goes to the other side if it can.
    pull = np.zeros_like(points)
    for ends in (diagram.edges, diagram.edges[:, ::-1]):
        along = points[ends[:, 1]] - points[ends[:, 0]]
        np.add.at(pull, ends[:, 0], along / np.abs(along))
    height = 1.1 * _CAPTION_POINTS / scale
    for node in np.argsort(-degrees, kind="stable"):
        caption = diagram.captions[node]
        width = 0.56 * height * len(caption)
        rise, run = 1.3 * radii[node] + height / 2, 1.4 * radii[node] + width / 2
        offsets = np.array([-1j * rise, 1j * rise, run, -run])
        crowding = (offsets / np.abs(offsets) * pull[node].conjugate()).real
        places = points[node] + offsets[np.argsort(crowding, kind="stable")]
        place = _first_free(places, width, height, taken, box) if caption else None
        if place is not None:
            taken.append(_box(place, width, height))
            yield Text(place, caption, _CAPTION_POINTS, backed=True)


def _first_free(
    places: Iterable[complex], width: float, height: float, taken: list[Bbox], view: Bbox
) -> complex | None:
    for place in places:
        box = _box(place, width, height)
        if view.contains(*box.min) and view.contains(*box.max) and not box.count_overlaps(taken):
            return place
    return None


def _write(ax: Axes, written: Text) -> None:
    at, text, size, color, backed = written
    backing = {"facecolor": "white", "alpha": 0.75, "linewidth": 0, "pad": 0.3} if backed else None
    ax.text(
        at.real,
        at.imag,
        text,
        size=size,
        color=color,
        ha="center",
        va="center_baseline",
        bbox=backing,
        zorder=4,
        parse_math=False,
        in_layout=False,
    )


def _box(centre: complex, width: float, height: float) -> Bbox:
    return Bbox.from_bounds(centre.real - width / 2, centre.imag - height / 2, width, height)


def _xy(points: Points) -> NDArray[np.float64]:
    return np.stack([points.real, points.imag], axis=-1)
