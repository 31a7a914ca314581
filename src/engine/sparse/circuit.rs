//! What follows from variables that are 0 or 1.
//!
//! If `x^2 - x` is in the ideal for each variable of a polynomial, then its values on the cube of zeros and ones
//! determine it modulo the ideal. So `g - (x + y - 2xy)` puts `g^2 - g` in the ideal too, and a product of long
//! polynomials in few such variables can be taken point by point.

use super::divider::{Divider, Terms};
use super::monomials::Id;
use super::numbers::Numbers;
use crate::algebra::monomial::Factor;
use crate::base::error::Result;

/// A definition in more variables than this is not tested for being 0 or 1.
const MOST_GATE_INPUTS: usize = 8;
/// The largest cube whose values are listed.
const MOST_DIMENSIONS: usize = 24;
/// A product of two terms costs about as much as this many sums in a table.
const SUMS_PER_PRODUCT: usize = 16;
const WORK_PER_SUM: usize = 4;

impl<N: Numbers> Divider<'_, N> {
    /// Marks the variables that a rule `x^2 -> x` or a gate shows to be idempotent. The leads must increase.
    pub fn find_idempotents(&mut self) -> Result<()> {
        for (&lead, value) in self.leads.ids.iter().zip(&self.values) {
            if let (&[(variable, 2)], [(id, coefficient)]) = (self.monomials.get(lead), &value[..])
                && self.monomials.get(*id) == [(variable, 1)]
                && *coefficient == self.one
            {
                self.monomials.is_idempotent[variable as usize] = true;
            }
        }
        for rule in 0..self.values.len() {
            let &[(variable, 1)] = self.monomials.get(self.leads.ids[rule]) else { continue };
            let inputs = self.variables(&self.values[rule]);
            if inputs.len() <= MOST_GATE_INPUTS && self.are_idempotent(&inputs) {
                let table = self.table(&self.values[rule].clone(), &inputs)?;
                if table.iter().all(|value| *value == self.zero || *value == self.one) {
                    self.monomials.is_idempotent[variable as usize] = true;
                }
            }
        }
        Ok(())
    }

    fn are_idempotent(&self, variables: &[u32]) -> bool {
        variables.iter().all(|&variable| self.monomials.is_idempotent[variable as usize])
    }

    fn variables(&self, terms: &Terms<N>) -> Vec<u32> {
        let mut variables: Vec<u32> = terms.iter().flat_map(|term| self.monomials.get(term.0)).map(|f| f.0).collect();
        variables.sort_unstable();
        variables.dedup();
        variables
    }

    /// The values of a polynomial on the cube of `axes`, which include its variables. Bit `i` of a point is axis `i`.
    fn table(&mut self, terms: &Terms<N>, axes: &[u32]) -> Result<Vec<N::Number>> {
        let mut table = vec![self.zero.clone(); 1 << axes.len()];
        for (id, coefficient) in terms {
            let bits = self.monomials.get(*id).iter().map(|f| 1 << axes.partition_point(|&axis| axis < f.0));
            let point: usize = bits.sum();
            table[point] = self.numbers.add(&table[point], coefficient);
        }
        self.transform(&mut table, &self.one.clone())?;
        Ok(table)
    }

    /// With the sign 1, takes multilinear coefficients to values. With -1, it takes them back (Möbius inversion).
    fn transform(&mut self, table: &mut [N::Number], sign: &N::Number) -> Result<()> {
        for axis in 0..table.len().ilog2() {
            let mut work = WORK_PER_SUM * table.len() / 2;
            for block in table.chunks_mut(2 << axis) {
                let (without, with) = block.split_at_mut(1 << axis);
                for (low, high) in without.iter().zip(with) {
                    if *low != self.zero {
                        *high = self.numbers.add(high, &self.numbers.mul(sign, low));
                        work += self.numbers.bytes(high);
                    }
                }
            }
            self.ticker.tick(work)?;
        }
        Ok(())
    }

    /// What a variable is equal to: the value of its rule, or else itself.
    fn definition(&mut self, variable: u32) -> Result<Terms<N>> {
        let monomial = [(variable, 1)];
        Ok(match self.leads.divisor(&monomial, &self.monomials).0 {
            Some(rule) => self.values[rule].clone(),
            None => vec![(self.monomials.intern(&monomial)?, self.one.clone())],
        })
    }

    /// `gate` with its variables replaced by their definitions, if that is cheaper point by point than term by term.
    pub fn compose_on_cube(&mut self, gate: &Terms<N>) -> Result<Option<Terms<N>>> {
        let inputs = self.variables(gate);
        if inputs.len() > MOST_GATE_INPUTS || !self.are_idempotent(&inputs) {
            return Ok(None);
        }
        let definitions = inputs.iter().map(|&input| self.definition(input)).collect::<Result<Vec<_>>>()?;
        let place = |factor: &Factor| inputs.partition_point(|&input| input < factor.0);
        let expanded = |id: Id| {
            let lengths = self.monomials.get(id).iter().map(|factor| definitions[place(factor)].len());
            lengths.fold(SUMS_PER_PRODUCT, usize::saturating_mul)
        };
        let term_by_term = gate.iter().map(|term| expanded(term.0)).fold(0, usize::saturating_add);
        let mut axes: Vec<u32> = definitions.iter().flat_map(|definition| self.variables(definition)).collect();
        axes.sort_unstable();
        axes.dedup();
        if axes.len() > MOST_DIMENSIONS || !self.are_idempotent(&axes) {
            return Ok(None);
        }
        let entries = (inputs.len() + 1) << axes.len();
        let bytes = entries.saturating_mul(size_of::<(Id, N::Number)>() + self.numbers.bytes(&self.one));
        if entries.saturating_mul(axes.len()) >= term_by_term || bytes > self.control.room() / 2 {
            return Ok(None);
        }

        let _held = self.control.hold(bytes)?;
        let tables = definitions.iter().map(|terms| self.table(terms, &axes)).collect::<Result<Vec<_>>>()?;
        let mut table = vec![self.zero.clone(); 1 << axes.len()];
        for (id, coefficient) in gate {
            // The inputs are idempotent, so their exponents do not matter.
            let factors: Vec<_> = self.monomials.get(*id).iter().map(|factor| &tables[place(factor)]).collect();
            for (point, sum) in table.iter_mut().enumerate() {
                let mut product = coefficient.clone();
                for factor in &factors {
                    product = self.numbers.mul(&product, &factor[point]);
                }
                *sum = self.numbers.add(sum, &product);
            }
            self.ticker.tick(WORK_PER_SUM * table.len() * (1 + factors.len()))?;
        }
        self.transform(&mut table, &self.numbers.neg(&self.one))?;
        self.multilinear(table, &axes).map(Some)
    }

    /// The terms that have these coefficients.
    fn multilinear(&mut self, coefficients: Vec<N::Number>, axes: &[u32]) -> Result<Terms<N>> {
        let mut terms = Vec::new();
        let mut monomial = Vec::new();
        for (point, coefficient) in coefficients.into_iter().enumerate() {
            if coefficient != self.zero {
                monomial.clear();
                monomial.extend((0..axes.len()).filter(|bit| point >> bit & 1 == 1).map(|bit| (axes[bit], 1)));
                terms.push((self.monomials.intern(&monomial)?, coefficient));
            }
        }
        Ok(terms)
    }
}
