"""A user's function as a sweep holds it: one digest, and the same answers wherever it runs."""

import functools
import inspect
import logging
import math
import pickle
import time
from collections.abc import Callable, Mapping
from contextlib import ExitStack, suppress
from types import ModuleType
from typing import Any, NamedTuple

from ....core.common.errors import InputError
from .calls import importing, seeded, within
from .contents import OpaqueError, has_signatures
from .finding import error_text, imported
from .fingerprint import VERSION, Fingerprint, fingerprint
from .origins import attribute
from .shipping import by_reference_before, pickled

log = logging.getLogger(__name__)

QUICK_SECONDS = 2.0
"""A worker's first answer that took no longer than this is checked by the driver."""

# A function that keeps a cache or a count changes its own globals, and so its digest. That is no
# edit, so this maps the digest after a sweep to the one before it.
_BEFORE_RUNNING: dict[str, str] = {}
# With these libraries alone a function cannot draw at random, and is spared the cost of seeding.
_WITHOUT_CHANCE = {"builtins", "math", "fractions", "functools", "itertools", "operator"}
# These give random numbers that the global generators do not decide, as does Numba.
_OTHER_CHANCE = {"default_rng", "Random", "RandomState", "SystemRandom", "urandom", "secrets"}
_REPEATS, _REPEATS_WITH_A_GENERATOR = 2, 20


class Named(NamedTuple):
    """A function or a graph under a name that the user chose, as in `measures={"x": f}`."""

    name: str
    value: Any


def _as_it_is(value: Any) -> Any:
    return value


class Purpose(NamedTuple):
    """What a function is for."""

    key: str  # Of the config.
    take: Callable[[Any], Any] = _as_it_is  # Turns what it returns into what is used.
    essence: Callable[[Any], Any] = _as_it_is  # Turns that into something to compare.
    given: int = 2  # How many arguments netsiege gives it. The user's parameters are any others.

    @property
    def takes_seed(self) -> bool:
        return self.key in ("start", "players")


class Question(NamedTuple):
    """The arguments of one call, and the seed of the global generators during it."""

    seed: int
    arguments: tuple[Any, ...]
    keywords: Mapping[str, Any]


class Answer(NamedTuple):
    """What a worker's copy of a function said."""

    function: tuple[str, str]  # Its `identity`.
    question: Question
    essence: Any


_FIRST_ANSWERS: list[Answer] = []


