"""`groebner` gives what SymPy's gives."""

import random

import pytest
import sympy
from sympy import QQ, Eq, I, Poly, Rational, Symbol, sin, sqrt
from sympy.abc import a, b, x, y, z

import escalier


def random_system(rng, gens, coefficients):
    def term():
        return rng.choice(coefficients) * sympy.Mul(*rng.choices(gens, k=rng.randint(0, 2)))

    return [sympy.Add(*(term() for _ in range(rng.randint(2, 4)))) for _ in range(rng.randint(1, len(gens)))]


def assert_same(polys, *gens, **options):
    assert escalier.groebner(polys, *gens, **options) == list(sympy.groebner(polys, *gens, **options).exprs)


@pytest.mark.parametrize("order", ["lex", "grlex", "grevlex"])
@pytest.mark.parametrize("modulus", [None, 2, 7, 32003, 2**61 - 1, 2**127 - 1])
def test_random_systems(order, modulus):
    rng = random.Random(f"{order} {modulus}")
    for case in range(25):
        fractions = [Rational(2, 3), Rational(-7, 5)] if case % 2 and not modulus else []
        polys = random_system(rng, [x, y, z], [1, -1, 2, -3, 10**20 + 1, *fractions])
        assert_same(polys, x, y, z, order=order, **({"modulus": modulus} if modulus else {}))


@pytest.mark.parametrize("coefficients", [[a, b - a**2, -2, 3], [a / 2, 1 - b, 3], [a, 2 * b + 1, 1 / (3 * a - b), 3]])
def test_random_systems_with_parameters(coefficients):
    rng = random.Random(str(coefficients))
    for _ in range(20):
        polys = random_system(rng, [x, y], coefficients)
        ours = escalier.groebner(polys, x, y)
        theirs = sympy.groebner(polys, x, y).exprs
        # A fraction in the parameters has more than one way to be written.
        assert [sympy.cancel(f - g) for f, g in zip(ours, theirs, strict=True)] == [0] * len(ours)


def test_the_forms_of_arguments():
    circle = [2 * x**2 + y**2 - 1, 3 * x - y]
    assert_same(circle)
    assert_same(circle, [y, x])
    assert_same(tuple(circle), x, y, order=sympy.grevlex, method="f5b")
    assert_same(sympy.Matrix(circle), x, y)
    assert_same(circle, x, y, domain="QQ")
    assert_same(circle, x, y, field=True)
    assert_same(circle, x, y, domain=sympy.GF(13))
    assert_same(circle, x, y, modulus=13, symmetric=False)
    assert_same([Eq(x**2, y), Eq(x * y, 2)], x, y)
    assert_same([Poly(f, y, x, domain=QQ) for f in circle])
    assert_same([Poly(f, y, x, modulus=5) for f in circle])
    assert_same(["x**2 - 2*y", "x*y - 1"], x, y)
    assert_same([a * x**2 + (a - b) * y, x * y - b], x, y)
    assert_same([sin(x) ** 2 - y, sin(x) * y - 1])
    assert_same([x**2 - sqrt(2) * y, x * y - 1 - sqrt(3)], x, y, extension=True)
    assert_same([x**2 - I * y, x * y - 1], x, y, domain=QQ.algebraic_field(I))
    for trivial in ([], [0], [3], [x, x - 1]):
        assert_same(trivial, x)
    assert escalier.groebner(circle, x, y, polys=True) == sympy.groebner(circle, x, y).polys


def test_any_symbol_name_works():
    names = ["x y", "1", "a0", "x0", r"\alpha_{1,2}", "x*y", ""]
    symbols = [Symbol(name) for name in names] + [sympy.Dummy("x"), sympy.Dummy("x"), sympy.IndexedBase("v")[1]]
    for first, second, parameter in zip(symbols, symbols[1:], symbols[2:], strict=False):
        assert_same([first**2 - parameter * second, first * second - 1], first, second)


def test_what_sympy_leaves_inexact_is_exact():
    assert escalier.groebner([0.1 * x - 1], x) == [x - 10]
    assert escalier.groebner([sqrt(2) * x - 1, y - I], x, y) == [x - sqrt(2) / 2, y - I]


def test_normal_forms_and_membership():
    rng = random.Random(1)
    for _ in range(20):
        polys = random_system(rng, [x, y, z], [1, -2, Rational(1, 3)])
        ideal = escalier.Ideal(polys, x, y, z)
        theirs = sympy.groebner(polys, x, y, z, order="grevlex", domain=QQ)
        assert ideal.basis() == theirs.exprs
        for f in random_system(rng, [x, y, z], [x, 5, y * z]) + [x * polys[0]]:
            assert ideal.reduce(f) == theirs.reduce(f)[1]
            assert (f in ideal) == theirs.contains(f)
