"""Polynomials as SymPy expressions. They cross as terms, in variables that have numbers for names."""

import math
import re
import sys
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from functools import cmp_to_key
from typing import Any

import sympy
from sympy.polys.polyerrors import BasePolynomialError
from sympy.polys.polyoptions import build_options
from sympy.polys.rings import sring

from ._codec import RingDescription
from ._errors import TRUTH_VALUE, InputError, LimitError
from ._native import Form

_MOST_EXPONENT = 2**32 - 1
_NO_NUMBERS = (sympy.nan, sympy.oo, -sympy.oo, sympy.zoo)
# A float that is within so many units in its last place of a decimal with so few digits is that, with rounding errors.
_ROUNDING_UNITS = 4
_FEW_DIGITS = 12
# A space or a comma outside brackets, which a name such as `a[1,2]` does not have.
_SEPARATOR = re.compile(r"[\s,](?![^\[({]*[\])}])")


@contextmanager
def _as_input_errors() -> Iterator[None]:
    try:
        yield
    except (BasePolynomialError, sympy.SympifyError) as error:
        raise InputError(str(error)) from error


def _decimal(number: Any) -> Any:
    """The shortest decimal that gives a float, or a much shorter one next to it: `0.1 * 3` is 3/10."""
    value = float(number)
    if number._prec != sys.float_info.mant_dig or not sys.float_info.min <= abs(value) <= sys.float_info.max:
        return sympy.Rational(str(number))
    short = f"{value:.{_FEW_DIGITS}g}"
    is_rounded = not value.is_integer() and abs(float(short) - value) <= _ROUNDING_UNITS * math.ulp(value)
    return sympy.Rational(short if is_rounded else repr(value))


def _expression(poly: Any, known: dict[str, Any]) -> Any:
    """An equation stands for the difference of its sides, and a float for a decimal."""
    poly = sympy.sympify(poly, locals=known) if isinstance(poly, str) else sympy.sympify(poly)
    if isinstance(poly, bool):
        raise InputError(TRUTH_VALUE)
    if isinstance(poly, sympy.Poly):
        poly = poly.as_expr()
    if isinstance(poly, sympy.Eq):
        poly = poly.lhs - poly.rhs
    if poly is sympy.true or poly is sympy.false:
        # This is what `Eq` makes of sides that differ by a constant.
        return sympy.Integer(poly is sympy.false)
    if not isinstance(poly, sympy.Expr) or not poly.is_commutative or poly.has(*_NO_NUMBERS):
        raise InputError(f"{poly} is no polynomial")
    return poly.xreplace({number: _decimal(number) for number in poly.atoms(sympy.Float)})


def _is_numbers(domain: Any) -> bool:
    return bool(domain.is_ZZ or domain.is_QQ or domain.is_FiniteField)


def _is_modular(poly: Any) -> bool:
    return isinstance(poly, sympy.Poly) and bool(poly.domain.is_FiniteField)


def _ground(domain: Any) -> Any:
    return domain.domain if domain.is_Composite else domain


def _new_symbol(name: str) -> Any:
    if _SEPARATOR.search(name):
        raise InputError(f"`{name}` is not one name; give each variable as an argument of its own")
    return sympy.Symbol(name)


def _unknowns(gens: Sequence[Any]) -> list[Any]:
    """SymPy takes `sqrt(2)` or `pi` for a variable too, unless it is told which are."""
    unknowns = [gen for gen in gens if not gen.is_number]
    if not unknowns:
        raise InputError("there are no variables")
    return unknowns


def _require_independent(parameters: Sequence[Any]) -> None:
    """A constant can stand as a parameter only if it satisfies no equation. Of two, that is seldom known."""
    constants = [parameter for parameter in parameters if parameter.is_number]
    if len(constants) > 1 or not all(constant.is_transcendental for constant in constants):
        raise InputError(
            f"cannot tell whether {', '.join(map(str, constants))} satisfy an equation. "
            "Give each constant a variable, and add the equations that hold"
        )


