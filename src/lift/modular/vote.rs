//! Answers that a lucky prime gives as they are, such as leading monomials. Primes vote on them, and nothing is lifted.

use super::evidence::{Evidence, long_primes};
use super::image::{Integral, Reduced};
use crate::algebra::fields::{PrimeField, Rationals};
use crate::algebra::poly::{PolyRing, Polynomial, fingerprint};
use crate::base::arith::Rng;
use crate::base::control::{Control, Randomness};
use crate::base::error::Result;
use crate::engine::Answer;

/// The coefficients of a basis are taken to be at most this many times as long as the input's, whatever Bézout's bound.
const MOST_GROWTH: u64 = 1 << 16;

/// The system modulo a random prime that divides no leading coefficient.
fn random_image(system: &Integral, is_long: bool, rng: &mut Rng, control: &Control) -> Result<Reduced> {
    loop {
        control.count(system.work_of_an_image());
        control.check()?;
        let image = if is_long { system.modulo_long(rng.long_prime()) } else { system.modulo(rng.prime()) };
        if let Some(image) = image {
            return Ok(image);
        }
    }
}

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
    let mut at_new_prime =
        |is_long, control: &Control| ask(&random_image(&system, is_long, &mut rng, control)?, control);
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

/// Whether `candidate`, which is monic and came from elsewhere, has the images that `basis_modulo` finds.
pub(crate) fn verify(
    ring: &PolyRing<Rationals>,
    generators: &[Polynomial<Rationals>],
    basis_modulo: &dyn Fn(&Reduced, &Control) -> Result<Answer<PrimeField>>,
    candidate: &[Polynomial<Rationals>],
    control: &Control,
) -> Result<bool> {
    let system = Integral::new(ring, generators, control)?;
    let claimed = Integral::new(ring, candidate, control)?;
    let needed = Evidence::needed(system.height() + 2 * claimed.height(), 1, control)?.images;
    // The candidate is input too, and may come from someone who knows the seed.
    let mut rng = Randomness::new(control.rng().next(), |hasher| fingerprint(candidate, hasher)).rng();
    let runs = control.unsaved().unexplained().metered();
    let mut agrees_at_new_prime = |is_long| loop {
        let image = random_image(&system, is_long, &mut rng, &runs)?;
        if let Some((_, reduced)) = claimed.modulo_long(image.0.base().modulus()) {
            let basis = basis_modulo(&image, &runs)?;
            return Ok(reduced.len() == basis.len() && reduced.iter().zip(&*basis).all(|(f, g)| f.monic() == *g));
        }
    };

    // An unlucky prime can mislead either way, so either answer needs its full count of votes.
    let mut agreeing = 0;
    let mut contrary = 0;
    while agreeing < needed && contrary < needed {
        if agrees_at_new_prime(false)? {
            agreeing += 1;
        } else {
            contrary += 1;
        }
    }
    let work_of_a_run = runs.work() / (agreeing + contrary) as u64;
    let mut is_right = agreeing == needed;
    for _ in 0..long_primes(work_of_a_run, 0, system.bezout()) {
        is_right = is_right && agrees_at_new_prime(true)?;
    }
    Ok(is_right)
}
