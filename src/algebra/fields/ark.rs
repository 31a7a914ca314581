//! The feature `ark-ff`: the prime fields of arkworks as coefficient fields.

use num_bigint::BigUint;

use crate::algebra::fields::{BigPrimeField, PrimeField, Residue};
use crate::algebra::ring::{Field, Ring};
use crate::base::error::{Error, Result};

/// A built-in field that stands for a prime field of arkworks, and so has the vector kernels, `points` and factoring.
///
/// [`BigPrimeField`] takes any prime. [`PrimeField`] takes those below 2^64, and is faster.
///
/// ```
/// # #![allow(unexpected_cfgs)]
/// use ark_ff::{Fp64, MontBackend, MontConfig};
/// use escalier::{ArkField, Ideal, Order, PolyRing, PrimeField};
///
/// #[derive(MontConfig)]
/// #[modulus = "18446744069414584321"]
/// #[generator = "7"]
/// struct Goldilocks;
/// type Fr = Fp64<MontBackend<Goldilocks, 1>>;
///
/// # fn main() -> escalier::Result<()> {
/// let field = PrimeField::of_ark::<Fr>()?;
/// let ring = PolyRing::new(field.clone(), ["x"], Order::lex())?;
/// let square = ring.constant(field.import_ark(Fr::from(49))?);
/// let points = Ideal::new(&ring, [ring.variable("x")?.pow(2) - square])?.points()?;
/// assert_eq!(field.export_ark::<Fr>(&points[1][0])?, -Fr::from(7));
/// # Ok(())
/// # }
/// ```
pub trait ArkField: Field + sealed::Residues {
    /// The field with the modulus of `A`.
    fn of_ark<A: ark_ff::PrimeField>() -> Result<Self> {
        Self::with_modulus(A::MODULUS.into())
    }

    /// `a` as a coefficient. Fails if `A` has another modulus.
    fn import_ark<A: ark_ff::PrimeField>(&self, a: A) -> Result<Self::Elem> {
        require_modulus::<A>(self.characteristic())?;
        Ok(self.integer(&Into::<BigUint>::into(a).into()))
    }

    /// The coefficient `a` as an element of `A`. Fails if `A` has another modulus.
    fn export_ark<A: ark_ff::PrimeField>(&self, a: &Self::Elem) -> Result<A> {
        require_modulus::<A>(self.characteristic())?;
        Ok(self.natural(a).into())
    }
}

impl ArkField for PrimeField {}
impl ArkField for BigPrimeField {}

fn require_modulus<A: ark_ff::PrimeField>(own: BigUint) -> Result<()> {
    let other: BigUint = A::MODULUS.into();
    if own == other { Ok(()) } else { Err(Error::input(format!("the moduli {own} and {other} differ"))) }
}

mod sealed {
    use super::*;

    pub trait Residues: Ring {
        fn with_modulus(p: BigUint) -> Result<Self>;
        fn natural(&self, a: &Self::Elem) -> BigUint;
    }

    impl Residues for PrimeField {
        fn with_modulus(p: BigUint) -> Result<Self> {
            let p = u64::try_from(p).map_err(|_| Error::input("a prime above 2^64 needs a `BigPrimeField`"))?;
            PrimeField::new(p)
        }

        fn natural(&self, a: &u64) -> BigUint {
            (*a).into()
        }
    }

    impl Residues for BigPrimeField {
        fn with_modulus(p: BigUint) -> Result<Self> {
            BigPrimeField::new(p)
        }

        fn natural(&self, a: &Residue) -> BigUint {
            self.value(a)
        }
    }
}
