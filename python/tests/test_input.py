"""Input that could be taken for something else is read as it is meant, or refused."""

from importlib import metadata
from pathlib import Path

import pytest
from sympy import E, EulerGamma, Float, I, Poly, Rational, Symbol, cos, pi, sin, sqrt
from sympy.abc import a, x, y

from escalier import Ideal, InputError, LimitError, groebner


@pytest.mark.parametrize("number", [sqrt(2), pi, cos(2), I, 2 ** Rational(1, 3)])
@pytest.mark.parametrize("kind", [lambda f: f, Poly])
def test_a_number_is_never_a_variable(number, kind):
    ideal = Ideal([kind(x - number), kind(y - x)])
    assert ideal.gens == (x, y) and ideal.dimension() == 0
    assert ideal.basis() == [x - number, y - number]


def test_one_transcendental_constant_is_a_parameter():
    assert groebner([x - pi, x**2 - pi**2], x) == [x - pi]
    assert groebner([x - pi, x - 3], x) == [1]
    assert groebner([x - a * E], x) == [x - a * E]


@pytest.mark.parametrize(
    "attempt",
    [
        lambda: groebner([x**2 - pi, x - sqrt(pi)], x),
        lambda: groebner([x**2 - pi, x - sqrt(pi)]),
        lambda: groebner([Poly(x**2 - pi, x), Poly(x - sqrt(pi), x)]),
        lambda: groebner([x - cos(2), y - sin(2), x**2 + y**2 - 1], x, y),
        lambda: groebner([x - cos(a), y - sin(a), x**2 + y**2 - 1], x, y),
        lambda: groebner([x - EulerGamma], x),
        lambda: Ideal([x**2 - pi], x).contains(x - sqrt(pi)),
        lambda: groebner([x - sqrt(2)], x, sqrt(2)),
        lambda: groebner([sqrt(2)]),
        lambda: groebner(["x - sin(y)"]),
        lambda: groebner(["x - sin(y + 1)"], "x", "y"),
        lambda: groebner(["x - f(y)"], "x", "y"),
        lambda: groebner([x**2 + y == 1], x, y),
        lambda: groebner([x**2 + y == 1, "x"], "x", "y"),
        lambda: groebner(["x**2 + y == 1"], x, y),
        lambda: Ideal([x]).contains(x == 1),
        lambda: Ideal(["x"]).reduce(True),
    ],
)
def test_what_cannot_be_read_rightly_is_refused(attempt):
    with pytest.raises(InputError):
        attempt()


def test_a_name_before_a_parenthesis_can_be_a_factor():
    assert groebner(["a(x + 1)", "y(x) + 2"], "x", "y") == ["x+1", "y-2"]


@pytest.mark.parametrize("names", ["x y", "x,y", " x, y "])
def test_several_names_are_not_taken_for_one(names):
    with pytest.raises(InputError):
        groebner([x - y, y - 1], names)
    assert groebner([Symbol(names) - 1], names) == [Symbol(names) - 1]
    assert Ideal([x], "a[1,2]", x).gens == (Symbol("a[1,2]"), x)


@pytest.mark.parametrize(
    ("number", "decimal"),
    [
        (1234567890123456.0, "1234567890123456"),
        (1000000000000001.0, "1000000000000001"),
        (0.1234567890123456, "0.1234567890123456"),
        (1e23, "1e23"),
        (0.1 * 3, "0.3"),
        (Float("0.12345678901234567890123"), "0.12345678901234567890123"),
    ],
)
def test_a_float_keeps_its_digits(number, decimal):
    assert Ideal([x - number]).basis() == [x - Rational(decimal)]


def test_a_root_beyond_floats_is_an_error():
    ideal = Ideal(["x - 10^5000"])
    for question in (ideal.solutions, ideal.real_solutions, Ideal(["x^2 + 10^5000"]).solutions):
        with pytest.raises(LimitError):
            question()
    assert abs(ideal.real_solutions(digits=1)[0]["x"] - 10**5000) < 1


def test_the_wheel_holds_the_licence():
    [shipped] = [file for file in metadata.files("escalier") if file.name == "LICENSE"]
    assert shipped.read_text() == (Path(__file__).parents[2] / "LICENSE").read_text()