class UserFunction:
    """A function with its digest. It is pickled by value, and unpickled only when it is called."""

    def __init__(self, function: Callable[..., Any], purpose: Purpose) -> None:
        inner = function.func if isinstance(function, functools.partial) else function
        self.name: str = attribute(inner, "__name__") or type(inner).__name__
        self.reference = f"{attribute(inner, '__module__') or ''}:{self.name}"
        self.purpose = purpose
        found = self._fingerprint(function)
        self.digest = _BEFORE_RUNNING.get(found.digest, found.digest)
        # Two functions may state the same version, and a worker's answer must tell them apart.
        self.identity = purpose.key, self.digest + found.hidden
        self.takes, self.needs = _further_arguments(function, purpose)
        self.mentions = frozenset(found.names)
        self.holds_generator = bool(found.generators)
        # These three tell how netsiege of format 2 treated it.
        self.overlooked = next(iter(found.overlooked), "")
        self.shares_generator = any("random" in name for name in found.of_the_process)
        self.was_imported = by_reference_before(function, found)
        self._by_chance = bool(
            found.unseen or (found.libraries | found.of_the_process) - _WITHOUT_CHANCE
        )
        self._may_be_unseeded = not purpose.takes_seed and bool(
            found.names & _OTHER_CHANCE or ("numba" in found.libraries and "random" in found.names)
        )
        self._live: _Running | None = _Running(function, {})
        self._pickled = b""
        for cache in found.caches:
            _empty(cache)

    @classmethod
    def of(cls, purpose: Purpose, value: Callable[..., Any] | str) -> "UserFunction":
        """Take a function, or import the one that `module:function` names."""
        if not isinstance(value, str):
            return cls(value, purpose)
        function = cls(imported(purpose.key, value), purpose)
        function.name, function.reference = value.replace(":", ".").rpartition(".")[2], value
        return function

    def __call__(self, *arguments: Any, **keywords: Any) -> Any:
        """Call it apart from any run, with a seed that is always the same."""
        return self.ask(Question(0, arguments, keywords))

    @property
    def function(self) -> Callable[..., Any]:
        return self._running.function

    @property
    def is_steady(self) -> bool:
        """False once its answers were found to depend on its earlier calls."""
        return self._running.steady is not False

    @property
    def unrepeatable(self) -> str:
        """The warning for a function that gave two answers to one question."""
        return (
            f"{self.purpose.key}: {self.name} answers differently each time, so its results "
            "cannot be repeated. For random numbers, draw from `random` or `numpy.random`"
        )

    def ask(self, question: Question, time_limit: float | None = None) -> Any:
        """Call it with the global generators seeded. Raises OverdueError at the time limit."""
        running = self._running
        if running.steady is None:
            return self._ask_watched(running, question, time_limit)
        if not running.steady:
            raise InputError(
                f"{self.name} depends on its earlier calls, so its answers depend on the order of "
                "the runs: make any generator inside it, or draw from `random` or `numpy.random`"
            )
        return self._ask(running, question, time_limit)

    def accepts(self, *arguments: Any, **keywords: Any) -> bool:
        """Tell whether the call fits. A keyword must also fit a function that this one wraps."""
        keywords = dict.fromkeys(self.needs) | keywords
        try:
            with suppress(ValueError):  # It has no signature to show.
                inspect.signature(self.function, follow_wrapped=False).bind(*arguments, **keywords)
            with suppress(ValueError):
                inspect.signature(self.function).bind_partial(**keywords)
        except TypeError:
            return False
        return True

    def drawing(self, n: int, seed: int, **own: Any) -> Question:
        """Return the question to a function `(n, seed)`, which may have more between the two."""
        if self.accepts(n, seed=seed, **own):
            return Question(seed, (n,), {"seed": seed, **own})
        return Question(seed, (n, seed), own)

    def pack(self) -> None:
        """Pickle the function as it is now, or say why it cannot leave this process."""
        if self._pickled:
            return
        found = self._fingerprint(self.function)
        try:
            data = pickled(self.function, found)
            pickle.loads(data)
        except Exception as error:
            raise InputError(
                f"{self.name} cannot be sent to Ray's workers ({error_text(error)}): "
                "make that object inside the function, or use executor=local"
            ) from None
        self._pickled = data

    def settle(self) -> None:
        """After running in this process: let the state that it is in now keep its digest."""
        if self._live is not None and self.is_steady and (found := self._live.fingerprint()):
            _BEFORE_RUNNING[found.digest] = self.digest

    def __getstate__(self) -> dict[str, Any]:
        self.pack()
        return {**vars(self), "_live": None}

    @property
    def _running(self) -> "_Running":
        return self._live or _loaded(self._pickled, self.purpose.key)

    def _ask(self, running: "_Running", question: Question, time_limit: float | None) -> Any:
        seed, arguments, keywords = question
        began = time.perf_counter()
        with ExitStack() as surroundings:
            if self._by_chance:
                surroundings.enter_context(seeded(self.purpose.key, seed))
            if running.modules:
                surroundings.enter_context(importing(running.modules))
            answer = within(
                time_limit, lambda: self.purpose.take(running.function(*arguments, **keywords))
            )
        if running.owes_answer and time.perf_counter() - began < QUICK_SECONDS:
            running.owes_answer = False
            _FIRST_ANSWERS.append(Answer(self.identity, question, self.purpose.essence(answer)))
        return answer

    def _ask_watched(
        self, running: "_Running", question: Question, time_limit: float | None
    ) -> Any:
        """If a call changes the function's own variables, see whether that changes its answer.

        All its variables are watched in the first call, and its random generators in later ones.
        """
        before = running.state() if running.asked else running.first_state
        answer = self._ask(running, question, time_limit)
        changed, essence = running.state() != before, self.purpose.essence
        is_first, running.asked = not running.asked, True
        running.steady = None if running.generators else True
        if changed and (found := running.fingerprint()):
            repeats = _REPEATS_WITH_A_GENERATOR if running.generators else _REPEATS
            try:
                with importing(running.modules):
                    copy = _Running.of(pickled(running.function, found))
                again = (self._ask(copy, question, time_limit) for _ in range(repeats))
                if not all(same(essence(answer), essence(each)) for each in again):
                    running.steady = False
                elif not is_first and copy.generator_state() == running.generator_state():
                    running.steady = True  # It seeds its generators anew in each call.
            except Exception as error:
                running.steady = True
                doubt = "%s changes its own variables, and a copy of it could not be tried (%s)"
                log.warning(doubt, self.name, error_text(error))
        elif is_first and self._may_be_unseeded and running is self._live:
            second = self._ask(running, question, time_limit)
            if not same(essence(answer), essence(second)):
                log.warning("%s", self.unrepeatable)
        return answer if self.is_steady else self.ask(question)

    def _fingerprint(self, function: object) -> Fingerprint:
        try:
            return fingerprint(function)
        except OpaqueError as error:
            raise InputError(
                f"{self.purpose.key}: an edit of {self.name} could go unseen, since it uses "
                f"{error}. Do without that, or make it inside the function. Or give the function "
                f'the attribute {VERSION} = "1", and change it whenever the results may change'
            ) from None


