//! Rational functions without fractions: pseudo-reduction over the polynomials in the parameters.

use std::sync::{Arc, Mutex};

use super::arithmetic::Arithmetic;
use crate::algebra::factor::primitive_integers;
use crate::algebra::fields::{Fraction, FractionField, Rationals};
use crate::algebra::poly::Polynomial;
use crate::algebra::ring::{Field, Ring};
use crate::algebra::tuned::Task;
use crate::base::control::{Control, unpoisoned};
use crate::base::error::{Error, Result};

/// Over Q: the size of the first coefficient of some polynomials, once all are scaled to coprime integers.
struct FirstCoprimeInteger;

impl Task for FirstCoprimeInteger {
    type Input<'a, F: Field> = (&'a [Polynomial<F>], &'a Control);
    type Output<'a, F: Field> = Result<Option<F::Elem>>;

    fn any_field<'a, F: Field>(_: Self::Input<'a, F>) -> Self::Output<'a, F> {
        Ok(None)
    }

    fn rationals<'a>((all, control): Self::Input<'a, Rationals>) -> Self::Output<'a, Rationals> {
        let numbers: Vec<_> = all.iter().flat_map(Polynomial::coefficients).cloned().collect();
        let integers = primitive_integers(&numbers, control)?;
        Ok(Some(all[0].ring().base().integer(&integers[0].magnitude().clone().into())))
    }
}

/// A normalized polynomial is primitive; over Q, as one over Z.
#[derive(Clone)]
pub(super) struct Parameters<'a, F: Field> {
    field: &'a FractionField<F>,
    control: &'a Control,
    /// What the run takes to be nonzero: the input's denominators, and each new element's leading coefficient.
    pub assumed: Arc<Mutex<Vec<Polynomial<F>>>>,
    /// The first error in an operation that cannot return one. The run is void after it, and ends at its next element.
    fault: Arc<Mutex<Option<Error>>>,
}

impl<'a, F: Field> Parameters<'a, F> {
    pub fn new(field: &'a FractionField<F>, control: &'a Control) -> Self {
        Parameters { field, control, assumed: Arc::default(), fault: Arc::default() }
    }

    fn or_fault(&self, outcome: Result<Polynomial<F>>) -> Polynomial<F> {
        outcome.unwrap_or_else(|error| {
            unpoisoned(self.fault.lock()).get_or_insert(error);
            self.one()
        })
    }

    pub fn check(&self) -> Result<()> {
        unpoisoned(self.fault.lock()).clone().map_or(Ok(()), Err)
    }

    fn assume(&self, nonzero: &Polynomial<F>) {
        unpoisoned(self.assumed.lock()).extend((!nonzero.is_constant()).then(|| nonzero.monic()));
    }

    /// Scales all by one number: over Q to coprime integers, and otherwise so that the first is monic.
    fn scale_together(&self, all: &mut [Polynomial<F>]) -> Result<()> {
        let base = self.field.parameters().base();
        let first = all[0].coefficients()[0].clone();
        let mut scale = crate::algebra::ring::inverse(base, &first)?;
        if let Some(first) = FirstCoprimeInteger::over::<F>((all, self.control))? {
            scale = base.mul(&scale, &first);
        }
        if scale != base.one() {
            for f in all {
                *f = f.scale(&scale);
            }
        }
        Ok(())
    }

    /// Divides all by their gcd.
    fn make_primitive(&self, all: &mut [Polynomial<F>]) -> Result<()> {
        let mut by_length: Vec<_> = all.iter().collect();
        crate::base::sort::by_key(&mut by_length, |f| f.len() as u64);
        let gcd = |common: Polynomial<F>, next: &&Polynomial<F>| {
            if common.is_constant() { Ok(common) } else { next.gcd_under(&common, self.control) }
        };
        let mut content = [by_length[1..].iter().try_fold(by_length[0].clone(), gcd)?];
        if !content[0].is_constant() {
            self.scale_together(&mut content)?;
            for f in all.iter_mut() {
                f.quotient(&content[0], self.control).map(|quotient| *f = quotient)?;
            }
        }
        self.scale_together(all)
    }
}

impl<F: Field> Arithmetic for Parameters<'_, F> {
    type Field = FractionField<F>;
    type Coefficient = Polynomial<F>;
    type Sum = Option<Polynomial<F>>;

    fn one(&self) -> Polynomial<F> {
        self.field.parameters().one()
    }

    fn mul(&self, a: &Polynomial<F>, b: &Polynomial<F>) -> Polynomial<F> {
        self.or_fault(a.mul_under(b, self.control))
    }

    fn add_product(&self, sum: &mut Self::Sum, a: &Polynomial<F>, b: &Polynomial<F>) -> bool {
        let product = self.mul(a, b);
        let old = sum.take();
        let first = old.is_none();
        *sum = Some(match old {
            Some(old) => old + product,
            None => product,
        });
        first
    }

    fn take(&self, sum: &mut Self::Sum) -> Option<Polynomial<F>> {
        sum.take().filter(|sum| !sum.is_zero())
    }

    fn cancel(&self, coefficient: &Polynomial<F>, lead: &Polynomial<F>) -> (Option<Polynomial<F>>, Polynomial<F>) {
        let mut pair = [lead.clone(), -coefficient];
        self.or_fault(self.make_primitive(&mut pair).map(|()| self.one()));
        let [scale, factor] = pair;
        ((scale != self.one()).then_some(scale), factor)
    }

    fn normalize(&self, coefficients: &mut [Polynomial<F>], _: &Control) -> Result<()> {
        self.check()?;
        self.assume(&coefficients[0]);
        self.make_primitive(coefficients)
    }

    fn import(&self, coefficients: &[Fraction<F>], control: &Control) -> Result<Vec<Polynomial<F>>> {
        let (denominator, mut numerators) = self.field.cleared(coefficients, control)?;
        self.assume(&denominator);
        if !numerators.is_empty() {
            self.scale_together(&mut numerators)?;
        }
        Ok(numerators)
    }

    fn export(&self, coefficients: &[Polynomial<F>], control: &Control) -> Result<Vec<Fraction<F>>> {
        coefficients.iter().map(|coefficient| Fraction::new(coefficient, &coefficients[0], control)).collect()
    }

    fn heap_size(&self, a: &Polynomial<F>) -> usize {
        self.field.parameters().heap_size(a)
    }

    fn cost(&self, a: &Polynomial<F>) -> usize {
        500 + 10 * self.heap_size(a)
    }
}
