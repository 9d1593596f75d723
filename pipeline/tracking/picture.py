"""A network as SVG text. Matplotlib would take twice as long as the rest of an MLflow run."""

from collections.abc import Sequence
from functools import lru_cache
from html import escape

import numpy as np

from ...core import Game, Profile
from ..figures.diagram import SYMBOLS
from ..figures.layout import Points, layout, node_radii
from ..figures.network import player_diagram

MOST_PLAYERS = 100  # The layout takes quadratic time.

_WIDTH, _TOP, _SIDE = 560, 50, 500
_KINDS = "immunized", "vulnerable", "targeted"


def network_svg(profile: Profile, game: Game, lines: Sequence[str]) -> str:
    """Draw a network under two lines of text, in the symbols of all other figures."""
    diagram = player_diagram(profile, game, labels=False)
    points, radius = _places(profile.n, diagram.edges.astype(np.int64).tobytes())
    owners, partners = points[diagram.edges.T]
    ways = (partners - owners) / abs(partners - owners)
    heads = (owners + 1.6 * radius * ways)[:, None] + 9 * ways[:, None] * [0.33j, 1, -0.33j]
    bottom = _TOP + _SIDE + 15
    key = [(kind, complex(30 + 105 * place, bottom), 6.0) for place, kind in enumerate(_KINDS)]
    nodes = [(kind, at, radius) for kind, at in zip(diagram.kinds, points, strict=True)]
    texts = [
        *((line, complex(10, 18 + 18 * place)) for place, line in enumerate(lines)),
        *((kind, at + 12 + 4j) for kind, at, _ in key),
        ("► from the one who pays", complex(340, bottom + 4)),
    ]
    return "\n".join(
        [
            f'<svg xmlns="http://www.w3.org/2000/svg" width="{_WIDTH}" height="{bottom + 15}" '
            'font-family="sans-serif" font-size="12">',
            '<rect width="100%" height="100%" fill="#fff"/>',
            "<defs>",
            *(
                f'<path id="{x}" d="{_path([SYMBOLS[x].outline])}z" fill="{SYMBOLS[x].fill}" '
                'stroke="#303030" stroke-width=".1"/>'
                for x in _KINDS
            ),
            f'</defs><path d="{_path(np.column_stack([owners, partners]))}" stroke="#707070"/>',
            f'<path d="{_path(heads)}" fill="#707070"/>',
            *(
                f'<use href="#{kind}" transform="translate({_xy(at)}) scale({size:.1f})"/>'
                for kind, at, size in (*nodes, *key)
            ),
            *(
                f'<text transform="translate({_xy(at)})">{escape(text)}</text>'
                for text, at in texts
            ),
            "</svg>",
        ]
    )


@lru_cache(maxsize=16)  # Many combinations end in the same network: the empty one, or a star.
def _places(n: int, edges: bytes) -> tuple[Points, float]:
    """Return where the players stand on the canvas, and their radius."""
    radii = node_radii(np.ones(n, dtype=int))
    points = layout(np.frombuffer(edges, np.int64).reshape(-1, 2), radii)
    low, high = (complex(end(points.real), end(points.imag)) for end in (np.min, np.max))
    scale = _SIDE / (max((high - low).real, (high - low).imag, 1.5) + 4 * radii[0])
    middle = complex(_WIDTH / 2, _TOP + _SIDE / 2)
    return middle + scale * (points - (low + high) / 2), 0.72 * scale * radii[0]


def _path(strokes: Sequence[Points] | Points) -> str:
    return "".join("M" + "L".join(map(_xy, stroke.tolist())) for stroke in strokes)


def _xy(point: complex) -> str:
    return f"{point.real:.2f} {point.imag:.2f}"
