//! Hybrid numbers: a residue that decides, and a float that rides along (Melenk, Möller and Neun 1988, 2.6.2).

mod double;
mod wide;

use std::fmt;
use std::hash::{Hash, Hasher};

use num_bigint::{BigInt, BigUint};

use self::wide::Wide;
use crate::algebra::fields::PrimeField;
use crate::algebra::ring::{Field, Ring};
use crate::algebra::tuned::{Tuned, built_in};
use crate::base::arith::Rng;
use crate::base::bytes::{Reader, Writer, malformed};
use crate::base::error::{Error, Limit, Result};

/// The relative size of the noise in the shadow: a little more than a rounding error.
const NOISE: f64 = 1.0 / (1u128 << 102) as f64;

/// The rationals as residues modulo a random prime, each with a float beside it. Coefficients never swell.
///
/// The residue decides what is zero, so a basis has the monomials of the exact one unless the prime is unlucky. The
/// floats approximate its coefficients, and [`Hybrid::relative_error`] tells how well.
///
/// Steps on the way may leave the range of `f64`. An operation that can fail gives [`Limit::Overflow`] if a coefficient
/// of its input or its result lies outside that range, or has lost all its digits.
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
#[derive(Clone, Copy, Default)]
pub struct Hybrid {
    residue: u64,
    value: Wide,
    /// The same computation with noise in each step, which drifts away as accuracy is lost.
    shadow: Wide,
}

impl PartialEq for Hybrid {
    fn eq(&self, other: &Self) -> bool {
        self.residue == other.residue
    }
}

impl Eq for Hybrid {}

impl Hash for Hybrid {
    fn hash<H: Hasher>(&self, state: &mut H) {
        self.residue.hash(state);
    }
}

impl fmt::Debug for Hybrid {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Hybrid")
            .field("value", &self.to_f64())
            .field("relative_error", &format_args!("{:.0e}", self.relative_error()))
            .field("residue", &self.residue)
            .finish()
    }
}

impl Hybrid {
    fn new(residue: u64, value: Wide, shadow: Wide) -> Self {
        let noise = Rng::new(residue).next() as i64 as f64 / i64::MAX as f64 * NOISE;
        match residue {
            0 => Hybrid::default(),
            1 => Hybrid { residue, value: Wide::ONE, shadow: Wide::ONE },
            _ => Hybrid { residue, value, shadow: shadow.perturbed(noise) },
        }
    }

    pub(crate) fn write_bytes(&self, out: &mut Writer) {
        out.number(self.residue);
        self.value.write(out);
        self.shadow.write(out);
    }

    pub(crate) fn read_bytes(field: &HybridField, reader: &mut Reader) -> Result<Self> {
        let number = Hybrid { residue: reader.number()?, value: Wide::read(reader)?, shadow: Wide::read(reader)? };
        let is_sound = number.residue < field.0.modulus() && number.is_in_range();
        if is_sound { Ok(number) } else { Err(malformed("a hybrid number is out of range")) }
    }

    /// Whether [`to_f64`](Self::to_f64) stands for the number.
    fn is_in_range(&self) -> bool {
        self.residue == 0 || self.to_f64().is_normal()
    }

    /// The float. It is computed with about 32 digits, and rounded here.
    pub fn to_f64(&self) -> f64 {
        self.value.to_f64()
    }

    /// An estimate, not a bound, of the float's relative error before rounding. It is infinite outside the range of `f64`.
    pub fn relative_error(&self) -> f64 {
        if self.residue == 0 {
            return 0.0;
        }
        let drift = ((self.value + -self.shadow) * self.value.recip()).to_f64();
        if self.is_in_range() && !drift.is_nan() { drift.abs() } else { f64::INFINITY }
    }
}

impl HybridField {
    /// Draws a prime of 62 bits from `seed`.
    pub fn new(seed: u64) -> Self {
        HybridField(PrimeField::new(Rng::new(seed).long_prime()).expect("it was drawn as a prime"))
    }

    pub(crate) fn from_residues(residues: PrimeField) -> Self {
        HybridField(residues)
    }

    /// The field of the residues.
    pub(crate) fn residues(&self) -> PrimeField {
        self.0
    }
}

impl Ring for HybridField {
    type Elem = Hybrid;

    fn zero(&self) -> Hybrid {
        Hybrid::default()
    }

    fn one(&self) -> Hybrid {
        Hybrid::new(1, Wide::ONE, Wide::ONE)
    }

    fn integer(&self, n: &BigInt) -> Hybrid {
        let value = Wide::of(n);
        Hybrid::new(self.0.integer(n), value, value)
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
        write!(out, "{}", if a.is_in_range() { a.to_f64() } else { f64::NAN })
    }

    #[inline]
    fn tuned(&self) -> impl Tuned<Self> {
        self
    }
}

impl Field for HybridField {}

impl Tuned<HybridField> for &HybridField {
    built_in!(HybridField: Hybrid => hybrid);

    fn require_sound(&self, a: &Hybrid) -> Result<()> {
        if a.is_in_range() {
            return Ok(());
        }
        let cause = if a.value.is_nonzero() {
            "is outside the range of floats, about 1e-308 to 1e308"
        } else {
            "has lost all its digits"
        };
        Err(Error::reached(Limit::Overflow, format!("a hybrid number {cause}; compute over the rationals instead")))
    }
}
