//! Values at many points, by remainders down a tree of products.

use super::UnivariateRing;
use super::fast::Words;
use crate::algebra::ring::Field;
use crate::base::error::Result;

/// A leaf of the tree has this many points, at which Horner's rule takes over.
const LEAF: usize = 16;

impl<F: Field> UnivariateRing<'_, F> {
    /// The values of `a` at `points`.
    pub fn evaluate_many(&self, a: &[F::Elem], points: &[F::Elem]) -> Result<Vec<F::Elem>> {
        match self.fast(a.len().min(points.len()), Self::CUTOFFS.points) {
            Some(fast) => fast.evaluate_many(a, points),
            None => self.evaluate_by_horner(a, points),
        }
    }

    fn evaluate_by_horner(&self, a: &[F::Elem], points: &[F::Elem]) -> Result<Vec<F::Elem>> {
        let mut ticker = self.control.ticker();
        let mut values = Vec::with_capacity(points.len());
        for point in points {
            ticker.tick(4 * self.cost(a))?;
            values.push(self.evaluate(a, point));
        }
        Ok(values)
    }
}

#[allow(private_bounds)]
impl<F: Words> UnivariateRing<'_, F> {
    pub(super) fn evaluate_by_tree(&self, a: &[F::Elem], points: &[F::Elem]) -> Result<Vec<F::Elem>> {
        let mut held = self.control.hold(size_of_val(a) + 2 * size_of_val(points))?;
        let mut level = Vec::new();
        for leaf in points.chunks(LEAF) {
            let mut product = vec![self.field.one()];
            for point in leaf {
                product = self.mul(&[self.field.neg(point), self.field.one()], &product)?;
            }
            level.push(product);
        }
        let mut below = Vec::new();
        while level.len() > 1 && 2 * level[0].len() <= a.len() {
            held.add(size_of_val(points))?;
            let mut parents = Vec::new();
            for children in level.chunks(2) {
                parents.push(if let [left, right] = children { self.mul(left, right)? } else { children[0].clone() });
            }
            below.push(std::mem::replace(&mut level, parents));
        }
        let mut remainders = Vec::new();
        for product in &level {
            remainders.push(self.rem(a.to_vec(), product)?);
        }
        while let Some(level) = below.pop() {
            let parents = std::mem::take(&mut remainders);
            for (place, product) in level.iter().enumerate() {
                remainders.push(self.rem(parents[place / 2].clone(), product)?);
            }
        }
        let mut values = Vec::with_capacity(points.len());
        for (remainder, leaf) in remainders.iter().zip(points.chunks(LEAF)) {
            values.append(&mut self.evaluate_by_horner(remainder, leaf)?);
        }
        Ok(values)
    }
}
