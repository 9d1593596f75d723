"""From the checked values of a config to its plan."""

from collections.abc import Collection, Iterator, Mapping
from dataclasses import replace
from fractions import Fraction
from typing import Any

from ...core.common.errors import InputError, one_of
from ...core.model.starts import SIZES
from ..networks import ReadOptions
from ..study.adversaries import function_of
from ..study.parameters import AXES, is_number
from ..study.plan import Plan, Point
from .continued import continuing, is_results
from .design import read_design
from .keys import OWN, READ_KEYS, check_own_name


def plan_of(
    kind: type[Plan],
    values: dict[str, Any],
    ties: Mapping[str, str],
    typed: Mapping[str, Any],
    notes: list[str],
) -> Plan:
    """Return the plan, and add to `notes` what the user should know about it.

    `typed` holds the keys given on the command line or in the call, not in a file. In `values`,
    the name of a design's file is replaced by its text, for the stored config.
    """
    if values["seeds"] and values["seed"]:
        raise InputError("give seeds (how many) or seed (which, as in seed=range(7,12)), not both")
    points = _points(values, ties, typed, notes) if values["points"] else []
    seeds, axes = values["seed"] or range(values["seeds"] or 1), {key: values[key] for key in AXES}
    if any(map(is_results, axes["start"] or ())):
        where = values["start_where"] or ()
        chosen = {*typed, *ties, *(name for _, point in points for name in point)}
        chosen |= {key for key, axis in axes.items() if axis and axis != [AXES[key].default]}
        axes["start"] = [
            each
            for start in axes["start"]
            for each in (
                continuing(start, where, seeds, chosen, notes) if is_results(start) else [start]
            )
        ]
    elif values["start_where"]:
        raise InputError("start_where narrows the results to continue, but start names no folder")
    return kind.of(
        seeds=seeds,
        tied=ties,
        read_options=ReadOptions(**{key: values[key] for key in READ_KEYS}),
        parameters=values[OWN],
        points=points,
        **axes,
    )


def first_stage(
    question: Mapping[str, Any],
    values: dict[str, Any],
    ties: Mapping[str, str],
    typed: Mapping[str, Any],
    notes: list[str],
) -> Plan:
    """Return the plan with which a search for a threshold begins."""
    from ..analysis.threshold import Search, Threshold

    asked, own = Threshold.of(**question), set(_arguments(values))
    over = asked.over if asked.over in own else one_of("over", asked.over, [*AXES, *own])
    if not is_number(over):
        raise InputError(f"over={over} is no number")
    for key in (over, "seeds", "seed"):
        if typed.get(key) is not None or key in (typed.get(OWN) or ()):
            raise InputError(f"the search chooses {key} itself, so leave that key out")
    if any(map(is_results, values["start"] or ())):
        raise InputError("a search needs ever new seeds, so it cannot continue stored runs")
    if over in AXES:
        _drop_sizes_of_files(values, [over], typed)
        values[over] = [AXES[over].checked(asked.between[0])]
        asked = replace(asked, whole=AXES[over].kind is int)
    else:
        check_own_name(over)
        if asked.whole:
            notes.append(
                f"{over} is tried at whole numbers only; to try others too, write an end of "
                f"between with a point, as in {asked.between[1]}.0"
            )
        values[OWN] = (values[OWN] or {}) | {over: [Fraction(asked.between[0])]}
    values["seeds"] = values["seed"] = None
    others = plan_of(Plan, values, ties, {**typed, over: asked.between}, notes)
    extras = [extra.name for extra in values["measures"] or ()]
    return Search.begin(replace(asked, over=over), others, extras).plan(None)


def _points(
    values: dict[str, Any], ties: Mapping[str, str], typed: Mapping[str, Any], notes: list[str]
) -> list[Point]:
    design = read_design(values["points"], {*_arguments(values), *(values[OWN] or ())})
    names = dict.fromkeys(name for _, point in design.points for name in point)
    for where, point in design.points:
        if is_results(point.get("start")):
            raise InputError(f"{where}: give a results folder as start= beside points, not in it")
    if typed.get("points"):
        _drop_sizes_of_files(values, names, typed)
    for name in names:
        if typed.get(name) is not None or name in {*ties, *(values[OWN] or ())}:
            raise InputError(f"{name} is a column of points, and is also given: leave one out")
        if name not in AXES:
            check_own_name(name)
    values["points"] = design.text
    notes += design.notes
    return design.points


def _drop_sizes_of_files(
    values: dict[str, Any], names: Collection[str], typed: Mapping[str, Any]
) -> None:
    """Let an m of a design or a search replace a config file's density, as a typed m would."""
    if any(name in SIZES for name in names):
        values.update({name: None for name in SIZES if name not in typed})


def _arguments(values: Mapping[str, Any]) -> Iterator[str]:
    """Yield the names that the user's functions take beyond what netsiege gives them."""
    functions = [
        *(getattr(start, "source", None) for start in values["start"] or ()),
        *(cast and cast.function for cast in values["players"] or ()),
        *map(function_of, values["adversary"] or ()),
    ]
    for function in functions:
        yield from getattr(function, "takes", ())
