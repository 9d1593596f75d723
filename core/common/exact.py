"""Exact numbers from whatever a user writes or computes, and the checks of their ranges."""

import math
import re
import sys
from decimal import Decimal
from fractions import Fraction
from numbers import Rational, Real

from .errors import InputError

ROUNDED_DIGITS = 6

# A float with more digits than this was computed, not typed.
_TYPED_DIGITS = 12
_LARGEST_DENOMINATOR = 10**5
_UNITS_IN_THE_LAST_PLACE = 8
# `Fraction("1e999999999")` would compute for hours.
_UNREASONABLE = re.compile(r"[eE][-+]?[0_]*[1-9][\d_]{2}|.{200}", re.DOTALL)


def exact(name: str, value: object) -> Fraction:
    """Return the number as it was meant: `0.1` is 1/10, and both `"1/3"` and `1/3` are a third.

    >>> exact("alpha", 0.1), exact("alpha", 0.1 + 0.2)
    (Fraction(1, 10), Fraction(3, 10))
    """
    if isinstance(value, Rational) and not isinstance(value, bool):
        return Fraction(int(value.numerator), int(value.denominator))
    if isinstance(value, str | Real | Decimal):
        text = str(value).strip()
        if _UNREASONABLE.search(text):
            raise InputError(f"{name} is too large, too small or too long: {text[:40]!r}")
        try:
            return (_is_computed(value) and _simple_fraction(float(text))) or Fraction(text)
        except (ValueError, ZeroDivisionError):
            pass
    raise InputError(f"{name} must be a finite number such as 2, 0.5 or 1/3, not {value!r}")


def is_long_float(value: object) -> bool:
    """Tell whether a value is a computed float that stands for no simple fraction, as √2 does."""
    return _is_computed(value) and _simple_fraction(float(str(value))) is None


def rounded(number: Fraction | float, digits: int = ROUNDED_DIGITS) -> Fraction:
    """Return the number to so many significant digits."""
    above, below = number.as_integer_ratio()
    return Fraction(f"{Decimal(above) / below:.{digits}g}")


def number_text(number: Fraction) -> str:
    """Write a number as a decimal where that is exact, else as a fraction.

    >>> number_text(Fraction(1, 4)), number_text(Fraction(1, 3)), number_text(Fraction(2))
    ('0.25', '1/3', '2')
    """
    if number.denominator == 1 or abs(number) > sys.float_info.max:
        return str(number)
    decimal = repr(float(number))
    return decimal if Fraction(decimal) == number else str(number)


def positive(name: str, value: object) -> Fraction:
    """Return `value` as an exact number above 0."""
    number = exact(name, value)
    if number <= 0:
        raise InputError(f"{name} must be greater than 0, not {value}")
    return number


def non_negative(name: str, value: object) -> Fraction:
    """Return `value` as an exact number that is 0 or more."""
    number = exact(name, value)
    if number < 0:
        raise InputError(f"{name} must be 0 or more, not {value}")
    return number


def probability(name: str, value: object) -> Fraction:
    """Return `value` as an exact number from 0 to 1."""
    number = exact(name, value)
    if not 0 <= number <= 1:
        raise InputError(f"{name} must be from 0 to 1, not {value}")
    return number


def _is_computed(value: object) -> bool:
    if not isinstance(value, float) or not math.isfinite(value):
        return False
    digits = str(value).partition("e")[0].replace(".", "").strip("-0")
    return len(digits) > _TYPED_DIGITS


def _simple_fraction(value: float) -> Fraction | None:
    """Return the fraction that `value` misses only by rounding errors, if there is one."""
    fraction = Fraction(repr(value)).limit_denominator(_LARGEST_DENOMINATOR)
    error = abs(fraction - Fraction(value))
    return fraction if error <= _UNITS_IN_THE_LAST_PLACE * math.ulp(value) else None
