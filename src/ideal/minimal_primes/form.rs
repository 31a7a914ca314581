//! Minimal polynomials of elements of a quotient, found by elimination.

use crate::algebra::monomial::Order;
use crate::algebra::poly::Polynomial;
use crate::algebra::ring::Field;
use crate::base::control::Control;
use crate::base::error::Result;
use crate::engine::Check;
use crate::ideal::Ideal;

/// Horner's rule takes a normal form once the degree is so far above that of the basis. Each costs a matrix, but a
/// product that is not reduced soon has very many terms.
const SLACK: u64 = 2;

/// The minimal polynomial of `form` over the rational functions in some independent variables.
pub(super) struct Minimal<F: Field> {
    form: Polynomial<F>,
    /// Its ring has the dependent variables, one that stands for the form, and the independent ones.
    pub polynomial: Polynomial<F>,
    /// The place of that variable.
    pub place: usize,
    pub check: Check,
}

impl<F: Field> Minimal<F> {
    /// `ideal` is not the unit ideal. The `independent` variables are so on each of its associated primes, and as many as
    /// its dimension; the eliminant is therefore one polynomial, with no factor in them alone.
    pub fn of(form: Polynomial<F>, ideal: &Ideal<F>, independent: &[usize], control: &Control) -> Result<Self> {
        let names = ideal.ring().variables();
        let fresh = ideal.ring().fresh_name("t");
        let dependent = (0..names.len()).filter(|variable| !independent.contains(variable));
        let sequence = dependent.map(|v| &names[v]).chain([&fresh]).chain(independent.iter().map(|&v| &names[v]));
        let place = names.len() - independent.len();
        // In dimension zero, lex has the fastest change of order.
        let order = if independent.is_empty() { Order::lex() } else { Order::elimination(place) };
        let ring = ideal.ring().with_variables(sequence, order)?;
        let mut generators = ring.import(ideal.generators(), control)?;
        generators.push(ring.variable_at(place) - form.to_ring(&ring)?);
        let eliminant = ideal.sibling(&ring, generators, Check::Certified).eliminant(place)?;
        Ok(Minimal { form, polynomial: eliminant[0].clone(), place, check: eliminant.check() })
    }

    /// The degree of a `factor` in the form.
    pub fn degree(&self, factor: &Polynomial<F>) -> usize {
        factor.degrees()[self.place] as usize
    }

    /// The value of a `factor` at the form, up to a constant and to members of `ideal`.
    pub fn value(&self, factor: &Polynomial<F>, ideal: &Ideal<F>, control: &Control) -> Result<Polynomial<F>> {
        let ring = factor.ring();
        let mut parts = vec![(Vec::new(), Vec::new()); self.degree(factor) + 1];
        for (coefficient, monomial) in factor.terms() {
            let (coefficients, exponents) = &mut parts[monomial[self.place] as usize];
            coefficients.push(coefficient.clone());
            exponents.extend(monomial.iter().enumerate().map(|(v, &e)| if v == self.place { 0 } else { e }));
        }
        let top = ideal.generators().iter().filter_map(Polynomial::degree).max().unwrap_or(0);
        let mut value = ideal.ring().zero();
        for (coefficients, exponents) in parts.into_iter().rev() {
            let coefficient = ring.collect_canonical(coefficients, exponents).to_ring(ideal.ring())?;
            value = value.mul_under(&self.form, control)? + coefficient;
            if value.degree() > Some(top + SLACK) {
                value = ideal.normal_form(&value)?;
            }
        }
        Ok(value.monic())
    }
}
