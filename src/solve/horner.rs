//! The running sum of Horner's rule, in a fixed number of words.
//!
//! At a few hundred bits, a `BigInt` spends far more on signs, lengths and allocations than on arithmetic. Here numbers
//! are in two's complement, where dropping bits rounds down whatever the sign, and each step works in place.

use num_bigint::BigInt;
use num_traits::Signed;

use crate::base::arith::from_words;

pub(super) struct Horner {
    sum: Vec<u64>,
    /// The magnitude of the point.
    point: Vec<u64>,
    is_point_negative: bool,
    long: Vec<u64>,
    term: Vec<u64>,
}

/// All ones for a negative number, and otherwise zero.
fn sign_word(words: &[u64]) -> u64 {
    (words[words.len() - 1] as i64 >> 63) as u64
}

/// Adds `addend` with the bits of `flip` flipped, and a carry.
fn add(sum: &mut [u64], addend: &[u64], flip: u64, carry: bool) {
    let mut carry = u128::from(carry);
    for (word, other) in sum.iter_mut().zip(addend) {
        carry += u128::from(*word) + u128::from(other ^ flip);
        *word = carry as u64;
        carry >>= 64;
    }
}

fn negate(words: &mut [u64]) {
    let mut carry = true;
    for word in words {
        (*word, carry) = (!*word).overflowing_add(carry.into());
    }
}

/// Fills `target` with the bits of `source` from the `first` on. Zeros lie below `source`, and words of `fill` above.
fn copy_bits(target: &mut [u64], source: &[u64], first: i64, fill: u64) {
    let word = |place: i64| usize::try_from(place).map_or(0, |place| source.get(place).copied().unwrap_or(fill));
    let start = first.div_euclid(64);
    let mut low = word(start);
    for (place, slot) in (start + 1..).zip(target) {
        let high = word(place);
        *slot = ((u128::from(high) << 64 | u128::from(low)) >> first.rem_euclid(64)) as u64;
        low = high;
    }
}

impl Horner {
    /// Zero, with room for sums below `2^bits` in size.
    pub fn new(point: &BigInt, bits: u64) -> Self {
        let sum = vec![0; bits as usize / 64 + 1];
        Horner {
            point: point.iter_u64_digits().collect(),
            is_point_negative: point.is_negative(),
            long: Vec::new(),
            term: sum.clone(),
            sum,
        }
    }

    /// Multiplies by the point and by `2^places`, and rounds down.
    pub fn multiply(&mut self, places: i64) {
        if self.is_point_negative {
            negate(&mut self.sum);
        }
        let width = self.sum.len();
        self.long.clear();
        self.long.resize(width + self.point.len(), 0);
        for (place, &factor) in self.point.iter().enumerate() {
            let mut carry = 0;
            for (slot, &word) in self.long[place..].iter_mut().zip(&self.sum) {
                carry += u128::from(word) * u128::from(factor) + u128::from(*slot);
                *slot = carry as u64;
                carry >>= 64;
            }
            self.long[place + width] = carry as u64;
        }
        // The words of a negative sum stand for a number that is too large by 2^(64 * width).
        if sign_word(&self.sum) != 0 {
            add(&mut self.long[width..], &self.point, u64::MAX, true);
        }
        copy_bits(&mut self.sum, &self.long, -places, sign_word(&self.long));
    }

    /// Adds `coefficient * 2^places`, rounded down.
    pub fn add(&mut self, coefficient: &BigInt, places: i64) {
        let Some(zeros) = coefficient.trailing_zeros() else { return };
        let skipped = (-places).max(0) / 64;
        self.long.clear();
        self.long.extend(coefficient.iter_u64_digits().skip(skipped as usize));
        copy_bits(&mut self.term, &self.long, -places - 64 * skipped, 0);
        if coefficient.is_negative() {
            // Flipping all bits negates and takes off one, which is right unless no bit was dropped.
            add(&mut self.sum, &self.term, u64::MAX, zeros as i64 >= -places);
        } else {
            add(&mut self.sum, &self.term, 0, false);
        }
    }

    pub fn into_sum(mut self) -> BigInt {
        if sign_word(&self.sum) == 0 {
            return from_words(&self.sum).into();
        }
        negate(&mut self.sum);
        -BigInt::from(from_words(&self.sum))
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::base::arith::Rng;
    use crate::solve::ball::shift;

    #[test]
    fn steps_equal_those_on_long_integers() {
        let mut rng = Rng::new(8);
        let number = |rng: &mut Rng| {
            let word = |rng: &mut Rng| [0, 1, u64::MAX, rng.below(u64::MAX)][rng.below(4) as usize];
            let words: Vec<u64> = (0..rng.below(4)).map(|_| word(rng)).collect();
            BigInt::from(from_words(&words)) * [1, -1][rng.below(2) as usize]
        };
        for _ in 0..2000 {
            let point = number(&mut rng);
            let mut horner = Horner::new(&point, 1300);
            let mut expected = BigInt::ZERO;
            for _ in 0..4 {
                let coefficient = number(&mut rng);
                let [first, second] = [(); 2].map(|()| 70 - rng.below(300) as i64);
                horner.multiply(first);
                horner.add(&coefficient, second);
                expected = shift(&(expected * &point), first) + shift(&coefficient, second);
            }
            assert_eq!(horner.into_sum(), expected);
        }
    }
}
