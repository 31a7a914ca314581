//! Systems as other programs spell them.

use escalier::{Error, ErrorKind, FractionField, Ideal, Order, PolyRing, Polynomial, Rationals, Result, System};

const CLEAN: &str = "x^2+y^2-1, 2*x*y-1/2";

fn ring(variables: &str) -> PolyRing<Rationals> {
    PolyRing::new(Rationals, variables.split(' '), Order::grevlex()).unwrap()
}

fn polynomials(system: &System) -> Result<Vec<Polynomial<Rationals>>> {
    system.polynomials(&PolyRing::new(Rationals, system.variables(), Order::grevlex())?)
}

fn assert_reads(variables: &str, text: &str, plain: &str) {
    let ring = ring(variables);
    assert_eq!(ring.parse_list(text), Ok(ring.parse_list(plain).unwrap()), "{text}");
}

fn assert_says(error: &Error, phrases: &[&str]) {
    assert_eq!(error.kind(), ErrorKind::InvalidInput, "{error}");
    for phrase in phrases {
        assert!(error.to_string().contains(phrase), "no {phrase} in: {error}");
    }
}

fn assert_refused(variables: &str, text: &str, phrases: &[&str]) {
    let error = ring(variables).parse_list(text).expect_err(text);
    assert!(error.position().is_some(), "{error}");
    assert_says(&error, phrases);
}

#[test]
fn pasted_files_give_the_basis_of_the_clean_one() -> Result<()> {
    let ring = ring("x y");
    // The S-polynomial of the two generators gives the third element.
    let basis = ring.parse_list("x*y-1/4, x^2+y^2-1, y^3+1/4*x-y")?;
    for text in [
        include_str!("pasted/clean.ms"),
        include_str!("pasted/julia.ms"),
        include_str!("pasted/macaulay2.ms"),
        include_str!("pasted/maple.ms"),
        include_str!("pasted/mathematica.ms"),
        include_str!("pasted/msolve-output.ms"),
        include_str!("pasted/python-list.ms"),
        include_str!("pasted/sage-tuple.ms"),
        include_str!("pasted/singular-output.ms"),
        include_str!("pasted/sympy-equations.ms"),
    ] {
        let system: System = text.parse()?;
        assert_eq!(system.variables(), ["x", "y"]);
        assert_eq!(system.characteristic().bits(), 0);
        let ideal = Ideal::new(&ring, system.polynomials(&ring)?)?;
        assert_eq!(ideal.basis()?.iter().cloned().collect::<Vec<_>>(), basis, "{text}");
    }
    Ok(())
}

