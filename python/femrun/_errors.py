"""What femrun raises, and what it warns with."""

from __future__ import annotations

from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from ._results import Results

BAD_INPUT = 2


class Error(Exception):
    """A failure, with the program's message.

    `status` is the program's exit status: 2 for bad input, 3 for a problem that cannot be solved, and else 1.
    `results` has those runs of a study that succeeded all the same, or is None.
    """

    def __init__(self, message: str, status: int = 1) -> None:
        super().__init__(message)
        self.status = status
        self.results: Results | None = None


class CaseWarning(UserWarning):
    """The case can be solved, but its result may mislead."""
