//! Hybrid numbers: a residue that decides, and a float that rides along (Melenk, Möller and Neun 1988, 2.6.2).

use std::fmt;

use num_bigint::{BigInt, BigUint};

use super::double::Double;
use crate::arith::Rng;
use crate::ring::{Field, PrimeField, Ring};

/// The relative size of the noise in the shadow: a little more than a rounding error.
const NOISE: f64 = 1.0 / (1u128 << 102) as f64;

/// The rationals as residues modulo a random prime, each with a float beside it. Coefficients never swell.
///
/// The residue decides what is zero, so a basis has the monomials of the exact one unless the prime is unlucky. The
/// floats approximate its coefficients, and [`Hybrid::relative_error`] tells how well.
///
/// ```
/// use escalier::{HybridField, Ideal, Order, PolyRing};
///
/// let ring = PolyRing::new(HybridField::new(0), ["x", "y"], Order::lex())?;
/// let ideal = Ideal::new(&ring, ring.parse_list("0.1x + 0.2y - 0.3, 0.3x + 0.6y - 0.9, 3y^2 - 1")?)?;
/// assert_eq!(format!("{:?}", &ideal.basis()?[..]), "[y^2-0.3333333333333333, x+2*y-3]");
/// # Ok::<(), escalier::Error>(())
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct HybridField(PrimeField);

/// An element of a [`HybridField`]. Two are equal if their residues are.
#[derive(Clone, Copy, Debug, Default)]
pub struct Hybrid {
    residue: u64,
    value: Double,
    /// The same computation with noise in each step, which drifts away as accuracy is lost.
    shadow: Double,
}

impl PartialEq for Hybrid {
    fn eq(&self, other: &Self) -> bool {
        self.residue == other.residue
    }
}

impl Hybrid {
    fn new(residue: u64, value: Double, shadow: Double) -> Self {
        let noise = Rng::new(residue).next() as i64 as f64 / i64::MAX as f64 * NOISE;
        match residue {
            0 => Hybrid::default(),
            1 => Hybrid { residue, value: Double(1.0, 0.0), shadow: Double(1.0, 0.0) },
            _ => Hybrid { residue, value, shadow: shadow + Double(shadow.0 * noise, 0.0) },
        }
    }

    /// The float. It is computed with about 32 digits, and rounded here.
    pub fn to_f64(&self) -> f64 {
        self.value.0
    }

    /// An estimate, not a bound, of the float's relative error before rounding. It is infinite if the range overflowed.
    pub fn relative_error(&self) -> f64 {
        match (self.residue, self.value.0.is_normal() && self.shadow.0.is_finite()) {
            (0, _) => 0.0,
            (_, true) => ((self.value + -self.shadow).0 / self.value.0).abs(),
            (_, false) => f64::INFINITY,
        }
    }
}

impl HybridField {
    /// Draws a prime of 62 bits from `seed`.
    pub fn new(seed: u64) -> Self {
        HybridField(PrimeField::new(Rng::new(seed).long_prime()).expect("it was drawn as a prime"))
    }
}

impl Ring for HybridField {
    type Elem = Hybrid;

    fn zero(&self) -> Hybrid {
        Hybrid::default()
    }

    fn one(&self) -> Hybrid {
        Hybrid::new(1, Double::default(), Double::default())
    }

    fn integer(&self, n: &BigInt) -> Hybrid {
        Hybrid::new(self.0.integer(n), Double::of(n), Double::of(n))
    }

    fn add(&self, a: &Hybrid, b: &Hybrid) -> Hybrid {
        Hybrid::new(self.0.add(&a.residue, &b.residue), a.value + b.value, a.shadow + b.shadow)
    }

    fn neg(&self, a: &Hybrid) -> Hybrid {
        Hybrid { residue: self.0.neg(&a.residue), value: -a.value, shadow: -a.shadow }
    }

    fn mul(&self, a: &Hybrid, b: &Hybrid) -> Hybrid {
        Hybrid::new(self.0.mul(&a.residue, &b.residue), a.value * b.value, a.shadow * b.shadow)
    }

    fn inv(&self, a: &Hybrid) -> Option<Hybrid> {
        Some(Hybrid::new(self.0.inv(&a.residue)?, a.value.recip(), a.shadow.recip()))
    }

    fn characteristic(&self) -> BigUint {
        BigUint::ZERO
    }

    fn write(&self, a: &Hybrid, out: &mut dyn fmt::Write) -> fmt::Result {
        write!(out, "{}", a.to_f64())
    }
}

impl Field for HybridField {}
