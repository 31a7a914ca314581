//! Complex floats whose exponent has no bound. They only guide a search: no proof rests on them.

use std::ops::{Add, Mul, Sub};

use num_bigint::BigInt;
use num_traits::{FromPrimitive, ToPrimitive};

use super::ball::shift;

/// The parts are rescaled only once they leave this range, so that most sums find their exponents equal.
const SMALLEST: f64 = 1e-60;
const LARGEST: f64 = 1e60;
/// Rescaling moves the exponent by a multiple of this.
const STRIDE: i64 = 256;
/// A summand whose exponent is lower by more than this does not show in the sum.
const NEGLIGIBLE: i64 = 600;
/// The leading bits of an integer that are converted.
const LEADING_BITS: i64 = 62;

/// `(re + im * i) * 2^exponent`.
#[derive(Clone, Copy, Debug)]
pub(super) struct Wide {
    re: f64,
    im: f64,
    exponent: i64,
}

/// For an exponent within the range of an `f64`.
fn power_of_two(exponent: i64) -> f64 {
    f64::from_bits(((1023 + exponent) as u64) << 52)
}

impl Wide {
    /// Its exponent is below all others, and still far from overflow.
    pub const ZERO: Wide = Wide { re: 0.0, im: 0.0, exponent: i64::MIN / 8 };
    pub const ONE: Wide = Wide { re: 1.0, im: 0.0, exponent: 0 };

    pub fn new(re: f64, im: f64, exponent: i64) -> Self {
        let rest = (exponent + STRIDE / 2).rem_euclid(STRIDE) - STRIDE / 2;
        Wide { re: re * power_of_two(rest), im: im * power_of_two(rest), exponent: exponent - rest }.balanced()
    }

    pub fn from_integers(re: &BigInt, im: &BigInt, exponent: i64) -> Self {
        let dropped = re.bits().max(im.bits()) as i64 - LEADING_BITS;
        let leading = |part| shift(part, -dropped).to_f64().unwrap_or(0.0);
        Wide::new(leading(re), leading(im), exponent + dropped)
    }

    /// The parts times `2^scale`, which must bring them into the range of an `f64`.
    pub fn to_integers(self, scale: i64) -> [BigInt; 2] {
        let factor = ((self.exponent + scale) as f64).exp2();
        [self.re, self.im].map(|part| BigInt::from_f64(part * factor).unwrap_or_default())
    }

    #[inline]
    fn balanced(self) -> Self {
        let size = self.re.abs() + self.im.abs();
        if (SMALLEST..LARGEST).contains(&size) { self } else { self.rescaled(size) }
    }

    fn rescaled(self, size: f64) -> Self {
        // A division by zero ends here too. It spoils one step of a search, and not all later ones.
        if !size.is_normal() {
            return Wide::ZERO;
        }
        let places = if size < 1.0 { -STRIDE } else { STRIDE };
        let factor = power_of_two(-places);
        Wide { re: self.re * factor, im: self.im * factor, exponent: self.exponent + places }.balanced()
    }

    pub fn is_zero(self) -> bool {
        self.exponent == Wide::ZERO.exponent
    }

    /// The binary logarithm of the modulus, to within about one.
    #[inline]
    pub fn magnitude(self) -> i64 {
        let size = self.re.abs() + self.im.abs();
        self.exponent + (size.to_bits() >> 52) as i64 - 1023
    }

    #[inline]
    pub fn inverse(self) -> Self {
        let factor = 1.0 / (self.re * self.re + self.im * self.im);
        Wide { re: self.re * factor, im: -self.im * factor, exponent: -self.exponent }.balanced()
    }
}

impl Add for Wide {
    type Output = Wide;

    #[inline]
    fn add(self, other: Wide) -> Wide {
        let (high, low) = if self.exponent >= other.exponent { (self, other) } else { (other, self) };
        let gap = high.exponent - low.exponent;
        if gap > NEGLIGIBLE {
            return high;
        }
        let factor = power_of_two(-gap);
        Wide { re: high.re + low.re * factor, im: high.im + low.im * factor, exponent: high.exponent }.balanced()
    }
}

impl Sub for Wide {
    type Output = Wide;

    #[inline]
    fn sub(self, other: Wide) -> Wide {
        self.add(Wide { re: -other.re, im: -other.im, ..other })
    }
}

impl Mul for Wide {
    type Output = Wide;

    #[inline]
    fn mul(self, other: Wide) -> Wide {
        let re = self.re * other.re - self.im * other.im;
        let im = self.re * other.im + self.im * other.re;
        Wide { re, im, exponent: self.exponent + other.exponent }.balanced()
    }
}
