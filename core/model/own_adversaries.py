"""The user's own adversaries: `minimizing(f)`, or a function that gives each region's odds."""

import functools
import inspect
import re
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from fractions import Fraction
from numbers import Rational
from typing import Any, Self

from ..common.errors import InputError, one_of, whole_number
from .adversaries import ADVERSARIES, Adversary, minimizer
from .strikes import Scene, Target

POWERS = (-10, 100)
MAX_BITS = 4096  # Of the numerator and the denominator of a value of f.

_MINIMIZING = re.compile(r"\s*minimizing\s*\(\s*(.*?)\s*\)\s*", re.IGNORECASE | re.DOTALL)


class OwnAdversary(str):
    """A string that names one of the user's own adversaries, and also carries its function."""

    definition: Adversary
    function: Callable[..., Any]

    @classmethod
    def of_worth(cls, name: str, f: Callable[[int], Any]) -> Self:
        return cls._of(minimizer(name, _Checked(name, f)), f)

    @classmethod
    def of_weights(cls, name: str, function: Callable[..., Any]) -> Self:
        if not _takes(function, 2):
            raise InputError(
                f"adversary={name} must take (profile, regions) and return the regions' weights; "
                "a function of a component's size goes into minimizing(…)"
            )
        return cls._of(Adversary(name, _Weights(name, function)), function)

    @classmethod
    def _of(cls, definition: Adversary, function: Callable[..., Any]) -> Self:
        own = cls(definition.title)
        own.definition, own.function = definition, function
        return own


def minimizing(f: int | Callable[[int], int | Fraction]) -> str:
    """Return the adversary that leaves the smallest sum of f(component size), uniformly among ties.

    f(x) = x is maximum carnage, and x² is maximum disruption. f need not rise, or be convex.

    Args:
        f: A function that gives an int or a Fraction for each size from 1 to n; or a whole number
            p, for f(x) = xᵖ.

    Raises:
        InputError: f is neither. A value of f that is not exact is refused when it is first needed.

    >>> from netsiege.core import Game, Profile, evaluate
    >>> path = Profile(5, edges=[(0, 1), (1, 2), (2, 3), (3, 4)], immunized=[1, 3])
    >>> [int(risk) for risk in evaluate(Game(2, 2, minimizing(lambda x: x**3)), path).risk]
    [0, 0, 1, 0, 0]
    >>> minimizing(3)
    'minimizing(3)'
    """
    if not callable(f):
        return f"minimizing({whole_number('the power in minimizing(…)', f, *POWERS)})"
    if not _takes(f, 1):
        raise InputError(f"minimizing({_name(f)}): the function must take one size")
    return OwnAdversary.of_worth(f"minimizing({_name(f)})", f)


def minimized(text: str) -> str | None:
    """Return what stands between the brackets of `minimizing(…)`, or None for any other text."""
    match = _MINIMIZING.fullmatch(text)
    return match[1] if match else None


def check_adversary(name: str, value: object) -> str:
    """Return the adversary's standard name, or an `OwnAdversary` if it is the user's function."""
    if isinstance(value, OwnAdversary) or (type(value) is str and value in ADVERSARIES):
        return value
    if callable(value):
        if value is minimizing:
            raise InputError(f"{name}=minimizing needs a power or a function, as in minimizing(3)")
        return OwnAdversary.of_weights(_name(value), value)
    if isinstance(value, str) and (power := minimized(value)) is not None:
        given: Any = int(power) if re.fullmatch(r"[-+]?\d{1,9}", power) else power
        return minimizing(given)
    return one_of(name, value, (*ADVERSARIES, "minimizing(3)"))


def definition(adversary: str) -> Adversary:
    """Return the definition of a checked adversary."""
    if isinstance(adversary, OwnAdversary):
        return adversary.definition
    return ADVERSARIES.get(adversary) or _of_power(adversary)


@functools.cache
def _of_power(name: str) -> Adversary:
    return minimizer(name, _Power(int(minimized(name) or "")))


@dataclass(frozen=True)
class _Power:
    power: int

    def __call__(self, size: int) -> int | Fraction:
        return size**self.power if self.power >= 0 else Fraction(1, size**-self.power)


class _Checked:
    """Wraps the f of `minimizing(f)`: it checks each value, and calls f only once for each size."""

    def __init__(self, name: str, f: Callable[[int], Any]) -> None:
        self._name, self._f = name, f
        self._values: dict[int, int | Fraction] = {}

    def __call__(self, size: int) -> int | Fraction:
        if size not in self._values:
            self._values[size] = self._ask(size)
        return self._values[size]

    def _ask(self, size: int) -> int | Fraction:
        what = f"{self._name}: f({size})"
        try:
            given = self._f(size)
        except Exception as error:
            raise InputError(f"{what} raised {type(error).__name__}: {error}") from error
        value = _exact(what, given)
        if max(value.numerator.bit_length(), value.denominator.bit_length()) > MAX_BITS:
            raise InputError(f"{what} has more than {MAX_BITS:,} bits")
        return value


@dataclass(frozen=True)
class _Weights:
    """Wraps the user's function of (profile, regions), so that it is called like a built-in one."""

    name: str
    function: Callable[..., Any]

    def __call__(self, scene: Scene, targets: Sequence[Target]) -> list[int | Fraction]:
        profile = scene.profile()
        if len(scene.alive) < profile.n:
            left = [scene.alive.issuperset(edge) for edge in profile.edges]
            profile = profile._with_arrays(profile.edge_array[left], profile.immunized_mask)
        regions = [tuple(sorted(target.region)) for target in targets]
        ordered = sorted(regions)
        weights = self._checked(self.function(profile, tuple(ordered)), len(ordered))
        by_region = dict(zip(ordered, weights, strict=True))
        return [by_region[region] for region in regions]

    def _checked(self, given: Any, count: int) -> list[int | Fraction]:
        what = f"adversary={self.name}"
        if isinstance(given, Mapping | set | str) or not hasattr(given, "__iter__"):
            raise InputError(f"{what} must return a list of weights, not a {type(given).__name__}")
        weights = [_exact(f"{what}: a weight", weight) for weight in given]
        if len(weights) != count:
            raise InputError(f"{what} returned {len(weights)} weights for {count} regions")
        if min(weights) < 0 or not any(weights):
            raise InputError(f"{what} must return weights of 0 or more, and not only zeros")
        return weights


def _exact(what: str, value: Any) -> int | Fraction:
    """Return a value of the user's function as an int or a Fraction, or refuse it.

    A float is refused: rounding errors in it would decide which regions tie.
    """
    if isinstance(value, Rational):
        above, below = int(value.numerator), int(value.denominator)
        return above if below == 1 else Fraction(above, below)
    if getattr(value, "dtype", None) == "bool" and not value.shape:
        return int(value)
    raise InputError(f"{what} must be exact, an int or a Fraction, not {value!r}")


def _name(function: Any) -> str:
    inner = function.func if isinstance(function, functools.partial) else function
    return str(getattr(inner, "__name__", type(inner).__name__)).strip("<>")


def _takes(function: Callable[..., Any], count: int) -> bool:
    try:
        inspect.signature(function, follow_wrapped=False).bind(*range(count))
    except TypeError:
        return False
    except ValueError:  # It has no signature to show.
        pass
    return True
