//! Montgomery arithmetic on a fixed number of words, with reduction delayed to the end of a sum.
//!
//! The radix is `2^(64 (N + 1))`. The spare word lets one reduction take a sum of up to 2^60 products.

use num_bigint::BigUint;

/// Runs `$body` for each place of a product of up to six words. The compiler does not unroll such loops by itself.
macro_rules! for_each_place {
    ($place:ident < $end:expr, $body:block) => {
        for_each_place!($place < $end, $body, 0 1 2 3 4 5 6 7 8 9 10 11 12)
    };
    ($place:ident < $end:expr, $body:block, $($value:literal)*) => {
        $(let $place: usize = $value; if $place < $end $body)*
    };
}

/// An odd modulus of at most `N` words. Residues are below it, and stand for themselves divided by the radix.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Montgomery<const N: usize> {
    pub modulus: [u64; N],
    pub one: [u64; N],
    /// The square of the radix.
    square: [u64; N],
    /// `-1 / modulus` modulo 2^64.
    inverse: u64,
}

/// A sum of products, as one sum of words for each place, so that no carry ripples.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Columns<const N: usize> {
    places: [[u128; N]; 2],
    top: u64,
}

impl<const N: usize> Columns<N> {
    pub const ZERO: Self = Columns { places: [[0; N]; 2], top: 0 };

    /// The sum that reduces to `a`.
    #[inline]
    pub fn of(a: &[u64; N]) -> Self {
        let upper = std::array::from_fn(|i| i.checked_sub(1).map_or(0, |i| a[i].into()));
        Columns { places: [[0; N], upper], top: a[N - 1] }
    }

    /// Adds `word * 2^shift`.
    #[cfg(target_arch = "x86_64")]
    #[inline(always)]
    pub fn add_shifted(&mut self, word: u64, shift: usize) {
        match self.places.as_flattened_mut().get_mut(shift / 64) {
            Some(place) => *place += u128::from(word) << (shift % 64),
            None => self.top += word << (shift % 64),
        }
    }

    /// Adds `a * b`.
    #[inline(always)]
    pub fn add(&mut self, a: &[u64; N], b: &[u64; N]) {
        let mut next = 0u128;
        for_each_place!(place < 2 * N, {
            let mut sum = self.places[place / N][place % N] + std::mem::take(&mut next);
            for i in place.saturating_sub(N - 1)..N.min(place + 1) {
                let product = u128::from(a[i]) * u128::from(b[place - i]);
                (sum, next) = (sum + u128::from(product as u64), next + (product >> 64));
            }
            self.places[place / N][place % N] = sum;
        });
    }
}

/// The words of a number that fits.
pub(crate) fn words<const N: usize>(number: &BigUint) -> [u64; N] {
    let mut digits = number.iter_u64_digits();
    std::array::from_fn(|_| digits.next().unwrap_or(0))
}

#[inline(always)]
fn add<const N: usize>(a: &[u64; N], b: &[u64; N]) -> ([u64; N], bool) {
    let mut carry = 0;
    let sum = std::array::from_fn(|i| {
        carry = (carry >> 64) + u128::from(a[i]) + u128::from(b[i]);
        carry as u64
    });
    (sum, carry >> 64 != 0)
}

#[inline(always)]
fn sub<const N: usize>(a: &[u64; N], b: &[u64; N]) -> ([u64; N], bool) {
    let mut borrow = 0;
    let difference = std::array::from_fn(|i| {
        borrow = (borrow >> 64) + i128::from(a[i]) - i128::from(b[i]);
        borrow as u64
    });
    (difference, borrow < 0)
}

fn halve<const N: usize>((a, carry): ([u64; N], bool)) -> [u64; N] {
    std::array::from_fn(|i| a[i] >> 1 | a.get(i + 1).map_or(carry.into(), |&next| next) << 63)
}

impl<const N: usize> Montgomery<N> {
    /// `None` unless `modulus` is odd and fits.
    pub fn new(modulus: &BigUint) -> Option<Self> {
        let power = |exponent: usize| words(&((BigUint::from(1u32) << (64 * (N + 1) * exponent)) % modulus));
        let low = modulus.iter_u64_digits().next().filter(|low| low % 2 == 1 && modulus.bits() <= 64 * N as u64)?;
        let inverse = super::word::word_inverse(low).wrapping_neg();
        Some(Montgomery { modulus: words(modulus), one: power(1), square: power(2), inverse })
    }

    /// The residue that stands for `value`.
    pub fn encode_words(&self, value: &[u64; N]) -> [u64; N] {
        self.mul(value, &self.square)
    }

    pub fn decode_words(&self, a: &[u64; N]) -> [u64; N] {
        self.mul(a, &std::array::from_fn(|i| u64::from(i == 0)))
    }

    #[inline]
    fn below_modulus(&self, (a, carry): ([u64; N], bool)) -> [u64; N] {
        let (less, borrow) = sub(&a, &self.modulus);
        if borrow && !carry { a } else { less }
    }

