"""Checks that a user's function gives the same answer twice, and the same one on a worker."""

import reprlib
from collections.abc import Callable, Iterator

from ...core.common.errors import InputError
from ..study.combination import Combination
from ..study.functions import Answer, Question, UserFunction, error_text, same
from ..study.functions.calls import OverdueError
from ..study.own_parameters import keywords
from ..study.plan import Plan
from ..study.settings import Settings
from .changes import tried_digests

_PATIENCE = 10.0  # seconds that the driver of a Ray gives one call
_TELLING = 20  # players, among whom two random networks are hardly ever the same
# A function that asks where it runs is meant to answer differently on a worker.
_ABOUT_THE_PROCESS = {"getpid", "gethostname", "uname", "get_runtime_context"}


def try_starts(settings: Settings, note: Callable[[str], None]) -> None:
    """Refuse a function `(n, seed)` that gives two answers for one seed."""
    plan, limit = settings.plan, settings.options.timeout
    if not any(function.purpose.takes_seed for function in plan.functions):
        return
    if settings.executor.kind == "ray":
        limit = min(limit or _PATIENCE, _PATIENCE)
    tried = tried_digests(settings.out)
    for name, digest, function, question in _questions(plan):
        if digest in tried:
            continue
        n, seed = question.arguments[0], question.seed
        try:
            first, second = (_essence(function, question, limit) for _ in range(2))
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


def _questions(plan: Plan) -> Iterator[tuple[str, str, UserFunction, Question]]:
    """Ask each function as the cheapest run with enough players does."""
    found: dict[str, tuple[str, UserFunction, Combination]] = {}
    for each in plan.combinations():  # The costliest come first.
        cast = each.players
        drawing = [(f"start={each.start}", each.start_digest, each.source)]
        drawing += [(f"players={cast}", cast.digest, cast.function)] if cast else []
        for name, digest, function in drawing:
            if isinstance(function, UserFunction) and (digest not in found or each.n >= _TELLING):
                found[digest] = name, function, each
    for digest, (name, function, each) in found.items():
        own = keywords(function, each.own, exact=function.purpose.key != "start")
        yield name, digest, function, function.drawing(each.n, plan.seeds_of(each)[0], **own)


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
        note(function.unrepeatable)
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
