//! Zippel's sparse interpolation, a variable at a time, from images that are polynomials in one variable.
//!
//! It can fail or be wrong by chance, so callers check the result by division.

use crate::algebra::poly::{PolyRing, Polynomial};
use crate::algebra::ring::{Field, power};
use crate::algebra::tuned::Tuned;
use crate::algebra::univariate::{Dense, UnivariateRing};
use crate::base::arith::Rng;
use crate::base::error::Result;

/// The image at a point, whose coordinate for the main variable means nothing; `None` if the point is bad.
pub(super) type Probe<'a, F> = dyn FnMut(&[<F as crate::Ring>::Elem]) -> Result<Option<Dense<F>>> + 'a;

/// Solves `sum c_t nodes_t^i = values_i` for `i` from 1, unless two nodes are equal or one is zero.
fn vandermonde<F: Field>(
    nodes: &[F::Elem],
    values: &[F::Elem],
    dense: &UnivariateRing<F>,
) -> Result<Option<Vec<F::Elem>>> {
    let (field, mut solution) = (dense.field, Vec::new());
    let linear = |node| [field.neg(node), field.one()];
    let master = nodes.iter().try_fold(vec![field.one()], |product, node| {
        dense.control.check().and_then(|()| dense.mul(&product, &linear(node)))
    })?;
    for node in nodes {
        dense.control.check()?;
        let others = dense.quotient(&master, &linear(node))?;
        let Some(scale) = field.inv(&field.mul(&dense.evaluate(&others, node), node)) else { return Ok(None) };
        solution.push(field.mul(&field.tuned().dot(&others, &values[..others.len()]), &scale));
    }
    Ok(Some(solution))
}

struct Interpolation<'a, 'p, F: Field> {
    dense: &'a UnivariateRing<'a, F>,
    probe: &'a mut Probe<'p, F>,
    x: usize,
    /// The monomials so far, in order of their degrees in `x`, and the variables in them.
    monomials: Vec<Vec<u32>>,
    done: Vec<usize>,
    /// Holds the values of the variables that are still to come.
    point: Vec<F::Elem>,
}

impl<F: Field> Interpolation<'_, '_, F> {
    /// The coefficients of the known monomials at the present point.
    fn solve(&mut self, rng: &mut Rng) -> Result<Option<Vec<F::Elem>>> {
        let (field, x, mut images) = (self.dense.field, self.x, Vec::new());
        let steps: Vec<_> = self.done.iter().map(|&variable| (variable, field.tuned().draw_element(rng))).collect();
        let parts = || self.monomials.chunk_by(|a, b| a[x] == b[x]);
        steps.iter().for_each(|step| self.point[step.0] = field.one());
        for _ in 0..parts().map(<[_]>::len).max().unwrap_or(0) {
            steps.iter().for_each(|(variable, step)| self.point[*variable] = field.mul(&self.point[*variable], step));
            let Some(image) = (self.probe)(&self.point)? else { return Ok(None) };
            images.push(image);
        }
        let node = |monomial: &Vec<u32>| {
            steps.iter().fold(field.one(), |node, (v, step)| field.mul(&node, &power(field, step, monomial[*v].into())))
        };
        let mut coefficients = Vec::new();
        for part in parts() {
            let values: Vec<_> =
                images.iter().map(|image| image.get(part[0][x] as usize).cloned().unwrap_or(field.zero())).collect();
            let Some(found) = vandermonde(&part.iter().map(node).collect::<Vec<_>>(), &values, self.dense)? else {
                return Ok(None);
            };
            coefficients.extend(found);
        }
        Ok(Some(coefficients))
    }

    /// Brings in `variable`, of degree at most `bound`, by Newton's interpolation until a value changes nothing.
    fn add(&mut self, variable: usize, bound: u64, known: Vec<F::Elem>, rng: &mut Rng) -> Result<Option<Vec<F::Elem>>> {
        let (dense, field) = (self.dense, self.dense.field);
        let mut curves: Vec<Dense<F>> = known.into_iter().map(|coefficient| vec![coefficient]).collect();
        let (mut vanishing, mut misses) = (vec![field.neg(&self.point[variable]), field.one()], 0);
        while vanishing.len() as u64 <= bound + 1 {
            let value = field.tuned().draw_element(rng);
            self.point[variable] = value.clone();
            let found = match field.inv(&dense.evaluate(&vanishing, &value)) {
                Some(scale) => self.solve(rng)?.map(|found| (found, scale)),
                None => None,
            };
            let Some((found, scale)) = found else {
                misses += 1;
                if misses > 4 + vanishing.len() / 2 { return Ok(None) } else { continue }
            };
            let mut changed = false;
            for (curve, found) in curves.iter_mut().zip(found) {
                let gap = field.sub(&dense.evaluate(curve, &value), &found);
                changed |= !field.is_zero(&gap);
                *curve = dense.sub_scaled(std::mem::take(curve), &field.mul(&gap, &scale), &vanishing);
            }
            if !changed {
                break;
            }
            vanishing = dense.mul(&vanishing, &[field.neg(&value), field.one()])?;
        }
        let mut coefficients = Vec::new();
        for (mut monomial, curve) in std::mem::take(&mut self.monomials).into_iter().zip(curves) {
            for (exponent, coefficient) in (0..).zip(curve).filter(|term| !field.is_zero(&term.1)) {
                monomial[variable] = exponent;
                self.monomials.push(monomial.clone());
                coefficients.push(coefficient);
            }
        }
        self.done.push(variable);
        Ok(Some(coefficients))
    }
}

/// The polynomial whose images in `x` the probe gives, and whose degrees in the other variables are within `bounds`.
pub(super) fn interpolate<F: Field>(
    ring: &PolyRing<F>,
    x: usize,
    bounds: &[u32],
    probe: &mut Probe<F>,
    rng: &mut Rng,
    dense: &UnivariateRing<F>,
) -> Result<Option<Polynomial<F>>> {
    let point: Vec<_> = bounds.iter().map(|_| dense.field.tuned().draw_element(rng)).collect();
    let Some(first) = probe(&point)? else { return Ok(None) };
    let start = dense.export(&first, ring, x);
    let (monomials, mut coefficients) = (start.monomials().map(<[_]>::to_vec).collect(), start.coefficients().to_vec());
    let (mut work, mut held) =
        (Interpolation { dense, probe, x, monomials, done: Vec::new(), point }, dense.control.hold(0)?);
    for variable in (0..bounds.len()).filter(|&variable| variable != x && bounds[variable] > 0) {
        let Some(next) = work.add(variable, bounds[variable].into(), coefficients, rng)? else { return Ok(None) };
        held.set(next.len().saturating_mul(100 + 4 * bounds.len()))?;
        coefficients = next;
    }
    Ok(Some(ring.collect_canonical(coefficients, work.monomials.concat())).filter(|found| !found.is_zero()))
}
