//! Euclid's algorithm in less than quadratic time: the half-gcd (Möller 2008) over Lehmer's steps of a word each.
//!
//! The first quotients of two numbers are those of their leading bits. Take the leading `2k` bits, and divide for as
//! long as the remainder, and its distance from the one before, are at least `2^(k+1)`: the *floor* is `k + 1`. The
//! matrix of those steps has entries below `2^(k-1)`, so the `p` bits that were cut off cannot turn a sign. The same
//! matrix therefore takes the whole numbers to two of their own remainders, which keep the floor `p + k`.
//!
//! That one fact is used at every scale: for 64 bits within 128, for 128 bits within a list of words, and for the
//! leading half of a long number.

use num_bigint::{BigInt, BigUint};
use num_integer::Integer;

use super::gcd::{assign_words, from_words};

/// With fewer bits than this to remove, Lehmer's steps are faster than halving.
const HALVING_BITS: u64 = 64 * 96;
/// A gcd needs no matrix, so Lehmer's steps stay the faster until the numbers have this many bits.
const LONG_BITS: u64 = 64 * 1024;
/// Numbers whose lengths differ by fewer bits than this have a quotient below 2^31.
const SMALL_GAP: u64 = 31;

/// Two consecutive remainders `x >= y`.
pub(super) struct Remainders {
    pub x: BigUint,
    pub y: BigUint,
    /// The cofactors in `x` and `y` of none, one or both of the first numbers. Their signs alternate, and are left out.
    pub cofactors: Vec<[BigUint; 2]>,
    /// Whether the number of steps so far is odd.
    pub is_odd: bool,
    /// Whether [`leap`](Self::leap) leaves every quotient of 2^31 or more to the caller.
    stops_at_large_quotients: bool,
}

impl Remainders {
    /// Keeps no cofactors.
    pub fn for_gcd(x: BigUint, y: BigUint) -> Self {
        Remainders { x, y, cofactors: Vec::new(), is_odd: false, stops_at_large_quotients: false }
    }

    /// Keeps the cofactors of `y`, and never leaps over a large quotient.
    pub fn for_reconstruction(x: BigUint, y: BigUint) -> Self {
        let cofactors = vec![[BigUint::ZERO, BigUint::ONE]];
        Remainders { x, y, cofactors, is_odd: false, stops_at_large_quotients: true }
    }

    /// One division, by a nonzero `y`.
    pub fn step(&mut self) {
        let (quotient, rest) = self.x.div_rem(&self.y);
        self.take_quotient(&quotient, rest);
    }

    /// Takes many steps at once, or perhaps none. Tells whether it took any.
    pub fn leap(&mut self) -> bool {
        let bits = self.x.bits();
        if bits < LONG_BITS { self.lehmer(0) } else { self.follow_leading(bits / 2) }
    }

    fn take_quotient(&mut self, quotient: &BigUint, rest: BigUint) {
        self.x = std::mem::replace(&mut self.y, rest);
        for [s, t] in &mut self.cofactors {
            *s += quotient * &*t;
            std::mem::swap(s, t);
        }
        self.is_odd ^= true;
    }

    /// Takes the steps that keep `floor`. Tells whether there were any.
    fn descend(&mut self, floor: u64) -> bool {
        let distance = self.x.bits().saturating_sub(floor);
        let mut has_moved = false;
        while self.y.bits() > floor {
            let left = self.x.bits() - floor;
            let has_leapt =
                if left < HALVING_BITS { self.lehmer(floor) } else { self.follow_leading(distance.min(2 * left)) };
            if !has_leapt && !self.step_above(floor) {
                break;
            }
            has_moved = true;
        }
        has_moved
    }

    /// One division, if it keeps `floor`.
    fn step_above(&mut self, floor: u64) -> bool {
        if self.stops_at_large_quotients && self.x.bits() >= self.y.bits() + SMALL_GAP {
            return false;
        }
        let (quotient, rest) = self.x.div_rem(&self.y);
        let keeps_floor = rest.bits() > floor && (&self.y - &rest).bits() > floor;
        if keeps_floor {
            self.take_quotient(&quotient, rest);
        }
        keeps_floor
    }

