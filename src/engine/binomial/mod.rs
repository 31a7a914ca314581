//! Bases of ideals whose generators have at most two terms.
//!
//! S-polynomials and remainders of binomials are binomials (Eisenbud and Sturmfels 1996), so Buchberger's algorithm
//! works on pairs of exponent vectors. This file converts to and from them; all the rest is compiled once.

mod coefficients;
mod completion;
mod leads;
mod regular;
mod rules;
#[cfg(test)]
mod tests;

use self::coefficients::{Coefficient, Table};
use super::{Check, Output};
use crate::algebra::monomial::{Factor, FactorLists};
use crate::algebra::poly::{PolyRing, Polynomial};
use crate::algebra::ring::{Field, inverse};
use crate::base::control::Control;
use crate::base::error::Result;

/// The equation `lead = coefficient * tail`, or `lead = 0` if there is no tail.
#[derive(Clone, Debug)]
struct Binomial {
    lead: Vec<u32>,
    tail: Option<Vec<u32>>,
    coefficient: Coefficient,
}

/// The reduced basis. Elements in which one of the first `eliminated` variables occurs may be left out.
///
/// Under `weights`, if there are any, each generator is homogeneous.
pub(crate) fn basis<F: Field>(
    ring: &PolyRing<F>,
    generators: &[Polynomial<F>],
    weights: Option<&[u32]>,
    eliminated: usize,
    control: &Control,
) -> Result<Output<F>> {
    control.check()?;
    let field = ring.base();
    let mut table = Table::new(field, control)?;
    let mut held = control.hold(0)?;
    let bytes_of_binomial = 2 * ring.arity() * size_of::<u32>() + size_of::<Binomial>();
    let mut binomials = Vec::new();
    for generator in generators.iter().filter(|generator| !generator.is_zero()) {
        held.add(bytes_of_binomial)?;
        let lead = exponents(ring.arity(), &mut generator.factors(0));
        let mut binomial = Binomial { lead, tail: None, coefficient: Coefficient::ONE };
        if let [first, second] = generator.coefficients() {
            binomial.tail = Some(exponents(ring.arity(), &mut generator.factors(1)));
            binomial.coefficient = table.enter(field.neg(&field.mul(second, &inverse(field, first)?)))?;
        }
        binomials.push(binomial);
    }

    let mut polynomials = Vec::new();
    for binomial in completion::basis(&binomials, ring.order(), weights, eliminated, &mut table, control)? {
        held.add(bytes_of_binomial)?;
        let mut coefficients = vec![field.one()];
        let mut monomials = FactorLists::default();
        monomials.push(factors(&binomial.lead));
        if let Some(tail) = &binomial.tail {
            coefficients.push(field.neg(table.value(binomial.coefficient)));
            monomials.push(factors(tail));
        }
        polynomials.push(ring.collect_factors(coefficients, monomials));
    }
    Ok(Output { polynomials, truncated: false, check: Check::Certified })
}

fn exponents(arity: usize, factors: &mut dyn Iterator<Item = Factor>) -> Vec<u32> {
    let mut exponents = vec![0; arity];
    for (variable, exponent) in factors {
        exponents[variable as usize] = exponent;
    }
    exponents
}

fn factors(monomial: &[u32]) -> impl Iterator<Item = Factor> {
    (0..).zip(monomial.iter().copied()).filter(|&(_, exponent)| exponent > 0)
}

/// The variables of a monomial.
fn support(monomial: &[u32]) -> impl Iterator<Item = usize> {
    factors(monomial).map(|(variable, _)| variable as usize)
}

fn are_coprime(a: &[u32], b: &[u32]) -> bool {
    // Without an early exit, the loop runs in vector lanes.
    a.iter().zip(b).fold(true, |so_far, (&a, &b)| so_far & ((a == 0) | (b == 0)))
}
