//! Number-theoretic transforms modulo a prime q below 2^50, on integers of either sign that are held in doubles.
//!
//! Block k of a level is a polynomial modulo x^2m − w², for w = `roots[k]`. A butterfly splits it into its remainders
//! modulo x^m − w and x^m + w, which are blocks 2k and 2k + 1 of the next level. The backward transform is the transpose
//! of the forward one, so one table serves both. It gives coefficient i, times the size, at place −i.
//!
//! Reduction is lazy. In units of q, a root is below 1/2 and so, nearly, is a reduced value. A product of values below
//! a and b needs ab < 2, and is below 1/2 + ab/4. So the forward transform stays below 2.2 and ends below 1.3, and the
//! backward one stays below 1 until its last level.

use super::lanes::Lanes;

/// Adding this to a double below 2^51 rounds it to an integer.
const ROUNDER: f64 = (3u64 << 51) as f64;
/// Adding this to a natural number below it puts that in the low bits of the double.
pub(super) const INTEGER_BIAS: f64 = (1u64 << 52) as f64;
/// So many entries go through all their levels together, within the first cache.
const LEAF: usize = 2048;
/// The length of every list that a kernel takes is a multiple of this: two of the widest vectors.
pub(super) const GRAIN: usize = 16;

pub(super) struct Prime {
    pub value: f64,
    /// The powers of a root of unity, with the bits of their exponents reversed: 1, i, √i, i√i, ...
    pub roots: Vec<f64>,
}

/// What a kernel does to its data.
pub(super) enum Operation<'a> {
    Forward,
    /// Transforms back and multiplies by this. The results lie between 0 and 2q, plus [`INTEGER_BIAS`].
    Backward(f64),
    /// Adds `rows`, each as long as it, times their `weights`, and reduces the sums.
    Combine {
        rows: &'a [f64],
        weights: &'a [f64],
    },
    Square,
    Multiply(&'a [f64]),
    AddProduct(&'a [f64], &'a [f64]),
}

#[inline(always)]
pub(super) fn run<V: Lanes>(prime: &Prime, data: &mut [f64], operation: Operation) {
    let ring =
        Arithmetic { prime: V::splat(prime.value), reciprocal: V::splat(1.0 / prime.value), roots: &prime.roots };
    let length = data.len();
    match operation {
        Operation::Forward => ring.forward(data),
        Operation::Backward(scale) => {
            ring.backward(data);
            let offset = V::splat(prime.value + INTEGER_BIAS);
            for x in data.chunks_exact_mut(V::COUNT) {
                ring.mul(V::load(x), V::splat(scale)).add(offset).store(x);
            }
        }
        Operation::Combine { rows, weights } => {
            for (row, &weight) in rows.chunks_exact(length).zip(weights) {
                for (x, y) in data.chunks_exact_mut(V::COUNT).zip(row.chunks_exact(V::COUNT)) {
                    ring.reduce(V::load(x).add(ring.mul(V::load(y), V::splat(weight)))).store(x);
                }
            }
        }
        Operation::Square => {
            for x in data.chunks_exact_mut(V::COUNT) {
                ring.mul(V::load(x), V::load(x)).store(x);
            }
        }
        Operation::Multiply(other) => {
            for (x, y) in data.chunks_exact_mut(V::COUNT).zip(other.chunks_exact(V::COUNT)) {
                ring.mul(V::load(x), V::load(y)).store(x);
            }
        }
        Operation::AddProduct(left, right) => {
            let factors = left.chunks_exact(V::COUNT).zip(right.chunks_exact(V::COUNT));
            for (x, (y, z)) in data.chunks_exact_mut(V::COUNT).zip(factors) {
                ring.reduce(V::load(x).add(ring.mul(V::load(y), V::load(z)))).store(x);
            }
        }
    }
}

struct Arithmetic<'a, V> {
    prime: V,
    reciprocal: V,
    roots: &'a [f64],
}

