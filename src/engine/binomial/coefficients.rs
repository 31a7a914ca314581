//! The coefficients of binomials, which are only ever multiplied.
//!
//! A reduction notes which coefficients it used and how often, and the field is asked for their product at the end. If
//! all coefficients are 1, it is never asked.

use crate::algebra::ring::{Field, inverse};
use crate::base::control::{Control, Held, owned};
use crate::base::error::{Error, Result};

/// The work of multiplying two short coefficients.
const WORK_PER_PRODUCT: usize = 20;
/// The most bytes in a coefficient that is multiplied further. Powers can otherwise outgrow any memory at once.
const LONGEST: usize = 1 << 24;

/// A nonzero element of the field, as its place in a [`Table`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Coefficient(usize);

impl Coefficient {
    pub const ONE: Self = Coefficient(0);
}

/// A product of powers of coefficients that has not been worked out.
#[derive(Default)]
pub(super) struct Product(Vec<(Coefficient, i128)>);

impl Product {
    pub fn multiply(&mut self, coefficient: Coefficient, exponent: i64) {
        if coefficient == Coefficient::ONE {
            return;
        }
        match self.0.iter_mut().find(|(known, _)| *known == coefficient) {
            Some((_, sum)) => *sum += i128::from(exponent),
            None => self.0.push((coefficient, exponent.into())),
        }
    }

    pub fn invert(&mut self) {
        for (_, exponent) in &mut self.0 {
            *exponent = -*exponent;
        }
    }

    pub fn clear(&mut self) {
        self.0.clear();
    }

    pub fn evaluate(&self, field: &mut dyn Coefficients) -> Result<Coefficient> {
        match self.0[..] {
            [] => Ok(Coefficient::ONE),
            [(coefficient, 1)] => Ok(coefficient),
            _ => field.product(&self.0),
        }
    }
}

/// All that the engine asks of a field.
pub(super) trait Coefficients {
    /// The product of the powers, which is [`Coefficient::ONE`] whenever its value is 1.
    fn product(&mut self, powers: &[(Coefficient, i128)]) -> Result<Coefficient>;
}

pub(super) struct Table<'a, F: Field> {
    field: &'a F,
    values: Vec<F::Elem>,
    control: &'a Control,
    held: Held,
}

impl<'a, F: Field> Table<'a, F> {
    pub fn new(field: &'a F, control: &'a Control) -> Result<Self> {
        Ok(Table { field, values: vec![field.one()], control, held: control.hold(0)? })
    }

    pub fn enter(&mut self, value: F::Elem) -> Result<Coefficient> {
        if value == self.values[0] {
            return Ok(Coefficient::ONE);
        }
        self.held.add(size_of::<F::Elem>() + owned(self.field.heap_size(&value)))?;
        self.values.push(value);
        Ok(Coefficient(self.values.len() - 1))
    }

    pub fn value(&self, coefficient: Coefficient) -> &F::Elem {
        &self.values[coefficient.0]
    }

    fn multiply(&self, a: &F::Elem, b: &F::Elem) -> Result<F::Elem> {
        admit_product(self.field.heap_size(a) + self.field.heap_size(b), self.control)?;
        Ok(self.field.mul(a, b))
    }
}

/// Counts the work of a product of this many bytes, and fails if it is beyond a limit.
fn admit_product(bytes: usize, control: &Control) -> Result<()> {
    const SHORT: usize = 256;
    if bytes > LONGEST {
        return Err(Error::limit(format!("a coefficient is longer than the limit of {LONGEST} bytes")));
    }
    let words = bytes / size_of::<u64>();
    control.count(WORK_PER_PRODUCT.saturating_mul(1 + bytes).saturating_add(words.saturating_mul(words)));
    if bytes > SHORT {
        control.require_room(bytes)?;
        control.check()?;
    }
    Ok(())
}

impl<F: Field> Coefficients for Table<'_, F> {
    fn product(&mut self, powers: &[(Coefficient, i128)]) -> Result<Coefficient> {
        // The numerator and the denominator, by squaring and multiplying with all powers at once.
        let mut parts = [self.field.one(), self.field.one()];
        let all_bits = powers.iter().fold(0, |bits, (_, exponent)| bits | exponent.unsigned_abs());
        for bit in (0..u128::BITS - all_bits.leading_zeros()).rev() {
            for part in &mut parts {
                *part = self.multiply(part, part)?;
            }
            for &(coefficient, exponent) in powers {
                if exponent.unsigned_abs() >> bit & 1 == 1 {
                    let part = &mut parts[usize::from(exponent < 0)];
                    *part = self.multiply(part, self.value(coefficient))?;
                }
            }
        }
        let [numerator, denominator] = parts;
        if numerator == denominator {
            return Ok(Coefficient::ONE);
        }
        let quotient = self.multiply(&numerator, &inverse(self.field, &denominator)?)?;
        self.enter(quotient)
    }
}
