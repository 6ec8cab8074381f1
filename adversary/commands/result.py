"""For the results that are still defined beside their commands."""

from adversary.results.result import Result

__all__ = ["Result"]
