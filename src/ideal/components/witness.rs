//! Proves over Q that a polynomial does not vanish on all solutions of an ideal, by a point modulo a small prime.
//!
//! Let `p` divide no denominator of `f` or of the monic basis. If a power of `f` lies in the ideal, the division that
//! shows it brings in no such denominator either. So `f` vanishes at every zero of the basis modulo `p`, and a zero where
//! it does not is a *witness* against that. No prime is unlucky for this argument.
//!
//! In codimension `c` about one point in `p^c` is a zero, however high the degree. So for small primes it pays to guess.

use crate::algebra::fields::{PrimeField, Rationals};
use crate::algebra::poly::Polynomial;
use crate::base::arith::Rng;
use crate::base::control::Control;
use crate::base::error::Result;
use crate::lift::modular;

const PRIMES: [u32; 18] = [2, 3, 5, 7, 11, 13, 17, 19, 23, 29, 31, 37, 41, 43, 47, 53, 59, 61];
/// So many zeros are expected among the guesses for one prime.
const EXPECTED_ZEROS: usize = 4;
/// The steps allowed for each term of the basis and each unit of its degree. A test of radical membership, which a
/// witness spares, takes far more.
const STEPS_PER_TERM_AND_DEGREE: usize = 200;
/// About 20 ms.
const MOST_STEPS: usize = 4_000_000;
/// The units of work in a step, which draws a coordinate or multiplies by a power of one.
const STEP_WORK: usize = 5;

/// The dimension and the degree of an ideal.
#[derive(Clone, Copy)]
pub(super) struct Size {
    pub dimension: usize,
    pub degree: usize,
}

/// Whether a witness is found that one of `polynomials` is outside the radical of the ideal with this reduced `basis`.
///
/// The order is graded, and `polynomials` are normal forms.
pub(super) fn is_found(
    basis: &[Polynomial<Rationals>],
    size: Size,
    polynomials: &[Polynomial<Rationals>],
    control: &Control,
) -> Result<bool> {
    let Some(ring) = basis.first().map(Polynomial::ring) else { return Ok(false) };
    let terms: usize = basis.iter().map(Polynomial::len).sum();
    let allowance = size.degree.saturating_mul(STEPS_PER_TERM_AND_DEGREE * terms).min(MOST_STEPS);
    // The lead of a linear element occurs nowhere else, so that element can always be met, and is left out.
    let linear = basis.iter().filter(|f| f.degree() == Some(1)).count();
    let codimension = (ring.arity() - size.dimension).saturating_sub(linear);
    let mut rng = Rng::new(0);
    let mut steps = 0;
    for prime in PRIMES {
        let odds = (prime as usize).saturating_pow(codimension as u32);
        if odds.saturating_mul(ring.arity()).saturating_add(steps) > allowance {
            break;
        }
        let ring = ring.with_base(PrimeField::new(prime.into())?);
        steps += terms;
        let Some(mut equations) = modular::reduce(&ring, basis) else { continue };
        equations.retain(|f| f.degree() != Some(1));
        crate::base::sort::by_key(&mut equations, |f| f.len() as u64);
        let image = |f| modular::reduce(&ring, std::slice::from_ref(f));
        let tested: Vec<_> = polynomials.iter().filter_map(image).flatten().collect();

        let mut point = Point::new(prime, ring.arity());
        let mut ticker = control.ticker();
        for _ in 0..EXPECTED_ZEROS * odds {
            point.guess(&mut rng);
            let is_zero = equations.iter().all(|f| point.is_zero_of(f));
            if is_zero && !tested.iter().all(|f| point.is_zero_of(f)) {
                return Ok(true);
            }
            ticker.tick(STEP_WORK * point.steps)?;
            steps += point.steps;
            if steps > allowance {
                return Ok(false);
            }
        }
    }
    Ok(false)
}

/// A point modulo a small prime.
struct Point {
    prime: u32,
    /// For each residue, its powers from the first to the `prime - 1`th, after which they repeat.
    powers: Vec<Vec<u32>>,
    coordinates: Vec<usize>,
    /// The steps taken since it was guessed.
    steps: usize,
}

impl Point {
    fn new(prime: u32, arity: usize) -> Self {
        let powers_of = |base: u32| {
            let powers = std::iter::successors(Some(base), |power| Some(power * base % prime));
            powers.take(prime as usize - 1).collect()
        };
        Point { prime, powers: (0..prime).map(powers_of).collect(), coordinates: vec![0; arity], steps: 0 }
    }

    fn guess(&mut self, rng: &mut Rng) {
        for coordinate in &mut self.coordinates {
            *coordinate = rng.below(self.prime.into()) as usize;
        }
        self.steps = self.coordinates.len();
    }

    fn is_zero_of(&mut self, f: &Polynomial<PrimeField>) -> bool {
        let mut sum = 0;
        for (term, &coefficient) in f.coefficients().iter().enumerate() {
            let mut product = coefficient as u32;
            for (variable, exponent) in f.factors(term) {
                let powers = &self.powers[self.coordinates[variable as usize]];
                product = product * powers[((exponent - 1) % (self.prime - 1)) as usize] % self.prime;
                self.steps += 1;
            }
            sum += u64::from(product);
        }
        sum % u64::from(self.prime) == 0
    }
}
