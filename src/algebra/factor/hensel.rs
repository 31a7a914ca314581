//! Hensel lifting along a line. All variables but `x` move on the line, so that the polynomial has only `x` and the
//! line's parameter `t`, and a factorization at `t = 0` is lifted to power series in `t`.

use super::interpolate::interpolate;
use crate::algebra::poly::Polynomial;
use crate::algebra::ring::{Field, inverse};
use crate::algebra::tuned::Tuned;
use crate::algebra::univariate::{Dense, UnivariateRing};
use crate::base::arith::Rng;
use crate::base::control::work_of;
use crate::base::error::Result;

/// For each power of `t`, a polynomial in `x`.
type Series<F> = Vec<Dense<F>>;

/// A polynomial on a line.
struct Restriction<'a, F: Field> {
    dense: &'a UnivariateRing<'a, F>,
    /// The leading coefficient in `x`, and the polynomial divided by it.
    lead: Series<F>,
    monic: Series<F>,
    /// The degree in `t`.
    degree: usize,
}

/// The coefficient of `t^order` in a product, leaving out the terms that are not there.
fn convolution<F: Field>(a: &[Dense<F>], b: &[Dense<F>], order: usize, dense: &UnivariateRing<F>) -> Result<Dense<F>> {
    let (minus_one, mut pairs) =
        (dense.field.neg(&dense.field.one()), (0..=order).filter_map(|k| a.get(k).zip(b.get(order - k))));
    dense.control.check()?;
    pairs.try_fold(Vec::new(), |sum, (a, b)| Ok(dense.sub_scaled(sum, &minus_one, &dense.mul(a, b)?)))
}

impl<'a, F: Field> Restriction<'a, F> {
    /// On the line that is at `from` for `t = 0` and at `to` for `t = 1`, with `extra` more orders than the degree.
    fn new(
        f: &Polynomial<F>,
        x: usize,
        [from, to]: [&[F::Elem]; 2],
        extra: usize,
        dense: &'a UnivariateRing<'a, F>,
    ) -> Result<Self> {
        let (field, mut powers) = (dense.field, vec![vec![vec![dense.field.one()]]; from.len()]);
        let (mut by_x, mut held) = (vec![Vec::new(); f.degrees()[x] as usize + 1], dense.control.hold(0)?);
        for (coefficient, monomial) in f.terms() {
            let mut product = vec![field.neg(coefficient)];
            for (v, &exponent) in
                monomial.iter().enumerate().filter(|&(variable, &exponent)| exponent > 0 && variable != x)
            {
                while powers[v].len() <= exponent as usize {
                    dense.control.check()?;
                    held.add(powers[v].len() * size_of::<F::Elem>())?;
                    let next =
                        dense.mul(&powers[v][powers[v].len() - 1], &[from[v].clone(), field.sub(&to[v], &from[v])])?;
                    powers[v].push(next);
                }
                product = dense.mul(&product, &powers[v][exponent as usize])?;
            }
            let sum = &mut by_x[monomial[x] as usize];
            *sum = dense.sub(std::mem::take(sum), &product);
        }
        let (degree, top) = (by_x.iter().map(Vec::len).max().unwrap_or(1) - 1, &by_x[by_x.len() - 1]);
        held.add(4 * by_x.len() * (degree + extra) * size_of::<F::Elem>())?;
        let (lead, scale): (Series<F>, _) =
            (top.iter().map(|c| dense.trim(vec![c.clone()])).collect(), inverse(field, &top[0])?);
        let mut monic = Vec::new();
        for order in 0..=degree + extra {
            let own = by_x.iter().map(|curve| curve.get(order).cloned().unwrap_or(field.zero())).collect();
            monic.push(dense.scale(&dense.sub(own, &convolution(&lead, &monic, order, dense)?), &scale));
        }
        Ok(Restriction { dense, lead, monic, degree })
    }

