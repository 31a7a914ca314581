//! Arithmetic modulo one machine word.

use num_bigint::{BigInt, Sign};

#[inline]
pub(crate) fn mul_mod(a: u64, b: u64, modulus: u64) -> u64 {
    if (a | b) >> 32 == 0 { a * b % modulus } else { (u128::from(a) * u128::from(b) % u128::from(modulus)) as u64 }
}

pub(crate) fn pow_mod(mut base: u64, mut exponent: u64, modulus: u64) -> u64 {
    let mut power = 1 % modulus;
    while exponent > 0 {
        if exponent & 1 == 1 {
            power = mul_mod(power, base, modulus);
        }
        base = mul_mod(base, base, modulus);
        exponent >>= 1;
    }
    power
}

/// The inverse of `a`, if it is coprime to `modulus`.
pub(crate) fn inv_mod(a: u64, modulus: u64) -> Option<u64> {
    // The cofactors alternate in sign, so their magnitudes and one flag are enough.
    let (mut r0, mut r1, mut t0, mut t1, mut negative) = (modulus, a % modulus, 0u64, 1u64, true);
    while r1 != 0 {
        let quotient = r0 / r1;
        (r0, r1, t0, t1, negative) = (r1, r0 % r1, t1, t0 + quotient * t1, !negative);
    }
    (r0 == 1).then(|| if negative { (modulus - t0) % modulus } else { t0 })
}

/// The inverse of an odd word modulo 2^64. Each of Newton's steps doubles the correct bits, from three.
pub(crate) fn word_inverse(odd: u64) -> u64 {
    (0..5).fold(odd, |x, _| x.wrapping_mul(2u64.wrapping_sub(odd.wrapping_mul(x))))
}

/// `n` modulo `modulus`, in `0..modulus`.
pub(crate) fn residue(n: &BigInt, modulus: u64) -> u64 {
    let step = |rest: u64, digit: u64| ((u128::from(rest) << 64 | u128::from(digit)) % u128::from(modulus)) as u64;
    let rest = n.iter_u64_digits().rev().fold(0, step);
    if n.sign() == Sign::Minus && rest != 0 { modulus - rest } else { rest }
}

/// Reduces many integers modulo one number below 2^32, with one remainder for each block of words.
pub(crate) struct Residues {
    modulus: u64,
    /// `(2^64 - 1) / modulus`, for Barrett's reduction.
    reciprocal: u64,
    /// The powers of 2^64, of which there are at least two.
    powers: Vec<u64>,
}

impl Residues {
    /// The words in a block. Each power costs a remainder too, so a long number must not have one for every word.
    const BLOCK: usize = 64;

    pub fn new(modulus: u32) -> Self {
        let modulus = u64::from(modulus);
        let word = (u64::MAX % modulus + 1) % modulus;
        Residues { modulus, reciprocal: u64::MAX / modulus, powers: vec![1, word] }
    }

    #[inline]
    fn reduce(&self, value: u64) -> u64 {
        let quotient = ((u128::from(value) * u128::from(self.reciprocal)) >> 64) as u64;
        let rest = value - quotient * self.modulus;
        rest.min(rest.wrapping_sub(self.modulus))
    }

    pub fn of(&mut self, n: &BigInt) -> u64 {
        let mut digits = n.iter_u64_digits();
        let word = self.powers[1];
        while self.powers.len() < digits.len().min(Self::BLOCK + 1) {
            self.powers.push(self.reduce(self.powers[self.powers.len() - 1] * word));
        }
        let mut block = |powers: &[u64]| {
            let products = powers.iter().zip(&mut digits).map(|(&power, digit)| u128::from(digit) * u128::from(power));
            let sum: u128 = products.sum();
            self.reduce(self.reduce((sum >> 64) as u64) * word + self.reduce(sum as u64))
        };
        let powers = &self.powers[..self.powers.len().min(Self::BLOCK)];
        let mut rest = block(powers);
        let mut place = 1;
        for _ in 1..n.iter_u64_digits().len().div_ceil(Self::BLOCK) {
            place = place * self.powers[Self::BLOCK] % self.modulus;
            rest = (rest + place * block(powers)) % self.modulus;
        }
        if n.sign() == Sign::Minus && rest != 0 { self.modulus - rest } else { rest }
    }
}

/// Miller–Rabin with bases that are known to decide every 64-bit number.
pub(crate) fn is_prime(n: u64) -> bool {
    const BASES: [u64; 12] = [2, 3, 5, 7, 11, 13, 17, 19, 23, 29, 31, 37];
    if n < 2 || BASES.iter().any(|&base| n.is_multiple_of(base)) {
        return BASES.contains(&n);
    }
    let twos = (n - 1).trailing_zeros();
    let passes = |&base: &u64| {
        let first = pow_mod(base, (n - 1) >> twos, n);
        let squares = std::iter::successors(Some(first), |&x| Some(mul_mod(x, x, n)));
        first == 1 || squares.take(twos as usize).any(|x| x == n - 1)
    };
    BASES[..if n < 3_215_031_751 { 4 } else { 12 }].iter().all(passes)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn primality_agrees_with_trial_division() {
        for n in 0..5000u64 {
            assert_eq!(is_prime(n), n >= 2 && (2..n).all(|d| n % d != 0), "{n}");
        }
    }

    #[test]
    fn strong_pseudoprimes_are_composite() {
        assert!(![3_215_031_751, 3_825_123_056_546_413_051, u64::MAX].into_iter().any(is_prime));
        assert!(is_prime(u64::MAX - 58));
    }

    #[test]
    fn residues_agree_with_long_division() {
        for modulus in [2, 3, 1 << 16, 2_147_483_647, u32::MAX] {
            let mut residues = Residues::new(modulus);
            for words in [0, 1, 2, 3, 64, 65, 200, 5] {
                let ones: BigInt = (BigInt::from(1) << (64 * words)) - 1;
                for n in [&ones / 7, -&ones, ones] {
                    assert_eq!(residues.of(&n), residue(&n, modulus.into()));
                }
            }
        }
    }

    #[test]
    fn inverses_multiply_to_one() {
        for p in [2, 3, 32003, u64::MAX - 58] {
            for a in [1, p / 2, p - 1] {
                assert_eq!(mul_mod(a, inv_mod(a, p).unwrap(), p), 1);
            }
            assert_eq!(inv_mod(0, p), None);
        }
    }
}
