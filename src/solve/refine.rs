//! Narrows an isolating interval by Abbott's quadratic method: the secant guesses one of ever more parts.
//!
//! For `x^2 - 2` on `(1, 2)`, the secant through the values -1 and 2 meets zero at `4/3`, in the second of four parts.
//! The signs at `5/4` and `3/2` differ, so the guess holds, and the next one is among sixteen parts. After a wrong guess,
//! the number of parts goes back to its square root.

use num_bigint::{BigInt, Sign};
use num_traits::{One, Signed};

use super::ball::{Ball, Extent, evaluate, shift};
use super::isolate::Root;
use crate::base::control::Control;
use crate::base::error::Result;

/// Bits of precision beyond the estimated need, at the first evaluation and at a repeated one. They make each
/// evaluation dearer, and a further one less likely.
const SPARE_BITS: i64 = 24;
const SPARE_BITS_ON_RETRY: i64 = 8;
/// How many more bits the values at the ends have than the step that the secant guesses from them.
const SECANT_BITS: i64 = 4;

pub(super) struct Refiner<'a> {
    /// Has no root at either end of an interval.
    pub polynomial: &'a [BigInt],
    /// The bits that the last evaluation lost, beyond those of the point.
    pub loss: i64,
    pub control: &'a Control,
}

impl Refiner<'_> {
    /// The value with `bits` certain bits, unless it is zero.
    fn value(&mut self, center: &BigInt, scale: i64, bits: i64) -> Result<Option<Ball>> {
        let mut precision = self.loss.max(0) + center.bits() as i64 + bits + SPARE_BITS;
        loop {
            let ball = evaluate(self.polynomial, (center, scale), Extent::Point, precision, self.control)?;
            if ball.accuracy() >= bits {
                self.loss = precision - ball.accuracy() - center.bits() as i64;
                return Ok(Some(ball));
            }
            // A value that is not zero has at most the point's denominator to the degree.
            let size = (ball.middle.abs() + &ball.radius).bits() as i64 + ball.exponent;
            if size < -scale.max(0) * self.polynomial.len() as i64 {
                return Ok(None);
            }
            precision += if ball.accuracy() > 0 { bits - ball.accuracy() + SPARE_BITS_ON_RETRY } else { precision };
        }
    }

    /// Makes the interval no longer than `2^-scale`.
    pub fn refine(&mut self, root: &mut Root, scale: i64) -> Result<()> {
        let mut step = 2;
        let mut ends = None;
        while !root.exact && root.scale < scale {
            step = step.min(scale - root.scale);
            let [left, right] = match ends.take() {
                Some(ends) => ends,
                None => match self.ends(root, root.low.clone(), root.scale, step)? {
                    Some(ends) => ends,
                    None => break,
                },
            };
            let unit = left.exponent.min(right.exponent);
            let [a, b] = [&left, &right].map(|ball| shift(&ball.middle.abs(), ball.exponent - unit));
            let part = ((&a << step) / (&a + b)).min((BigInt::one() << step) - 1);
            let low = (&root.low << step) + &part;
            let next = (2 * step).min(scale - root.scale - step);
            let Some(inner) = self.ends(root, low.clone(), root.scale + step, next)? else { break };
            if inner[0].middle.sign() != inner[1].middle.sign() {
                root.low = low;
                root.scale += step;
                step *= 2;
                ends = Some(inner);
            } else if step == 1 {
                let other = if part.sign() == Sign::NoSign { 1 } else { -1 };
                root.low = low + other;
                root.scale += 1;
            } else {
                step /= 2;
                ends = Some([left, right]);
            }
        }
        Ok(())
    }

    /// The values at the ends of an interval, precise enough for a step of `bits`. If one is zero, it becomes `root`.
    fn ends(&mut self, root: &mut Root, low: BigInt, scale: i64, bits: i64) -> Result<Option<[Ball; 2]>> {
        let mut values = Vec::new();
        for end in [&low + 1, low] {
            match self.value(&end, scale, bits + SECANT_BITS)? {
                Some(value) => values.insert(0, value),
                None => *root = Root { low: end, scale, exact: true },
            }
        }
        Ok(values.try_into().ok())
    }
}
