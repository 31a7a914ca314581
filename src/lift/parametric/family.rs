//! A system that depends on parameters, as it looks at points; and the check of a result at fresh ones.

use super::fields::{Dependent, lower_all, support};
use crate::algebra::fields::{AnyField, GaloisField, PrimeField, Rationals};
use crate::algebra::poly::{PolyRing, Polynomial};
use crate::algebra::ring::Field;
use crate::algebra::univariate::UnivariateRing;
use crate::base::arith::Rng;
use crate::base::control::Control;
use crate::base::error::{Error, Result};
use crate::base::sort;
use crate::engine::tape::Tape;
use crate::engine::{Answer, Check, Input, division, hidden};
use crate::lift::interpolation::{Parametric, Point, Quotient, Values, random_point};
use crate::lift::{Route, Solver, modular};

/// How often a result is sought before the route is given up.
pub(super) const ATTEMPTS: usize = 8;
/// A check draws its point from a field of at least this many bits.
const CHECK_BITS: u32 = 61;
/// It is taken to mislead once in 2^24. That allows for degrees, and lengths of coefficients, up to 2^36.
const BITS_PER_CHECK: f64 = 24.0;
/// In characteristic p the field grows with the degrees of the input, up to this many bits.
const MOST_CHECK_BITS: u32 = 800;
/// So many unlucky points in a row mean that no point will do.
const HOPELESS: usize = 100;

pub(super) struct Family {
    /// The variables and their order.
    pub ring: PolyRing<Rationals>,
    pub parameters: PolyRing<Rationals>,
    pub characteristic: u64,
    /// For a number field, the equation of its one parameter.
    pub modulus: Option<Polynomial<Rationals>>,
    pub generators: Vec<Parametric>,
    /// If there are these, their remainders are wanted in place of the basis.
    pub targets: Option<Vec<Parametric>>,
    pub eliminated: usize,
}

/// The system at one point.
pub(super) struct Special<E: Field> {
    pub ring: PolyRing<E>,
    pub generators: Vec<Polynomial<E>>,
    targets: Vec<Polynomial<E>>,
}

/// Work at a point in any field.
pub(super) trait Trial {
    type Outcome;

    /// `None` if the point is unlucky.
    fn at<E: Field>(&self, field: &E, point: &[E::Elem], control: &Control) -> Result<Option<Self::Outcome>>;
}

pub(super) fn unlucky() -> Error {
    Error::dead_end("no lucky point was found")
}

impl Family {
    pub fn of<D: Dependent>(input: Input<AnyField>, has_targets: bool) -> Self {
        let field = input.ring.base().hidden::<D>();
        let ring = input.ring.with_base(Rationals);
        Family {
            parameters: field.parameter_ring(),
            characteristic: u64::try_from(field.characteristic()).unwrap_or(0),
            modulus: field.equation(),
            generators: lower_all(field, input.generators, &ring),
            targets: has_targets.then(|| lower_all(field, input.targets, &ring)),
            eliminated: input.eliminated,
            ring,
        }
    }

    pub fn specialize<E: Field>(&self, field: &E, point: &[E::Elem]) -> Option<Special<E>> {
        let ring = self.ring.with_base(field.clone());
        let mut point = Point::new(field, point);
        let generators = point.specialize(&self.generators, &ring)?;
        let targets = point.specialize(self.targets.as_deref().unwrap_or_default(), &ring)?;
        Some(Special { ring, generators, targets })
    }

    /// What is wanted of the `basis` of a `special` system.
    pub fn finish<E: Field>(
        &self,
        basis: Answer<E>,
        special: &Special<E>,
        control: &Control,
    ) -> Result<Vec<Polynomial<E>>> {
        if self.targets.is_some() {
            return division::remainders(&special.ring, &basis, &special.targets, control);
        }
        Ok(basis.free_of(self.eliminated).into_output().polynomials)
    }

    /// The result at a point, which owes nothing to any other.
    pub fn compute<E: Field>(
        &self,
        route: &impl Route,
        (field, point): (&E, &[E::Elem]),
        tape: Option<&Tape>,
        control: &Control,
    ) -> Result<Option<Vec<Polynomial<E>>>> {
        let Some(special) = self.specialize(field, point) else { return Ok(None) };
        let input = Input { eliminated: self.eliminated, tape, ..Input::new(&special.ring, &special.generators) };
        self.finish(route.solve(input, control)?, &special, control).map(Some)
    }

    /// The roots of the modulus modulo a prime.
    pub fn roots(&self, field: &PrimeField, rng: &mut Rng, control: &Control) -> Result<Vec<u64>> {
        let images = modular::reduce(&self.parameters.with_base(*field), self.modulus.as_slice()).unwrap_or_default();
        let dense = UnivariateRing { field, control };
        images.first().map_or(Ok(Vec::new()), |image| dense.roots(&dense.import(image, 0)?, rng))
    }

