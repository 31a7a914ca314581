//! GF(p^k), number fields, and finite fields of the user's own.

use crate::common::{self, Random, prime};
use escalier::{
    BigInt, BigUint, Check, Config, ErrorKind, Field, GaloisField, Ideal, NumberField, Order, PolyRing, Polynomial,
    Rationals, Restrictions, Ring,
};

fn modulus<F: Field>(base: F, text: &str) -> Polynomial<F> {
    PolyRing::new(base, ["a"], Order::lex()).unwrap().parse(text).unwrap()
}

fn ring<F: Field>(field: F, order: &str) -> PolyRing<F> {
    PolyRing::new(field, ["x", "y", "z"], order.parse().unwrap()).unwrap()
}

fn matches_record<F: Field>(field: F, fields: &[&str]) {
    let ring = ring(field, fields[2]);
    let generators = ring.parse_list(fields[3]).unwrap();
    let expected: Vec<_> = ring.parse_list(fields[4]).unwrap().iter().map(Polynomial::monic).collect();
    for engine in common::ENGINES {
        assert_eq!(common::basis(&generators, Config::new().engine(engine))[..], expected, "{fields:?}");
    }
    let certified = common::basis(&generators, Config::new().certify(true));
    assert_eq!((&certified[..], certified.check()), (&expected[..], Check::Certified));
    assert!(expected.iter().all(|f| ring.parse(&f.to_string()).as_ref() == Ok(f)));
}

#[test]
fn bases_match_singular() {
    let lines: Vec<_> =
        include_str!("../../data/extensions.txt").lines().filter(|line| !line.starts_with('#')).collect();
    assert_eq!(lines.len(), 26);
    for line in lines {
        let fields: Vec<_> = line.split('|').collect();
        match fields[0].parse().unwrap() {
            0 => matches_record(NumberField::new(&modulus(Rationals, fields[1])).unwrap(), &fields),
            p => matches_record(GaloisField::with_modulus(&modulus(prime(p), fields[1])).unwrap(), &fields),
        }
    }
}

fn element(field: &GaloisField, random: &mut Random) -> escalier::GaloisElement {
    let degree = field.modulus().degree().unwrap();
    field.element(&(0..degree).map(|_| random.below(u64::MAX)).collect::<Vec<_>>())
}

#[test]
fn products_are_those_of_polynomials_modulo_the_modulus() {
    let mut random = Random(91);
    for (p, degree) in [(2, 1), (2, 8), (2, 13), (2, 64), (2, 128), (3, 5), (3, 40), (65537, 4), (u64::MAX - 58, 3)] {
        let field = GaloisField::new(p, degree, "a").unwrap();
        let modulus = field.modulus();
        let polynomial =
            |a: &_| modulus.ring().polynomial(field.coordinates(a).into_iter().zip((0..).map(|e| [e]))).unwrap();
        for _ in 0..10 {
            let [a, b] = [(); 2].map(|()| element(&field, &mut random));
            let remainder = (polynomial(&a) * polynomial(&b)).divide(&[modulus.clone()]).unwrap().1;
            assert_eq!(polynomial(&field.mul(&a, &b)), remainder);
            assert_eq!(polynomial(&field.sub(&a, &b)), polynomial(&a) - polynomial(&b));
            assert_eq!(field.inv(&a).map(|inverse| field.mul(&a, &inverse)), (!field.is_zero(&a)).then(|| field.one()));
        }
    }
}

#[test]
fn the_byte_kernel_gives_a_groebner_basis() {
    let mut random = Random(92);
    for degree in [2, 4, 8] {
        let field = GaloisField::new(2, degree, "a").unwrap();
        let ring = common::ring(field.clone(), 6, Order::grevlex());
        let factors: Vec<_> = (0..6).map(|index| ring.nth_variable(index).unwrap()).chain([ring.one()]).collect();
        let monomials: Vec<_> = factors.iter().flat_map(|x| factors.iter().map(move |y| x * y)).collect();
        let mut quadric = || ring.sum(monomials.iter().map(|m| m.scale(&element(&field, &mut random)))).unwrap();
        let generators: Vec<_> = (0..6).map(|_| quadric()).collect();
        let exact = Config::new().engine(escalier::Engine::Buchberger);
        assert_eq!(common::basis(&generators, Config::new()), common::basis(&generators, exact));
    }
}

#[test]
fn planted_factors_are_found() {
    for (p, degree) in [(2, 2), (2, 8), (3, 2), (32003, 2)] {
        let ring = ring(GaloisField::new(p, degree, "a").unwrap(), "grevlex");
        // Each is linear in some variable, with coprime coefficients.
        let planted = ring.parse_list("x + a*y, x*y + a*z^2 + 1, y^3 + (a + 1)*x*z + x + a").unwrap();
        let times = [p.min(4) as u32, 1, 1];
        let product = ring.product(planted.iter().zip(times).map(|(f, times)| f.pow(times))).unwrap();
        assert_eq!(product.factor(&Config::new()).unwrap(), planted.into_iter().zip(times).collect::<Vec<_>>());
    }
}

