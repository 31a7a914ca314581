//! Polynomials over GF(p) modulo an irreducible one, with their coefficients packed into words as *digits*.
//!
//! A digit has as many bits as p - 1, and none straddles two words. In characteristic 2 an element is thus the usual
//! string of bits. In GF(9), 2a + 1 is `10 01`.

use smallvec::{SmallVec, smallvec};

use crate::algebra::fields::PrimeField;
use crate::algebra::ring::Ring;

/// Packed digits, the constant lowest, with no zero word at the end.
pub(super) type Words = SmallVec<[u64; 2]>;
type Digits = SmallVec<[u64; 8]>;

/// Up to this many bits in a digit, a sum of products of digits fits in 128 bits at any degree.
const LAZY_BITS: u32 = 56;

pub(super) struct Residues {
    pub base: PrimeField,
    pub degree: usize,
    pub bits: u32,
    /// The generator's power `degree`, in lower ones: the nonzero terms, and all of them packed.
    top_terms: Vec<(usize, u64)>,
    top: Words,
}

fn trimmed(mut words: Words) -> Words {
    while words.last() == Some(&0) {
        words.pop();
    }
    words
}

fn word(words: &[u64], index: usize) -> u64 {
    words.get(index).copied().unwrap_or(0)
}

impl Residues {
    /// For a monic `modulus` of positive degree.
    pub fn new(base: PrimeField, modulus: &[u64]) -> Self {
        let degree = modulus.len() - 1;
        let top: Vec<u64> = modulus[..degree].iter().map(|c| base.neg(c)).collect();
        let top_terms = top.iter().copied().enumerate().filter(|term| term.1 != 0).collect();
        let bits = (base.modulus() - 1).ilog2() + 1;
        let residues = Residues { base, degree, bits, top_terms, top: Words::new() };
        Residues { top: residues.pack(top), ..residues }
    }

    /// For at most `degree` residues modulo p.
    #[inline]
    pub fn pack(&self, digits: impl IntoIterator<Item = u64>) -> Words {
        let mut words = Words::new();
        let mut current = 0;
        let mut shift = 0;
        for digit in digits {
            if shift + self.bits > u64::BITS {
                words.push(std::mem::take(&mut current));
                shift = 0;
            }
            current |= digit << shift;
            shift += self.bits;
        }
        words.push(current);
        trimmed(words)
    }

    /// All `degree` digits.
    pub fn digits(&self, words: &[u64]) -> impl Iterator<Item = u64> {
        let bits = self.bits;
        let mask = u64::MAX >> (u64::BITS - bits);
        let mut index = 0;
        let mut shift = 0;
        (0..self.degree).map(move |_| {
            if shift + bits > u64::BITS {
                index += 1;
                shift = 0;
            }
            shift += bits;
            word(words, index) >> (shift - bits) & mask
        })
    }

    fn is_binary(&self) -> bool {
        self.bits == 1
    }

    #[inline]
    pub fn add(&self, a: &[u64], b: &[u64]) -> Words {
        if self.is_binary() {
            return trimmed((0..a.len().max(b.len())).map(|index| word(a, index) ^ word(b, index)).collect());
        }
        self.pack(self.digits(a).zip(self.digits(b)).map(|(a, b)| self.base.add(&a, &b)))
    }

    #[inline]
    pub fn sub(&self, a: &[u64], b: &[u64]) -> Words {
        if self.is_binary() {
            return self.add(a, b);
        }
        self.pack(self.digits(a).zip(self.digits(b)).map(|(a, b)| self.base.sub(&a, &b)))
    }

    #[inline]
    pub fn neg(&self, a: &[u64]) -> Words {
        if self.is_binary() { a.into() } else { self.pack(self.digits(a).map(|digit| self.base.neg(&digit))) }
    }

    pub fn mul(&self, a: &[u64], b: &[u64]) -> Words {
        if a.is_empty() || b.is_empty() {
            Words::new()
        } else if self.degree == 1 {
            trimmed(smallvec![self.base.mul(&a[0], &b[0])])
        } else if !self.is_binary() {
            self.mul_digits(a, b)
        } else if self.degree <= u64::BITS as usize {
            trimmed(smallvec![self.mul_word(a[0], b[0])])
        } else {
            self.mul_bits(a, b)
        }
    }

    /// Horner's rule on the bits of `b`.
    fn mul_word(&self, a: u64, b: u64) -> u64 {
        let highest = self.degree - 1;
        let top = word(&self.top, 0) ^ (2 << highest);
        let mut product = 0u64;
        for bit in (0..u64::BITS - b.leading_zeros()).rev() {
            product = (product << 1) ^ (top * (product >> highest & 1)) ^ (a * (b >> bit & 1));
        }
        product
    }

    /// The same on several words.
    fn mul_bits(&self, a: &[u64], b: &[u64]) -> Words {
        let last = (self.degree - 1) / 64;
        let highest = (self.degree - 1) % 64;
        let mut product: Words = smallvec![0; last + 1];
        for bit in (0..self.degree).rev() {
            let overflow = product[last] >> highest & 1;
            let wanted = word(b, bit / 64) >> (bit % 64) & 1;
            product[last] ^= overflow << highest;
            let mut carry = 0;
            for (index, place) in product.iter_mut().enumerate() {
                let shifted = *place << 1 | carry;
                carry = *place >> 63;
                *place = shifted ^ (word(&self.top, index) * overflow) ^ (word(a, index) * wanted);
            }
        }
        trimmed(product)
    }

    /// The schoolbook product, whose high terms are then folded down.
    fn mul_digits(&self, a: &[u64], b: &[u64]) -> Words {
        let p = self.base.modulus();
        let is_lazy = self.bits <= LAZY_BITS;
        let times = |x: u64, y: u64| if is_lazy { u128::from(x) * u128::from(y) } else { self.base.mul(&x, &y).into() };
        let reduce = |sum: u128| u64::try_from(sum).map_or_else(|_| (sum % u128::from(p)) as u64, |sum| sum % p);
        let b: Digits = self.digits(b).collect();
        let mut sums: SmallVec<[u128; 8]> = smallvec![0; 2 * self.degree - 1];
        for (shift, x) in self.digits(a).enumerate().filter(|digit| digit.1 != 0) {
            for (sum, &y) in sums[shift..].iter_mut().zip(&b) {
                *sum += times(x, y);
            }
        }
        for excess in (0..self.degree - 1).rev() {
            let high = reduce(sums[self.degree + excess]);
            for &(power, coefficient) in &self.top_terms {
                sums[excess + power] += times(high, coefficient);
            }
        }
        self.pack(sums[..self.degree].iter().map(|&sum| reduce(sum)))
    }
}
