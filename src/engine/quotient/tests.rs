//! Merged chains and traced products equal what the plain ways give.

use super::chains::{Merge, Merged};
use super::{ProductTrace, Staircase, change_order, is_zero_dimensional, sequences_of};
use crate::algebra::fields::PrimeField;
use crate::algebra::monomial::Order;
use crate::algebra::poly::{PolyRing, Polynomial};
use crate::algebra::tuned::Task;
use crate::algebra::univariate::UnivariateRing;
use crate::base::arith::Rng;
use crate::base::control::Control;
use crate::engine::f4;
use crate::linalg::Multiplier;

const PRIMES: [u64; 7] = [2, 3, 5, 101, 65521, (1 << 31) - 1, u64::MAX - 58];

/// The grevlex basis of powers of three variables with random tails. Short tails spoil shape position, and only
/// tails that reach the full degree let all chains merge.
fn random_basis(case: usize, rng: &mut Rng) -> (PolyRing<PrimeField>, Vec<Polynomial<PrimeField>>) {
    let p = PRIMES[case % PRIMES.len()];
    let ring = PolyRing::new(PrimeField::new(p).unwrap(), ["x", "y", "z"], Order::grevlex()).unwrap();
    let generator = |variable: usize| {
        let degree = 2 + rng.below(4);
        let mut terms = vec![(1, std::array::from_fn(|other| if other == variable { degree as u32 } else { 0 }))];
        for term in 0..[1, 4, 40, 120][case % 4] {
            let mut exponents = [0; 3];
            for _ in 0..if term < 40 { rng.below(degree) } else { degree } {
                exponents[rng.below(3) as usize] += 1;
            }
            terms.push((rng.below(p), exponents));
        }
        ring.polynomial(terms).unwrap()
    };
    let generators: Vec<_> = (0..3).map(generator).collect();
    let basis = f4::basis(&ring, &generators, &Control::default()).unwrap().polynomials;
    let has_finitely_many = !basis[0].is_constant() && is_zero_dimensional(&ring, &basis);
    if has_finitely_many { (ring, basis) } else { random_basis(case, rng) }
}

#[test]
fn shape_bases_equal_those_of_fglm() {
    let mut rng = Rng::new(3);
    let mut merged = 0;
    for case in 0..280 {
        let control = Control::default().with(|config| config.eager = case % 3 == 0);
        let (ring, basis) = random_basis(case, &mut rng);
        let staircase = Staircase::new(&ring, &basis, &control).unwrap();
        let lex = ring.with_order(Order::lex()).unwrap();
        let expected = super::fglm::by_dependencies(&ring, &basis, &staircase, &lex, &control).unwrap();
        assert_eq!(change_order(&ring, &basis, &staircase, &lex, &control).unwrap(), expected, "{basis:?}");
        let products = staircase.products(&ring, &basis, &staircase.multiples(&[2], 3), &control).unwrap();
        let outcome = Merge::over::<PrimeField>((ring.base(), products, staircase.len(), &control)).unwrap();
        merged += usize::from(matches!(outcome, Merged::Shape { .. }));
    }
    assert!(merged >= 20 || Multiplier::new(3).is_none(), "only {merged} cases merged");
}

#[test]
fn traced_products_give_the_same_powers() {
    let mut rng = Rng::new(4);
    let control = Control::default();
    for case in 0..84 {
        let (ring, basis) = random_basis(case, &mut rng);
        let field = ring.base();
        let staircase = Staircase::new(&ring, &basis, &control).unwrap();
        let wanted = staircase.multiples(&[case % 3], 3);
        let trace = ProductTrace::learn(&ring, &basis, &staircase, &wanted, &control).unwrap();
        let traced = trace.replay(field, &basis, &control).unwrap().unwrap();
        let plain = staircase.products(&ring, &basis, &wanted, &control).unwrap();
        let [traced, plain] = [traced, plain].map(|products| {
            let powers = sequences_of(field, products, staircase.len(), &mut Rng::new(1), &control).unwrap();
            let coordinates = powers.coordinates(&[1], &powers.minimal, &UnivariateRing { field, control: &control });
            (coordinates.unwrap(), powers.minimal)
        });
        assert_eq!(traced, plain);
        let mut other = basis.clone();
        other[0] = &other[0] * &ring.variable_at(0);
        assert!(trace.replay(field, &other, &control).unwrap().is_none());
    }
}