    /// The bits of the field of a check.
    ///
    /// In characteristic p, a short tower of powers builds `a^q - a`, which vanishes on all of GF(q). So `q` must be far
    /// above Bézout's bound. In characteristic 0 the prime is random, and no input can know it.
    fn check_bits(&self) -> u32 {
        if self.characteristic == 0 {
            return CHECK_BITS;
        }
        let bits_of_degree = |f: &Parametric| (f.cleared_degree().max(1) as f64).log2();
        let mut bits: Vec<f64> = self.generators.iter().map(bits_of_degree).collect();
        // So many equations suffice to eliminate all variables.
        sort::by(&mut bits, |a, b| b.total_cmp(a));
        bits.truncate(self.ring.arity() + 1);
        let of_targets = self.targets.iter().flatten().map(bits_of_degree).fold(0.0, f64::max);
        let bezout = bits.iter().sum::<f64>() + of_targets;
        ((bezout + BITS_PER_CHECK).ceil() as u32).clamp(CHECK_BITS, MOST_CHECK_BITS)
    }

    /// The outcome at a random point, in a random field with about `2^bits` elements: 30, or those of a check.
    pub fn at_random<T: Trial>(&self, trial: &T, bits: u32, control: &Control) -> Result<T::Outcome> {
        let control = &control.unsaved();
        let rng = &mut control.rng();
        let count = self.parameters.arity();
        let mut failures = 0;
        while failures < HOPELESS {
            control.check()?;
            let p = match self.characteristic {
                0 if bits >= CHECK_BITS => rng.long_prime(),
                0 => rng.prime().into(),
                p => p,
            };
            let outcome = if p.ilog2() < bits {
                let field = hidden(&GaloisField::drawn(p, bits, rng)?, None);
                trial.at(&field, &random_point(&field, count, rng), control)?
            } else if self.modulus.is_none() {
                let field = PrimeField::new(p)?;
                trial.at(&field, &random_point(&field, count, rng), control)?
            } else {
                let field = PrimeField::new(p)?;
                // A prime has one root on average.
                let Some(root) = self.roots(&field, rng, control)?.pop() else { continue };
                trial.at(&field, &[root], control)?
            };
            match outcome {
                Some(outcome) => return Ok(outcome),
                None => failures += 1,
            }
        }
        Err(unlucky())
    }

    /// Whether `trial` passes at as many fresh points as the error bound asks.
    pub fn passes(&self, trial: &impl Trial<Outcome = bool>, control: &Control) -> Result<bool> {
        let count = checks(control)?;
        for _ in 0..count {
            if !self.at_random(trial, self.check_bits(), &control.quiet())? {
                return Ok(false);
            }
        }
        control.explain(format_args!("checked at {count} fresh points"));
        Ok(true)
    }

    /// The leads of the answer to `question` on which enough random points agree.
    pub fn vote(&self, question: &impl Solver, control: &Control) -> Result<Answer<Rationals>> {
        let ballot = Ballot { family: self, question };
        let count = checks(control)?;
        'attempts: for _ in 0..ATTEMPTS {
            let leads = self.at_random(&ballot, self.check_bits(), control)?;
            for _ in 1..count {
                if *self.at_random(&ballot, self.check_bits(), &control.quiet())? != *leads {
                    continue 'attempts;
                }
            }
            control.explain(format_args!("{count} points agree"));
            return Ok(leads);
        }
        Err(unlucky())
    }
}

/// How many points must agree. All attempts share the error bound.
fn checks(control: &Control) -> Result<usize> {
    Ok(((ATTEMPTS as f64 / modular::epsilon(control)?).log2() / BITS_PER_CHECK).ceil() as usize)
}

/// Whether `quotients` have the values `expected` at a point, unless that is a pole.
pub(super) fn agree<E: Field>(
    quotients: &[Quotient],
    expected: &[E::Elem],
    field: &E,
    point: &[E::Elem],
) -> Option<bool> {
    let mut point = Point::new(field, point);
    let values: Values<E> = quotients.iter().map(|quotient| point.value(quotient)).collect::<Option<_>>()?;
    Some(values == expected)
}

struct Ballot<'a, S> {
    family: &'a Family,
    question: &'a S,
}

impl<S: Solver> Trial for Ballot<'_, S> {
    type Outcome = Answer<Rationals>;

    fn at<E: Field>(&self, field: &E, point: &[E::Elem], control: &Control) -> Result<Option<Answer<Rationals>>> {
        let Some(Special { ring, generators, targets }) = self.family.specialize(field, point) else { return Ok(None) };
        let answer = self.question.solve(Input { targets: &targets, ..Input::new(&ring, &generators) }, control)?;
        let ring = answer.ring.with_base(Rationals);
        let leads = answer.iter().map(|f| support(&f.ring().monomial_of(f.factors(0)), &ring)).collect();
        Ok(Some(Answer::whole(&ring, leads, Check::Probabilistic)))
    }
}
