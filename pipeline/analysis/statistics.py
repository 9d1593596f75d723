"""Means and shares over seeds, with 95% confidence intervals."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike, NDArray
from scipy.special import ndtri, stdtrit

_QUANTILE = 0.975
_QUARTERS = np.array([[0.25], [0.5], [0.75]])
_FAR = 0.25  # Of the mean.


@dataclass(frozen=True)
class Estimate:
    """A mean or a share with its 95% interval. What too few values leave undefined is NaN."""

    mean: float
    low: float
    high: float
    count: int


class Spread(NamedTuple):
    """Where the values behind a mean lie."""

    q1: float
    median: float
    q3: float
    far: bool  # Whether the mean lies far from most of them.


@np.errstate(invalid="ignore")  # Between infinite values there is no quartile.
def spreads(values: NDArray[np.float64], means: NDArray[np.float64]) -> NDArray[np.float64]:
    """Return a row of `Spread` for each column of values, leaving out NaN.

    Quartiles are interpolated as by `numpy.quantile`. A value is far from its mean if they differ
    by more than a quarter of the mean, and among whole numbers also by more than 1.
    """
    if not len(values):
        return np.full((len(means), len(Spread._fields)), np.nan)
    ordered, columns = np.sort(values, axis=0), np.arange(len(means))  # NaN comes last.
    count = (~np.isnan(values)).sum(axis=0)
    places = _QUARTERS * np.maximum(count - 1, 0)
    below, above = (ordered[way(places).astype(int), columns] for way in (np.floor, np.ceil))
    quartiles = np.where(below == above, below, below + places % 1 * (above - below))
    whole = ~(values % 1 > 0).any(axis=0)
    far = abs(values - means) > np.maximum(_FAR * abs(means), whole)
    return np.vstack([quartiles, 2 * far.sum(axis=0) > count]).T


def half_width(deviation: ArrayLike, count: ArrayLike) -> NDArray[np.float64]:
    """Return half of Student's t interval, given the sample standard deviation."""
    size = np.where(np.asarray(count) > 1, count, np.nan)
    return stdtrit(size - 1, _QUANTILE) * np.asarray(deviation) / np.sqrt(size)


def wilson(hits: ArrayLike, count: ArrayLike) -> tuple[NDArray[np.float64], NDArray[np.float64]]:
    """Return the ends of Wilson's interval, which keeps a width at shares of 0 and 1."""
    size = np.where(np.asarray(count) > 0, count, np.nan)
    share, z = np.asarray(hits) / size, ndtri(_QUANTILE)
    centre = share + z**2 / (2 * size)
    spread = z * np.sqrt(share * (1 - share) / size + z**2 / (4 * size**2))
    scale = 1 + z**2 / size
    low, high = (centre - spread) / scale, (centre + spread) / scale
    return np.clip(low, 0, share), np.clip(high, share, 1)


def paired_shares(
    difference: ArrayLike, discordant: ArrayLike, count: ArrayLike
) -> tuple[NDArray[np.float64], NDArray[np.float64]]:
    """Return the ends of an interval for a difference of two shares among the same seeds.

    It is Wald's, with one more pair that disagrees each way, so it keeps a width where all agree.
    """
    size = np.where(np.asarray(count) > 0, count, np.nan)
    centre = np.asarray(difference) * size / (size + 2)
    variance = ((np.asarray(discordant) + 2) / (size + 2) - centre**2) / (size + 2)
    half = ndtri(_QUANTILE) * np.sqrt(variance)
    return np.clip(centre - half, -1, difference), np.clip(centre + half, difference, 1)


def mean_interval(values: ArrayLike) -> Estimate:
    """Return the mean of the values that are not NaN, with Student's t interval."""
    sample = pd.Series(np.asarray(values, dtype=float)).dropna()
    mean, half = float(sample.mean()), float(half_width(sample.std(), len(sample)))
    return Estimate(mean, mean - half, mean + half, len(sample))


def share_interval(hits: int, count: int) -> Estimate:
    """Return the share `hits / count` with Wilson's interval."""
    low, high = wilson(hits, count)
    return Estimate(hits / count if count else np.nan, float(low), float(high), count)


def intervals(frame: pd.DataFrame, by: str | Sequence[str], column: str) -> pd.DataFrame:
    """Return `mean`, `low`, `high` and `count` of a column for each group, beside the `by` columns.

    A boolean column gets Wilson's interval, any other Student's t. Missing values are left out.
    """
    keys = [by] if isinstance(by, str) else list(by)
    values = frame[column].astype(float)
    groups = values.groupby([frame[key] for key in keys], dropna=False, observed=True)
    table = groups.agg(["mean", "count"])
    if pd.api.types.is_bool_dtype(frame[column]):
        table["low"], table["high"] = wilson(groups.sum(), table["count"])
    else:
        half = half_width(groups.std(), table["count"])
        table["low"], table["high"] = table["mean"] - half, table["mean"] + half
    return table[["mean", "low", "high", "count"]].reset_index()
