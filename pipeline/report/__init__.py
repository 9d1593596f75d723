"""One HTML page on one or more sweeps, with its figures as files beside it."""

from .page import PAGE, write_report
from .plots import Choices

__all__ = ["PAGE", "Choices", "write_report"]
