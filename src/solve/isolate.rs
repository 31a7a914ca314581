//! Isolates the real roots of a squarefree integer polynomial, by Descartes' rule of signs in the Bernstein basis.
//!
//! An interval's coefficients are kept only as precisely as their signs are likely to need, with an error bound. Where
//! that turns out too coarse, they are computed again from the polynomial, so no sign is ever guessed.
//!
//! On `(0, 1)`, `9x^2 - 9x + 2` has the Bernstein coefficients `2, -5/2, 2`. Two changes of sign leave it open whether
//! there are two roots or none. Averaging neighbours gives `2, -1/4, -1/4` and `-1/4, -1/4, 2` on the halves. Each has
//! one change, and so exactly one root.

use num_bigint::{BigInt, BigUint, Sign};
use num_integer::Integer;
use num_traits::{One, Zero};

use super::ball::shift;
use crate::algebra::factor::root_bits;
use crate::base::arith::from_words;
use crate::base::control::{Control, work_of};
use crate::base::error::Result;

/// The bits of a word that hold digits. The others take the growth of as many additions, less two.
const DIGIT: u64 = 48;
const BETWEEN_CARRIES: usize = 14;
/// The bits that the least coefficient keeps, beside the slack. More make each subdivision dearer, and fewer make it
/// likelier that the coefficients must be computed again.
const KEPT_BITS: u64 = 96;
/// An interval's slack starts at the first, and doubles up to the second whenever a sign is lost.
const FIRST_SLACK: u64 = 4;
const MOST_SLACK: u64 = 256;

/// The only root strictly between `low / 2^scale` and `(low + 1) / 2^scale`, or else exactly the former.
#[derive(Clone, Debug)]
pub(super) struct Root {
    pub low: BigInt,
    pub scale: i64,
    pub exact: bool,
}

/// Bernstein coefficients, all times one positive number, each to within `error`.
struct Approximation {
    coefficients: Vec<BigInt>,
    error: u64,
}

/// What the exact coefficients on an interval show.
enum Expansion {
    Coefficients(Approximation),
    /// This end of the interval, at its scale, is a root.
    RootAtEnd(BigInt),
}

/// From `low / 2^scale` to `(low + 1) / 2^scale`.
struct Interval {
    low: BigInt,
    scale: i64,
    known: Option<Approximation>,
    /// The bits that are kept for each change of sign, against cancellation in later subdivisions.
    slack: u64,
}

/// Replaces `x` by `x + by`.
fn translate(polynomial: &mut [BigInt], by: &BigInt, control: &Control) -> Result<()> {
    if by.is_zero() {
        return Ok(());
    }
    let mut ticker = control.ticker();
    for first in 0..polynomial.len() - 1 {
        for k in (first..polynomial.len() - 1).rev() {
            let (low, high) = polynomial.split_at_mut(k + 1);
            if by.is_one() {
                low[k] += &high[0]
            } else {
                low[k] += &high[0] * by
            }
            ticker.tick(20 + low[k].bits() as usize / 32)?;
        }
    }
    Ok(())
}

impl Approximation {
    /// The coefficients on an interval, or else the end of it that is a root.
    fn expand(polynomial: &[BigInt], at: &Interval, control: &Control) -> Result<Expansion> {
        let degree = polynomial.len() - 1;
        let places = |k: usize| if at.scale >= 0 { at.scale * (degree - k) as i64 } else { -at.scale * k as i64 };
        let spare = 64 + degree as u64 * (1 + at.slack);
        let bits =
            polynomial.iter().map(BigInt::bits).max().unwrap_or(0) + degree as u64 * at.scale.unsigned_abs() + spare;
        let _held = control.hold(polynomial.len().saturating_mul(bits as usize / 4))?;
        let mut exact: Vec<BigInt> = polynomial.iter().enumerate().map(|(k, c)| shift(c, places(k))).collect();
        translate(&mut exact, &at.low, control)?;
        exact.reverse();
        translate(&mut exact, &BigInt::one(), control)?;
        exact.reverse();
        if let Some(end) = [0, degree].iter().position(|&k| exact[k].is_zero()) {
            return Ok(Expansion::RootAtEnd(&at.low + end));
        }
        let mut binomial = BigInt::one();
        for (k, coefficient) in exact.iter_mut().enumerate() {
            control.count(work_of([(1 + coefficient.bits() + spare) as usize / 64, 1 + binomial.bits() as usize / 64]));
            control.check()?;
            *coefficient = (&*coefficient << spare) / &binomial;
            binomial = binomial * (degree - k) / (k + 1);
        }
        Ok(Expansion::Coefficients(Approximation { coefficients: exact, error: 1 }))
    }

