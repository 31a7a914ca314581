"""How results look in a notebook."""

import re
from fractions import Fraction
from typing import Any, TypeVar

T = TypeVar("T")

# A browser takes minutes to typeset a large basis, so beyond this many characters the plain text is shown.
_LONGEST = 20_000


def latex(item: Any) -> str:
    if isinstance(item, dict):
        return r",\ ".join(f"{latex(name)} = {latex(value)}" for name, value in item.items())
    if isinstance(item, complex):
        return f"{item.real:.15g} {item.imag:+.15g}i"
    if isinstance(item, str | int | float | Fraction):
        text = re.sub(r"\^([0-9]+)", r"^{\1}", str(item).replace("_", r"\_"))
        return text.replace("*", r"\,")
    if hasattr(item, "_latex_of_generators"):
        return str(item._latex_of_generators())
    import sympy

    return str(sympy.latex(item))


def displayed(formula: str) -> str | None:
    return rf"$\displaystyle {formula}$" if len(formula) <= _LONGEST else None


class Results(list[T]):
    """A list that a notebook typesets, one item to a line."""

    def _repr_latex_(self) -> str | None:
        lines: list[str] = []
        for item in self:
            lines.append(latex(item))
            if sum(map(len, lines)) > _LONGEST:
                return None
        return displayed(r"\left[\begin{array}{l}" + r" \\ ".join(lines) + r"\end{array}\right]")