    /// Takes the steps that the leading `bits` bits decide. They remove about half as many.
    fn follow_leading(&mut self, bits: u64) -> bool {
        let half = bits / 2;
        let cut = self.x.bits() - 2 * half;
        let mut leading = Remainders {
            x: &self.x >> cut,
            y: &self.y >> cut,
            cofactors: vec![[BigUint::ONE, BigUint::ZERO], [BigUint::ZERO, BigUint::ONE]],
            is_odd: false,
            stops_at_large_quotients: self.stops_at_large_quotients,
        };
        if !leading.descend(half + 1) {
            return false;
        }
        let [a, c] = &leading.cofactors[0];
        let [b, d] = &leading.cofactors[1];
        let mask = (BigUint::ONE << cut) - 1u32;
        let low_x = &self.x & &mask;
        let low_y = &self.y & &mask;
        let joined = |high: &BigUint, plus: BigUint, minus: BigUint| {
            let low = BigInt::from(plus) - BigInt::from(minus);
            let low = if leading.is_odd { -low } else { low };
            (BigInt::from(high << cut) + low).into_parts().1
        };
        self.x = joined(&leading.x, a * &low_x, b * &low_y);
        self.y = joined(&leading.y, d * &low_y, c * &low_x);
        for [s, t] in &mut self.cofactors {
            (*s, *t) = (a * &*s + b * &*t, c * &*s + d * &*t);
        }
        self.is_odd ^= leading.is_odd;
        true
    }

    /// Takes steps that keep `floor`, a word's worth in each pass, until the leading words decide no more.
    fn lehmer(&mut self, floor: u64) -> bool {
        let mut x = self.x.to_u64_digits();
        let mut y = self.y.to_u64_digits();
        let Some(mut steps) = Steps::of_lists(&x, &y, floor) else { return false };
        let words = |pair: &[BigUint; 2]| [pair[0].to_u64_digits(), pair[1].to_u64_digits()];
        let mut cofactors: Vec<[Vec<u64>; 2]> = self.cofactors.iter().map(words).collect();
        loop {
            steps.apply_to_remainders(&mut x, &mut y);
            for [s, t] in &mut cofactors {
                steps.apply_to_cofactors(s, t);
            }
            self.is_odd ^= steps.is_odd;
            let Some(next) = Steps::of_lists(&x, &y, floor) else { break };
            steps = next;
        }
        assign_words(&mut self.x, &x);
        assign_words(&mut self.y, &y);
        for (pair, [s, t]) in self.cofactors.iter_mut().zip(&cofactors) {
            *pair = [from_words(s), from_words(t)];
        }
        true
    }
}

/// Some steps, which take `x, y` to `a x - b y, d y - c x`, or to the negatives if their number is odd.
/// The entries `a, b, c, d` are below 2^63, and each quotient is below 2^31.
#[derive(Clone, Copy)]
struct Steps {
    matrix: [u64; 4],
    is_odd: bool,
}

impl Steps {
    const NONE: Steps = Steps { matrix: [1, 0, 0, 1], is_odd: false };

    /// The steps on `x >= y` that keep `floor`, which is more than half a word.
    fn of_words(mut x: u64, mut y: u64, floor: u64) -> Steps {
        let mut steps = Steps::NONE;
        if floor >= 64 || y >> floor == 0 {
            return steps;
        }
        loop {
            let quotient = x / y;
            let rest = x % y;
            if rest.min(y - rest) >> floor == 0 {
                return steps;
            }
            let [a, b, c, d] = steps.matrix;
            steps = Steps { matrix: [c, d, a + quotient * c, b + quotient * d], is_odd: !steps.is_odd };
            (x, y) = (y, rest);
        }
    }

    /// Steps on `x >= y >= 0` that keep `floor`, which is more than a word. They are found in two halves.
    fn of_double_words(mut x: u128, mut y: u128, floor: u64) -> Steps {
        let mut steps = Steps::NONE;
        for _ in 0..2 {
            let cut = u64::from(64 - x.leading_zeros());
            let half = Steps::of_words((x >> cut) as u64, (y >> cut) as u64, (floor + 1).saturating_sub(cut).max(33));
            let [a, b, c, d] = half.matrix;
            let difference = |plus: u128, minus: u128| {
                if half.is_odd { minus.wrapping_sub(plus) } else { plus.wrapping_sub(minus) }
            };
            (x, y) = (
                difference(x.wrapping_mul(a.into()), y.wrapping_mul(b.into())),
                difference(y.wrapping_mul(d.into()), x.wrapping_mul(c.into())),
            );
            let [e, f, g, h] = steps.matrix;
            steps.matrix = [a * e + b * g, a * f + b * h, c * e + d * g, c * f + d * h];
            steps.is_odd ^= half.is_odd;
        }
        steps
    }