#[test]
fn each_program_is_read() {
    for text in [
        // Python and SymPy.
        "eqs = [\n    x**2 + y**2\n    - 1,  # circle\n    2*x*y - S(1)/2,\n]",
        ">>> F = (sp.Eq(x**2 + y**2, 1), 2*x*y - sp.Rational(1, 2),)",
        "(Rational(1,2)*2*x**2 + y**2 - 1), (2*x*y - Fraction(1, 2))",
        "f = x**2 + \\\n  y**2 - 1\ng = 2*x*y - 1/2\nF = [f, g]",
        "e1 = Eq(x**2 + y**2, 1)\ne2 = 2*x*y == 1/2",
        "GroebnerBasis([x**2 + y**2 - 1, 2*x*y - 1/2], x, y, domain='QQ', order='lex')",
        "[Poly(x**2 + y**2 - 1, x, y, domain='ZZ'), Poly(2*x*y - 1/2, x, y, domain='QQ')]",
        // Sage.
        "sage: I = R.ideal([x^2 + y^2 - 1, 2*x*y - QQ(1)/2])",
        "Ideal (x^2 + y^2 - 1, 2*x*y - 1/2) of Multivariate Polynomial Ring in x, y over Rational Field",
        "((x^2 + y^2 == 1, 2*x*y == 1/2))",
        // Maple.
        "> sys := {x^2+y^2 = 1, 2*x*y = 1/2};",
        "f := x^2+y^2-1: g := 2*x*y-1/2:",
        "J := <x^2+y^2-1, 2*x*y-1/2>:",
        "F := x^2+y^2-1, 2*x*y-1/2;",
        // Mathematica.
        "eqs = {x^2 + y^2 - 1, (* a hyperbola *) 2 x y - 1/2};",
        "Out[3]= {(x - 1) (x + 1) + y^2, 1/2 (4 x y - 1)}",
        "x^2 + y^2 == 1 && 2 x y == Rational[1, 2]",
        "List[Equal[x^2 + y^2, 1], 2 x y == 1/2]",
        // Macaulay2.
        "i2 : I = ideal {x^2+y^2-1, 2*x*y-1/2};",
        "o2 = ideal (x^2+y^2-1, 2*x*y-1/2)\n\no2 : Ideal of R",
        "matrix {{x^2+y^2-1, 2*x*y-1/2}}",
        // Julia.
        "julia> I = ideal(R, [x^2 + y^2 - 1, 2x*y - 1 // 2])",
        "QQMPolyRingElem[x^2 + y^2 - 1, 4//2*x*y - 1//2]",
        "2-element Vector{QQMPolyRingElem}:\n x^2 + y^2 - 1\n -1//2 + 2*x*y\n",
        "Gröbner basis with elements\n  1: x^2 + y^2 - 1\n  2: 2*x*y - 1//2\nwith respect to the ordering\n  lex([x, y])",
        // Singular.
        "I[1]=x2+y2-1\r\nI[2]=4/2xy-1/2\r\n",
        "x2+y2-1,\n4/2xy-1/2",
        "// two curves\nideal i = x2+y2\n-1, /* and */ 2xy-1/2; // done",
        "poly f = x2+y2-1;\npoly g = 2*x*y-1/2;\nideal i = f, g;",
        // Magma.
        "I := ideal<P | x^2 + y^2 - 1, 2*x*y - 1/2>;",
        "[\n    x^2 + y^2 eq 1,\n    2*x*y - 10\\\n    0/200\n]",
        // A terminal's colours.
        "\u{1b}[1;32mx^2+y^2-1\u{1b}[0m, 2*x*y-1/2",
        // msolve.
        "[1*x^2+1*y^2+-1,\n2*x^1*y^1-1/2]:",
    ] {
        assert_reads("x y", text, CLEAN);
    }
}

#[test]
fn short_monomials_are_products_of_powers() -> Result<()> {
    assert_reads("x y z", "3x2y13z-1/2yx+(xy)^2", "3*x^2*y^13*z-1/2*x*y+x^2*y^2");
    assert_reads("d e", "_[1]=2e3+3e-1\n_[2]=-1/2e2+de2", "2*e^3+3*e-1, -1/2*e^2+d*e^2");
    let ring = ring("x y").with_base(FractionField::new(Rationals, ["a"])?);
    assert_eq!(ring.parse("(a2+1)*x2y+(2a3)")?, ring.parse("(a^2+1)*x^2*y+2*a^3")?);
    Ok(())
}

#[test]
fn declared_names_keep_their_meaning() {
    assert_reads("x y", "x(1) + y(2)(3), x = (y), (x)*(y), x--y", "x + 6*y, x - y, x*y, x + y");
    assert_reads("x y", "x = (Rational(1, 2)), xy = 1", "x - 1/2, x*y - 1");
    assert_reads("I S Eq ideal", "I = S(2), Eq(I), ideal(I + 1)", "I - 2*S, Eq*I, ideal*I + ideal");
    assert_reads("e", "2e3", "2000");
    assert_reads("I x", "I = ideal(I^2 + 1, x)", "I^2 + 1, x");
    assert_reads("x[1] x[2]", "x[1]=x[2]", "x[1] - x[2]");
}

