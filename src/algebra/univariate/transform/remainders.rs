//! The transform primes for a field, and the way back from them by the explicit Chinese remainder theorem.
//!
//! Let M be the product of the primes q, and y the residue of v / (M/q) modulo q. Then v = Σ y M/q − k M, and k is the
//! integer part of Σ y/q. Only M/q and M modulo the field's prime p are needed, so v itself is never formed.

use std::sync::Mutex;

use num_bigint::BigUint;

use super::butterflies::INTEGER_BIAS;
use crate::base::arith::{inv_mod, is_prime, mul_mod, pow_mod};
use crate::base::control::unpoisoned;

/// Transform primes are below 2 to this power.
const PRIME_BITS: u32 = 50;
/// Each has roots of unity of order 2 to this power.
pub(super) const TWO_ADICITY: u32 = 30;
/// The bits after the point in 1/q, which then fills a word.
const FRACTION_BITS: u32 = PRIME_BITS + 63;

/// The transform prime at this place, from the largest down.
fn transform_prime(place: usize) -> u64 {
    static FOUND: Mutex<Vec<u64>> = Mutex::new(Vec::new());
    let mut found = unpoisoned(FOUND.lock());
    let mut candidate = found.last().copied().unwrap_or((1 << PRIME_BITS) + 1);
    while found.len() <= place {
        candidate -= 1 << TWO_ADICITY;
        if is_prime(candidate) {
            found.push(candidate);
        }
    }
    found[place]
}

/// Primes that determine a sum of two cyclic products of this size modulo `p`: `p` alone, if it has the roots of unity.
pub(super) fn primes_for(p: &BigUint, size: usize) -> Vec<u64> {
    if let Ok(p) = u64::try_from(p)
        && p >> PRIME_BITS == 0
        && p % size as u64 == 1
    {
        return vec![p];
    }
    // The sum must stay below three quarters of the product of the primes.
    let bound = p * p * size * 3u32;
    let mut product = BigUint::from(1u32);
    let mut primes = Vec::new();
    while product < bound {
        let prime = transform_prime(primes.len());
        primes.push(prime);
        product *= prime;
    }
    primes
}

/// A root of unity modulo `prime` whose order is `size`, a power of two.
pub(super) fn root_of_unity(prime: u64, size: usize) -> u64 {
    let mut base = 2;
    while pow_mod(base, prime / 2, prime) == 1 {
        base += 1;
    }
    pow_mod(base, prime / size as u64, prime)
}

pub(super) struct Remainders {
    /// The words of p.
    modulus: Vec<u64>,
    /// −1/p modulo 2^64, or zero if p is 2.
    inverse: u64,
    /// For each prime, 1 / (M/q) modulo it.
    pub scales: Vec<u64>,
    /// For each prime, 1/q.
    fractions: Vec<u64>,
    /// The words of each M/q and then of −M, modulo p. For an odd p they are in Montgomery's form for one word.
    weights: Vec<u64>,
}

impl Remainders {
    pub fn new(p: &BigUint, primes: &[u64]) -> Self {
        let modulus = p.to_u64_digits();
        let is_odd = p.bit(0);
        let mut weights = Vec::new();
        let mut push_weight = |weight: BigUint| {
            let form: BigUint = (weight << if is_odd { 64 } else { 0 }) % p;
            weights.extend(form.iter_u64_digits().chain(std::iter::repeat(0)).take(modulus.len()));
        };
        let product: BigUint = primes.iter().product();
        let mut scales = Vec::new();
        let mut fractions = Vec::new();
        for &prime in primes {
            push_weight(&product / prime);
            let others = primes.iter().filter(|&&other| other != prime);
            let cofactor = others.fold(1, |cofactor, &other| mul_mod(cofactor, other, prime));
            scales.push(inv_mod(cofactor, prime).expect("the primes are distinct"));
            // This overflows only for p itself, where k does not matter.
            fractions.push(u64::try_from((1u128 << FRACTION_BITS) / u128::from(prime)).unwrap_or(0));
        }
        push_weight(p - product % p);
        let inverse = if is_odd { crate::base::arith::word_inverse(modulus[0]).wrapping_neg() } else { 0 };
        Remainders { modulus, inverse, scales, fractions, weights }
    }

    /// The words of an element.
    pub fn width(&self) -> usize {
        self.modulus.len()
    }

    /// Fills `out` with the coefficients from `first` on, given backward transforms of `size` that lie `stride` apart.
    pub fn restore(&self, rows: &[f64], stride: usize, size: usize, first: usize, out: &mut [u64]) {
        // The loops over words are unrolled for the most common widths.
        match self.width() {
            1 => self.restore_with(&mut [0; 1], rows, stride, size, first, out),
            4 => self.restore_with(&mut [0; 4], rows, stride, size, first, out),
            width => self.restore_with(&mut vec![0; width], rows, stride, size, first, out),
        }
    }

    #[inline(always)]
    fn restore_with(&self, sums: &mut [u128], rows: &[f64], stride: usize, size: usize, first: usize, out: &mut [u64]) {
        let width = sums.len();
        let (weights, last_weight) = self.weights.split_at(self.weights.len() - width);
        for (index, element) in out.chunks_exact_mut(width).enumerate() {
            let mut place = (first + index).wrapping_neg() & (size - 1);
            // A quarter makes up for the rounding of the fractions.
            let mut multiple = 1u128 << (FRACTION_BITS - 2);
            sums.fill(0);
            for (weight, &fraction) in weights.chunks_exact(width).zip(&self.fractions) {
                let residue = rows[place].to_bits() ^ INTEGER_BIAS.to_bits();
                multiple += u128::from(residue) * u128::from(fraction);
                add_multiple(sums, residue, weight);
                place += stride;
            }
            add_multiple(sums, (multiple >> FRACTION_BITS) as u64, last_weight);
            self.reduce(sums, element);
        }
    }

    /// Montgomery's reduction by one word, of a number below 2^64 p that is given as a sum for each word.
    #[inline(always)]
    fn reduce(&self, sums: &[u128], element: &mut [u64]) {
        let width = sums.len();
        let modulus = &self.modulus[..width];
        if self.inverse == 0 {
            element[0] = sums[0] as u64 % 2;
            return;
        }
        let factor = u128::from((sums[0] as u64).wrapping_mul(self.inverse));
        let mut carry = 0;
        for place in 0..width {
            let product = factor * u128::from(modulus[place]);
            let total = carry + sums[place] + u128::from(product as u64);
            if place > 0 {
                element[place - 1] = total as u64;
            }
            carry = (total >> 64) + (product >> 64);
        }
        element[width - 1] = carry as u64;
        if carry >> 64 != 0 || element.iter().rev().ge(modulus.iter().rev()) {
            let mut borrow = 0;
            for (word, &subtrahend) in element.iter_mut().zip(modulus) {
                borrow = (borrow >> 64) + i128::from(*word) - i128::from(subtrahend);
                *word = borrow as u64;
            }
        }
    }
}

#[inline(always)]
fn add_multiple(sums: &mut [u128], factor: u64, words: &[u64]) {
    for (sum, &word) in sums.iter_mut().zip(words) {
        *sum += u128::from(factor) * u128::from(word);
    }
}
