"""The front door: `Ideal` and `groebner`."""

from __future__ import annotations

import copy
import math
from collections.abc import Callable, Iterable
from dataclasses import fields, replace
from fractions import Fraction
from typing import TYPE_CHECKING, Any, TypeVar

from . import _native
from ._codec import Codec
from ._errors import TRUTH_VALUE, InputError
from ._latex import Results, displayed, latex
from ._options import Limits, Options, require_natural
from ._strings import StringCodec
from ._timeout import within

if TYPE_CHECKING:
    from typing_extensions import Unpack

T = TypeVar("T")

# The options of SymPy's `groebner` that say what the coefficients are.
_DOMAIN_OPTIONS = {"domain", "extension", "field", "gaussian", "symmetric", "expand", "greedy", "sort", "wrt"}
_MOST_DIGITS = 1_000_000


def _flattened(gens: tuple[Any, ...]) -> tuple[Any, ...]:
    """Variables may come as one list."""
    return tuple(gens[0]) if len(gens) == 1 and isinstance(gens[0], list | tuple) else gens


def _listed(polys: Iterable[Any]) -> list[Any]:
    if isinstance(polys, str) or not (hasattr(polys, "__iter__") or hasattr(polys, "__getitem__")):
        raise InputError("the polynomials must come as a list")
    listed = list(polys)
    if any(isinstance(poly, bool) for poly in listed):
        raise InputError(TRUTH_VALUE)
    return listed


def _codec(
    polys: list[Any], gens: tuple[Any, ...], order: str, modulus: int, options: dict[str, Any], timeout: float | None
) -> Codec:
    if all(isinstance(item, str | int) for item in polys) and all(isinstance(gen, str) for gen in gens) and not options:
        return StringCodec([str(poly) for poly in polys], gens, order, modulus)
    try:
        from ._expressions import ExpressionCodec
    except ImportError as error:
        raise InputError("without SymPy, polynomials and variables must be strings") from error
    return within(timeout, lambda: ExpressionCodec(polys, gens, order, modulus, **options))


