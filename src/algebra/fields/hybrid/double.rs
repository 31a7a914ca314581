//! Floating point with about 32 digits, as the unevaluated sum of two `f64`s (Dekker 1971).

use std::ops::{Add, Mul, Neg};

use num_bigint::BigInt;
use num_traits::{FromPrimitive, ToPrimitive};

/// The second part is below half a unit in the last place of the first.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Double(pub f64, pub f64);

/// Exact.
fn sum(a: f64, b: f64) -> Double {
    let (total, part) = (a + b, (a + b) - a);
    Double(total, (a - (total - part)) + (b - part))
}

impl Double {
    pub fn of(n: &BigInt) -> Self {
        let high = n.to_f64().unwrap_or(f64::NAN);
        Double(high, BigInt::from_f64(high).and_then(|high| (n - high).to_f64()).unwrap_or(0.0))
    }

    /// Two steps of Newton's iteration.
    pub fn recip(self) -> Self {
        (0..2).fold(Double(1.0 / self.0, 0.0), |x, _| x + x * (Double(1.0, 0.0) + -(self * x)))
    }
}

impl Add for Double {
    type Output = Double;

    fn add(self, other: Double) -> Double {
        let (high, low) = (sum(self.0, other.0), sum(self.1, other.1));
        let rough = sum(high.0, high.1 + low.0);
        sum(rough.0, rough.1 + low.1)
    }
}

impl Neg for Double {
    type Output = Double;

    fn neg(self) -> Double {
        Double(-self.0, -self.1)
    }
}

impl Mul for Double {
    type Output = Double;

    fn mul(self, other: Double) -> Double {
        let high = self.0 * other.0;
        sum(high, self.0.mul_add(other.0, -high) + (self.0 * other.1 + self.1 * other.0))
    }
}
