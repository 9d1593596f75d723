"""What profiles and results share to show in a notebook: a frame, and a table made from it."""

import html
from abc import ABC, abstractmethod
from collections.abc import Iterable, Mapping
from fractions import Fraction
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    import pandas as pd

_MOST_ROWS = 14


class Tabular(ABC):
    """Shows in Jupyter as its one-line summary above its frame."""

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
    """Return the columns that are not None, with fractions as floats so that they plot."""
    import pandas as pd

    return pd.DataFrame(
        {
            name: [float(value) if isinstance(value, Fraction) else value for value in values]
            for name, values in columns.items()
            if values is not None
        }
    )


def counted(count: int, noun: str) -> str:
    """Return "1 edge" or "2,000 edges"."""
    return f"{count:,} {noun}{'' if count == 1 else 's'}"


def with_decimal(value: Fraction) -> str:
    """Return "7" or "7/3 = 2.33"."""
    return str(value) if value.denominator == 1 else f"{value} = {float(value):.2f}"