impl<V: Lanes> Arithmetic<'_, V> {
    #[inline(always)]
    fn reduce(&self, a: V) -> V {
        let quotient = a.mul_add(self.reciprocal, V::splat(ROUNDER)).sub(V::splat(ROUNDER));
        quotient.neg_mul_add(self.prime, a)
    }

    #[inline(always)]
    fn mul(&self, a: V, b: V) -> V {
        let rounded = a.mul(b);
        let excess = a.neg_mul_add(b, rounded);
        self.reduce(rounded).sub(excess)
    }

    /// The length of the longest blocks that are split in four. They are so until a block is two vectors.
    #[inline(always)]
    fn longest_quartered(size: usize) -> usize {
        size >> ((size / (2 * V::COUNT)).ilog2() % 2)
    }

    #[inline(always)]
    fn forward(&self, data: &mut [f64]) {
        let longest = Self::longest_quartered(data.len());
        if longest < data.len() {
            self.halve(data);
        }
        let leaf = LEAF.min(data.len());
        for start in (0..data.len()).step_by(leaf) {
            let mut length = longest;
            while length > 2 * V::COUNT {
                // The blocks that start in this leaf.
                for block in start.div_ceil(length)..(start + leaf).div_ceil(length) {
                    self.quarter::<true>(&mut data[block * length..][..length], block);
                }
                length /= 4;
            }
            let leaf = &mut data[start..][..leaf];
            self.within_pairs::<true, 1>(leaf, start);
            self.within_pairs::<true, 2>(leaf, start);
            self.within_pairs::<true, 4>(leaf, start);
            self.within_pairs::<true, 8>(leaf, start);
        }
    }

    #[inline(always)]
    fn backward(&self, data: &mut [f64]) {
        let longest = Self::longest_quartered(data.len());
        let leaf = LEAF.min(data.len());
        for start in (0..data.len()).step_by(leaf) {
            let entries = &mut data[start..][..leaf];
            self.within_pairs::<false, 8>(entries, start);
            self.within_pairs::<false, 4>(entries, start);
            self.within_pairs::<false, 2>(entries, start);
            self.within_pairs::<false, 1>(entries, start);
            let mut length = 8 * V::COUNT;
            while length <= longest {
                // The blocks that end in this leaf.
                for block in start / length..(start + leaf) / length {
                    self.quarter::<false>(&mut data[block * length..][..length], block);
                }
                length *= 4;
            }
        }
        if longest < data.len() {
            self.halve(data);
        }
    }

    /// The first level, whose root is 1. It is its own transpose.
    #[inline(always)]
    fn halve(&self, data: &mut [f64]) {
        let (low, high) = data.split_at_mut(data.len() / 2);
        for (low, high) in low.chunks_exact_mut(V::COUNT).zip(high.chunks_exact_mut(V::COUNT)) {
            let x = V::load(low);
            let y = V::load(high);
            x.add(y).store(low);
            x.sub(y).store(high);
        }
    }

    /// Two levels of one block.
    #[inline(always)]
    fn quarter<const FORWARD: bool>(&self, data: &mut [f64], block: usize) {
        let root = V::splat(self.roots[block]);
        let low_root = V::splat(self.roots[2 * block]);
        let high_root = V::splat(self.roots[2 * block + 1]);
        let (low, high) = data.split_at_mut(data.len() / 2);
        let (first, second) = low.split_at_mut(low.len() / 2);
        let (third, fourth) = high.split_at_mut(high.len() / 2);
        let low = first.chunks_exact_mut(V::COUNT).zip(second.chunks_exact_mut(V::COUNT));
        let high = third.chunks_exact_mut(V::COUNT).zip(fourth.chunks_exact_mut(V::COUNT));
        for ((first, second), (third, fourth)) in low.zip(high) {
            let [a, b, c, d] = [V::load(first), V::load(second), V::load(third), V::load(fourth)];
            let [a, b, c, d] = if FORWARD {
                let (a, c) = self.split(self.reduce(a), c, root);
                let (b, d) = self.split(b, d, root);
                let (a, b) = self.split(a, b, low_root);
                let (c, d) = self.split(c, d, high_root);
                [a, b, c, d]
            } else {
                let (a, b) = self.join(a, b, low_root);
                let (c, d) = self.join(c, d, high_root);
                let (a, c) = self.join(a, c, root);
                let (b, d) = self.join(b, d, root);
                [self.reduce(a), self.reduce(b), c, d]
            };
            a.store(first);
            b.store(second);
            c.store(third);
            d.store(fourth);
        }
    }

    /// The level at which two vectors hold `BLOCKS` blocks, lane by lane in turn: the lower halves in the first vector.
    #[inline(always)]
    fn within_pairs<const FORWARD: bool, const BLOCKS: usize>(&self, data: &mut [f64], start: usize) {
        if BLOCKS > V::COUNT {
            return;
        }
        let roots = self.roots[start / (2 * V::COUNT) * BLOCKS..].chunks_exact(BLOCKS);
        for (pair, roots) in data.chunks_exact_mut(2 * V::COUNT).zip(roots) {
            let (low, high) = pair.split_at_mut(V::COUNT);
            let root = V::repeat(roots, BLOCKS);
            let (x, y) = if FORWARD {
                let (x, y) = self.split(self.reduce(V::load(low)), V::load(high), root);
                if BLOCKS < V::COUNT { x.zip(y) } else { (x, y) }
            } else {
                let stored = (V::load(low), V::load(high));
                let (x, y) = if BLOCKS < V::COUNT { stored.0.unzip(stored.1) } else { stored };
                let (x, y) = self.join(x, y, root);
                (self.reduce(x), y)
            };
            x.store(low);
            y.store(high);
        }
    }

    #[inline(always)]
    fn split(&self, x: V, y: V, root: V) -> (V, V) {
        let product = self.mul(y, root);
        (x.add(product), x.sub(product))
    }

    #[inline(always)]
    fn join(&self, x: V, y: V, root: V) -> (V, V) {
        (x.add(y), self.mul(x.sub(y), root))
    }
}
