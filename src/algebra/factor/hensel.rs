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
use crate::base::sort;

/// Recombination first looks at so many orders beyond those that a true factor can have.
const FIRST_EXTRA_ORDERS: usize = 4;
/// With at most so many relations left, trying all their sums is cheaper than lifting further.
const FEW_RELATIONS: usize = 6;

/// For each power of `t`, a polynomial in `x`.
type Series<F> = Vec<Dense<F>>;

/// A polynomial on a line.
struct Restriction<'a, F: Field> {
    dense: &'a UnivariateRing<'a, F>,
    /// The polynomial, its leading coefficient in `x`, and their quotient.
    whole: Series<F>,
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
        held.add(5 * by_x.len() * (degree + extra) * size_of::<F::Elem>())?;
        let (lead, scale): (Series<F>, _) =
            (top.iter().map(|c| dense.trim(vec![c.clone()])).collect(), inverse(field, &top[0])?);
        let mut whole = Vec::new();
        let mut monic = Vec::new();
        for order in 0..=degree + extra {
            let own = by_x.iter().map(|curve| curve.get(order).cloned().unwrap_or(field.zero())).collect();
            whole.push(dense.trim(own));
            monic.push(
                dense.scale(&dense.sub(whole[order].clone(), &convolution(&lead, &monic, order, dense)?), &scale),
            );
        }
        Ok(Restriction { dense, whole, lead, monic, degree })
    }

    /// The monic factor that is `start` at `t = 0`, and its cofactor. The two must be coprime there.
    fn lift(&self, start: &Dense<F>) -> Result<[Series<F>; 2]> {
        let (dense, rest) = (self.dense, self.dense.quotient(&self.monic[0], start)?);
        let inverse = dense.inv_mod(&rest, start)?.unwrap_or_default();
        let (mut factor, mut cofactor) = (vec![start.clone()], vec![rest]);
        for (order, wanted) in self.monic.iter().enumerate().skip(1) {
            let error = dense.sub(wanted.clone(), &convolution(&factor, &cofactor, order, dense)?);
            factor.push(dense.mul_mod(&error, &inverse, start)?);
            cofactor.push(dense.quotient(&dense.sub(error, &dense.mul(&factor[order], &cofactor[0])?), start)?);
        }
        Ok([factor, cofactor])
    }

    /// `series` times the leading coefficient, which makes a true factor a polynomial of at most our degree in `t`.
    fn scaled(&self, series: &Series<F>) -> Result<Series<F>> {
        (0..series.len()).map(|order| convolution(&self.lead, series, order, self.dense)).collect()
    }

    /// The orders beyond our degree of `f g' / g`, end to end, for the factor `g` that is `start` at `t = 0`.
    ///
    /// This is additive in `g`, and zero for a true factor.
    fn excess(&self, start: &Dense<F>) -> Result<Dense<F>> {
        let dense = self.dense;
        let [factor, cofactor] = self.lift(start)?;
        let derivative = self.scaled(&factor.iter().map(|part| dense.derivative(part)).collect())?;
        let width = self.monic[0].len();
        let mut excess = Vec::new();
        for (place, order) in (self.degree + 1..factor.len()).enumerate() {
            excess.resize(place * width, dense.field.zero());
            excess.extend(convolution(&derivative, &cofactor, order, dense)?);
        }
        Ok(dense.trim(excess))
    }

    /// Whether `start` lifts to a true factor. A series with a long gap looks like one, so the product is compared in full.
    fn is_factor(&self, start: &Dense<F>) -> Result<bool> {
        let [factor, cofactor] = self.lift(start)?;
        let [factor, cofactor] = [self.scaled(&factor)?, self.scaled(&cofactor)?];
        // The lower orders agree by construction.
        for order in factor.len()..2 * factor.len() {
            if convolution(&factor, &cofactor, order, self.dense)?
                != convolution(&self.lead, &self.whole, order, self.dense)?
            {
                return Ok(false);
            }
        }
        Ok(true)
    }
}