    /// Steps on `x >= y` that keep `floor`, if their leading 128 bits decide any.
    fn of_lists(x: &[u64], y: &[u64], floor: u64) -> Option<Steps> {
        if y.len() < 2 {
            return None;
        }
        let top = x.len() - 1;
        let zeros = x[top].leading_zeros();
        let leading = |n: &[u64]| {
            let word = |index: usize| u128::from(n.get(index).copied().unwrap_or(0));
            (word(top) << 64 | word(top - 1)) << zeros | word(top.wrapping_sub(2)) << zeros >> 64
        };
        let bits = 64 * x.len() as u64 - u64::from(zeros);
        let steps = Steps::of_double_words(leading(x), leading(y), (floor + 129).saturating_sub(bits).max(65));
        (steps.matrix[1] != 0).then_some(steps)
    }

    fn apply_to_remainders(self, x: &mut Vec<u64>, y: &mut Vec<u64>) {
        // An odd number of steps is an even one with the rows exchanged.
        let [a, b, c, d] = self.matrix;
        let [a, b, c, d] = if self.is_odd { [c, d, a, b] } else { [a, b, c, d] };
        y.resize(x.len(), 0);
        let mut x_sum = 0i128;
        let mut y_sum = 0i128;
        for (x, y) in x.iter_mut().zip(y.iter_mut()) {
            x_sum = (x_sum >> 64) + (wide(a, *x) as i128 - wide(b, *y) as i128);
            y_sum = (y_sum >> 64) + (wide(d, *y) as i128 - wide(c, *x) as i128);
            *x = x_sum as u64;
            *y = y_sum as u64;
        }
        if self.is_odd {
            std::mem::swap(x, y);
        }
        trim(x);
        trim(y);
    }

    fn apply_to_cofactors(self, s: &mut Vec<u64>, t: &mut Vec<u64>) {
        let [a, b, c, d] = self.matrix;
        let length = s.len().max(t.len()) + 1;
        s.resize(length, 0);
        t.resize(length, 0);
        let mut s_sum = 0u128;
        let mut t_sum = 0u128;
        for (s, t) in s.iter_mut().zip(t.iter_mut()) {
            s_sum = (s_sum >> 64) + wide(a, *s) + wide(b, *t);
            t_sum = (t_sum >> 64) + wide(c, *s) + wide(d, *t);
            *s = s_sum as u64;
            *t = t_sum as u64;
        }
        trim(s);
        trim(t);
    }
}

#[inline]
fn wide(a: u64, b: u64) -> u128 {
    u128::from(a) * u128::from(b)
}

fn trim(words: &mut Vec<u64>) {
    while words.last() == Some(&0) {
        words.pop();
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::base::arith::{Rng, gcd};

    /// Coprime numbers of about `bits` bits, with the quotients that `quotient` draws.
    fn with_quotients(bits: u64, mut quotient: impl FnMut() -> BigUint) -> (BigUint, BigUint) {
        let mut pair = (BigUint::from(2u32), BigUint::ONE);
        while pair.0.bits() < bits {
            pair = (&pair.0 * quotient() + pair.1, pair.0);
        }
        pair
    }

    /// Mostly short. One in `rarity` has up to `most` bits.
    fn quotient(rng: &mut Rng, rarity: u64, most: u64) -> BigUint {
        let bits = if rng.below(rarity) == 0 { rng.below(most) } else { rng.below(6) };
        (BigUint::ONE << bits) + rng.below(1 << bits.min(60))
    }

    #[test]
    fn finds_planted_gcds_across_the_thresholds() {
        let mut rng = Rng::new(2);
        for bits in [100, 1000, LONG_BITS - 200, LONG_BITS + 200, 2 * LONG_BITS] {
            for (rarity, most) in [(1, 30), (3, 200), (500, 20_000)] {
                let (x, y) = with_quotients(bits, || quotient(&mut rng, rarity, most));
                let common = BigUint::from(rng.next() | 1).pow(rng.below(40) as u32);
                assert_eq!(gcd(&(x * &common), &(y * &common)), common);
            }
        }
    }

    #[test]
    fn leaps_land_on_remainders_and_pass_no_large_quotient() {
        let mut rng = Rng::new(3);
        for (bits, rarity) in [(300, 5), (5000, 20), (LONG_BITS + 5000, 50), (2 * LONG_BITS, 10_000)] {
            let (x, y) = with_quotients(bits, || quotient(&mut rng, rarity, 70));
            let mut fast = Remainders::for_reconstruction(x.clone(), y.clone());
            let mut plain = Remainders::for_reconstruction(x, y);
            while fast.y != BigUint::ZERO {
                let has_leapt = fast.leap();
                if !has_leapt {
                    fast.step();
                }
                while plain.x > fast.x {
                    assert!(!has_leapt || plain.x.bits() <= plain.y.bits() + SMALL_GAP);
                    plain.step();
                }
                assert!(fast.x == plain.x && fast.y == plain.y);
                assert!(fast.cofactors == plain.cofactors && fast.is_odd == plain.is_odd);
            }
        }
    }
}
