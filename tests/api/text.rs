//! The reader and the writer.

use escalier::{BigInt, Error, ErrorKind, Ideal, Order, PolyRing, PrimeField, Rationals, Result, Ring, System};
use proptest::prelude::*;
use proptest::test_runner::RngSeed;

/// Reads a file over its own field and writes it again.
fn rewrite(bytes: impl AsRef<[u8]>) -> Result<String> {
    let system = System::from_bytes(bytes.as_ref())?;
    let ring = PolyRing::new(Rationals, system.variables(), Order::grevlex())?;
    if system.characteristic().bits() == 0 {
        return Ok(Ideal::new(&ring, system.polynomials(&ring)?)?.to_string());
    }
    let ring = ring.with_base(PrimeField::new(system.characteristic().try_into().unwrap())?);
    Ok(Ideal::new(&ring, system.polynomials(&ring)?)?.to_string())
}

fn ring() -> PolyRing<Rationals> {
    PolyRing::new(Rationals, ["x", "y", "z"], Order::grevlex()).unwrap()
}

fn assert_fault(error: &Error, position: (usize, usize), cause: &str) {
    assert_eq!((error.kind(), error.position()), (ErrorKind::InvalidInput, Some(position)), "{error}");
    assert!(error.to_string().contains(cause), "{error}");
}

#[test]
fn expressions_expand() {
    for (text, expanded) in [
        ("x**2 − 2x + x/4", "x^2-7/4*x"),
        ("(x+y)^2-(x-y)^(2)", "4*x*y"),
        ("3(x+1)(x-1)y", "3*x^2*y-3*y"),
        ("x²y + 2·x × y¹⁰", "2*x*y^10+x^2*y"),
        ("-x^2 - -y + x*-2", "-x^2-2*x+y"),
        ("-2^2 + (-2)^3 + 0^0", "-11"),
        ("x/2/3*y + 1/(2+3) + z/2^2", "1/6*x*y+1/4*z+1/5"),
        ("0.1x + .5y + 2. + 1.5e-3z + 1E2", "1/10*x+1/2*y+3/2000*z+102"),
        ("x*y + y*x + x*x - x^2", "2*x*y"),
        ("x^2 = y - 1", "x^2-y+1"),
        ("(x/2 + 1/3)^2 + (2x*y)^3", "8*x^3*y^3+1/4*x^2+1/3*x+1/9"),
        ("(x-x)^2 + 0*(x+y) + (x+y)^0 - 1", "0"),
        ("2^64 - 18446744073709551615", "1"),
        ("x\n- y;", "x-y"),
        ("x^4294967295", "x^4294967295"),
    ] {
        assert_eq!(ring().parse(text).unwrap().to_string(), expanded, "{text}");
    }
}

#[test]
fn layouts_give_the_clean_file() {
    let clean = "x,y\n7\nx^2+6*y+1,\nx*y+6";
    for text in [
        clean,
        "\u{feff}x,y\r\n7\r\nx^2-y+1,\r\nx*y-1\r\n",
        "x,y\r7\rx^2-y+1,\rx*y-1\r\u{1a}",
        "# title\n\n x ,\ty, # variables\n\n7,\n\nx^2 - y + 1, # first\n\nx*y - 1,\n\n# end",
        "x;y;\n7;\nx^2-y+1;\nx*y-1;",
        "x,\ny\n7\nx^2-\ny\n+1, x*y\u{a0}-1",
        "x,y\n7\nx^2\n  -y+1\n,(x*y\n-1)",
        "x,y\n7\n1\n+x^2\n-y,\nx*y-1",
    ] {
        assert_eq!(rewrite(text).unwrap(), clean, "{text:?}");
    }
}

#[test]
fn encodings_give_the_clean_file() {
    let clean = "α,x_1,x[1],a[1,2],y₂,f'\n0\nα*x_1-x[1]*a[1,2]+y₂+f'";
    for text in [clean.to_owned(), format!("\u{feff}{clean}"), format!("#\n{}", clean.replace("1,2", "1, 2"))] {
        let files: [Vec<u8>; 5] = [
            text.bytes().collect(),
            text.encode_utf16().flat_map(u16::to_le_bytes).collect(),
            text.encode_utf16().flat_map(u16::to_be_bytes).collect(),
            text.chars().map(u32::from).flat_map(u32::to_le_bytes).collect(),
            text.chars().map(u32::from).flat_map(u32::to_be_bytes).collect(),
        ];
        for file in files {
            assert_eq!(rewrite(file).unwrap(), clean);
        }
    }
    assert_eq!(rewrite(b"# Gr\xf6bner\nx\n0\nx").unwrap(), "x\n0\nx");
    assert_fault(&rewrite(b"x\n0\nx+\xf6").unwrap_err(), (3, 3), "UTF-8");
}

