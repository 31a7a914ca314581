"""The questions of `Ideal`, on systems whose answers are known."""

import math
import subprocess
import sys
from fractions import Fraction

import pytest
from sympy import Poly, Symbol, nan, oo, sin, sqrt
from sympy.abc import a, t, x, y

from escalier import Ideal, InfiniteError, InputError, LimitError, groebner


def test_elimination_and_invariants():
    cusp = Ideal([x - t**2, y - t**3], t, x, y)
    assert cusp.eliminate(t).basis() == cusp.eliminate(["t"]).basis() == [x**3 - y**2]
    assert (cusp.dimension(), cusp.degree()) == (1, 3)
    assert Ideal([x, x - 1]).dimension() == -1


def test_solutions():
    ideal = Ideal([(x**2 - 2) * (x**2 + 4), y - x**2], x, y)
    root = math.sqrt(2)
    assert ideal.real_solutions() == [{x: -root, y: 2}, {x: root, y: 2}]
    assert ideal.solutions() == ideal.real_solutions() + [{x: -2j, y: -4}, {x: 2j, y: -4}]
    assert abs(ideal.real_solutions(digits=100)[1][x] ** 2 - 2) < Fraction(3, 10**100)
    assert Ideal([x**2 - 2], modulus=7).solutions() == [{x: 3}, {x: 4}]
    assert Ideal(["x^2 - 1"], modulus=2**127 - 1).points() == [{"x": 1}, {"x": 2**127 - 2}]
    with pytest.raises(InfiniteError):
        Ideal([x * y]).solutions()


def test_components_and_radical():
    ideal = Ideal([x**2 * y, x * y**2])
    assert ideal.radical().basis() == [x * y]
    assert ideal.radical_contains(x * y) and x * y not in ideal
    for parts in (ideal.components(), ideal.minimal_primes()):
        assert {tuple(part.basis()) for part in parts} == {(x,), (y,)}


def test_parameters():
    ideal = Ideal([a * x - 1], x)
    assert (ideal.basis(), ideal.assumptions(), ideal.reduce(x**2)) == ([x - 1 / a], [a], a**-2)
    assert Ideal(["a*x - 1"], "x").assumptions() == ["a"]
    assert Ideal([a * x + 1], x, modulus=5).reduce(x) == -1 / a


def test_a_poly_keeps_its_modulus():
    assert groebner([Poly(2 * x - 1, modulus=7)]) == [x + 3]


def test_strings_need_no_sympy():
    program = """
import sys
sys.modules["sympy"] = None
import escalier
assert escalier.groebner(["x^2 + y**2 = 1", "x - y"], "x", "y") == ["x-y", "y^2-1/2"]
assert escalier.groebner(["x10 - 1e2*x2", "Eq(x10², 1)"]) == ["x2-1/100*x10", "x10^2-1"]
assert escalier.Ideal(["x^2 - a"], "x").reduce("x^4") == "a^2"
"""
    subprocess.run([sys.executable, "-I", "-c", program], check=True)


@pytest.mark.parametrize(
    "attempt",
    [
        lambda: groebner([1 / x], x),
        lambda: groebner([sin(x)], x),
        lambda: groebner([x > 1], x),
        lambda: groebner([x], x, x),
        lambda: groebner(x, x),
        lambda: groebner([1]),
        lambda: groebner([x], 1),
        lambda: groebner([x - oo], x),
        lambda: groebner([nan], x),
        lambda: groebner([Poly(x, modulus=5)], modulus=7),
        lambda: groebner(["xy - 1"], "x", "y"),
        lambda: groebner([Symbol("n", commutative=False)]),
        lambda: groebner([x], x, modulus=6),
        lambda: groebner([x], x, modulus=-7),
        lambda: groebner([x / 7], x, modulus=7),
        lambda: groebner([x], x, order="ilex"),
        lambda: groebner([x], x, colour="red"),
        lambda: groebner([x], x, timeout=math.nan),
        lambda: groebner([sqrt(2) * a * x - 1], x),
        lambda: groebner(["x +"], "x"),
        lambda: groebner(["x"], "x y"),
        lambda: Ideal([x]).contains(y),
        lambda: Ideal([x]).eliminate(y),
        lambda: Ideal([x]).points(),
        lambda: Ideal([x], modulus=7).real_solutions(),
    ],
)
def test_bad_input_has_its_exception(attempt):
    with pytest.raises(InputError):
        attempt()


def test_exponents_have_a_limit():
    for poly in (x ** (2**32) - 1, a ** (2**32) * x - 1, "x^4294967296"):
        with pytest.raises(LimitError):
            groebner([poly], "x")


def test_results_are_typeset():
    ideal = Ideal([x**2 - 2])
    for result in (ideal, ideal.basis(), ideal.components(), groebner([x**2 - 2]), groebner(["x^2 - 2"])):
        assert "x^{2}" in result._repr_latex_()
    assert "x = -1.414" in ideal.solutions()._repr_latex_()
    assert repr(ideal) == "Ideal([x**2 - 2], x, order='grevlex')"
