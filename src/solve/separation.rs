//! The search for a linear form that separates the solutions, and the checks of the parametrization by it.
//!
//! Most ideals are in shape position for one of the first forms, and the lift itself shows that. Once a multiple solution
//! is seen, or several forms have failed, the form is chosen by a survey of the quotient modulo long primes.

use num_bigint::BigUint;

use super::{Parametrization, Position, Survey, line, linear_form};
use crate::algebra::fields::{PrimeField, Rationals};
use crate::algebra::monomial::Order;
use crate::algebra::poly::{PolyRing, Polynomial};
use crate::algebra::univariate::UnivariateRing;
use crate::base::control::Control;
use crate::base::error::{Error, Result};
use crate::engine::quotient::{dimension_and_degree, is_zero_dimensional};
use crate::engine::{Answer, Check, Input, f4, footprint};
use crate::lift::Route;
use crate::lift::modular::certificate::{Effort, Proof, with_effort};
use crate::lift::modular::{self, Misfit, Taped};

type Poly = Polynomial<Rationals>;
type Found = Result<Answer<Rationals>>;

/// How many linear forms are tried.
const MOST_FORMS: u32 = 200;
/// So many forms are tried for shape position without a survey, which costs as much as many tries. Symmetric
/// solutions often defeat the first forms, whose coefficients are small.
const FORMS_BEFORE_SURVEY: u32 = 8;
/// A survey is repeated only after an unlucky prime, so this many of them mean that no prime will do.
const MOST_SURVEYS: u32 = 20;
/// The solutions are counted modulo at least so many long primes, since an unlucky one may merge two of them.
const LEAST_COUNTS: usize = 2;
/// The share of the error bound that is left to a count that falls short.
const SHARE_OF_COUNT: f64 = 1.0 / 1024.0;

/// A system whose parametrization is sought, and the planner's ways to the bases that this takes.
pub(crate) struct Separation<'a, R> {
    pub ring: &'a PolyRing<Rationals>,
    pub generators: &'a [Poly],
    pub effort: Effort,
    /// To the grevlex basis modulo a prime.
    pub route: &'a R,
    /// To the leads of a basis, for the generators and perhaps more after them.
    pub leads: &'a dyn Fn(&[Poly], &Control) -> Found,
    pub eliminant: &'a dyn Fn(Input<Rationals>, &Control) -> Found,
}