def _exact_ring(expressions: list[Any], gens: Sequence[Any], options: dict[str, Any]) -> tuple[Any, list[Any]]:
    """SymPy's sparse ring for the expressions, over a domain that the crate has too, and their elements."""
    ring, elements = sring(expressions, *gens, **options)
    if any(symbol.is_number for symbol in ring.symbols):
        gens = _unknowns(ring.symbols)
        ring, elements = sring(expressions, *gens, **options)
    if ring.domain.is_EX:
        ring, elements = sring(expressions, *gens, extension=True)
    if ring.domain.is_GaussianRing or ring.domain.is_GaussianField:
        ring, elements = sring(expressions, *ring.symbols, domain=sympy.QQ.algebraic_field(sympy.I))
    if not (ring.domain.is_AlgebraicField or _is_numbers(_ground(ring.domain))):
        raise InputError(
            f"cannot compute over {ring.domain}: coefficients must be algebraic numbers, or rational functions of "
            "independent parameters. Give anything else a variable, and add the equation that it satisfies"
        )
    if not ring.symbols:
        raise InputError("there are no variables")
    if ring.domain.is_Composite:
        _require_independent(ring.domain.symbols)
    return ring, elements


def _require_small_exponents(element: Any) -> None:
    if any(max(exponents) > _MOST_EXPONENT for exponents in element):
        raise LimitError("an exponent is above 2^32 - 1")


def _number(domain: Any, value: Any) -> tuple[int, int]:
    if domain.is_FiniteField:
        return int(value), 1
    return int(value.numerator), int(value.denominator)


