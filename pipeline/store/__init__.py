"""The results folder: Parquet parts that one writer adds and anybody may read at any moment."""

from .reader import Results

__all__ = ["Results"]