#[test]
fn two_readings_are_both_named() {
    for (variables, text, phrases) in [
        ("x y", "x-1 y-2", &["comma", "`*`"][..]),
        ("x y", "[x y]", &["comma", "`*`"]),
        ("x y", "x == 1, x y", &["comma", "`*`"]),
        ("x y", "{x\ny}", &["comma", "operator"]),
        ("x y", "{1 000 x}", &["comma", "`*`"]),
        ("x y", "xy^2", &["`(xy)^n`", "last factor"]),
        ("x y", "x1 + y", &["declare it", "`x^1`"]),
        ("x x2 y", "x2y", &["`x^2*y`", "`x2*y`"]),
        ("x y", "1/2x", &["`a/b*c`", "`a/(b*c)`"]),
        ("x y", "x2 + 1//2x", &["`a/b*c`", "`a/(b*c)`"]),
        ("x y", "x/1//2", &["`(a/b)/c`", "`a/(b/c)`"]),
        ("d e", "2e3 + d2", &["`2*e^3`", "`2*10^3`"]),
        ("x y", "ideal i = 3x^2;", &["`(3*x)^2`", "`3*x^2`"]),
        ("x y", "z = x + y", &["declare it", "`z :=`"]),
        ("x y", "z = x + y, z^2 - 1", &["declare it", "`z :=`"]),
        ("x[1] x[2]", "x[3]=x[1]", &["declare it", "`x[3] :=`"]),
        ("x y", "x := 1", &["equation", "another name"]),
        ("x y", "f := x; g := f^2 - y;", &["equations", "abbreviation"]),
        ("x y", "f := x; [y]", &["one system or several"]),
        ("x y", "[x^2, y], [x, y]", &["one system or several"]),
        ("x y", "{{x}, {y}}", &["one system or several"]),
        ("x y", "GroebnerBasis[{x}, {x, y}]", &["variable"]),
        ("x y", "_[1]=x\n_[1]=y", &["twice"]),
        ("x y", "Poly(x + 3, x, modulus=7)", &["modulus=7", "characteristic 0"]),
    ] {
        assert_refused(variables, text, phrases);
    }
}

#[test]
fn what_is_no_polynomial_is_shown_as_one() {
    for (texts, advice) in [
        (&["x - sqrt(2)", "{x Sqrt[2]}", "2^(1/2)", "2**0.5", "2**Rational(1, 2)", "3√2", "2^(1//2)"][..], "`s^2 - 2`"),
        (&["sympy.sqrt(x+1)", "(x+1)^(1/2)", "√(x+1)"], "`s^2 - (x+1)`"),
        (&["x^(2/3)", "cbrt(x)", "root(x, 3)"], "`s^3 - x`"),
        (&["x + I", "{x + 2 I y}", "2*I*x"], "`I^2 + 1`"),
        (&["x != 0", "[x <> 0]", "x ≠ y", "(y, Ne(x, 0))", "x ne 0", "(x != 0)", "1/x", "x^-1"], "`t*f - 1`"),
        (&["x >= 0", "[x > 0]", "x < 1"], "`f - t^2`"),
    ] {
        for text in texts {
            assert_refused("x y", text, &[advice]);
        }
    }
    assert_refused("s", "s - sqrt(2)", &["`r^2 - 2`"]);
}

#[test]
fn declarations_of_rings_are_named() {
    for text in ["ring r = 0, (x, y), dp;", "R = QQ[x, y]", "R.<x, y> = QQ[]", "P<x, y> := PolynomialRing(Q, 2);"] {
        assert_refused("x y", text, &["declaration of the ring"]);
    }
}

#[test]
fn only_an_open_bracket_is_called_unclosed() {
    for text in ["(x, y", "[x, y", "ideal(x, (y)", "Eq(x, y", "x (* y"] {
        assert_refused("x y", text, &["not closed"]);
    }
    assert_refused("x y", "2*(x, y)", &["a list cannot be part"]);
    assert_refused("x y", "[x, y)", &["expected `]`"]);
    assert_says(&ring("x y").parse("(x, y)").unwrap_err(), &["a list cannot be part"]);
}

#[test]
fn limits_hold_in_every_spelling() {
    let nested = ["[", "{", "(", "ideal(", "Rational(", "Poly(", "(["].map(|opening| opening.repeat(100_000));
    let squares: String = (0..40).map(|i| format!("f{} := f{i}*f{i};", i + 1)).collect();
    let squares = format!("f0 := x^9 + y^9; {}", squares.replace('*', "^1000*"));
    let large = ["x4294967296", "x4294967295*xy", "{(x + y + 1)^100000 x}", "Rational(7, 2)^4000000000", &squares];
    for text in nested.iter().map(String::as_str).chain(large) {
        let error = ring("x y").parse_list(text).unwrap_err();
        assert_eq!(error.kind(), ErrorKind::Limit, "{error}");
    }
}

