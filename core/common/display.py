"""How profiles and results are shown: as a line of text, a data frame, or a table in Jupyter."""

import html
from abc import ABC, abstractmethod
from collections.abc import Iterable, Mapping
from fractions import Fraction
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    import pandas as pd

_MOST_ROWS = 14


class Tabular(ABC):
    """Base class of objects that Jupyter shows as a one-line summary above a table."""

    @abstractmethod
    def to_frame(self) -> "pd.DataFrame": ...

    @abstractmethod
    def _summary(self) -> str: ...

    def __repr__(self) -> str:
        return f"<{type(self).__name__}: {self._summary()}>"

    def _repr_html_(self) -> str:
        heading = f"<b>{type(self).__name__}</b>: {html.escape(self._summary())}"
        table = self.to_frame().to_html(index=False, max_rows=_MOST_ROWS)
        # These classes keep a notebook from reading a name with dollar signs as mathematics.
        return f'<div class="tex2jax_ignore mathjax_ignore"><p>{heading}</p>{table}</div>'


def frame(columns: Mapping[str, Iterable[Any] | None]) -> "pd.DataFrame":
    """Return a data frame of the columns that are not None, with fractions as floats."""
    import pandas as pd

    return pd.DataFrame(
        {
            name: [float(value) if isinstance(value, Fraction) else value for value in values]
            for name, values in columns.items()
            if values is not None
        }
    )


def counted(count: int, noun: str) -> str:
    """Return a count with its noun, such as "1 edge" or "2,000 edges"."""
    return f"{count:,} {noun}{'' if count == 1 else 's'}"


def with_decimal(value: Fraction) -> str:
    """Write a fraction with its decimal beside it, as in "7/3 = 2.33", and a whole number alone."""
    return str(value) if value.denominator == 1 else f"{value} = {float(value):.2f}"