impl<R: Route> Separation<'_, R> {
    pub fn parametrization(&self, control: &Control) -> Result<Parametrization> {
        for attempt in 0..FORMS_BEFORE_SURVEY {
            match self.trial(attempt, Position::Shape, control)? {
                Ok(found) => return Ok(found),
                Err(Misfit::NotRadical) => break,
                Err(Misfit::NotFinite) => drop(self.count_solutions(self.generators, control)?),
                Err(Misfit::NotSeparating | Misfit::UnluckyPrime) => {}
            }
        }
        for _ in 0..MOST_SURVEYS {
            let Some((attempt, position)) = self.choose_form(control)? else { continue };
            if let Ok(found) = self.trial(attempt, position, control)? {
                return Ok(found);
            }
        }
        Err(Error::limit("no linear form was found that separates the solutions"))
    }

    /// The first form whose powers give all solutions, unless a prime was unlucky.
    fn choose_form(&self, control: &Control) -> Result<Option<(u32, Position)>> {
        let tolerance = SHARE_OF_COUNT * modular::epsilon(control)?;
        let Some(first) = self.survey(control)? else { return Ok(None) };
        let count = first.count(control)?;
        let mut chance = first.chance_of_a_short_count();
        let mut counts = 1;
        while counts < LEAST_COUNTS || chance > tolerance {
            let Some(other) = self.survey(control)? else { return Ok(None) };
            if other.count(control)? != count {
                return Ok(None);
            }
            chance *= other.chance_of_a_short_count();
            counts += 1;
        }
        control.explain(format_args!("{counts} long primes show {count} distinct solutions"));
        for attempt in 0..MOST_FORMS {
            if let Some(position) = first.position(attempt, count, control)? {
                return Ok(Some((attempt, position)));
            }
        }
        Ok(None)
    }

    /// The quotient modulo a new long prime, if there are solutions there, and only finitely many.
    fn survey(&self, control: &Control) -> Result<Option<Survey>> {
        let control = &control.quiet();
        let ring = PolyRing::new(Rationals, self.ring.variables(), Order::grevlex())?;
        let mut generators = ring.import(self.generators, control)?;
        generators.retain(|f| !f.is_zero());
        let ring = ring.with_base(PrimeField::new(control.rng().long_prime())?);
        let Some(images) = modular::reduce(&ring, &generators) else { return Ok(None) };
        let basis = f4::basis(&ring, &images, control)?.polynomials;
        let _held = control.hold(footprint::of(&basis))?;
        if !is_zero_dimensional(&ring, &basis) || basis[0].is_constant() {
            return Ok(None);
        }
        Survey::new(&ring, &basis, control).map(Some)
    }

    /// Tries the form that has the place `attempt` in the fixed sequence.
    fn trial(&self, attempt: u32, position: Position, control: &Control) -> Result<modular::Fit<Parametrization>> {
        let given = self.ring;
        let form = linear_form(given, attempt);
        control.explain(format_args!("trying the form {form}"));

        // The system with a new last variable `t`, and the equation `t = form`.
        let names = given.variables().iter().cloned().chain([given.fresh_name("t")]);
        let ring = PolyRing::new(Rationals, names, Order::grevlex())?;
        let mut generators = ring.import(self.generators, control)?;
        generators.push(form.to_ring(&ring)? - &ring.variable_at(given.arity()));

        let graded = given.with_order(Order::grevlex())?;
        let plain;
        let system = match position {
            Position::Shape => (&ring, &generators),
            Position::Surveyed(_) => {
                plain = graded.import(self.generators, control)?;
                (&graded, &plain)
            }
        };
        let line = line(Rationals)?;
        loop {
            let finding = control.metered();
            let lifted = match modular::lift(system.0, system.1, &Taped::new(self.route, &position), &line, &finding)? {
                Ok(lifted) => lifted.polynomials,
                Err(misfit) => return Ok(Err(misfit)),
            };
            let found = Parametrization::from_lifted(form.clone(), lifted, &control.config)?;
            let _held = control.hold(footprint::of(found.polynomials()))?;
            if found.fits_modulo_a_prime(&ring, &generators, control)? {
                let count = found.minimal_polynomial().degree().unwrap_or(0).into();
                let prove = |control: &Control| {
                    Ok(found.fits_exactly(&generators, control)? && self.has_only(&count, control)?)
                };
                match with_effort(self.effort, found.polynomials(), finding.work(), &prove, control)? {
                    Proof::Proved => return Ok(Ok(found.with_check(Check::Certified))),
                    Proof::Skipped => return Ok(Ok(found)),
                    Proof::Refuted => {}
                }
            }
            // The survey may be to blame, and then lifting again would not help.
            if position != Position::Shape {
                return Ok(Err(Misfit::UnluckyPrime));
            }
        }
    }

    /// The number of solutions with their multiplicities. Fails if there are infinitely many.
    fn count_solutions(&self, generators: &[Poly], control: &Control) -> Result<BigUint> {
        let leads = (self.leads)(generators, control)?;
        match dimension_and_degree(&leads.ring, &leads, control)? {
            None => Ok(BigUint::ZERO),
            Some((0, degree)) => Ok(degree),
            Some((dimension, _)) => Err(Error::infinite(dimension)),
        }
    }

    /// Whether the system provably has just `count` distinct solutions, given that it has that many.
    ///
    /// Adding the squarefree part of each variable's minimal polynomial makes the ideal radical (Seidenberg).
    fn has_only(&self, count: &BigUint, control: &Control) -> Result<bool> {
        let control = &control.with(|config| config.certify = true);
        let dense = UnivariateRing { field: &Rationals, control };
        let mut generators = self.generators.to_vec();
        let is_exhausted = |generators: &[Poly]| Ok::<_, Error>(self.count_solutions(generators, control)? == *count);
        if is_exhausted(&generators)? {
            return Ok(true);
        }
        let names = self.ring.variables();
        for variable in 0..names.len() {
            let last = names.len() - 1;
            let reordered = names[..variable].iter().chain(&names[variable + 1..]).chain([&names[variable]]);
            let ring = PolyRing::new(Rationals, reordered, Order::elimination(last))?;
            let moved = ring.import(self.generators, control)?;
            let eliminant = (self.eliminant)(Input { eliminated: last, ..Input::new(&ring, &moved) }, control)?;
            // This gcd is found modulo primes, where Euclid's algorithm over Q would swell.
            let repeated = eliminant[0].gcd_under(&eliminant[0].derivative_at(last), control)?;
            if repeated.is_constant() {
                continue;
            }
            let part = dense.import(&eliminant[0].quotient(&repeated, control)?, last)?;
            generators.push(dense.export(&part, self.ring, variable));
            if is_exhausted(&generators)? {
                return Ok(true);
            }
        }
        Ok(false)
    }
}