#[test]
fn points_and_components_use_the_whole_field() {
    let field = GaloisField::new(2, 2, "a").unwrap();
    let ring = ring(field.clone(), "grevlex");
    let ideal = Ideal::new(&ring, ring.parse_list("x^3 + 1, y + x^2, z^2 + a").unwrap()).unwrap();
    let [one, a, b] = [[1, 0], [0, 1], [1, 1]].map(|coordinates| field.element(&coordinates));
    let expected = [[&one, &one, &b], [&a, &b, &b], [&b, &a, &b]].map(|point| point.map(Clone::clone));
    assert_eq!(ideal.points().unwrap(), expected);
    assert_eq!(ideal.components(&Restrictions::new()).unwrap().len(), 3);
    assert_eq!(ideal.radical().unwrap().degree().unwrap(), 3u32.into());
}

#[test]
fn bad_moduli_are_refused() {
    for text in ["a^2 - 1", "a^2", "3", "0"] {
        assert_eq!(NumberField::new(&modulus(Rationals, text)).unwrap_err().kind(), ErrorKind::InvalidInput);
        assert_eq!(GaloisField::with_modulus(&modulus(prime(7), text)).unwrap_err().kind(), ErrorKind::InvalidInput);
    }
    assert_eq!(GaloisField::new(4, 2, "a").unwrap_err().kind(), ErrorKind::InvalidInput);
    assert_eq!(GaloisField::new(2, 0, "a").unwrap_err().kind(), ErrorKind::InvalidInput);
    assert_eq!(GaloisField::new(2, u32::MAX, "a").unwrap_err().kind(), ErrorKind::Limit);
}

/// GF(9) as the Gaussian integers modulo 3. It opts in to factoring if it is told to.
#[derive(Clone, Debug, PartialEq)]
struct Gaussian {
    opts_in: bool,
}

impl Ring for Gaussian {
    type Elem = [u64; 2];

    fn zero(&self) -> [u64; 2] {
        [0, 0]
    }

    fn one(&self) -> [u64; 2] {
        [1, 0]
    }

    fn integer(&self, n: &BigInt) -> [u64; 2] {
        [prime(3).integer(n), 0]
    }

    fn add(&self, a: &[u64; 2], b: &[u64; 2]) -> [u64; 2] {
        [(a[0] + b[0]) % 3, (a[1] + b[1]) % 3]
    }

    fn neg(&self, a: &[u64; 2]) -> [u64; 2] {
        a.map(|part| 2 * part % 3)
    }

    fn mul(&self, a: &[u64; 2], b: &[u64; 2]) -> [u64; 2] {
        [(a[0] * b[0] + 2 * a[1] * b[1]) % 3, (a[0] * b[1] + a[1] * b[0]) % 3]
    }

    fn inv(&self, a: &[u64; 2]) -> Option<[u64; 2]> {
        (0..9).map(|n| [n % 3, n / 3]).find(|b| self.mul(a, b) == self.one())
    }

    fn characteristic(&self) -> BigUint {
        3u32.into()
    }

    fn write(&self, a: &[u64; 2], out: &mut dyn std::fmt::Write) -> std::fmt::Result {
        write!(out, "{}+{}*i", a[0], a[1])
    }
}

impl Field for Gaussian {
    fn finite_generator(&self) -> Option<[u64; 2]> {
        self.opts_in.then_some([0, 1])
    }

    fn finite_coordinates(&self, a: &[u64; 2]) -> Vec<u64> {
        a.to_vec()
    }
}

#[test]
fn a_field_of_the_users_own_factors_if_it_opts_in_and_otherwise_says_so() {
    let ideal = |opts_in| {
        let ring = PolyRing::new(Gaussian { opts_in }, ["x"], Order::lex()).unwrap();
        Ideal::new(&ring, [ring.nth_variable(0).unwrap().pow(2) + ring.one()]).unwrap()
    };
    let unfactored = |opts_in| {
        ideal(opts_in).components(&Restrictions::new()).unwrap().iter().map(Ideal::is_unfactored).collect::<Vec<_>>()
    };
    assert_eq!(unfactored(true), [false, false]);
    assert_eq!(unfactored(false), [true]);
    assert_eq!(ideal(true).points().unwrap(), [[[0, 1]], [[0, 2]]]);
    assert_eq!(ideal(false).points().unwrap_err().kind(), ErrorKind::InvalidInput);
}