    fn is_certain(&self, coefficient: &BigInt) -> bool {
        coefficient.bits() > u64::from(self.error.ilog2()) + 1
    }

    /// The changes of sign, with two more for each sign that is not certain.
    fn variations(&self) -> u64 {
        let signs: Vec<Sign> = self.coefficients.iter().filter(|c| self.is_certain(c)).map(BigInt::sign).collect();
        let changes = signs.windows(2).filter(|pair| pair[0] != pair[1]).count();
        let uncertain = self.coefficients.len() - signs.len();
        (changes + 2 * uncertain) as u64
    }

    /// Drops low bits until the least certain coefficient has `margin` left.
    fn trim(&mut self, margin: u64) {
        let least = self.coefficients.iter().filter(|c| self.is_certain(c)).map(BigInt::bits).min().unwrap_or(0);
        if let Some(dropped) = least.checked_sub(margin) {
            for coefficient in &mut self.coefficients {
                *coefficient >>= dropped;
            }
            self.error = (self.error >> dropped.min(63)) + 2;
        }
    }

    /// De Casteljau's averages. Digits lie in planes with room for carries, so that the inner loop is a vector sum. A
    /// bias, which averages keep, makes all numbers positive.
    fn halves(&self, control: &Control) -> Result<[Self; 2]> {
        let length = self.coefficients.len();
        let mut ticker = control.ticker();
        let top = self.coefficients.iter().map(BigInt::bits).max().unwrap_or(0).max(32) + 1;
        let bias = BigInt::one() << top;
        let digits = (top + 1).div_ceil(DIGIT) as usize;
        let _held = control.hold((24 * length).saturating_mul(digits))?;
        let mut planes = vec![vec![0u64; length]; digits];
        for (k, coefficient) in self.coefficients.iter().enumerate() {
            let bytes = (coefficient + &bias).magnitude().to_bytes_le();
            for (plane, digit) in planes.iter_mut().zip(bytes.chunks(DIGIT as usize / 8)) {
                plane[k] = digit.iter().rev().fold(0, |word, &byte| word << 8 | u64::from(byte));
            }
        }
        let mut left = Vec::with_capacity(length);
        let mut right = Vec::with_capacity(length);
        for level in 0..length {
            let live = length - level;
            let doublings = level % BETWEEN_CARRIES;
            if level > 0 && doublings == 0 {
                carry(&mut planes, live);
            }
            left.push(BigInt::from(gather(&planes, 0) >> doublings) - &bias);
            right.push(BigInt::from(gather(&planes, live - 1) >> doublings) - &bias);
            for plane in &mut planes {
                let plane = &mut plane[..live];
                for k in 1..live {
                    plane[k - 1] += plane[k];
                }
            }
            ticker.tick(work_of([live, digits]))?;
        }
        right.reverse();
        let error = self.error + (length / BETWEEN_CARRIES) as u64 + 1;
        Ok([left, right].map(|coefficients| Approximation { coefficients, error }))
    }
}

