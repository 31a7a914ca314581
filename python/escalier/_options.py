"""The limits on a question, and the line that shows its progress."""

import sys
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass, replace
from numbers import Integral, Real
from typing import Any, TypedDict

from ._errors import InputError

Callback = Callable[[dict[str, int]], object]

# The seconds before the line of progress first shows, and between its updates.
_FIRST_DELAY = 0.5
_INTERVAL = 0.1


class Options(TypedDict, total=False):
    """`docs/python.md` describes these."""

    certify: bool
    seed: int | None
    threads: int | None
    timeout: float | None
    memory: int | None
    progress: Callback | bool | None


@dataclass(frozen=True)
class Limits:
    threads: int | None = None
    timeout: float | None = None
    memory: int | None = None
    progress: Callback | bool | None = None

    def __post_init__(self) -> None:
        require_natural("threads", self.threads, sys.maxsize)
        require_natural("memory", self.memory, sys.maxsize)
        if self.timeout is not None and not (isinstance(self.timeout, Real) and self.timeout >= 0):
            raise InputError("`timeout` must be a number of seconds")

    @contextmanager
    def in_force(self) -> Iterator["Limits"]:
        """These limits for one question, with a function for its progress."""
        line = _Line()
        callback = line.show if self.progress is True else self.progress or None
        try:
            yield replace(self, progress=callback)
        finally:
            line.erase()


def require_natural(name: str, value: Any, most: float) -> None:
    if value is not None and not (isinstance(value, Integral) and 0 <= int(value) <= most):
        raise InputError(f"`{name}` must be a whole number from 0 to {most}")


class _Line:
    """One line on standard error that is overwritten, which works in terminals and in notebooks."""

    def __init__(self) -> None:
        self._start = time.monotonic()
        self._due = self._start + _FIRST_DELAY
        self._width = 0

    def show(self, report: dict[str, int]) -> None:
        now = time.monotonic()
        if now >= self._due:
            text = f"{now - self._start:.0f} s: " + ", ".join(f"{name} {count}" for name, count in report.items())
            self._due = now + _INTERVAL
            self._width = max(self._width, len(text))
            print("\r" + text.ljust(self._width), end="", file=sys.stderr, flush=True)

    def erase(self) -> None:
        if self._width:
            print("\r" + " " * self._width + "\r", end="", file=sys.stderr, flush=True)
