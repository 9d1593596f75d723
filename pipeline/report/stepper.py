"""A page that steps through one run, move by move."""

from collections.abc import Iterator
from itertools import groupby
from operator import attrgetter
from pathlib import Path
from typing import Any

import numpy as np
from matplotlib.path import Path as Line

from ...core import Game, InputError, Profile, Step, evaluate
from ..analysis.checking import explain, explain_mistake
from ..analysis.loading import StoredRun
from ..analysis.reasons import ending_lines, mistake_reasons, reasons
from ..analysis.replay import Replay
from ..common.text import printable
from ..figures.diagram import SYMBOLS
from ..figures.layout import Points, node_radii
from ..figures.network import run_layout
from ..figures.regions import MOST_NODES
from ..figures.routes import MOST_ROUTED, routes
from .templates import render

MAX_MOVES = 5000

_MOST_STRETCH = 2
_UNITS = 1000  # Of the picture, for each of the layout's.


def write_stepper(path: Path, stored: StoredRun, again: Replay) -> None:
    """Write the page, which holds all that it needs."""
    start, result = again.start, again.result
    pairs = {*start.edges, *((step.player, x) for step in result.steps for x in step.partners)}
    links = np.unique(np.sort(np.array(list(pairs), dtype=int).reshape(-1, 2)), axis=0)
    for count, most, what in (
        (start.n, MOST_NODES, "players"),
        (len(result.steps), MAX_MOVES, "moves"),
        (len(links), MOST_ROUTED, "different edges"),
    ):
        if count > most:
            raise InputError(
                f"--html takes a run of up to {most:,} {what}, not {count:,}; "
                "--round with --player explains a turn of any run"
            )
    points, radii = run_layout(list(again.states())), node_radii(np.ones(start.n, dtype=int))
    if (height := np.ptp(points.imag)) > radii[0]:  # A screen has room for a square.
        points.imag *= np.clip(np.ptp(points.real) / height, 1, _MOST_STRETCH)
    run = {
        "names": [printable(start.name(player)) for player in range(start.n)],
        "points": _pixels(points),
        "radius": _UNITS * radii[0],
        "symbols": {
            kind: {"outline": _pixels(radii[0] * x.outline), "fill": x.fill, "ink": x.ink}
            for kind, x in SYMBOLS.items()
        },
        "paths": {
            f"{one} {other}": _simplified(_pixels(route))
            for (one, other), route in zip(links, routes(points, radii, links), strict=True)
        },
        "start": {
            "partners": [start.partners(player) for player in range(start.n)],
            "immunized": sorted(start.immunized),
            **_state(stored.game, start),
        },
        "moves": list(_moves(stored, again)),
        "cycleFrom": again.cycle()[0] if result.period else None,
    }
    render(
        "stepper.html",
        path,
        run_id=stored.run_id,
        parameters=printable(" ".join([*stored.combination.overrides(), f"seed={stored.seed}"])),
        ending=list(map(printable, ending_lines(again))),
        run=run,
        script="stepper.js",
    )


def _moves(stored: StoredRun, again: Replay) -> Iterator[dict[str, Any]]:
    game, search, profile, done = stored.game, stored.combination.search, again.start, 0
    for group in _made_together(again):
        before = profile
        for step in group:
            profile = profile.with_strategy(step.player, step.partners, step.immunized)
        state = {"from": done, "to": done + len(group), **_state(game, profile)}
        done += len(group)
        for step in group:
            if step.mistake:
                told = mistake_reasons(explain_mistake(game, before, step))
            else:
                told = reasons(explain(game, before, search, step.player, step))
            yield {
                "round": step.round,
                "player": step.player,
                "partners": step.partners,
                "immunized": step.immunized,
                "mistake": step.mistake,
                "verdict": printable(told.verdict),
                "table": told.table,
                "notes": list(map(printable, told.notes)),
                **state,
            }


def _made_together(again: Replay) -> Iterator[list[Step]]:
    """Yield each step alone, but the moves of a simultaneous round as one group."""
    for (_, mistake), steps in groupby(again.result.steps, attrgetter("round", "mistake")):
        if again.schedule.simultaneous and not mistake:
            yield list(steps)
        else:
            yield from ([step] for step in steps)


def _state(game: Game, profile: Profile) -> dict[str, Any]:
    payoffs = evaluate(game, profile)
    targets = sorted((x for x in payoffs.regions if x.probability), key=lambda x: -x.probability)
    return {
        "welfare": f"{float(payoffs.welfare):,.2f}",
        "targets": [[str(region.probability), region.players] for region in targets],
    }


def _pixels(points: Points) -> list[list[float]]:
    return np.round(_UNITS * np.column_stack([points.real, -points.imag]), 1).tolist()


def _simplified(corners: list[list[float]]) -> list[list[float]]:
    """Leave out the corners that lie in a line."""
    line = Line(corners)
    line.should_simplify, line.simplify_threshold = True, 0.5
    return [corner.tolist() for corner, _ in line.iter_segments(simplify=True)]
