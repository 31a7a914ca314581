//! Splits a step along the gradings that the generators have.
//!
//! If some weights give all terms of each generator one degree, pairs of different degrees share no monomial, and their
//! matrix falls into blocks. One block at a time stays in the cache. F4 is right for any selection of pairs, so it does
//! no harm that the weights are found modulo a prime.
//!
//! The generator ad - bc is homogeneous if a and b weigh 1 and c and d weigh 0. Rows that lead in a²d and in acd then
//! lie in different blocks, though both have degree 3.

use super::shapes::Shapes;
use crate::algebra::monomial::Packing;
use crate::base::arith::{Rng, inv_mod};
use crate::base::control::Control;
use crate::base::error::Result;
use crate::engine::pairs::{Leads, Pair};

const PRIME: u64 = (1 << 31) - 1;
/// The search is cubic in the number of variables.
const MOST_VARIABLES: usize = 300;
/// About so many columns keep the tables of a sparse matrix in the second-level cache.
const CACHED: usize = 10_000;
/// The guess before any matrix has been seen.
const FIRST_COLUMNS_PER_PAIR: usize = 4;
/// The estimated work that a column brings, which tells how many threads a step will use.
const WORK_PER_COLUMN: usize = 10;

/// Weights that stand for all the gradings at once, as a random combination of them.
struct Grading(Vec<u64>);

fn weigh(weights: &[u64], exponents: impl Iterator<Item = u32>) -> u64 {
    let sum: u128 = weights.iter().zip(exponents).map(|(weight, e)| u128::from(weight * u64::from(e))).sum();
    (sum % u128::from(PRIME)) as u64
}

impl Grading {
    /// For the first `count` elements.
    fn find(shapes: &Shapes, count: usize, control: &Control) -> Result<Self> {
        let packing = shapes.packing;
        let mut rng = Rng::new(0);
        let mut ticker = control.ticker();
        let variables = if packing.packed_variables() <= MOST_VARIABLES { packing.packed_variables() } else { 0 };
        // These span the weights that suit the terms so far. The last to be given up is the first.
        let mut basis: Vec<Vec<u64>> =
            (0..variables).map(|_| (0..variables).map(|_| rng.below(PRIME)).collect()).collect();
        for element in 0..count as u32 {
            for monomial in shapes.tail(element) {
                let gap = |weights: &[u64]| {
                    let [lead, own] = [shapes.lead(element), monomial].map(|m| weigh(weights, packing.exponents(m)));
                    (lead + PRIME - own) % PRIME
                };
                let Some(first) = basis.first() else { return Ok(Grading(Vec::new())) };
                ticker.tick(variables)?;
                if gap(first) == 0 {
                    continue;
                }
                let pivot = basis.pop().unwrap_or_default();
                let inverse = inv_mod(gap(&pivot), PRIME).unwrap_or(0);
                for weights in &mut basis {
                    let factor = PRIME - gap(weights) * inverse % PRIME;
                    for (weight, by) in weights.iter_mut().zip(&pivot) {
                        *weight = (*weight + factor * by) % PRIME;
                    }
                }
            }
        }
        Ok(Grading(basis.into_iter().next().unwrap_or_default()))
    }

    /// Whole blocks of `pairs`, put together until they have `size` pairs.
    fn split(&self, pairs: Vec<Pair>, size: usize, leads: &Leads, packing: &Packing) -> Result<Vec<Vec<Pair>>> {
        let mut lcm = packing.one();
        let mut parts = Vec::<Vec<Pair>>::new();
        let key = |pair: Pair| leads.lcm(pair, &mut lcm).map(|()| (weigh(&self.0, packing.exponents(&lcm)), pair));
        let mut keyed = pairs.into_iter().map(key).collect::<Result<Vec<_>>>()?;
        crate::base::sort::by_key(&mut keyed, |entry| entry.0);
        for block in keyed.chunk_by(|a, b| a.0 == b.0) {
            let block = block.iter().map(|entry| entry.1);
            match parts.last_mut().filter(|part| part.len() + block.len() <= size) {
                Some(part) => part.extend(block),
                None => parts.push(block.collect()),
            }
        }
        Ok(parts)
    }
}

/// Decides when to split, and finds the grading once that is first wanted.
pub(super) struct Splitter {
    inputs: usize,
    grading: Option<Grading>,
    /// As the last selection had it.
    columns_per_pair: usize,
}

impl Splitter {
    /// For a run that starts from so many elements.
    pub fn new(inputs: usize) -> Self {
        Splitter { inputs, grading: None, columns_per_pair: FIRST_COLUMNS_PER_PAIR }
    }

    pub fn note(&mut self, pairs: usize, columns: usize) {
        self.columns_per_pair = columns.checked_div(pairs).unwrap_or(self.columns_per_pair).max(1);
    }

    /// One or more parts. Threads need larger ones, to have enough to share.
    pub fn split(
        &mut self,
        pairs: Vec<Pair>,
        leads: &Leads,
        shapes: &Shapes,
        control: &Control,
    ) -> Result<Vec<Vec<Pair>>> {
        let cached = if control.config.eager { 0 } else { CACHED };
        let threads = control.threads(pairs.len().saturating_mul(WORK_PER_COLUMN * self.columns_per_pair));
        let size = cached * threads * threads / self.columns_per_pair;
        if pairs.len() <= size.max(1) {
            return Ok(vec![pairs]);
        }
        let grading = match &self.grading {
            Some(grading) => grading,
            None => self.grading.insert(Grading::find(shapes, self.inputs, control)?),
        };
        if grading.0.is_empty() { Ok(vec![pairs]) } else { grading.split(pairs, size, leads, shapes.packing) }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::algebra::fields::PrimeField;
    use crate::algebra::monomial::Order;
    use crate::algebra::poly::PolyRing;
    use crate::engine::f4::Store;
    use crate::linalg::Small;

    /// The minors of a matrix are graded by its rows and by its columns, and by nothing else.
    #[test]
    fn finds_the_gradings_of_minors() {
        let ring =
            PolyRing::new(PrimeField::new(7).unwrap(), ["a", "b", "c", "d", "e", "f"], Order::grevlex()).unwrap();
        let scalar = Small::<i32>::new(7);
        let control = Control::default();
        let packing = Packing::new(ring.order(), &[true; 6], 8);
        let degrees = |generators: &str| {
            let mut store = Store::new(&scalar, &packing, &control).unwrap();
            let count = store.import_all(&ring.parse_list(generators).unwrap()).unwrap().len();
            let grading = Grading::find(&store.shapes, count, &control).unwrap();
            let monomials = store.import_all(&ring.parse_list("a*f, c*d, a*e, a*b").unwrap()).unwrap();
            monomials.iter().map(|&m| weigh(&grading.0, packing.exponents(store.shapes.lead(m)))).collect::<Vec<_>>()
        };
        let [af, cd, ae, ab] = degrees("a*e - b*d, b*f - c*e")[..] else { panic!() };
        assert!(af == cd && af != ae && af != ab && ae != ab);
        assert_eq!(degrees("a + b + c + d + e + f + 1"), [0; 4]);
    }
}
