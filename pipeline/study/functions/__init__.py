"""A user's own function: how it is found, identified, called, and sent to a worker."""

from .finding import error_text, is_reference
from .function import (
    Answer,
    Named,
    Purpose,
    Question,
    UserFunction,
    first_answers,
    has_run_copies,
    same,
)

__all__ = [
    "Answer",
    "Named",
    "Purpose",
    "Question",
    "UserFunction",
    "error_text",
    "first_answers",
    "has_run_copies",
    "is_reference",
    "same",
]