class Ideal:
    """The ideal that `polys` generate in the variables `gens`. Any other symbols are parameters.

    Nothing is computed until a question is asked, and the basis is kept for later ones. Polynomials come back as SymPy
    expressions, or as strings if `polys` and `gens` were strings. The limits among the options hold for each question.

    >>> cusp = Ideal(["x - t^2", "y - t^3"], "t", "x", "y")
    >>> cusp.eliminate("t").basis()
    ['x^3-y^2']
    """

    def __init__(
        self,
        polys: Iterable[Any],
        *gens: Any,
        order: Any = "grevlex",
        modulus: int | None = None,
        **options: Unpack[Options],
    ) -> None:
        rest: dict[str, Any] = dict(options)
        certify = bool(rest.pop("certify", False))
        seed = rest.pop("seed", None)
        self._limits = Limits(**{limit.name: rest.pop(limit.name, None) for limit in fields(Limits)})
        if unknown := rest.keys() - _DOMAIN_OPTIONS:
            raise InputError(f"unknown options: {', '.join(sorted(unknown))}")
        require_natural("seed", seed, 2**64 - 1)
        require_natural("modulus", modulus, math.inf)
        timeout = self._limits.timeout
        self._codec = _codec(_listed(polys), _flattened(gens), str(order), int(modulus or 0), rest, timeout)
        self._native = self._ask(_native.Ideal, self._codec.ring, self._codec.generators, certify, seed)

    def _ask(self, question: Callable[..., T], *arguments: Any) -> T:
        with self._limits.in_force() as limits:
            return question(*arguments, limits)

    def _sibling(self, native: _native.Ideal) -> Ideal:
        sibling = copy.copy(self)
        sibling._native = native
        return sibling

    def _polynomials(self, question: Callable[..., list[Any]], *arguments: Any) -> list[Any]:
        return self._decoded(self._codec.decode, self._ask(question, *arguments, self._codec.form))

    def _convert(self, conversion: Callable[[], T]) -> T:
        """Strings need no limit, since the native part reads and prints them."""
        return within(None if isinstance(self._codec, StringCodec) else self._limits.timeout, conversion)

    def _encoded(self, polys: Iterable[Any]) -> list[Any]:
        listed = _listed(polys)
        return self._convert(lambda: self._codec.encode(listed))

    def _decoded(self, decode: Callable[[Any], Any], written: list[Any]) -> list[Any]:
        return self._convert(lambda: Results(map(decode, written)))

    def _solutions(self, points: Iterable[Iterable[T]]) -> list[dict[Any, T]]:
        return Results(dict(zip(self.gens, point, strict=True)) for point in points)

    @property
    def gens(self) -> tuple[Any, ...]:
        """The variables, the greatest first."""
        return self._codec.gens

    def generators(self) -> list[Any]:
        """The polynomials that it was given by."""
        return self._polynomials(self._native.generators)

    def with_limits(self, **limits: Any) -> Ideal:
        """This ideal, with its basis shared, under another `timeout`, `memory`, `threads` or `progress`.

        Those that are not named stay as they are, and `None` brings back a default. Without arguments, all come back.
        """
        view = copy.copy(self)
        view._limits = replace(self._limits, **limits) if limits else Limits()
        return view

    def basis(self) -> list[Any]:
        """The reduced Gröbner basis: monic, and with the greatest leading monomial first."""
        return Results(reversed(self._polynomials(self._native.basis)))

    def assumptions(self) -> list[Any]:
        """Polynomials in the parameters. The basis is right for all values at which none of them vanishes."""
        return self._polynomials(self._native.assumptions)

    def contains(self, poly: Any) -> bool:
        """Whether `poly` is a member. `poly in ideal` asks the same."""
        return self._ask(self._native.contains, *self._encoded([poly]))

    __contains__ = contains

    def radical_contains(self, poly: Any) -> bool:
        """Whether `poly` vanishes at all solutions."""
        return self._ask(self._native.radical_contains, *self._encoded([poly]))

    def normal_forms(self, polys: Iterable[Any]) -> list[Any]:
        """The remainders modulo the basis. Many at once are faster than one at a time."""
        return self._polynomials(self._native.normal_forms, self._encoded(polys))

    def normal_form(self, poly: Any) -> Any:
        """The remainder modulo the basis, which is 0 just for members. `reduce` is the same."""
        return self.normal_forms([poly])[0]

    reduce = normal_form

    def eliminate(self, *gens: Any) -> Ideal:
        """The members in which none of `gens` occurs, as an ideal in the same variables."""
        places = {key: place for place, gen in enumerate(self.gens) for key in (str(gen), gen)}
        gens = _flattened(gens)
        if unknown := [gen for gen in gens if gen not in places]:
            raise InputError(f"{unknown[0]} is not a variable")
        return self._sibling(self._ask(self._native.eliminate, [places[gen] for gen in gens]))

    def dimension(self) -> int:
        """The dimension of the set of solutions over the algebraic closure, which is -1 if there are none."""
        dimension = self._ask(self._native.dimension)
        return -1 if dimension is None else dimension

    def degree(self) -> int:
        """The degree. In dimension 0 it counts the solutions with their multiplicities."""
        return self._ask(self._native.degree)

    def solutions(self) -> list[dict[Any, Any]]:
        """The `points` if there is a modulus, and otherwise the `complex_solutions`."""
        return self.points() if self._codec.ring.characteristic else self.complex_solutions()

    def points(self) -> list[dict[Any, int]]:
        """All solutions in the prime field, each once, with coordinates from 0 to p - 1."""
        return self._solutions(self._ask(self._native.points))

    def real_solutions(self, digits: int | None = None) -> list[dict[Any, Any]]:
        """All real solutions, each once: as floats, or as fractions that are right to `digits` decimal places."""
        if digits is None:
            return self._solutions(self._ask(self._native.real_solutions))
        require_natural("digits", digits, _MOST_DIGITS)
        points = self._ask(self._native.refined_solutions, math.ceil(digits * math.log2(10)))
        return self._solutions([Fraction(*number) for number in point] for point in points)

    def complex_solutions(self) -> list[dict[Any, complex]]:
        """All solutions, each once, the real ones first. A coordinate that is real is a float."""
        points = self._ask(self._native.complex_solutions)
        return self._solutions([complex(re, im) if im else re for re, im in point] for point in points)

    def components(self) -> list[Ideal]:
        """Ideals whose solutions together are this one's, found by factoring. They need not be prime.

        With parameters or algebraic numbers, only factors that are variables are found.
        """
        return Results(map(self._sibling, self._ask(self._native.components)))

    def minimal_primes(self) -> list[Ideal]:
        """The ideals of the irreducible components."""
        return Results(map(self._sibling, self._ask(self._native.minimal_primes)))

    def radical(self) -> Ideal:
        """All polynomials that vanish at the solutions."""
        return self._sibling(self._ask(self._native.radical))

    def __repr__(self) -> str:
        ring = self._codec.ring
        modulus = f", modulus={ring.characteristic}" if ring.characteristic else ""
        return f"Ideal({self.generators()!r}, {', '.join(map(repr, self.gens))}, order={ring.order!r}{modulus})"

    def _latex_of_generators(self) -> str:
        return r"\left\langle " + r",\ ".join(map(latex, self.generators())) + r" \right\rangle"

    def _repr_latex_(self) -> str | None:
        return displayed(self._latex_of_generators())


def groebner(
    polys: Iterable[Any], /, *gens: Any, order: Any = "lex", modulus: int | None = None, **options: Any
) -> list[Any]:
    """The reduced Gröbner basis, as the list of expressions that SymPy's `groebner` gives for the same arguments.

    Symbols that are not among `gens` are parameters. If `polys` and `gens` are strings, so is the basis, and it is
    monic. It also takes the options of `Ideal`.

    >>> groebner(["a*x^2 - 1", "x - y"], "x", "y", modulus=7)
    ['x+6*y', 'y^2+6/a']
    """
    # There is one reduced basis, whichever of SymPy's methods is asked for.
    options.pop("method", None)
    wants_polys = options.pop("polys", False)
    if wants_polys:
        # Any option of SymPy's leads to expressions, even from strings.
        options.setdefault("expand", True)
    ideal = Ideal(polys, *gens, order=order, modulus=modulus, **options)
    codec: Any = ideal._codec
    if isinstance(codec, StringCodec):
        return ideal.basis()
    if codec.has_cleared_bases():
        basis = ideal._decoded(codec.decode_cleared, ideal._ask(ideal._native.basis, _native.Form.CLEARED)[::-1])
    else:
        basis = ideal.basis()
    return ideal._decoded(codec.as_poly, basis) if wants_polys else basis
