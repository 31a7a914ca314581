"""The exceptions."""

TRUTH_VALUE = "True and False are no polynomials. Python makes them of `a == b`; write `a - b` or `Eq(a, b)`"


class EscalierError(Exception):
    """Any reason for which there is no answer."""


class InputError(EscalierError, ValueError):
    """The input is malformed, or is not of the kind that the question needs."""


class InfiniteError(EscalierError, ValueError):
    """The question needs finitely many solutions, and there are infinitely many."""


class LimitError(EscalierError):
    """A limit was reached, such as that on exponents."""


class TimeLimitError(LimitError, TimeoutError):
    """The `timeout` has passed."""


class MemoryLimitError(LimitError, MemoryError):
    """The computation needs more than its `memory`."""