#[test]
fn indices_may_be_in_parentheses() -> Result<()> {
    let system: System = "x(1), x(2), a(1)(2), b(1, 2)\n0\n_[1]=x(1)^2*x(2)(3)-a(1)(2)*b(1,2)".parse()?;
    let plain: System = "x[1], x[2], a[1][2], b[1,2]\n0\n3*x[1]^2*x[2]-a[1][2]*b[1,2]".parse()?;
    assert!(polynomials(&system)?[0].terms().eq(polynomials(&plain)?[0].terms()));
    assert_eq!(polynomials(&system)?[0].to_string(), "3*x(1)^2*x(2)-a(1)(2)*b(1,2)");
    assert_eq!(ring("x x(1)").parse("x*x(1)")?.to_string(), "x*x(1)");
    assert_says(&polynomials(&"x(1)\n0\nx(2)".parse()?).unwrap_err(), &["`x(2)` is not a declared"]);
    assert_says(&"x, x(1)\n0\nx".parse::<System>().unwrap_err(), &["a variable or a multiple of `x`"]);
    Ok(())
}

#[test]
fn the_comments_of_msolve_are_a_header() -> Result<()> {
    for text in [
        "#Reduced Groebner basis data\n#---\n#field characteristic: 65521\n#variable order:       b, a\n#---\n[1*b^1]:\n",
        "#Reduced Groebner basis for input in characteristic 65521\n#for variable order b, a\n[1*b^1]:\n",
    ] {
        let system: System = text.parse()?;
        assert_eq!(system.variables(), ["b", "a"]);
        assert_eq!(system.characteristic(), &65521u32.into());
        let error = System::without_header(text.as_bytes(), ["b", "a"], 0u32.into()).unwrap_err();
        assert_says(&error, &["characteristic 65521", "characteristic 0"]);
    }
    let system: System = "#field characteristic: 7\n#variable order: a\nx\n0\nx".parse()?;
    assert_eq!(system.variables(), ["x"]);
    Ok(())
}

#[test]
fn a_header_may_be_given_apart() -> Result<()> {
    let read = |text: &str| polynomials(&System::without_header(text.as_bytes(), ["x", "y"], 0u32.into())?);
    for (text, plain) in [(CLEAN, CLEAN), ("x, y\n0\nx - y", "x - y"), ("x,\ny", "x, y"), ("2,\nx", "2, x"), ("0", "0")]
    {
        assert_eq!(read(text)?, ring("x y").parse_list(plain)?, "{text}");
    }
    assert_says(&read("y,x\n0\nx").unwrap_err(), &["`y,x`", "`x,y`"]);
    assert_says(&read("x,y,\n0,\nx").unwrap_err(), &["a header or polynomials"]);
    assert_eq!(read("x,\n  z").unwrap_err().position(), Some((2, 3)));
    let indexed = System::without_header(b"x(1)*a[1, 2]", ["x(1)", "a[1,2]"], 7u32.into())?;
    assert_eq!(polynomials(&indexed)?[0].degree(), Some(2));
    assert_says(&System::without_header(b"x", ["x"], 6u32.into()).unwrap_err(), &["not a prime"]);
    assert_says(&System::without_header(b"x", ["x", "x"], 0u32.into()).unwrap_err(), &["twice"]);
    assert_says(&System::without_header(b"x", ["x+y"], 0u32.into()).unwrap_err(), &["not a name"]);
    Ok(())
}

#[test]
fn a_missing_header_is_explained() {
    for text in [CLEAN, "[x, y]", "{x == 1}", "2*x,\n3", "x,y\nx+y", "_[1]=x2", "F := [x]:", "ideal(x, y)", "x"] {
        let error = text.parse::<System>().expect_err(text);
        assert_says(&error, &["header", "characteristic", "--variables", "System::without_header"]);
    }
}