/// Divides the first `live` numbers by 2^BETWEEN_CARRIES, and brings their digits back to size.
fn carry(planes: &mut [Vec<u64>], live: usize) {
    for place in 1..=planes.len() {
        let (low, high) = planes.split_at_mut(place);
        let digits = &mut low[place - 1][..live];
        for digit in digits.iter_mut() {
            *digit >>= BETWEEN_CARRIES;
        }
        for (digit, above) in digits.iter_mut().zip(high.first().map_or(&[][..], |plane| plane)) {
            *digit += (above & ((1 << BETWEEN_CARRIES) - 1)) << (DIGIT - BETWEEN_CARRIES as u64);
        }
    }
    for place in 1..planes.len() {
        let (low, high) = planes.split_at_mut(place);
        for (digit, above) in low[place - 1][..live].iter_mut().zip(&mut high[0]) {
            *above += *digit >> DIGIT;
            *digit &= (1 << DIGIT) - 1;
        }
    }
}

/// The `k`th number.
fn gather(planes: &[Vec<u64>], k: usize) -> BigUint {
    let mut words = smallvec::SmallVec::<[u64; 64]>::new();
    let mut pending = 0u128;
    let mut filled = 0;
    for plane in planes {
        pending += u128::from(plane[k]) << filled;
        filled += DIGIT;
        if filled >= 64 {
            words.push(pending as u64);
            pending >>= 64;
            filled -= 64;
        }
    }
    words.extend([pending as u64, (pending >> 64) as u64]);
    from_words(&words)
}

/// Divides by the linear factor of the root `numerator / 2^scale`.
fn deflate(polynomial: &[BigInt], numerator: &BigInt, scale: i64) -> Vec<BigInt> {
    let twos = numerator.trailing_zeros().map_or(scale, |zeros| scale.min(zeros as i64));
    let top = shift(numerator, -twos);
    let bottom = BigInt::one() << (scale - twos);
    let mut quotient = vec![BigInt::ZERO; polynomial.len()];
    for k in (1..polynomial.len()).rev() {
        quotient[k - 1] = (&polynomial[k] + &quotient[k] * &top).div_floor(&bottom);
    }
    quotient.pop();
    quotient
}

/// The real roots in increasing order, and the polynomial without the factors of the exact ones.
pub(super) fn isolate(mut polynomial: Vec<BigInt>, control: &Control) -> Result<(Vec<Root>, Vec<BigInt>)> {
    let scale = -root_bits(&polynomial);
    let mut waiting: Vec<_> =
        [0, -1].map(|low| Interval { low: low.into(), scale, known: None, slack: FIRST_SLACK }).into();
    let mut roots = Vec::new();
    while let Some(mut at) = waiting.pop()
        && polynomial.len() > 1
    {
        control.check()?;
        let expansion = match at.known.take() {
            Some(known) => Expansion::Coefficients(known),
            None => Approximation::expand(&polynomial, &at, control)?,
        };
        let mut known = match expansion {
            Expansion::Coefficients(known) => known,
            Expansion::RootAtEnd(low) => {
                polynomial = deflate(&polynomial, &low, at.scale);
                roots.push(Root { low, scale: at.scale, exact: true });
                waiting.push(at);
                continue;
            }
        };
        match known.variations() {
            0 => {}
            1 => roots.push(Root { low: at.low, scale: at.scale, exact: false }),
            variations => {
                known.trim(KEPT_BITS + at.slack * variations);
                let [left, right] = known.halves(control)?;
                let certain = right.is_certain(&right.coefficients[0]);
                for (side, half) in [(1, right), (0, left)] {
                    let ends = [&half.coefficients[0], &half.coefficients[half.coefficients.len() - 1]];
                    let usable = ends.into_iter().all(|end| half.is_certain(end));
                    let slack = if certain { at.slack } else { (2 * at.slack).min(MOST_SLACK) };
                    waiting.push(Interval {
                        low: &at.low * 2 + side,
                        scale: at.scale + 1,
                        known: usable.then_some(half),
                        slack,
                    });
                }
            }
        }
    }
    let finest = roots.iter().map(|root| root.scale).max().unwrap_or(0);
    let key = |root: &Root| (shift(&root.low, finest - root.scale), !root.exact);
    crate::base::sort::by(&mut roots, |a, b| key(a).cmp(&key(b)));
    Ok((roots, polynomial))
}