/// A basis of the linear relations among `rows`. Each ends in a 1 at a place where the others have 0, so no relation
/// holds among only some of its rows.
fn relations<F: Field>(rows: Vec<Dense<F>>, dense: &UnivariateRing<F>) -> Result<Vec<Dense<F>>> {
    let field = dense.field;
    // Rows of different lengths that end in 1, each with the combination that gave it.
    let mut pivots: Vec<[Dense<F>; 2]> = Vec::new();
    let mut relations = Vec::new();
    for (place, mut row) in rows.into_iter().enumerate() {
        dense.control.check()?;
        let mut combination = vec![field.zero(); place];
        combination.push(field.one());
        while let Some([pivot, origin]) = pivots.iter().find(|[pivot, _]| pivot.len() == row.len()) {
            let factor = row[row.len() - 1].clone();
            row = dense.sub_scaled(row, &factor, pivot);
            combination = dense.sub_scaled(combination, &factor, origin);
        }
        match row.last().map(|last| inverse(field, last)).transpose()? {
            Some(scale) => pivots.push([dense.scale(&row, &scale), dense.scale(&combination, &scale)]),
            None => relations.push(combination),
        }
    }
    Ok(relations)
}

/// The sums of some of `relations` other than none and all.
fn proper_sums<F: Field>(relations: &[Dense<F>], dense: &UnivariateRing<F>) -> Vec<Dense<F>> {
    let minus_one = dense.field.neg(&dense.field.one());
    let mut sums = vec![Vec::new()];
    for relation in relations {
        for earlier in 0..sums.len() {
            sums.push(dense.sub_scaled(sums[earlier].clone(), &minus_one, relation));
        }
    }
    sums.pop();
    sums.split_off(1)
}

/// The product of those `factors` of the squarefree image at `point` that make up an irreducible proper factor of `f` on
/// a random line. If there is none, `f` is irreducible.
///
/// The true factors give relations of zeros and ones among the [excesses](Restriction::excess), and with enough orders
/// these span all. A few orders are enough, unless the characteristic is small.
pub(super) fn recombine<F: Field>(
    f: &Polynomial<F>,
    x: usize,
    point: &[F::Elem],
    factors: &[Dense<F>],
    rng: &mut Rng,
    dense: &UnivariateRing<F>,
) -> Result<Option<Dense<F>>> {
    let field = dense.field;
    let other: Vec<_> = point.iter().map(|_| field.tuned().draw_element(rng)).collect();
    let mut extra = FIRST_EXTRA_ORDERS;
    loop {
        let line = Restriction::new(f, x, [point, &other], extra, dense)?;
        let entries = work_of([factors.len(), extra, line.monic[0].len()]);
        let _held = dense.control.hold(entries.saturating_mul(size_of::<F::Elem>()))?;
        let excesses = factors.iter().map(|factor| line.excess(factor)).collect::<Result<_>>()?;
        let mut relations = relations(excesses, dense)?;
        let is_exhaustive = relations.len() <= FEW_RELATIONS;
        if is_exhaustive {
            relations = proper_sums(&relations, dense);
        }
        relations.retain(|relation| relation.iter().all(|c| field.is_zero(c) || *c == field.one()));
        let mut candidates = Vec::new();
        for relation in &relations {
            let mut chosen = factors.iter().zip(relation).filter(|(_, c)| !field.is_zero(c));
            candidates.push(chosen.try_fold(vec![field.one()], |product, (factor, _)| dense.mul(&product, factor))?);
        }
        sort::by_key(&mut candidates, |candidate| candidate.len() as u64);
        for candidate in candidates {
            if line.is_factor(&candidate)? {
                return Ok(Some(candidate));
            }
        }
        if is_exhaustive {
            return Ok(None);
        }
        extra *= 2;
    }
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
        let line = Restriction::new(f, x, [point, to], 1, dense)?;
        let [factor, _] = line.lift(start)?;
        let series = line.scaled(&factor)?;
        let is_polynomial = series.last().is_some_and(Vec::is_empty);
        Ok(is_polynomial.then(|| series.iter().fold(Vec::new(), |sum, part| dense.sub_scaled(sum, &minus_one, part))))
    };
    interpolate(f.ring(), x, &f.degrees(), &mut probe, rng, dense)
}
