//! A [`Double`] with an exponent of its own, so that no step of a computation overflows or underflows.

use std::ops::{Add, Mul, Neg};

use num_bigint::BigInt;

use super::double::Double;
use crate::base::bytes::{Reader, Writer};
use crate::base::error::Result;

const RADIX_BITS: u64 = 256;
/// 2^256. The product of two mantissas, and its low part, stay well within the range of `f64`.
const RADIX: f64 = f64::from_bits((1023 + RADIX_BITS) << 52);
/// So many powers of the radix take any mantissa out of the range of `f64`.
const FARTHEST: i64 = 6;

/// `mantissa * RADIX^exponent`. The mantissa is between `1 / RADIX` and `RADIX` in size, or zero, or NaN.
///
/// NaN comes from inverting zero, or from an exponent beyond `i32`. It stays through all arithmetic.
#[derive(Clone, Copy, Default)]
pub(super) struct Wide {
    mantissa: Double,
    exponent: i32,
}

/// `value * RADIX^steps`.
fn shifted(mut value: Double, steps: i64) -> Double {
    let factor = if steps < 0 { 1.0 / RADIX } else { RADIX };
    for _ in 0..steps.abs().min(FARTHEST) {
        value = Double(value.0 * factor, value.1 * factor);
    }
    value
}

impl Wide {
    pub const ONE: Wide = Wide { mantissa: Double(1.0, 0.0), exponent: 0 };
    const NAN: Wide = Wide { mantissa: Double(f64::NAN, 0.0), exponent: 0 };

    fn new(mut mantissa: Double, mut exponent: i64) -> Self {
        if !mantissa.0.is_finite() {
            return Wide::NAN;
        }
        if mantissa.0 == 0.0 {
            return Wide::default();
        }
        while mantissa.0.abs() > RADIX {
            mantissa = shifted(mantissa, -1);
            exponent += 1;
        }
        while mantissa.0.abs() < 1.0 / RADIX {
            mantissa = shifted(mantissa, 1);
            exponent -= 1;
        }
        i32::try_from(exponent).map_or(Wide::NAN, |exponent| Wide { mantissa, exponent })
    }

    pub fn of(n: &BigInt) -> Self {
        match (n.bits() / RADIX_BITS).saturating_sub(1) {
            0 => Wide::new(Double::of(n), 0),
            exponent => Wide::new(Double::of(&(n >> (exponent * RADIX_BITS))), exponent as i64),
        }
    }

    pub fn write(self, out: &mut Writer) {
        out.number(self.mantissa.0.to_bits());
        out.number(self.mantissa.1.to_bits());
        out.signed(self.exponent.into());
    }

    pub fn read(reader: &mut Reader) -> Result<Self> {
        let mantissa = Double(f64::from_bits(reader.number()?), f64::from_bits(reader.number()?));
        Ok(i32::try_from(reader.signed()?).map_or(Wide::NAN, |exponent| Wide::new(mantissa, exponent.into())))
    }

    /// The nearest `f64`, which may be zero or infinite.
    pub fn to_f64(self) -> f64 {
        shifted(self.mantissa, self.exponent.into()).0
    }

    /// Whether this is a number, and not zero.
    pub fn is_nonzero(self) -> bool {
        self.mantissa.0.is_normal()
    }

    pub fn recip(self) -> Self {
        Wide::new(self.mantissa.recip(), -i64::from(self.exponent))
    }

    /// `self * (1 + noise)`, for a noise below the precision of one `f64`.
    pub fn perturbed(self, noise: f64) -> Self {
        Wide::new(self.mantissa + Double(self.mantissa.0 * noise, 0.0), self.exponent.into())
    }
}

impl Add for Wide {
    type Output = Wide;

    fn add(self, other: Wide) -> Wide {
        if self.mantissa.0 == 0.0 {
            return other;
        }
        if other.mantissa.0 == 0.0 {
            return self;
        }
        let exponent = i64::from(self.exponent.max(other.exponent));
        let aligned = |term: Wide| shifted(term.mantissa, i64::from(term.exponent) - exponent);
        Wide::new(aligned(self) + aligned(other), exponent)
    }
}

impl Neg for Wide {
    type Output = Wide;

    fn neg(self) -> Wide {
        Wide { mantissa: -self.mantissa, ..self }
    }
}

impl Mul for Wide {
    type Output = Wide;

    fn mul(self, other: Wide) -> Wide {
        Wide::new(self.mantissa * other.mantissa, i64::from(self.exponent) + i64::from(other.exponent))
    }
}
