//! Finds the common denominator of several fractions from their residues, with fewer primes than one alone needs.
//!
//! The vectors `(d, n_1, .., n_k)` with `n_i = d a_i` modulo `M` form a lattice, whose short vectors have a length of
//! about `M^(k/(k+1))`. The true denominator and numerators stand out once they are shorter, where Euclid's algorithm
//! needs them below the root of `M`. Each prime cuts out a sublattice, whose basis differs from the last by small
//! integers; floating point finds those. Rounding can thus lose the answer, but a vector is always in the lattice.

use num_bigint::{BigInt, BigUint};
use num_traits::{ToPrimitive, Zero};

use super::{ProductSum, Residues, inv_mod};

/// How many fractions are taken together.
pub(crate) const FRACTIONS: usize = 7;
const LENGTH: usize = FRACTIONS + 1;
/// A row that sticks out this much further than the one before has no part in the short vector.
const HOPELESS: f64 = 1e5;
/// The chance, in bits, that a lattice without a secret has a vector that stands out.
const MARGIN: f64 = 32.0;

type Floats = [f64; LENGTH];
/// The multiples of the old rows that make up a new one.
type Recipe = [i64; LENGTH];

pub(crate) struct Simultaneous {
    rows: Vec<[BigInt; LENGTH]>,
    stands_out: bool,
}

fn dot(a: &Floats, b: &Floats) -> f64 {
    a.iter().zip(b).map(|(a, b)| a * b).sum()
}

impl Simultaneous {
    pub fn new() -> Self {
        let unit = |row| std::array::from_fn(|place| u8::from(place == row).into());
        Simultaneous { rows: (0..LENGTH).map(unit).collect(), stands_out: false }
    }

    /// The denominator, if one stands out, and the bits of the longest numerator.
    pub fn denominator(&self) -> Option<(BigUint, u64)> {
        let row = self.rows.first().filter(|row| self.stands_out && !row[0].is_zero())?;
        Some((row[0].magnitude().clone(), row.iter().map(BigInt::bits).max()?))
    }

    /// Takes in the fractions modulo one more prime.
    pub fn extend(&mut self, prime: u32, values: [u64; FRACTIONS]) {
        let (mut recipes, mut sum) = (self.sublattice(prime, values), ProductSum::default());
        let heights = reduce(&mut recipes, &self.approximate()).unwrap_or_default();
        let kept = heights.windows(2).take_while(|pair| pair[1] < HOPELESS * pair[0]).count() + 1;
        let gaps = heights.iter().take(kept).skip(1).map(|height| (height / heights[0]).log2());
        // Relations among the fractions make some rows long whatever the first is, so only its nearest rivals count.
        let least = gaps.clone().fold(f64::INFINITY, f64::min);
        self.stands_out = kept == 1 || least * gaps.filter(|&gap| gap < least + 3.0).count() as f64 >= MARGIN;
        let combine = |recipe: &Recipe| {
            let factors = recipe.map(BigInt::from);
            std::array::from_fn(|place| {
                self.rows.iter().zip(&factors).for_each(|(row, factor)| sum.add(&row[place], factor));
                sum.take()
            })
        };
        self.rows = recipes[..kept.min(heights.len())].iter().map(combine).collect();
    }

    /// A basis of the vectors that also fit `values`, by elimination modulo the prime.
    fn sublattice(&self, prime: u32, values: [u64; FRACTIONS]) -> Vec<Recipe> {
        let (p, mut residues) = (u64::from(prime), Residues::new(prime));
        let unit = |row: usize, scale: u64| std::array::from_fn(|place| if place == row { scale } else { 0 });
        let misfit = |(number, row): (usize, &[BigInt; LENGTH])| {
            let row = row.each_ref().map(|entry| residues.of(entry));
            let errors: [u64; FRACTIONS] = std::array::from_fn(|i| (row[i + 1] + (p - values[i] % p) * row[0]) % p);
            (number, errors, unit(number, 1))
        };
        let mut open: Vec<(usize, _, [u64; LENGTH])> = self.rows.iter().enumerate().map(misfit).collect();
        let mut recipes = Vec::new();
        for i in 0..FRACTIONS {
            let invertible = open.iter().enumerate().find_map(|(index, row)| Some((index, inv_mod(row.1[i], p)?)));
            let Some((index, inverse)) = invertible else { continue };
            let (number, errors, recipe) = open.remove(index);
            for (_, other_errors, other) in &mut open {
                let factor = p - other_errors[i] * inverse % p;
                let pairs = other_errors.iter_mut().zip(errors).chain(other.iter_mut().zip(recipe));
                pairs.for_each(|(entry, by)| *entry = (*entry + factor * by) % p);
            }
            recipes.push(unit(number, p));
        }
        open.into_iter().map(|row| row.2).chain(recipes).map(|recipe| recipe.map(|entry| entry as i64)).collect()
    }

