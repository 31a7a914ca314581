//! A sum of products of big integers that grows in place, where num-bigint would allocate for each product.

use num_bigint::{BigInt, Sign};

use super::gcd::from_words;

/// From this many words in each factor, num-bigint's subquadratic product repays its allocation.
const LONG: usize = 96;

/// The positive and the negative products are kept apart, so that neither part ever borrows.
#[derive(Clone, Debug, Default)]
pub(crate) struct ProductSum([Vec<u64>; 2]);

/// Adds `factor` times `digits` to `sum`, which must have room for the result.
#[inline]
fn add_multiple(sum: &mut [u64], digits: impl ExactSizeIterator<Item = u64>, factor: u64) {
    let ((low, high), mut carry) = (sum.split_at_mut(digits.len()), 0);
    for (word, digit) in low.iter_mut().zip(digits) {
        let total = u128::from(digit) * u128::from(factor) + u128::from(*word) + u128::from(carry);
        (*word, carry) = (total as u64, (total >> 64) as u64);
    }
    for word in high {
        let overflow;
        (*word, overflow) = word.overflowing_add(carry);
        if !overflow {
            break;
        }
        carry = 1;
    }
}

impl ProductSum {
    /// Whether nothing but zeros was added.
    pub fn is_empty(&self) -> bool {
        self.0.iter().all(Vec::is_empty)
    }

    /// Adds `a * b`.
    pub fn add(&mut self, a: &BigInt, b: &BigInt) {
        let part = match a.sign() * b.sign() {
            Sign::NoSign => return,
            sign => &mut self.0[usize::from(sign == Sign::Minus)],
        };
        let words = |n: &BigInt| n.iter_u64_digits().len();
        let (short, long) = if words(a) < words(b) { (a, b) } else { (b, a) };
        // One spare word takes the carries of any number of products.
        part.resize(part.len().max(words(a) + words(b) + 1), 0);
        if words(short) >= LONG {
            return add_multiple(part, (a * b).iter_u64_digits(), 1);
        }
        for (place, factor) in short.iter_u64_digits().enumerate() {
            add_multiple(&mut part[place..], long.iter_u64_digits(), factor);
        }
    }

    /// The value. The sum becomes empty, and keeps its memory.
    pub fn take(&mut self) -> BigInt {
        let [plus, minus] = &mut self.0;
        let length = plus.len().max(minus.len());
        plus.resize(length, 0);
        minus.resize(length, 0);
        let negative = plus.iter().rev().lt(minus.iter().rev());
        let (larger, smaller) = if negative { (&mut *minus, &*plus) } else { (&mut *plus, &*minus) };
        larger.iter_mut().zip(smaller).fold(false, |borrow, (word, &other)| {
            let (rest, first) = word.overflowing_sub(other);
            let (rest, second) = rest.overflowing_sub(borrow.into());
            *word = rest;
            first | second
        });
        let value = BigInt::from_biguint(if negative { Sign::Minus } else { Sign::Plus }, from_words(larger));
        self.0.iter_mut().for_each(Vec::clear);
        value
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::base::arith::Rng;

    #[test]
    fn agrees_with_plain_products() {
        let (mut rng, mut sum) = (Rng::new(4), ProductSum::default());
        for case in 0..600 {
            let mut expected = BigInt::ZERO;
            for _ in 0..case % 9 {
                let [a, b] = [(); 2].map(|()| {
                    let length = rng.below(if case % 20 == 0 { 300 } else { 5 });
                    let words: Vec<u64> = (0..length).map(|_| [u64::MAX, rng.next()][rng.below(2) as usize]).collect();
                    BigInt::from(from_words(&words)) * (1 - 2 * rng.below(2) as i32)
                });
                sum.add(&a, &b);
                expected += a * b;
            }
            assert_eq!(sum.take(), expected);
        }
    }
}
