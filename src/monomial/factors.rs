//! Monomials as lists of the variables that occur in them.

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

    pub fn get(&self, index: usize) -> &[Factor] {
        let start = if index == 0 { 0 } else { self.ends[index - 1] };
        &self.factors[start..self.ends[index]]
    }
}
