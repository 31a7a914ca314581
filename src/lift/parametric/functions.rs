//! Results over rational functions: interpolated modulo each prime, lifted to Q, and checked at fresh points.
//!
//! A result that is right is also in lowest terms, since no denominator has a higher degree than it showed on a line.

use std::sync::Arc;

use super::family::{ATTEMPTS, Family, unlucky};
use super::fields::with_integers;
use super::job::{self, Images};
use super::replay::{LEARNING_BITS, Learned, Programs};
use crate::algebra::fields::{AnyElement, GaloisElement, GaloisField, PrimeField, Rationals};
use crate::algebra::poly::Polynomial;
use crate::algebra::ring::Field;
use crate::base::checkpoint::Key;
use crate::base::control::Control;
use crate::base::error::{Error, Result};
use crate::engine::{footprint, hidden};
use crate::lift::Route;
use crate::lift::interpolation::{Interpolant, Outline, Parametric, Program, Quotient, Sampler, Values};
use crate::lift::modular::{Image, lift_stream};

/// A smaller prime field has too few points to be worth a try.
const LEAST_PRIME: u64 = 1 << 13;
/// How many attempts a prime field gets, before an extension takes its place.
const ATTEMPTS_IN_PRIME_FIELD: usize = 3;
/// After so many primes in a row have failed, the outline or the trace is blamed.
const MOST_FAILURES: usize = 3;
/// Lifting needs monic polynomials, so others are put behind this power of the first parameter.
const SENTINEL: u32 = 1 << 31;

pub(super) fn by_interpolation(family: &Family, route: &impl Route, control: &Control) -> Result<Vec<Parametric>> {
    for attempt in 0..ATTEMPTS {
        let learned = Learned::new(family, route, control)?;
        let programs = learned.record(control)?;
        let source = Source::of_result(&learned, programs.as_ref());
        if let Some(coefficients) = source.interpolate(attempt, control)?
            && learned.confirms(&coefficients, control)?
        {
            return Ok(learned.into_result(coefficients));
        }
    }
    Err(unlucky())
}

/// All that the route divides by.
pub(super) fn pivots(family: &Family, route: &impl Route, control: &Control) -> Result<Vec<Quotient>> {
    for attempt in 0..ATTEMPTS {
        let learned = Learned::new(family, route, control)?;
        let programs = learned.record(control)?.ok_or_else(|| Error::dead_end("the run is too long to record"))?;
        if let Some(pivots) = (Source { learned: &learned, program: Some(&programs.pivots), is_result: false })
            .interpolate(attempt, control)?
            && learned.confirms_pivots(&pivots, &programs, control)?
        {
            return Ok(pivots);
        }
    }
    Err(unlucky())
}

/// Where the values come from: a program if there is one, and otherwise replays.
struct Source<'a, R> {
    learned: &'a Learned<'a, R>,
    program: Option<&'a Program>,
    /// Whether they are the coefficients of the result, and not the pivots.
    is_result: bool,
}

impl<'a, R: Route> Source<'a, R> {
    fn of_result(learned: &'a Learned<'a, R>, programs: Option<&'a Programs>) -> Self {
        Source { learned, program: programs.map(|programs| &programs.coefficients), is_result: true }
    }

    fn values<E: Field>(&self, field: &E, points: &[Values<E>], control: &Control) -> Result<Vec<Option<Values<E>>>> {
        match self.program {
            Some(program) => program.values(field, points, control),
            None => self.learned.replay_all(field, points, control),
        }
    }

    fn residues(&self, field: &PrimeField, points: &[Vec<u64>], control: &Control) -> Result<Vec<Option<Vec<u64>>>> {
        match self.program {
            Some(program) => program.residues(field, points, control),
            None => self.learned.replay_all(field, points, control),
        }
    }

    /// A candidate for the functions, unless the attempt was unlucky.
    fn interpolate(&self, attempt: usize, control: &Control) -> Result<Option<Vec<Quotient>>> {
        let p = self.learned.family.characteristic;
        if p == 0 {
            return self.over_rationals(attempt, control);
        }
        if p >= LEAST_PRIME && attempt < ATTEMPTS_IN_PRIME_FIELD {
            let field = PrimeField::new(p)?;
            return self.in_field(&field, &|points, control| self.residues(&field, points, control), |&a| a, control);
        }
        let field = hidden(&GaloisField::drawn(p, LEARNING_BITS, &mut control.rng())?, None);
        let residue = |a: &AnyElement| a.view::<GaloisElement>().word();
        self.in_field(&field, &|points, control| self.values(&field, points, control), residue, control)
    }