#[test]
fn faults_have_a_position_and_a_cause() {
    for (text, position, cause) in [
        ("", (1, 1), "variables"),
        ("x y\n0\nx", (1, 3), "comma"),
        ("x,y,x\n0\nx", (1, 5), "twice"),
        ("x,y\nx+y", (2, 1), "characteristic"),
        ("x,y\n2*x+y", (2, 2), "characteristic"),
        ("x\n-7\nx", (2, 1), "characteristic"),
        ("x\n91\nx", (2, 1), "91 is not a prime"),
        ("x\n1\nx", (2, 1), "not a prime"),
        ("x\n340282366920938463463374607431768211457\nx", (2, 1), "not a prime"),
        ("x\n0\n", (3, 1), "polynomials"),
        ("α\r\n0\r\nα + β", (3, 5), "`β` is not a declared variable"),
        ("x,y,z1\n0\nxy", (3, 1), "`*`"),
        ("x,y\n0\nx-1\ny-2", (4, 1), "comma"),
        ("x,y\n0\nx-1\n-y+2", (4, 1), "comma"),
        ("x,y\n0\nx-1\n(y+2)", (4, 1), "comma"),
        ("x,y\n0\nx-1 y-2", (3, 5), "comma"),
        ("x,y\n0\nx-1,5; y", (3, 4), "ambiguous"),
        ("x\n7\nx/14", (3, 3), "divisible by the characteristic 7"),
        ("x\n5\nx+0.2", (3, 3), "divisible by the characteristic 5"),
        ("x\n0\nx/(1-1)", (3, 3), "division by zero"),
        ("x\n0\n1/x", (3, 3), "constant"),
        ("x\n0\n1/2x", (3, 4), "ambiguous"),
        ("x\n0\nx^2^3", (3, 4), "ambiguous"),
        ("e\n0\n2e-3", (3, 1), "ambiguous"),
        ("x\n0\nx^-1", (3, 3), "exponent"),
        ("x\n0\nx^0.5", (3, 3), "exponent"),
        ("x\n0\n1.2.3", (3, 4), "operator"),
        ("x\n0\n2*(x+1", (3, 3), "not closed"),
        ("x\n0\nx+1)", (3, 4), "`)`"),
        ("x\n0\nx=1=2", (3, 4), "`=`"),
        ("x\n0\nx+", (3, 3), "ends"),
        ("x\n0\nx$", (3, 2), "`$`"),
    ] {
        assert_fault(&rewrite(text).expect_err(text), position, cause);
    }
    assert_fault(&ring().parse("x, y").unwrap_err(), (1, 4), "one polynomial");
}

#[test]
fn huge_expansions_are_refused() {
    for text in [
        "(x+y+z)^1000000",
        "(x+1)^4294967295",
        "(x+y+z+1)^30*(x+y+z+2)^30",
        "7^4000000000",
        "((9^999)^999)^999",
        "(2/3)^1000000",
        "1e999999999",
        "x^4294967296",
        "x^4294967295*x",
        "(x^65536)^65536",
        &"(".repeat(100_000),
    ] {
        let error = ring().parse(text).expect_err(text);
        assert!(error.kind() == ErrorKind::Limit && error.position().is_some(), "{error}");
    }
    assert_eq!(rewrite(format!("x\n{}\nx", "1".repeat(100_000))).unwrap_err().kind(), ErrorKind::Limit);
}

#[test]
fn large_inputs_within_the_limits_are_read() -> Result<()> {
    let x = ring().variable("x")?;
    assert_eq!(ring().parse(&format!("{}x{}", "(".repeat(200), ")".repeat(200)))?, x);
    assert_eq!(ring().parse(&format!("{}x", "-".repeat(1_000_000)))?, x);
    assert_eq!(ring().parse("(x+y+z)^100")?.terms().len(), 101 * 102 / 2);
    assert_eq!(ring().parse("(x+1)^1000")?.terms().len(), 1001);
    let number = BigInt::from(3).pow(30_000);
    assert_eq!(ring().parse(&number.to_string())?, ring().constant(Rationals.integer(&number)));
    Ok(())
}

#[test]
fn a_million_terms_are_read() -> Result<()> {
    let ring = ring().with_base(PrimeField::new(32003)?);
    let text: String = (0..1_000_000).map(|i| format!("+2*x^{}*y^{}", i / 1000, i % 1000)).collect();
    let f = ring.parse(&text)?;
    assert_eq!((f.terms().len(), f.evaluate(&[1, 1, 0])?), (1_000_000, 2_000_000 % 32003));
    Ok(())
}

#[test]
fn decimals_are_in_lowest_terms_modulo_a_prime() {
    assert_eq!(rewrite("x\n5\n0.5x+1.0").unwrap(), "x\n5\n3*x+1");
}

#[test]
fn a_characteristic_may_exceed_a_word() -> Result<()> {
    let system = System::from_bytes(include_bytes!("../../data/faults/prime-of-254-bits.ms"))?;
    assert_eq!(system.characteristic().bits(), 254);
    Ok(())
}

#[test]
fn empty_ideals_and_rings_read_back() -> Result<()> {
    assert_eq!(Ideal::new(&ring(), [])?.to_string(), "x,y,z\n0\n0");
    let constants = PolyRing::new(Rationals, [""; 0], Order::grevlex())?;
    let text = Ideal::new(&constants, constants.parse_list("2, 1/3")?)?.to_string();
    assert_eq!(rewrite(&text)?, text);
    Ok(())
}

#[test]
fn names_that_would_not_read_back_are_refused() {
    for name in ["", "1x", "x y", "x+y", "x,y", "x²", "x[", "x[1, 2]", "x#", "x\n"] {
        assert!(PolyRing::new(Rationals, [name], Order::lex()).is_err(), "{name:?}");
    }
}

proptest! {
    #![proptest_config(ProptestConfig {
        cases: 5000, rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..Default::default()
    })]

    #[test]
    fn any_text_reads_back_or_has_a_position(p in "[025]", body in r"([xα0-3]{1,2}[-+*/^()²,.e;=#\[ \n]{1,2}){0,4}[x2)]") {
        match rewrite(format!("x,α\n{p}\n{body}")) {
            Ok(text) => assert_eq!(rewrite(&text)?, text),
            Err(error) => assert!(error.position().is_some(), "{error}"),
        }
    }

    #[test]
    fn any_bytes_are_survived(bytes in prop::collection::vec(prop_oneof![Just(0), Just(0xff), any::<u8>()], 0..12)) {
        assert!(rewrite(bytes).err().is_none_or(|error| error.position().is_some()));
    }
}
