//! One input for each fault reported in other programs, through both engines.
//!
//! `data/faults/NAME.basis` is Singular 4.3.1's reduced basis of `data/faults/NAME.ms` in the order listed here.

use crate::common::{ENGINES, prime};
use escalier::{BigPrimeField, Config, Field, Ideal, PolyRing, Rationals, System};

fn read(name: &str, extension: &str) -> System {
    let path = format!("{}/data/faults/{}.{extension}", env!("CARGO_MANIFEST_DIR"), name.replace('_', "-"));
    System::from_bytes(&std::fs::read(&path).unwrap_or_else(|error| panic!("{path}: {error}"))).unwrap()
}

fn check_over<F: Field>(field: F, order: &str, input: &System, answer: &System) {
    let ring = PolyRing::new(field, input.variables(), order.parse().unwrap()).unwrap();
    // Over Q, Singular clears denominators.
    let mut expected: Vec<_> = answer.polynomials(&ring).unwrap().iter().map(|polynomial| polynomial.monic()).collect();
    expected.retain(|polynomial| !polynomial.is_zero());
    for engine in ENGINES {
        let ideal = Ideal::new(&ring, input.polynomials(&ring).unwrap()).unwrap();
        assert_eq!(ideal.with_config(Config::new().engine(engine)).basis().unwrap()[..], expected, "{engine:?}");
    }
}

fn check(name: &str, order: &str) {
    let (input, answer) = (read(name, "ms"), read(name, "basis"));
    match u64::try_from(input.characteristic()) {
        Ok(0) => check_over(Rationals, order, &input, &answer),
        Ok(p) => check_over(prime(p), order, &input, &answer),
        Err(_) => check_over(BigPrimeField::new(input.characteristic().clone()).unwrap(), order, &input, &answer),
    }
}

macro_rules! cases {
    ($($name:ident: $order:literal,)*) => {
        $(
            #[test]
            fn $name() {
                check(stringify!($name), $order);
            }
        )*
    };
}

cases! {
    unlucky_primes_divide_leading_coefficient: "grevlex",
    unlucky_primes_false_unit_ideal: "grevlex",
    unlucky_primes_lose_a_solution: "grevlex",
    unlucky_later_prime_kills_pivot: "grevlex",
    premature_rational_reconstruction: "grevlex",
    cofactors_larger_than_basis: "grevlex",
    denominators_divisible_by_working_primes: "grevlex",
    coefficients_beyond_64_bits_in_prime_field: "grevlex",
    accumulator_overflow_31_bit_prime: "grevlex",
    characteristic_2_probabilistic_algebra: "grevlex",
    exponent_overflow_8_bit: "grevlex",
    exponent_overflow_16_bit: "lex",
    prime_of_254_bits: "grevlex",
    many_variables: "grevlex",
    zero_polynomials_among_generators: "grevlex",
    zero_ideal: "grevlex",
    unit_ideal_prime_field: "grevlex",
    unused_variables: "lex",
    repeated_monomials: "grevlex",
    division_after_monomial: "grevlex",
    elimination_over_rationals: "elim:2",
    lex_blow_up_positive_dimension: "lex",
    lex_direct_beats_fglm: "lex",
    fglm_non_radical_non_shape: "lex",
    signature_algorithm_misses_elements: "grevlex",
    factorizing_redundant_components: "lex",
}
