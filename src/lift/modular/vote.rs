//! Answers that a lucky prime gives as they are, such as leading monomials. Primes vote on them, and nothing is lifted.

use super::evidence::{Evidence, long_primes};
use super::image::{Integral, Reduced};
use crate::algebra::fields::Rationals;
use crate::algebra::poly::{PolyRing, Polynomial, fingerprint};
use crate::base::control::{Control, Randomness};
use crate::base::error::Result;

/// The coefficients of a basis are taken to be at most this many times as long as the input's, whatever Bézout's bound.
const MOST_GROWTH: u64 = 1 << 16;

/// The answer of `ask` on which enough random primes in a row agree. `is_same` compares two answers.
///
/// A wrong answer needs all those primes to mislead, so the bound is that of the check of a lift.
pub(crate) fn vote<T>(
    ring: &PolyRing<Rationals>,
    generators: &[Polynomial<Rationals>],
    ask: &dyn Fn(&Reduced, &Control) -> Result<T>,
    is_same: &dyn Fn(&T, &T) -> bool,
    control: &Control,
) -> Result<T> {
    let system = Integral::new(ring, generators, control)?;
    // No lift shows how long the coefficients are, so Bézout's bound stands in for their growth.
    let bits = system.height().saturating_mul(MOST_GROWTH.min(system.bezout() as u64));
    // With a checkpoint, each run takes the same primes, and so finds the states that the last has left at them.
    let mut rng = match control.folder() {
        Some(folder) => Randomness::new(folder.open()?, |hasher| fingerprint(generators, hasher)).rng(),
        None => control.rng(),
    };
    let mut at_new_prime = |is_long: bool, control: &Control| loop {
        control.count(system.work_of_an_image());
        control.check()?;
        let image = if is_long { system.modulo_long(rng.long_prime()) } else { system.modulo(rng.prime()) };
        if let Some(image) = image {
            return ask(&image, control);
        }
    };
    let quiet = control.quiet();
    let mut attempt = 0;
    'candidates: loop {
        attempt += 1;
        let short = Evidence::needed(bits, attempt, control)?.images;
        let first = control.metered();
        let candidate = at_new_prime(false, &first)?;
        // Without a trace the entries are unknown, and high powers alone decide.
        let long = long_primes(first.work(), 0, system.bezout());
        // A long prime is worth at least two short ones.
        let short = short.saturating_sub(1 + 2 * long);
        for is_long in std::iter::repeat_n(true, long).chain(std::iter::repeat_n(false, short)) {
            if !is_same(&candidate, &at_new_prime(is_long, &quiet)?) {
                continue 'candidates;
            }
        }
        control.explain(format_args!("{} short and {long} long primes agree", short + 1));
        return Ok(candidate);
    }
}