class ExpressionCodec:
    def __init__(self, polys: Sequence[Any], gens: Sequence[Any], order: str, modulus: int, **options: Any) -> None:
        self._is_symmetric = options.pop("symmetric", True)
        if not all(isinstance(gen, str | sympy.Basic) for gen in gens):
            raise InputError("a variable must be a symbol or a name")
        if numbers := [gen for gen in gens if getattr(gen, "is_number", False)]:
            raise InputError(f"{numbers[0]} is a number, and cannot be a variable")
        # SymPy itself forgets the modulus of a `Poly`, unless there are just two.
        moduli = {int(poly.domain.characteristic()) for poly in polys if _is_modular(poly)} | {modulus}
        if len(moduli - {0}) > 1:
            raise InputError("the polynomials have different moduli")
        modulus = max(moduli)
        with _as_input_errors():
            if any(isinstance(poly, sympy.Poly) for poly in polys):
                found = sympy.parallel_poly_from_expr(polys, *gens, **options)[1]
                gens = _unknowns(found.gens)
                keeps_domain = found.domain.is_Exact and len(gens) == len(found.gens)
                options = {"domain": found.domain} if keeps_domain else {}
            known = {str(gen): gen for gen in gens if not isinstance(gen, str)}
            for poly in polys:
                known |= {str(symbol): symbol for symbol in getattr(poly, "free_symbols", ())}
            known |= {gen: _new_symbol(gen) for gen in gens if isinstance(gen, str) and gen not in known}
            gens = [known[gen] if isinstance(gen, str) else gen for gen in gens]
            build_options(gens, options)
            ring, elements = _exact_ring([_expression(poly, known) for poly in polys], gens, options)

        self.domain = ring.domain
        self.gens = tuple(ring.symbols)
        self.form = Form.TERMS
        self._symbols = tuple(self.domain.symbols) if self.domain.is_Composite else ()
        self._monomials: dict[tuple[tuple[int, int], ...], Any] = {}
        self.generators = [self._terms(element) for element in elements]

        ground = _ground(self.domain)
        own_modulus = int(ground.characteristic()) if ground.is_FiniteField else modulus
        if modulus not in (0, own_modulus):
            raise InputError(f"the modulus {modulus} differs from that of the polynomials")
        variables = [f"x{index}" for index in range(len(self.gens))]
        if self.domain.is_AlgebraicField:
            minimal = [_number(sympy.QQ, c) for c in reversed(self.domain.mod.to_list())]
            self.ring = RingDescription(variables, order, own_modulus, ["a"], minimal)
        else:
            parameters = [f"a{index}" for index in range(len(self._symbols))]
            self.ring = RingDescription(variables, order, own_modulus, parameters)

    def encode(self, polys: Sequence[Any]) -> list[Any]:
        known = {str(symbol): symbol for symbol in self.gens + self._symbols}
        with _as_input_errors():
            expressions = [_expression(poly, known) for poly in polys]
            _, elements = sring(expressions, *self.gens, domain=self.domain.get_field())
        return [self._terms(element) for element in elements]

    def _terms(self, element: Any) -> Any:
        domain = element.ring.domain
        _require_small_exponents(element)
        return [
            ([factor for factor in enumerate(exponents) if factor[1]], self._coefficient(domain, coefficient))
            for exponents, coefficient in element.items()
        ]

    @staticmethod
    def _coefficient(domain: Any, value: Any) -> Any:
        if domain.is_AlgebraicField:
            coordinates = enumerate(reversed(value.to_list()))
            return [([power], _number(sympy.QQ, c)) for power, c in coordinates], [([0], (1, 1))]
        if not domain.is_Composite:
            return _number(domain, value)
        parts = (value.numer, value.denom) if domain.is_Field else (value, domain.one)
        for part in parts:
            _require_small_exponents(part)
        return tuple([(exponents, _number(domain.domain, c)) for exponents, c in part.items()] for part in parts)

    def decode(self, written: Any) -> Any:
        if self.ring.symbols or not all(gen.is_Symbol for gen in self.gens):
            return sympy.Add(*[self._decode_coefficient(c) * self._monomial(factors) for factors, c in written])
        # No two terms combine, so all that SymPy's evaluation would do is to sort them, with the constant first.
        constant = [self._decode_number(*c) for factors, c in written[-1:] if not factors]
        # Its comparison is slow, and this order leaves that few runs to merge.
        roughly = sorted((term for term in written if term[0]), key=lambda term: (len(term[0]), term[1]))
        terms = [self._term(self._decode_number(*c), self._monomial(factors)) for factors, c in roughly]
        terms.sort(key=cmp_to_key(sympy.Basic.compare))
        return sympy.Add(*constant, *terms, evaluate=False)

    @staticmethod
    def _term(number: Any, monomial: Any) -> Any:
        return monomial if number is sympy.S.One else sympy.Mul(number, *sympy.Mul.make_args(monomial), evaluate=False)

    def _monomial(self, factors: list[tuple[int, int]]) -> Any:
        key = tuple(factors)
        if key not in self._monomials:
            self._monomials[key] = sympy.Mul(*[self.gens[variable] ** exponent for variable, exponent in factors])
        return self._monomials[key]

    def _decode_number(self, numerator: int, denominator: int) -> Any:
        modulus = self.ring.characteristic
        if modulus and self._is_symmetric and numerator > modulus // 2:
            numerator -= modulus
        return sympy.Rational(numerator, denominator)

    def _decode_coefficient(self, coefficient: Any) -> Any:
        top, bottom = coefficient
        if isinstance(top, int):
            return self._decode_number(top, bottom)
        if self.domain.is_AlgebraicField:
            return self.domain.to_sympy(self.domain([sympy.QQ(*number) for _, number in reversed(top)]))
        return self._decode_symbolic(top) / self._decode_symbolic(bottom)

    def _decode_symbolic(self, terms: Any) -> Any:
        return sympy.Add(
            *[
                sympy.Mul(self._decode_number(*number), *map(pow, self._symbols, exponents))
                for exponents, number in terms
            ]
        )

    def has_cleared_bases(self) -> bool:
        """Whether SymPy clears the denominators of a basis, as it does unless the domain is a field."""
        return not (self.domain.is_Field or self.ring.characteristic)

    def decode_cleared(self, written: Any) -> Any:
        """With parameters, SymPy makes the lead's first term in lex positive over ZZ, and monic over QQ."""
        return self.decode(self._normalized(written) if self._symbols else written)

    def as_poly(self, expression: Any) -> Any:
        if self.ring.characteristic:
            ground = sympy.GF(self.ring.characteristic, symmetric=self._is_symmetric)
            return sympy.Poly(
                expression, *self.gens, domain=ground.frac_field(*self._symbols) if self._symbols else ground
            )
        return sympy.Poly(expression, *self.gens, domain=self.domain)

    def _normalized(self, written: Any) -> Any:
        _, (leading_coefficient, _) = written[0]
        _, (first, _) = max(leading_coefficient)
        divisor = first if self.domain.domain.is_Field else first // abs(first)
        return [
            (factors, ([(exponents, (integer, divisor)) for exponents, (integer, _) in top], bottom))
            for factors, (top, bottom) in written
        ]
