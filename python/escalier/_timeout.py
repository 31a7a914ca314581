"""A time limit on work that is done in Python. SymPy can take hours to put a few numbers into one field."""

import ctypes
import threading
from collections.abc import Callable
from typing import TypeVar

from ._errors import LimitError, TimeLimitError

T = TypeVar("T")

# SymPy's first call imports much of it, which a short limit should not be spent on.
_LEAST_SECONDS = 0.5


class _Stop(BaseException):
    """Unlike an `Exception`, this passes through SymPy's handlers."""


def within(seconds: float | None, work: Callable[[], T]) -> T:
    """The result of `work`. With a limit it runs on a thread of its own, which is stopped if the caller gives up."""
    if seconds is None:
        return work()
    results: list[T] = []
    errors: list[BaseException] = []
    done = threading.Event()
    # While this is held, the thread cannot end, and so pass on its id to another.
    ending = threading.Lock()

    def run() -> None:
        try:
            try:
                results.append(work())
            except Exception as error:
                errors.append(error)
            with ending:
                done.set()
        except _Stop:
            pass

    thread = threading.Thread(target=run, daemon=True)
    try:
        thread.start()
    except RuntimeError as error:
        raise LimitError(f"cannot start a thread: {error}") from error
    try:
        is_in_time = done.wait(min(max(float(seconds), _LEAST_SECONDS), threading.TIMEOUT_MAX))
    finally:
        with ending:
            if not done.is_set():
                ctypes.pythonapi.PyThreadState_SetAsyncExc(ctypes.c_ulong(thread.ident or 0), ctypes.py_object(_Stop))
    if not is_in_time:
        raise TimeLimitError("the time limit was reached while converting expressions")
    if errors:
        raise errors[0]
    return results[0]