class _Running:
    """A function in this process: the user's own object, or a copy with its modules."""

    def __init__(self, function: Callable[..., Any], modules: Mapping[str, ModuleType]) -> None:
        self.function, self.modules = function, modules
        self.asked = False  # Whether a call has returned.
        self.steady: bool | None = None  # Whether it answers alike each time. None: not known yet.
        self.owes_answer = False  # To the driver, which checks it.

    @classmethod
    def of(cls, data: bytes) -> "_Running":
        _, modules, function = pickle.loads(data)
        return cls(function, modules)

    def fingerprint(self) -> Fingerprint | None:
        """Return None if the function has come to hold what cannot be described."""
        with suppress(OpaqueError), importing(self.modules):
            return fingerprint(self.function)
        return None

    @functools.cached_property
    def generators(self) -> list[Any]:
        found = self.fingerprint()
        return found.generators if found else []

    @functools.cached_property
    def first_state(self) -> object:
        return self.state()

    def generator_state(self) -> str:
        return fingerprint(self.generators).digest

    def state(self) -> object:
        """Return a digest of all that it holds. After the first call, only of its generators."""
        if self.asked:
            return self.generator_state()
        found = self.fingerprint()
        return found and found.digest + found.hidden


def _empty(cache: Any) -> None:
    """Drop cached results and compiled code, which may stem from settings that have changed."""
    if hasattr(cache, "cache_clear"):
        cache.cache_clear()
    elif hasattr(cache, "recompile"):
        if has_signatures(cache):  # Numba compiles the keys again, and they lack the return type.
            compiled = {each.signature: each for each in cache.overloads.values()}
            cache.overloads.clear()
            cache.overloads.update(compiled)
        cache.recompile()


def _further_arguments(
    function: Callable[..., Any], purpose: Purpose
) -> tuple[frozenset[str], frozenset[str]]:
    """Return the arguments that netsiege does not give, and those of them with no default."""
    for follow_wrapped in (False, True):  # A wrapper with only `*args` shows none.
        with suppress(ValueError, TypeError):
            found = inspect.signature(function, follow_wrapped=follow_wrapped).parameters.values()
            named = [x for x in found if x.kind not in (x.VAR_POSITIONAL, x.VAR_KEYWORD)]
            named = [x for x in named if not x.name.endswith("__wrapper")]  # Of NetworkX.
            if named:
                others = [x for x in named if not (purpose.takes_seed and x.name == "seed")]
                rest = others[purpose.given - len(named) + len(others) :]
                needed = (x for x in rest if x.default is x.empty and not follow_wrapped)
                return frozenset(x.name for x in rest), frozenset(x.name for x in needed)
    return frozenset(), frozenset()


def first_answers() -> list[Answer]:
    """Return the first quick answer of each function that came here as a copy, once."""
    return [_FIRST_ANSWERS.pop() for _ in range(len(_FIRST_ANSWERS))]


def has_run_copies() -> bool:
    """Tell whether this process has opened a function that came here as a copy."""
    return _loaded.cache_info().misses > 0


def same(one: object, other: object) -> bool:
    """Compare two answers. Processors may differ in a float's last digits."""
    if isinstance(one, float) and isinstance(other, float):
        return math.isclose(one, other, abs_tol=1e-12) or (math.isnan(one) and math.isnan(other))
    return one == other


@functools.lru_cache(maxsize=128)
def _loaded(data: bytes, purpose: str) -> _Running:
    """Unpickle a function once in each process for each purpose."""
    running = _Running.of(data)
    running.owes_answer = True
    return running