    /// The rows, all divided by one power of two.
    fn approximate(&self) -> Vec<Floats> {
        let shift = self.rows.iter().flatten().map(BigInt::bits).max().unwrap_or(0).saturating_sub(120);
        self.rows.iter().map(|row| row.each_ref().map(|entry| (entry >> shift).to_f64().unwrap_or(0.0))).collect()
    }
}

/// The reduction of Lenstra, Lenstra and Lovász. Returns how far each row sticks out of the span of the earlier ones,
/// or `None` if precision ran out.
fn reduce(recipes: &mut [Recipe], rows: &[Floats]) -> Option<Vec<f64>> {
    let (mut normals, mut squares, mut mu, mut k) =
        ([[0.0; LENGTH]; LENGTH], [0.0; LENGTH], [[0.0; LENGTH]; LENGTH], 0);
    for _ in 0..200 * LENGTH * LENGTH {
        if k == recipes.len() {
            return Some(squares[..k].iter().map(|square: &f64| square.sqrt()).collect());
        }
        let mut normal = [0.0; LENGTH];
        for (row, &factor) in rows.iter().zip(&recipes[k]) {
            normal.iter_mut().zip(row).for_each(|(sum, entry)| *sum += factor as f64 * entry);
        }
        for j in 0..k {
            mu[k][j] = dot(&normal, &normals[j]) / squares[j];
            normal.iter_mut().zip(&normals[j]).for_each(|(entry, by)| *entry -= mu[k][j] * by);
        }
        let mut is_rough = false;
        for j in (0..k).rev() {
            let factor = (mu[k][j] + 0.5f64.copysign(mu[k][j])) as i64;
            if factor == 0 {
                continue;
            }
            for place in 0..LENGTH {
                recipes[k][place] = recipes[k][place].checked_sub(factor.checked_mul(recipes[j][place])?)?;
                mu[k][place] -= factor as f64 * if place == j { 1.0 } else { mu[j][place] };
            }
            is_rough |= factor.unsigned_abs() > 1 << 12;
        }
        (normals[k], squares[k]) = (normal, dot(&normal, &normal));
        if is_rough {
            continue;
        }
        if k > 0 && squares[k] < (0.75 - mu[k][k - 1] * mu[k][k - 1]) * squares[k - 1] {
            recipes.swap(k - 1, k);
            k -= 1;
        } else {
            k += 1;
        }
    }
    None
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::base::arith::{Rng, from_words, residue};

    /// The primes that it takes to find the denominator of fractions whose parts have this many words.
    fn primes_needed(words: usize, distinct: usize, rng: &mut Rng) -> usize {
        let mut number = || BigInt::from(from_words(&(0..words).map(|_| rng.next()).collect::<Vec<_>>()));
        let (denominator, numerators) = (number(), [(); FRACTIONS].map(|()| number() - number()));
        let common = numerators[..distinct].iter().fold(denominator.clone(), |g, n| num_integer::gcd(g, n.clone()));
        let (mut lattice, mut primes) = (Simultaneous::new(), 0);
        while lattice.denominator().is_none() && primes < 1000 {
            let p = u64::from(rng.prime());
            let inverse = inv_mod(residue(&denominator, p), p).unwrap();
            lattice.extend(p as u32, std::array::from_fn(|i| residue(&numerators[i % distinct], p) * inverse));
            primes += 1;
        }
        assert_eq!(lattice.denominator().map(|found| found.0.into()), Some(denominator / common));
        primes
    }

    #[test]
    fn needs_little_more_than_the_length_of_the_numbers() {
        let mut rng = Rng::new(3);
        for words in [1, 2, 5, 20, 60] {
            for distinct in [1, 3, FRACTIONS] {
                let bits = 64 * words * (distinct + 1) / distinct;
                assert!(primes_needed(words, distinct, &mut rng) <= bits / 30 + 3, "{words} words, {distinct}");
            }
        }
    }
}
