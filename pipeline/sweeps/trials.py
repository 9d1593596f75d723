"""Trying the user's functions, to see that an answer depends on nothing but its question."""

import reprlib
from collections.abc import Callable

from ...core.common.errors import InputError
from ..study.functions import Answer, Question, UserFunction, error_text, same
from ..study.functions.calls import OverdueError
from ..study.settings import Settings
from .changes import tried_digests

_PATIENCE = 10.0  # seconds that the driver of a Ray gives one call
_TELLING_SIZE = 20  # players, among whom two random networks are hardly ever the same
# A function that asks where it runs is meant to answer differently on a worker.
_ABOUT_THE_PROCESS = {"getpid", "gethostname", "uname", "get_runtime_context"}


def try_starts(settings: Settings, note: Callable[[str], None]) -> None:
    """Refuse a function `(n, seed)` that gives two answers for one seed."""
    plan, limit = settings.plan, settings.options.timeout
    if not plan.drawing_functions:
        return
    if settings.executor.kind == "ray":
        limit = min(limit or _PATIENCE, _PATIENCE)
    sizes, seed, tried = sorted(plan.axes["n"]), plan.seeds[0], tried_digests(settings.out)
    drawing = [(f"start={x.name}", x.digest, x.source, sizes) for x in plan.own_starts]
    for cast in plan.casts:
        networks = [start.n for start in plan.own_starts if start.n and cast in start.players]
        drawing.append((f"players={cast}", cast.digest, cast.function, sorted(networks) or sizes))
    for name, digest, function, among in drawing:
        if not isinstance(function, UserFunction) or digest in tried:
            continue
        n = next((n for n in among if n >= _TELLING_SIZE), among[-1])
        try:
            first, second = (_essence(function, function.drawing(n, seed), limit) for _ in range(2))
        except OverdueError:
            if limit != settings.options.timeout:  # Or else the run fails, and says so.
                note(f"{name} is too slow to be tried twice with one seed")
            continue
        except (Exception, SystemExit):
            if function.is_steady:
                continue  # The run will fail likewise, and be listed with its cause.
            raise
        if first != second:
            raise InputError(
                f"{name} gave two different answers for n={n} and seed={seed}, so its "
                "runs could not be repeated: pass the seed on to every generator that it makes"
            )


def verify(settings: Settings, note: Callable[[str], None], answer: Answer) -> None:
    """Stop the sweep if a worker's answer is not that of the function here."""
    function = next((f for f in settings.functions if f.identity == answer.function), None)
    if function is None or function.mentions & _ABOUT_THE_PROCESS:
        return
    named = f"{function.purpose.key}: {function.name}"
    try:
        ours = _essence(function, answer.question, _PATIENCE)
        if same(ours, answer.essence):
            return
        again = _essence(function, answer.question, _PATIENCE)
    except (Exception, SystemExit) as error:
        if function.is_steady:  # Or else the workers refuse it too.
            note(f"{named} could not be checked against the workers here ({error_text(error)})")
        return
    if not same(ours, again):
        note(f"{named} answers differently each time, so its results cannot be repeated")
        return
    brief = reprlib.Repr()
    brief.maxstring = 80
    raise InputError(
        f"{named} gave {brief.repr(answer.essence)} on a worker and {brief.repr(ours)} here, for "
        "the same run. It may read a file, an environment variable or a library's setting that "
        "differs there, or loop over a set of texts. Nothing from that node was stored"
    )


def _essence(function: UserFunction, question: Question, limit: float | None) -> object:
    return function.purpose.essence(function.ask(question, limit))
