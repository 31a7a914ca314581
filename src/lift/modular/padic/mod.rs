//! p-adic lifting: the matrices of a trace are solved over Z, one after the other (Faugère 1999, sections 3.1 and 3.3).
//!
//! Each matrix is factored once modulo a prime, and those factors give every digit of its new rows (Dixon 1982). The
//! trace is not trusted, nor are the fractions: the basis is returned only after images at new primes agree with it.
//!
//! | part | job |
//! |---|---|
//! | [`choice`] | whether it pays |
//! | [`matrix`] | from a matrix to a square system, and back |
//! | [`factors`], [`dixon`], [`base`] | solve such a system |

mod base;
mod choice;
mod dixon;
mod factors;
mod matrix;
#[cfg(test)]
mod tests;

use num_bigint::Sign;

use super::Lift;
use super::evidence::Evidence;
use super::image::Integral;
use crate::algebra::fields::Rationals;
use crate::algebra::poly::{PolyRing, Polynomial};
use crate::base::arith::{cleared, fractions, gcd_work};
use crate::base::config::{Lifting, Progress};
use crate::base::control::{Control, integers, is_out_of_memory};
use crate::base::error::Result;
use crate::engine::f4::{Trace, TracedMatrix};
use crate::engine::{Output, footprint};
use matrix::Elements;

/// How many traces are tried before the lift is left to the primes.
const ATTEMPTS: usize = 4;
/// Unless digits are asked for, so many primes go first. They cost about one factorization, and lift a short basis.
const HEAD_START: usize = 8;

/// The part of a lift that decides on digits.
pub(super) struct Attempts {
    left: usize,
}

impl Attempts {
    pub fn new(control: &Control) -> Self {
        Attempts { left: if control.config.lifting == Lifting::Primes { 0 } else { ATTEMPTS } }
    }
}

impl Lift<'_> {
    /// Whether to turn from primes to digits now, after a trace has been learned.
    pub(super) fn turns_to_digits(&mut self) -> bool {
        let is_asked_for = self.control.config.lifting == Lifting::PAdic;
        if self.padic.left == 0 || (!is_asked_for && self.source.primes_used() < HEAD_START) {
            return false;
        }
        match self.source.trace() {
            Some(trace) if is_asked_for || choice::digits_are_cheaper(trace, self.height) => return true,
            None if is_asked_for => {
                self.control.explain(format_args!("primes lift this, since it is more than one run of F4"));
            }
            _ => {}
        }
        self.padic.left = 0;
        false
    }

    /// The checked basis. After `None` the lift goes on, with a new trace if this one was at fault.
    pub(super) fn by_digits(
        &mut self,
        generators: &[Polynomial<Rationals>],
        ring: &PolyRing<Rationals>,
    ) -> Result<Option<Output<Rationals>>> {
        let control = self.control;
        self.padic.left -= 1;
        let Some(trace) = self.source.trace() else { return Ok(None) };
        let outcome = match solve(trace, generators, ring, self.source.primes_used(), control) {
            Ok(Some(basis)) => self.passes_check(&basis, ring).map(|is_right| is_right.then_some(basis)),
            other => other,
        };
        match outcome {
            Ok(None) => {
                control.explain(format_args!("the p-adic lift met an unlucky prime"));
                self.source.forget();
                self.groups.clear();
                Ok(None)
            }
            Err(error) if is_out_of_memory(&error) && control.config.lifting == Lifting::Auto => {
                self.padic.left = 0;
                Ok(None)
            }
            outcome => outcome,
        }
    }

    /// The probabilistic check, with no image that rests on the trace.
    fn passes_check(&mut self, basis: &Output<Rationals>, ring: &PolyRing<Rationals>) -> Result<bool> {
        let control = self.control;
        let _held = control.hold(footprint::of(&basis.polynomials))?;
        let claimed = Integral::new(ring, &basis.polynomials, control)?;
        self.candidates += 1;
        let long = self.long_primes();
        let evidence = Evidence::needed(self.height + 2 * claimed.height(), self.candidates, control)?;
        let short = evidence.beside_long_primes(long).images;
        let mut agreeing = 0;
        while agreeing < short {
            let image = self.source.untraced()?;
            let Some((_, reduced)) = claimed.modulo(image.short_prime()) else { continue };
            if image.truncated != basis.truncated || !reduced.iter().map(Polynomial::monic).eq(image.polynomials) {
                return Ok(false);
            }
            agreeing += 1;
        }
        for _ in 0..long {
            if !self.source.agrees_at_long_prime(&claimed)? {
                return Ok(false);
            }
        }
        control.explain(format_args!("lifted p-adically, and checked with {short} short and {long} long primes"));
        Ok(true)
    }
}

/// The basis that the trace leads to over Q, unless the generators or a matrix depart from it.
fn solve(
    trace: &Trace,
    generators: &[Polynomial<Rationals>],
    ring: &PolyRing<Rationals>,
    primes: usize,
    control: &Control,
) -> Result<Option<Output<Rationals>>> {
    let nonzero = generators.iter().filter(|generator| !generator.is_zero());
    if !nonzero.clone().map(Polynomial::len).eq(trace.generator_lengths()) {
        return Ok(None);
    }
    let mut elements = Elements { leads: Vec::new(), tails: Vec::new(), held: control.hold(0)? };
    for generator in nonzero {
        let mut numerators = cleared(generator.coefficients(), control)?.1;
        elements.push(numerators.remove(0), numerators)?;
    }

    let size = |matrix: TracedMatrix| (0..matrix.rank()).map(|row| matrix.support(row).len()).sum::<usize>();
    let coefficients = trace.matrices().map(size).sum();
    let mut lifted = 0;
    let mut rng = control.rng();
    for matrix in trace.matrices() {
        control.check()?;
        if !elements.reduce(matrix, &mut rng, control)? {
            return Ok(None);
        }
        lifted += size(matrix);
        control.report(Progress::Lift { primes, lifted, coefficients });
    }
    monic_basis(trace, &elements, ring, control).map(Some)
}

fn monic_basis(
    trace: &Trace,
    elements: &Elements,
    ring: &PolyRing<Rationals>,
    control: &Control,
) -> Result<Output<Rationals>> {
    let basis: Vec<usize> = trace.basis_elements().collect();
    // Each coefficient gets a denominator of its own.
    let _held = control.hold(basis.iter().map(|&element| 3 * integers(&elements.tails[element])).sum())?;
    let work = basis.iter().map(|&element| elements.leads[element].bits()).map(|bits| gcd_work(bits, bits)).sum();
    let tails = control.map(work, basis, |element| {
        let lead = &elements.leads[element];
        let tail = elements.tails[element].iter();
        let numerators = tail.map(|entry| if lead.sign() == Sign::Minus { -entry } else { entry.clone() });
        fractions(numerators.collect(), lead.magnitude(), control)
    })?;
    Ok(trace.basis_with(ring, tails))
}
