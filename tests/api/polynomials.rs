//! Arithmetic on polynomials, and the benchmark families.

use escalier::{ErrorKind, Ideal, Order, PolyRing, Polynomial, PrimeField, Rationals, Result, Ring, System, systems};
use proptest::prelude::*;
use proptest::test_runner::RngSeed;

fn rationals(variables: &[&str], order: Order) -> PolyRing<Rationals> {
    PolyRing::new(Rationals, variables, order).unwrap()
}

/// Three polynomials of one ring.
fn polynomials() -> impl Strategy<Value = [Polynomial<PrimeField>; 3]> {
    let primes = prop::sample::select(vec![2, 7, u64::MAX - 58]);
    let orders = prop::sample::select(vec![Order::lex(), Order::grlex(), Order::grevlex(), Order::elimination(1)]);
    let terms = prop::collection::vec((any::<u64>(), prop::array::uniform3(0..4u32)), 0..7);
    (primes, orders, prop::array::uniform3(terms)).prop_map(|(p, order, terms)| {
        let ring = PolyRing::new(PrimeField::new(p).unwrap(), ["x", "y", "z"], order).unwrap();
        terms.map(|terms| ring.polynomial(terms).unwrap())
    })
}

proptest! {
    #![proptest_config(ProptestConfig { rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..Default::default() })]

    #[test]
    fn polynomials_form_a_ring([f, g, h] in polynomials()) {
        assert_eq!(&f + &g, &g + &f);
        assert_eq!(&f * &g, &g * &f);
        assert_eq!((&f * &g) * &h, &f * (&g * &h));
        assert_eq!(&f * (&g - &h), &f * &g + -(&f * &h));
        assert_eq!(f.checked_pow(3)?, &f * &f * &f);
        assert_eq!(f.checked_pow(0)?, f.ring().one());
        assert_eq!(f.scale(&14), &f * f.ring().constant(14));
    }

    #[test]
    fn evaluation_is_a_homomorphism([f, g, h] in polynomials(), point: [u64; 3]) {
        let (field, at) = (f.ring().base(), |f: &Polynomial<PrimeField>| f.evaluate(&point).unwrap());
        assert_eq!(at(&(&f * &g + &h)), field.add(&field.mul(&at(&f), &at(&g)), &at(&h)));
        assert_eq!(at(&f.ring().variable("y")?), point[1] % field.modulus());
    }

    #[test]
    fn derivatives_obey_the_product_rule([f, g, _] in polynomials()) {
        assert_eq!((&f * &g).derivative("y")?, f.derivative("y")? * &g + &f * g.derivative("y")?);
    }

    #[test]
    fn division_leaves_an_irreducible_remainder([f, divisors @ ..] in polynomials()) {
        let (quotients, remainder) = f.divide(&divisors)?;
        assert_eq!(&quotients[0] * &divisors[0] + &quotients[1] * &divisors[1] + &remainder, f);
        for (_, lead) in divisors.iter().filter_map(Polynomial::leading_term) {
            assert!(remainder.terms().all(|(_, monomial)| lead.iter().zip(monomial).any(|(a, b)| a > b)));
        }
    }

    #[test]
    fn printed_polynomials_read_back_in_any_ring([f, _, _] in polynomials()) {
        let other = PolyRing::new(*f.ring().base(), ["z", "w", "x", "y"], Order::grlex())?;
        assert_eq!(f.to_ring(&other)?, other.parse(&f.to_string())?);
        assert_eq!(f.to_ring(&other)?.to_ring(f.ring())?, f);
    }
}

#[test]
fn powers_have_binomial_coefficients() -> Result<()> {
    let ring = rationals(&["x"], Order::lex());
    assert_eq!(ring.parse("x-1")?.checked_pow(5)?.to_string(), "x^5-5*x^4+10*x^3-10*x^2+5*x-1");
    let binary = ring.with_base(PrimeField::new(2)?);
    assert_eq!(binary.parse("x+1")?.checked_pow(1 << 31)?.to_string(), "x^2147483648+1");
    Ok(())
}

#[test]
fn monic_divides_by_the_leading_coefficient() -> Result<()> {
    let ring = rationals(&["x"], Order::lex());
    assert_eq!(ring.parse("-4x+3")?.monic().to_string(), "x-3/4");
    assert!(ring.zero().monic().is_zero());
    Ok(())
}

#[test]
fn long_division_is_not_quadratic() -> Result<()> {
    let ring = PolyRing::new(PrimeField::new(32003)?, ["x"], Order::lex())?;
    let geometric = ring.polynomial((0..200_000).map(|e| (1, [e])))?;
    assert_eq!(geometric.divide(&[ring.parse("x-1")?])?.1, ring.constant(200_000));
    Ok(())
}

#[test]
fn misuse_gives_errors() -> Result<()> {
    let (ring, other) = (rationals(&["x", "y"], Order::lex()), rationals(&["y"], Order::lex()));
    let (f, g) = (ring.parse("x*y^4294967295")?, other.one());
    for result in [f.checked_add(&g), f.checked_sub(&g), f.checked_mul(&g), f.to_ring(&other), f.derivative("z")] {
        assert_eq!(result.unwrap_err().kind(), ErrorKind::InvalidInput);
    }
    assert_eq!(f.evaluate(&[]).unwrap_err().kind(), ErrorKind::InvalidInput);
    assert_eq!(f.divide(&[g]).unwrap_err().kind(), ErrorKind::InvalidInput);
    assert_eq!(f.checked_mul(&f).unwrap_err().kind(), ErrorKind::Limit);
    assert_eq!(f.checked_pow(2).unwrap_err().kind(), ErrorKind::Limit);
    assert_eq!(f.divide(&[ring.parse("x-y")?]).unwrap_err().kind(), ErrorKind::Limit);
    Ok(())
}

#[test]
#[should_panic(expected = "different rings")]
fn operators_panic_on_mixed_rings() {
    let _ = rationals(&["x"], Order::lex()).one() + rationals(&["y"], Order::lex()).one();
}

#[test]
fn families_match_their_definitions() -> Result<()> {
    type Family = fn(Rationals, usize, Order) -> Result<Ideal<Rationals>>;
    let families: [(Family, usize, &str); 5] = [
        (systems::cyclic, 4, include_str!("../../data/cyclic4.ms")),
        (systems::katsura, 2, "x0,x1,x2\n0\n x0+2x1+2x2-1, x0^2+2x1^2+2x2^2-x0, 2x0*x1+2x1*x2-x1"),
        (systems::eco, 4, "x0,x1,x2,x3\n0\n (x0+x0*x1+x1*x2)x3-1, (x1+x0*x2)x3-2, x2*x3-3, x0+x1+x2+1"),
        (systems::noon, 2, "x0,x1\n0\n 10x0*x1^2-11x0+10, 10x1*x0^2-11x1+10"),
        (systems::reimer, 2, "x0,x1\n0\n 2x0^2-2x1^2-1, 2x0^3-2x1^3-1"),
    ];
    for (family, n, text) in families {
        let (ideal, system) = (family(Rationals, n, Order::lex())?, text.parse::<System>()?);
        assert_eq!(ideal.ring().variables(), system.variables());
        assert_eq!(ideal.generators(), system.polynomials(ideal.ring())?);
        for n in [0, usize::MAX] {
            assert_eq!(family(Rationals, n, Order::lex()).unwrap_err().kind(), ErrorKind::InvalidInput);
        }
    }
    Ok(())
}
