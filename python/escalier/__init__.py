"""Gröbner bases, and the questions that they answer.

`groebner` stands in for SymPy's function of that name, and `Ideal` answers the other questions. Both take SymPy
expressions and give those back, or take strings and give strings.

>>> groebner(["x^2 + y^2 - 1", "x - y"], "x", "y")
['x-y', 'y^2-1/2']
"""

from ._errors import EscalierError, InfiniteError, InputError, LimitError, MemoryLimitError, TimeLimitError
from ._ideal import Ideal, groebner
from ._native import __version__

__all__ = [
    "EscalierError",
    "Ideal",
    "InfiniteError",
    "InputError",
    "LimitError",
    "MemoryLimitError",
    "TimeLimitError",
    "__version__",
    "groebner",
]
