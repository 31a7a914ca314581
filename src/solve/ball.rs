//! Values of an integer polynomial at a dyadic point, or all over a small interval, with a proved error bound.

use num_bigint::BigInt;
use num_traits::{Signed, ToPrimitive};

use super::horner::Horner;
use super::integers::degree_bits;
use crate::base::control::{Control, work_of};
use crate::base::error::Result;

/// How many leading bits of a point go into the float that bounds it. A float holds these exactly.
pub(super) const LEADING_BITS: u64 = 50;
/// Far more than the rounding error of a logarithm, so that adding it gives an upper bound.
const LOGARITHM_MARGIN: f64 = 1e-6;

/// Beyond a point of this many bits, the subquadratic products of a `BigInt` are worth its overhead.
const LONG_POINT: u64 = 4096;

/// Where a polynomial is evaluated.
#[derive(Clone, Copy)]
pub(super) enum Extent {
    /// At the center alone.
    Point,
    /// Everywhere within `2^-scale` of the center.
    Interval,
}

/// The numbers within `radius * 2^exponent` of `middle * 2^exponent`.
#[derive(Clone, Debug)]
pub(super) struct Ball {
    pub middle: BigInt,
    pub radius: BigInt,
    pub exponent: i64,
}

impl Ball {
    /// How many leading bits are certain. At least 1 means that the sign is.
    pub fn accuracy(&self) -> i64 {
        self.middle.bits() as i64 - self.radius.bits() as i64 - 1
    }
}

/// `n * 2^places`, rounded down.
pub(super) fn shift(n: &BigInt, places: i64) -> BigInt {
    if places >= 0 { n << places } else { n >> -places }
}

/// Bounds on the terms of a polynomial at all points up to some size.
pub(super) struct Terms {
    /// With `exponent`, an upper bound on the binary logarithm of that size.
    slope: f64,
    exponent: i64,
    /// No term is above 2 to this.
    pub largest: i64,
    length: usize,
    reach_bits: i64,
}

impl Terms {
    /// For the points up to `reach / 2^scale` in modulus.
    pub fn new(polynomial: &[BigInt], reach: &BigInt, scale: i64) -> Self {
        let dropped = reach.bits().saturating_sub(LEADING_BITS);
        let top = (reach >> dropped).to_f64().unwrap_or(f64::MAX) + f64::from(u8::from(dropped > 0));
        let mut terms = Terms {
            slope: top.log2() + LOGARITHM_MARGIN,
            exponent: dropped as i64 - scale,
            largest: 0,
            length: polynomial.len(),
            reach_bits: reach.bits() as i64,
        };
        let nonzero = polynomial.iter().enumerate().filter(|term| term.1.bits() > 0);
        terms.largest = nonzero.map(|(k, c)| c.bits() as i64 + terms.growth(k)).max().unwrap_or(0);
        terms
    }

    /// An upper bound on the binary logarithm of the `k`th power of a point.
    pub fn growth(&self, k: usize) -> i64 {
        // This rounds up without `ceil`, which is a call on some processors.
        let bits = k as f64 * self.slope;
        let whole = bits as i64;
        whole + i64::from(bits > whole as f64) + k as i64 * self.exponent
    }

    /// How far the value strays over `extent`, in units that are `precision` bits below the largest term.
    pub fn spread(&self, extent: Extent, precision: i64) -> BigInt {
        match extent {
            Extent::Point => BigInt::ZERO,
            // The derivative is at most length² times the largest term, over the reach.
            Extent::Interval => shift(&BigInt::from(self.length).pow(2), precision + 1 - self.reach_bits),
        }
    }
}

/// The value at `center / 2^scale`, or the values around it.
///
/// Horner's rule keeps about `precision` bits of the largest term. Each step's unit is chosen so that it counts for at
/// most one unit of the result, and each step rounds twice.
pub(super) fn evaluate(
    polynomial: &[BigInt],
    (center, scale): (&BigInt, i64),
    extent: Extent,
    precision: i64,
    control: &Control,
) -> Result<Ball> {
    let terms = Terms::new(polynomial, &(center.abs() + 1u32), scale);
    let exponent = terms.largest - precision;
    let work = 50 + work_of([precision as usize / 64, 1 + center.bits() as usize / 64]);
    let mut ticker = control.ticker();
    let _held = control.hold(precision as usize)?;
    // Each coefficient, and the places by which the product before it and it itself are shifted.
    let steps = polynomial.iter().enumerate().rev().map(|(k, coefficient)| {
        let growth = terms.growth(k);
        (coefficient, growth - terms.growth(k + 1) - scale, growth - exponent)
    });
    let mut middle = BigInt::ZERO;
    if center.bits() <= LONG_POINT {
        // No term of a partial sum is above four times 2^precision units.
        let mut horner = Horner::new(center, (precision.max(0) + degree_bits(polynomial) + 4) as u64);
        for (coefficient, product_places, places) in steps {
            ticker.tick(work)?;
            horner.multiply(product_places);
            horner.add(coefficient, places);
        }
        middle = horner.into_sum();
    } else {
        for (coefficient, product_places, places) in steps {
            ticker.tick(work)?;
            middle = shift(&(middle * center), product_places) + shift(coefficient, places);
        }
    }
    Ok(Ball { middle, radius: terms.spread(extent, precision) + 2 * polynomial.len() + 1, exponent })
}
