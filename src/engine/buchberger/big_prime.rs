//! Z/p for a prime of several words, with the coefficients kept in Montgomery's form.
//!
//! The field's own product converts on the way, and so costs two of Montgomery's. Sums are the same in both forms.

use super::arithmetic::Arithmetic;
use crate::algebra::fields::{BigPrimeField, Residue, by_width};
use crate::algebra::ring::{Ring, inverse};
use crate::base::control::Control;
use crate::base::error::Result;

/// Where the field has no fixed width, the form of a number is the number itself.
#[derive(Clone)]
pub(super) struct MontgomeryForm(pub BigPrimeField);

impl MontgomeryForm {
    fn encode(&self, a: &Residue) -> Residue {
        by_width!(self.0, ring => Residue::new(&ring.encode_words(&a.words())), a.clone())
    }

    fn decode(&self, a: &Residue) -> Residue {
        by_width!(self.0, ring => Residue::new(&ring.decode_words(&a.words())), a.clone())
    }
}

impl Arithmetic for MontgomeryForm {
    type Field = BigPrimeField;
    type Coefficient = Residue;
    type Sum = Option<Residue>;

    fn one(&self) -> Residue {
        self.encode(&self.0.one())
    }

    #[inline]
    fn mul(&self, a: &Residue, b: &Residue) -> Residue {
        by_width!(self.0, ring => Residue::new(&ring.mul(&a.words(), &b.words())), self.0.mul(a, b))
    }

    #[inline]
    fn add_product(&self, sum: &mut Self::Sum, a: &Residue, b: &Residue) -> bool {
        let mut total = self.mul(a, b);
        if let Some(sum) = sum {
            total = self.0.add(sum, &total);
        }
        sum.replace(total).is_none()
    }

    fn take(&self, sum: &mut Self::Sum) -> Option<Residue> {
        sum.take().filter(|sum| !self.0.is_zero(sum))
    }

    fn cancel(&self, coefficient: &Residue, _: &Residue) -> (Option<Residue>, Residue) {
        (None, self.0.neg(coefficient))
    }

    fn normalize(&self, coefficients: &mut [Residue], control: &Control) -> Result<()> {
        if coefficients[0] == self.one() {
            return Ok(());
        }
        let scale = self.encode(&inverse(&self.0, &self.decode(&coefficients[0]))?);
        let mut ticker = control.ticker();
        for coefficient in coefficients {
            *coefficient = self.mul(coefficient, &scale);
            ticker.tick(self.cost(coefficient).saturating_add(self.cost(&scale)))?;
        }
        Ok(())
    }

    fn import(&self, coefficients: &[Residue], _: &Control) -> Result<Vec<Residue>> {
        Ok(coefficients.iter().map(|a| self.encode(a)).collect())
    }

    fn export(&self, coefficients: &[Residue], _: &Control) -> Result<Vec<Residue>> {
        Ok(coefficients.iter().map(|a| self.decode(a)).collect())
    }

    fn heap_size(&self, a: &Residue) -> usize {
        self.0.heap_size(a)
    }
}

#[cfg(test)]
mod tests {
    use crate::base::control::Control;
    use crate::engine::{buchberger, f4};
    use crate::{BigPrimeField, BigUint, Order, PolyRing};

    /// Modulo 2x² - 3y and 5xy - 7, y times the first less 2x/5 times the second is 14x/5 - 3y².
    #[test]
    fn both_engines_find_the_basis_at_every_width() {
        for (bits, gap) in [(127, 1u32), (255, 19), (383, 187), (521, 1)] {
            let field = BigPrimeField::new((BigUint::from(1u32) << bits) - gap).unwrap();
            let ring = PolyRing::new(crate::engine::hidden(&field, None), ["x", "y"], Order::grevlex()).unwrap();
            let generators = ring.parse_list("2*x^2 - 3*y, 5*x*y - 7").unwrap();
            let expected = ring.parse_list("y^2 - 14/15*x, x*y - 7/5, x^2 - 3/2*y").unwrap();
            let control = Control::default();
            assert_eq!(buchberger::basis(&ring, &generators, &control).unwrap().polynomials, expected);
            assert_eq!(f4::basis(&ring, &generators, &control).unwrap().polynomials, expected);
        }
    }
}