    /// In characteristic p. Monic denominators put all coefficients into the prime field, where `residue` reads them.
    fn in_field<E: Field>(
        &self,
        field: &E,
        sampler: Sampler<E>,
        residue: fn(&E::Elem) -> u64,
        control: &Control,
    ) -> Result<Option<Vec<Quotient>>> {
        let parameters = &self.learned.family.parameters;
        let rng = &mut control.rng();
        let Some(outline) = Outline::find(field, parameters.arity(), sampler, rng, control)? else { return Ok(None) };
        let ring = parameters.with_base(field.clone());
        let Some(found) = Interpolant::find(&ring, &outline, sampler, rng, control)? else { return Ok(None) };
        let integers = |all: &[Polynomial<E>]| all.iter().map(|f| with_integers(f, parameters, residue)).collect();
        Ok(Some(quotients(&outline, integers(&found.denominators), integers(&found.numerators))))
    }

    /// Each failed attempt makes the next wait for one more prime.
    fn over_rationals(&self, attempt: usize, control: &Control) -> Result<Option<Vec<Quotient>>> {
        let parameters = &self.learned.family.parameters;
        let Some(images) = self.outlined(control)? else { return Ok(None) };
        // The pivots depend on the trace, so no other run has the same images of them.
        let journal = if self.is_result { job::journal(self.learned.family, &images, attempt, control)? } else { None };
        let lifted = lift_stream(&mut || next_image(&images, control), journal, attempt, parameters, control)?;
        let Some(mut denominators) = lifted else { return Ok(None) };
        let numerators = denominators.split_off(images.outline.denominators()).iter().map(without_sentinel).collect();
        Ok(Some(quotients(&images.outline, denominators, numerators)))
    }

    /// In characteristic 0, unless the prime at which the outline is sought is unlucky.
    fn outlined(&self, control: &Control) -> Result<Option<Outlined<'_, R>>> {
        let rng = &mut control.rng();
        let field = PrimeField::new(rng.prime().into())?;
        let sampler: Sampler<PrimeField> = &|points, control| self.residues(&field, points, control);
        let outline = Outline::find(&field, self.learned.family.parameters.arity(), sampler, rng, control)?;
        Ok(outline.map(|outline| Outlined { source: self, outline }))
    }
}

struct Outlined<'a, R> {
    source: &'a Source<'a, R>,
    outline: Outline,
}

impl<R: Route> Images for Outlined<'_, R> {
    fn layout(&self) -> Result<Key> {
        job::layout(self.source.learned, &self.outline.denominator_of())
    }

    /// The denominators, and then the numerators behind sentinels.
    fn image(&self, prime: Option<u32>, control: &Control) -> Result<Option<Image>> {
        let rng = &mut control.rng();
        let field = PrimeField::new(prime.unwrap_or_else(|| rng.prime()).into())?;
        if field.modulus() < LEAST_PRIME {
            return Ok(None);
        }
        let ring = self.source.learned.family.parameters.with_base(field);
        let sampler: Sampler<PrimeField> = &|points, control| self.source.residues(&field, points, control);
        let Some(found) = Interpolant::find(&ring, &self.outline, sampler, rng, control)? else { return Ok(None) };
        let mut polynomials = found.denominators;
        polynomials.extend(found.numerators.iter().map(with_sentinel));
        let _held = control.hold(footprint::of(&polynomials))?;
        Ok(Some(Image { prime: field.modulus(), polynomials, truncated: false, finished: 0, _held }))
    }
}

/// What `use_images` tells of the images of the result, or `false` if an unlucky prime gave no outline.
pub(super) fn with_images(
    learned: &Learned<impl Route>,
    use_images: &mut dyn FnMut(&dyn Images) -> Result<bool>,
    control: &Control,
) -> Result<bool> {
    let programs = learned.record(control)?;
    Source::of_result(learned, programs.as_ref()).outlined(control)?.map_or(Ok(false), |images| use_images(&images))
}

/// The image at a random prime, unless several in a row fail.
pub(super) fn next_image(images: &dyn Images, control: &Control) -> Result<Option<Image>> {
    (0..MOST_FAILURES).find_map(|_| images.image(None, control).transpose()).transpose()
}

pub(super) fn with_sentinel(f: &Polynomial<PrimeField>) -> Polynomial<PrimeField> {
    f.ring().monomial_of([(0, SENTINEL)]) + f
}

pub(super) fn without_sentinel(f: &Polynomial<Rationals>) -> Polynomial<Rationals> {
    let exponents = f.monomials().skip(1).flatten().copied().collect();
    Polynomial::from_sorted(f.ring(), f.coefficients()[1..].to_vec(), exponents)
}

fn quotients(
    outline: &Outline,
    denominators: Vec<Polynomial<Rationals>>,
    numerators: Vec<Polynomial<Rationals>>,
) -> Vec<Quotient> {
    let denominators: Vec<_> = denominators.into_iter().map(Arc::new).collect();
    let quotient = |(numerator, number): (_, usize)| Quotient { numerator, denominator: denominators[number].clone() };
    numerators.into_iter().zip(outline.denominator_of()).map(quotient).collect()
}
