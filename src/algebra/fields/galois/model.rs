//! The built-in field that stands in for a finite field of the user's own.

use super::GaloisField;
use crate::algebra::fields::{AnyElement, AnyField, PrimeField};
use crate::algebra::poly::{PolyRing, Polynomial};
use crate::algebra::ring::{Field, power};
use crate::base::error::{Error, Result};

/// An isomorphism from `F` to a [`GaloisField`], which takes generator to generator. The images are hidden.
pub(crate) struct Model<'a, F: Field> {
    own: &'a F,
    generator: F::Elem,
    pub field: GaloisField,
}

fn inconsistent() -> Error {
    Error::input("the field's `finite_coordinates` are not those in the powers of its `finite_generator`")
}

impl<'a, F: Field> Model<'a, F> {
    /// `None` unless the field has opted in.
    pub fn of(own: &'a F) -> Result<Option<Self>> {
        let Some(generator) = own.finite_generator() else { return Ok(None) };
        let p = u64::try_from(own.characteristic());
        let base =
            PrimeField::new(p.map_err(|_| Error::input("a field of your own needs a prime below 2^64 for this"))?)?;
        let degree = own.finite_coordinates(&generator).len();
        let top = own.neg(&power(own, &generator, degree as u64));
        let mut modulus: Vec<u64> = own.finite_coordinates(&top).iter().map(|c| c % base.modulus()).collect();
        if degree == 0 || modulus.len() != degree {
            return Err(inconsistent());
        }
        modulus.push(1);
        Ok(Some(Model { own, generator, field: GaloisField::from_dense(base, modulus, "a")? }))
    }

    /// Fails unless the element comes back as it was.
    fn import_element(&self, a: &F::Elem) -> Result<AnyElement> {
        let image = AnyElement::hide(self.field.element(&self.own.finite_coordinates(a)));
        if self.export_element(&image) == *a { Ok(image) } else { Err(inconsistent()) }
    }

    pub fn export_element(&self, a: &AnyElement) -> F::Elem {
        let own = self.own;
        let digits = self.field.coordinates(a.view()).into_iter().rev();
        digits.fold(own.zero(), |sum, digit| own.add(&own.mul(&sum, &self.generator), &own.integer(&digit.into())))
    }

    pub fn import(&self, f: &Polynomial<F>, ring: &PolyRing<AnyField>) -> Result<Polynomial<AnyField>> {
        let coefficients = f.coefficients().iter().map(|a| self.import_element(a));
        Ok(f.with_coefficients(ring, coefficients.collect::<Result<_>>()?))
    }

    pub fn export(&self, f: &Polynomial<AnyField>, ring: &PolyRing<F>) -> Polynomial<F> {
        f.with_coefficients(ring, f.coefficients().iter().map(|a| self.export_element(a)).collect())
    }
}
