//! A polynomial seen as one in a few of its variables.

use std::collections::BTreeMap;

use crate::algebra::poly::Polynomial;
use crate::algebra::ring::{Field, Ring, power};
use crate::algebra::univariate::{Dense, UnivariateRing};
use crate::base::error::Result;

impl<R: Ring> Polynomial<R> {
    /// The nonzero coefficients as a polynomial in the `chosen` variables, the leading one in lex order last.
    pub(super) fn coefficients_in(&self, chosen: impl Fn(usize) -> bool) -> Vec<Self> {
        let is_chosen: Vec<bool> = (0..self.ring().arity()).map(chosen).collect();
        let mut parts = Vec::new();
        for part in group_terms(&mut self.monomials(), &is_chosen) {
            let coefficients = part.terms.iter().map(|&term| self.coefficients()[term].clone()).collect();
            parts.push(Self::from_sorted(self.ring(), coefficients, part.exponents));
        }
        parts
    }

    /// The leading coefficient as a polynomial in `x`.
    pub(super) fn lead_in(&self, x: usize) -> Self {
        self.coefficients_in(|variable| variable == x).pop().unwrap_or_else(|| self.clone())
    }

    /// The least exponent of each variable in a nonzero polynomial.
    pub(crate) fn least_exponents(&self) -> Vec<u32> {
        let mut least = self.monomial(0).to_vec();
        self.monomials()
            .for_each(|monomial| least.iter_mut().zip(monomial).for_each(|(least, &e)| *least = e.min(*least)));
        least
    }

    /// Whether at most one variable occurs.
    pub(super) fn is_univariate(&self) -> bool {
        self.degrees().iter().filter(|&&degree| degree > 0).count() <= 1
    }
}

/// The terms that agree in some variables, and their exponents in the others.
#[derive(Default)]
struct Part {
    terms: Vec<usize>,
    exponents: Vec<u32>,
}

/// Groups terms by their exponents in the chosen variables, in increasing lex order.
fn group_terms(monomials: &mut dyn Iterator<Item = &[u32]>, is_chosen: &[bool]) -> Vec<Part> {
    let mut parts = BTreeMap::<Vec<u32>, Part>::new();
    for (term, monomial) in monomials.enumerate() {
        let key = (0..monomial.len()).filter(|&v| is_chosen[v]).map(|v| monomial[v]).collect();
        let part = parts.entry(key).or_default();
        part.terms.push(term);
        part.exponents.extend((0..monomial.len()).map(|v| if is_chosen[v] { 0 } else { monomial[v] }));
    }
    parts.into_values().collect()
}

/// `f` with each variable but `x` set to its coordinate of `point`.
pub(super) fn image<F: Field>(
    f: &Polynomial<F>,
    x: usize,
    point: &[F::Elem],
    dense: &UnivariateRing<F>,
) -> Result<Dense<F>> {
    let field = dense.field;
    let term = |(coefficient, monomial): (&F::Elem, &[u32])| {
        let factors = monomial.iter().enumerate().filter(|&(variable, &exponent)| exponent > 0 && variable != x);
        (
            factors
                .fold(coefficient.clone(), |product, (v, &e)| field.mul(&product, &power(field, &point[v], e.into()))),
            monomial[x],
        )
    };
    dense.control.check()?;
    dense.collect(f.terms().map(term))
}