    #[inline]
    pub fn add(&self, a: &[u64; N], b: &[u64; N]) -> [u64; N] {
        self.below_modulus(add(a, b))
    }

    #[inline]
    pub fn sub(&self, a: &[u64; N], b: &[u64; N]) -> [u64; N] {
        let (difference, borrow) = sub(a, b);
        if borrow { add(&difference, &self.modulus).0 } else { difference }
    }

    #[inline]
    pub fn mul(&self, a: &[u64; N], b: &[u64; N]) -> [u64; N] {
        let mut sum = Columns::ZERO;
        sum.add(a, b);
        self.reduce(&sum)
    }

    /// The sum divided by the radix.
    pub fn reduce(&self, sum: &Columns<N>) -> [u64; N] {
        let (mut factors, mut last_factor, mut result) = ([0; N], 0, [0; N]);
        let mut carry = 0u128;
        for_each_place!(place < 2 * N + 1, {
            let own = sum.places.as_flattened().get(place).copied().unwrap_or(sum.top.into());
            let (mut total, mut next) = (own + carry, 0u128);
            let mut accumulate = |total: &mut u128, a: u64, b: u64| {
                let product = u128::from(a) * u128::from(b);
                (*total, next) = (*total + u128::from(product as u64), next + (product >> 64));
            };
            for i in place.saturating_sub(N - 1)..place.min(N + 1) {
                accumulate(&mut total, factors.get(i).copied().unwrap_or(last_factor), self.modulus[place - i]);
            }
            if place <= N {
                last_factor = (total as u64).wrapping_mul(self.inverse);
                factors.iter_mut().skip(place).take(1).for_each(|factor| *factor = last_factor);
                accumulate(&mut total, last_factor, self.modulus[0]);
            } else {
                result[(place + N - 1) % N] = total as u64;
            }
            carry = next + (total >> 64);
        });
        // What is left is below three times the modulus.
        loop {
            let (less, borrow) = sub(&result, &self.modulus);
            if borrow && carry == 0 {
                return result;
            }
            (result, carry) = (less, carry - u128::from(borrow));
        }
    }

    /// By the binary form of Euclid's algorithm.
    pub fn inv(&self, a: &[u64; N]) -> Option<[u64; N]> {
        if *a == self.one || self.add(a, &self.one) == [0; N] {
            return Some(*a);
        }
        // Throughout, x a = u radix² and y a = v radix², with v odd.
        let (mut u, mut v, mut x, mut y) = (*a, self.modulus, self.square, [0; N]);
        while u != [0; N] {
            if u[0] % 2 == 1 {
                if sub(&u, &v).1 {
                    (u, v, x, y) = (v, u, y, x);
                }
                (u, x) = (sub(&u, &v).0, self.sub(&x, &y));
            }
            (u, x) = (halve((u, false)), halve(if x[0] % 2 == 1 { add(&x, &self.modulus) } else { (x, false) }));
        }
        (v == std::array::from_fn(|i| u64::from(i == 0))).then_some(y)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::base::arith::{Rng, from_words};

    fn encode<const N: usize>(ring: &Montgomery<N>, value: &BigUint) -> [u64; N] {
        ring.encode_words(&words(value))
    }

    fn decode<const N: usize>(ring: &Montgomery<N>, a: &[u64; N]) -> BigUint {
        from_words(&ring.decode_words(a))
    }

    fn agrees_with_big_integers<const N: usize>(p: BigUint) {
        let (ring, mut rng) = (Montgomery::<N>::new(&p).unwrap(), Rng::new(3));
        let (mut sum, mut expected) = (Columns::of(&encode(&ring, &(&p - 1u32))), &p - 1u32);
        for case in 0..300 {
            let mut draw = || if case % 3 == 0 { &p - 1u32 } else { from_words(&[(); N].map(|()| rng.next())) % &p };
            let (a, b) = (draw(), draw());
            let (x, y) = (encode(&ring, &a), encode(&ring, &b));
            assert_eq!(decode(&ring, &ring.add(&x, &y)), (&a + &b) % &p);
            assert_eq!(decode(&ring, &ring.sub(&x, &y)), (&a + &p - &b) % &p);
            assert_eq!(ring.inv(&x).map(|inverse| decode(&ring, &inverse)), a.modinv(&p));
            sum.add(&x, &y);
            expected += a * b;
            assert_eq!(decode(&ring, &ring.reduce(&sum)), &expected % &p);
        }
    }

    #[test]
    fn each_width_is_right_up_to_its_largest_prime() {
        let below = |bits: u32, gap: u32| (BigUint::from(1u32) << bits) - gap;
        agrees_with_big_integers::<2>(3u32.into());
        agrees_with_big_integers::<2>(below(128, 159));
        agrees_with_big_integers::<4>(below(255, 19));
        agrees_with_big_integers::<4>(below(256, 189));
        agrees_with_big_integers::<6>(below(384, 317));
    }
}
