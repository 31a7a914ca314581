"""Polynomials as strings, which the crate's own reader and printer handle."""

import math
import re
from collections.abc import Sequence
from typing import Any

from ._codec import RingDescription
from ._errors import InputError
from ._native import Form

_SUPERSCRIPTS = "⁰¹²³⁴⁵⁶⁷⁸⁹"
# Comments and numbers are matched too, so that no name is seen in them, as the `e` in `1e5`.
_TOKEN = re.compile(
    rf"#.*|[0-9]+\.?[0-9]*(?:[eE][-+]?[0-9]+)?"
    rf"|(?P<name>[^\W\d{_SUPERSCRIPTS}](?:[^\W{_SUPERSCRIPTS}]|')*(?:\[[0-9,]+\])*)(?P<call>\s*\()?"
)
# The reader knows these, and has a helpful message for the last.
_FUNCTIONS = {"Eq", "Rational", "Fraction", "S", "sqrt"}
# Before a parenthesis, these are functions that it does not know. It would take each for a factor.
_OTHER_FUNCTIONS = {name for name in dir(math) if callable(getattr(math, name))} | set(
    "abs Abs arccos arcsin arctan arg conjugate cot coth csc im ln max Max min Min re root sec sign".split()
)
# So is any name before a lone name or number in parentheses, which a factor would not need.
_LONE_ARGUMENT = re.compile(r"\s*[\w.]+\s*[,)]")


def _names(texts: Sequence[str]) -> list[str]:
    """The names that occur, in their natural order: `x2` comes before `x10`."""
    matches = (match for text in texts for match in _TOKEN.finditer(text))
    names = {m["name"] for m in matches if m["name"] and not (m["call"] and m["name"] in _FUNCTIONS)}
    return sorted(names, key=lambda name: re.sub("[0-9]+", lambda digits: digits[0].zfill(20), name))


def _refuse_calls(texts: Sequence[str], gens: Sequence[str]) -> None:
    """`a(x + 1)` is a product, but `sin(y)` and `f(y)` are none, unless the name is a variable or also stands alone."""
    matches = [match for text in texts for match in _TOKEN.finditer(text) if match["name"]]
    factors = {match["name"] for match in matches if not match["call"]}.union(gens, _FUNCTIONS)
    for match in matches:
        name = match["name"]
        if name not in factors and (name in _OTHER_FUNCTIONS or _LONE_ARGUMENT.match(match.string, match.end())):
            raise InputError(f"`{name}(…)` is no polynomial; if a product is meant, write its `*`")


class StringCodec:
    def __init__(self, polys: Sequence[str], gens: Sequence[str], order: str, modulus: int) -> None:
        _refuse_calls(polys, gens)
        names = _names(polys)
        self.gens = tuple(gens or names)
        if not self.gens:
            raise InputError("there are no variables")
        parameters = [name for name in names if name not in self.gens]
        for name in parameters:
            letters = re.sub("[0-9]", "", name)
            if len(letters) > 1 and all(letter in self.gens for letter in letters):
                raise InputError(f"`{name}` could be a parameter or a product; rename it, or write its `*` and `^`")
        self.ring = RingDescription(list(self.gens), order, modulus, parameters)
        self.generators = list(polys)
        self.form = Form.TEXT

    def encode(self, polys: Sequence[Any]) -> list[Any]:
        return [str(poly) for poly in polys]

    def decode(self, written: Any) -> Any:
        return written
