//! Looks for a point by giving values to as many independent variables as the dimension.
//!
//! A component that is absolutely irreducible, has dimension `d` and degree at most `δ` has `p^d` points, give or take
//! `(δ − 1)(δ − 2) p^(d − 1/2) + 5 δ^(13/3) p^(d − 1)` (an explicit form of the bound of Lang and Weil). If
//! `p` is large beside `δ` and the component lies over all values of the variables, at least one fibre in `2δ` is therefore
//! finite and has a point. So many fibres without one show that there is no such component.

use num_bigint::BigInt;
use num_traits::ToPrimitive;

use super::{Point, Search};
use crate::algebra::poly::{PolyRing, Polynomial};
use crate::algebra::ring::Field;
use crate::algebra::tuned::Tuned;
use crate::base::arith::Rng;
use crate::base::control::Control;
use crate::base::error::Result;
use crate::engine::quotient::dimension_and_degree;
use crate::ideal::Ideal;

/// Most systems have a point in two fibres of three, so these few seldom all fail.
const FIRST_FEW: u64 = 8;
/// How many fibres are tried where no number of them would prove anything.
const WITHOUT_A_BOUND: u64 = 100;

pub(super) enum Verdict<F: Field> {
    Found(Point<F>),
    /// No absolutely irreducible component lies over all values of the free variables.
    NoGeneralPoint,
    Unknown,
}

pub(super) struct Fibres<'a, 'b, F: Field> {
    pub search: &'a mut Search<'b>,
    pub ideal: &'a Ideal<F>,
    pub free: &'a [usize],
}

fn values<F: Field>(ring: &PolyRing<F>, variables: &[usize], mut value: impl FnMut() -> F::Elem) -> Vec<Polynomial<F>> {
    variables.iter().map(|&variable| ring.variable_at(variable) - ring.constant(value())).collect()
}

/// The equations that give `variables` the `number`th of a fixed sequence of values, which starts with zeros.
pub(super) fn fixed_values<F: Field>(ring: &PolyRing<F>, variables: &[usize], number: u64) -> Vec<Polynomial<F>> {
    let mut sequence = Rng::new(number);
    // Short values are easier to read.
    let bound = number.saturating_mul(number).saturating_mul(8).max(1);
    values(ring, variables, || ring.base().integer(&BigInt::from(sequence.below(bound))))
}

impl<F: Field> Fibres<'_, '_, F> {
    fn point_in(&mut self, equations: Vec<Polynomial<F>>) -> Result<Option<Point<F>>> {
        self.search.control.check()?;
        self.search.in_finite(self.ideal.adjoin(equations)?)
    }

    /// The first point in the fixed fibres with these numbers.
    fn among(&mut self, numbers: std::ops::Range<u64>) -> Result<Verdict<F>> {
        for number in numbers {
            if let Some(point) = self.point_in(fixed_values(self.ideal.ring(), self.free, number))? {
                return Ok(Verdict::Found(point));
            }
        }
        Ok(Verdict::Unknown)
    }

    pub fn first_few(&mut self) -> Result<Verdict<F>> {
        self.among(0..FIRST_FEW)
    }

    pub fn sample(&mut self) -> Result<Verdict<F>> {
        if let found @ Verdict::Found(_) = self.first_few()? {
            return Ok(found);
        }
        let Some(count) = self.fibres_for_a_bound()? else { return self.among(FIRST_FEW..WITHOUT_A_BOUND) };
        let ring = self.ideal.ring();
        let mut rng = self.search.control.rng();
        for _ in 0..count {
            let equations = values(ring, self.free, || ring.base().tuned().draw_element(&mut rng));
            let Some(point) = self.point_in(equations)? else { continue };
            // A point that chance has found is reported only if the fixed fibres have none.
            let fixed = self.among(FIRST_FEW..FIRST_FEW + count)?;
            return Ok(if let Verdict::Found(_) = fixed { fixed } else { Verdict::Found(point) });
        }
        Ok(Verdict::NoGeneralPoint)
    }

    /// How many random fibres must have no point, if the field is large enough for any number to suffice.
    fn fibres_for_a_bound(&mut self) -> Result<Option<u64>> {
        let control = self.search.control;
        let degree = self.ideal.degree()?.to_f64().unwrap_or(f64::INFINITY);
        let size = self.ideal.ring().base().characteristic().to_f64().unwrap_or(f64::INFINITY);
        // The share of `p^d` that may be missing, or lie in fibres that are not finite.
        let lost =
            (degree - 1.0) * (degree - 2.0) / size.sqrt() + (5.0 * degree.powf(13.0 / 3.0) + degree * degree) / size;
        let is_large = lost <= 0.5 && size > 2.0 * (self.free.len() as f64 + 1.0) * degree * degree;
        if control.config.certify || !is_large {
            return Ok(None);
        }
        // The shares of all ideals that are judged this way add up to the error probability.
        self.search.sampled += 1;
        let share = crate::lift::modular::epsilon(control)? / (self.search.sampled * (self.search.sampled + 1)) as f64;
        Ok(Some((-2.0 * degree * share.ln()).ceil() as u64))
    }
}

/// `dimension` variables on which no member of the ideal depends alone, since no lead of its `basis` does.
pub(super) fn independent_variables<F: Field>(
    ring: &PolyRing<F>,
    basis: &[Polynomial<F>],
    dimension: usize,
    control: &Control,
) -> Result<Vec<usize>> {
    let mut is_free = vec![true; ring.arity()];
    for (variable, _) in basis.iter().flat_map(|f| f.factors(0)) {
        is_free[variable as usize] = false;
    }
    let mut count = is_free.iter().filter(|&&is_free| is_free).count();
    for variable in (0..ring.arity()).rev() {
        if count == dimension || is_free[variable] {
            continue;
        }
        // The set can be completed if putting 1 for its variables in the leads leaves the dimension as it is.
        is_free[variable] = true;
        let rest = |f: &Polynomial<F>| ring.monomial_of(f.factors(0).filter(|factor| !is_free[factor.0 as usize]));
        let leads: Vec<_> = basis.iter().map(rest).collect();
        let is_unit = leads.iter().any(Polynomial::is_constant);
        is_free[variable] =
            !is_unit && dimension_and_degree(ring, &leads, control)?.is_some_and(|found| found.0 == dimension);
        count += usize::from(is_free[variable]);
    }
    Ok((0..ring.arity()).filter(|&variable| is_free[variable]).collect())
}