    /// The monic factor that is `start` at `t = 0`, which must be coprime to its cofactor there.
    fn lift(&self, start: &Dense<F>) -> Result<Series<F>> {
        let (dense, rest) = (self.dense, self.dense.quotient(&self.monic[0], start)?);
        let inverse = dense.inv_mod(&rest, start)?.unwrap_or_default();
        let (mut factor, mut cofactor) = (vec![start.clone()], vec![rest]);
        for (order, wanted) in self.monic.iter().enumerate().skip(1) {
            let error = dense.sub(wanted.clone(), &convolution(&factor, &cofactor, order, dense)?);
            factor.push(dense.mul_mod(&error, &inverse, start)?);
            cofactor.push(dense.quotient(&dense.sub(error, &dense.mul(&factor[order], &cofactor[0])?), start)?);
        }
        Ok(factor)
    }

    /// The same times the leading coefficient, which makes a true factor a polynomial of at most our degree in `t`.
    fn lift_scaled(&self, start: &Dense<F>) -> Result<Series<F>> {
        let factor = self.lift(start)?;
        (0..factor.len()).map(|order| convolution(&self.lead, &factor, order, self.dense)).collect()
    }
}

/// The product of a least set of `factors`, those of the squarefree image at `point`, that seems to come from a proper
/// factor of `f`. If there is none, `f` is irreducible.
pub(super) fn recombine<F: Field>(
    f: &Polynomial<F>,
    x: usize,
    point: &[F::Elem],
    factors: &[Dense<F>],
    rng: &mut Rng,
    dense: &UnivariateRing<F>,
) -> Result<Option<Dense<F>>> {
    let (field, other): (_, Vec<_>) =
        (dense.field, point.iter().map(|_| dense.field.tuned().draw_element(rng)).collect());
    let line = Restriction::new(f, x, [point, &other], 6, dense)?;
    // Second coefficients add up in a product, so their excess terms are a cheap first test.
    let excess = |factor: &Dense<F>| {
        let beyond = line.lift_scaled(factor)?.split_off(line.degree + 1);
        Ok(dense.trim(beyond.iter().map(|part| part.get(factor.len() - 2).cloned().unwrap_or(field.zero())).collect()))
    };
    let (excesses, mut ticker) = (factors.iter().map(excess).collect::<Result<Vec<_>>>()?, dense.control.ticker());
    for size in 1..=factors.len() / 2 {
        let mut subset: Vec<usize> = (0..size).collect();
        loop {
            ticker.tick(work_of([50, size]))?;
            if subset.iter().fold(Vec::new(), |sum, &k| dense.sub(sum, &excesses[k])).is_empty() {
                let product =
                    subset.iter().try_fold(vec![field.one()], |product, &k| dense.mul(&product, &factors[k]))?;
                if line.lift_scaled(&product)?[line.degree + 1..].iter().all(Vec::is_empty) {
                    return Ok(Some(product));
                }
            }
            let Some(last) = (0..size).rev().find(|&k| subset[k] + size - k < factors.len()) else { break };
            let next = subset[last] + 1;
            subset[last..].iter_mut().zip(next..).for_each(|(member, value)| *member = value);
        }
    }
    Ok(None)
}

/// A multiple, by a polynomial free of `x`, of the factor of `f` whose monic image at `point` is `start`, if there is one.
pub(super) fn lift_factor<F: Field>(
    f: &Polynomial<F>,
    x: usize,
    point: &[F::Elem],
    start: &Dense<F>,
    rng: &mut Rng,
    dense: &UnivariateRing<F>,
) -> Result<Option<Polynomial<F>>> {
    let minus_one = dense.field.neg(&dense.field.one());
    let mut probe = |to: &[F::Elem]| {
        let series = Restriction::new(f, x, [point, to], 1, dense)?.lift_scaled(start)?;
        let is_polynomial = series.last().is_some_and(Vec::is_empty);
        Ok(is_polynomial.then(|| series.iter().fold(Vec::new(), |sum, part| dense.sub_scaled(sum, &minus_one, part))))
    };
    interpolate(f.ring(), x, &f.degrees(), &mut probe, rng, dense)
}
