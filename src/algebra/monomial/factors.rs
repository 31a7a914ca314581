//! Monomials as lists of the variables that occur in them.

use std::ops::Range;

use crate::base::error::{Error, Result};

/// A variable's place in the ring, and its exponent, which is not zero.
pub(crate) type Factor = (u32, u32);

/// Monomials end to end, each as its factors by increasing variable.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub(crate) struct FactorLists {
    factors: Vec<Factor>,
    ends: Vec<usize>,
}

impl FactorLists {
    pub fn len(&self) -> usize {
        self.ends.len()
    }

    pub fn push(&mut self, monomial: impl IntoIterator<Item = Factor>) {
        self.factors.extend(monomial);
        self.ends.push(self.factors.len());
    }

    #[inline]
    pub fn get(&self, index: usize) -> &[Factor] {
        let start = if index == 0 { 0 } else { self.ends[index - 1] };
        &self.factors[start..self.ends[index]]
    }

    pub(super) fn bytes(&self) -> usize {
        size_of_val(&self.factors[..]) + size_of_val(&self.ends[..])
    }

    /// Puts the factors of the last monomial in order.
    pub(super) fn sort_last(&mut self) {
        let start = self.factors.len() - self.get(self.len() - 1).len();
        self.factors[start..].sort_unstable();
    }

    pub(super) fn pop(&mut self) {
        self.ends.pop();
        self.factors.truncate(self.ends.last().copied().unwrap_or(0));
    }

    pub(super) fn shrink_to_fit(&mut self) {
        self.factors.shrink_to_fit();
        self.ends.shrink_to_fit();
    }
}

/// Multiplies `monomial` by a power of a variable. Fails if the exponent overflows.
pub(crate) fn multiply_by(monomial: &mut Vec<Factor>, variable: usize, exponent: u32) -> Result<()> {
    let variable = variable as u32;
    if exponent == 0 {
        return Ok(());
    }
    if monomial.last().is_none_or(|last| last.0 < variable) {
        monomial.push((variable, exponent));
        return Ok(());
    }
    match monomial.binary_search_by_key(&variable, |factor| factor.0) {
        Ok(place) => monomial[place].1 = monomial[place].1.checked_add(exponent).ok_or_else(Error::overflow)?,
        Err(place) => monomial.insert(place, (variable, exponent)),
    }
    Ok(())
}

/// The factors of `a * b`, which must not overflow.
pub(super) fn product(a: &[Factor], b: &[Factor]) -> impl Iterator<Item = Factor> {
    let mut a = a.iter().copied().peekable();
    let mut b = b.iter().copied().peekable();
    std::iter::from_fn(move || {
        let variable = a.peek().into_iter().chain(b.peek()).map(|factor| factor.0).min()?;
        let from_a = a.next_if(|factor| factor.0 == variable).map_or(0, |factor| factor.1);
        let from_b = b.next_if(|factor| factor.0 == variable).map_or(0, |factor| factor.1);
        Some((variable, from_a + from_b))
    })
}

/// One exponent for each of `variables`, which include those of `monomial`.
pub(super) fn exponents_of(monomial: &[Factor], variables: Range<usize>) -> Vec<u32> {
    let mut exponents = vec![0; variables.len()];
    for &(variable, exponent) in monomial {
        exponents[variable as usize - variables.start] = exponent;
    }
    exponents
}
