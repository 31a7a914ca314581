//! The monomials of a system, without its coefficients.

use std::ops::Range;

use crate::algebra::monomial::{Factor, FactorLists};
use crate::algebra::poly::Polynomial;
use crate::algebra::ring::Ring;

pub(crate) struct Supports {
    /// The number of variables of the ring.
    pub arity: usize,
    monomials: FactorLists,
    /// The monomials of each nonzero generator, with the lead first.
    generators: Vec<Range<usize>>,
    /// The place of each among all generators.
    places: Vec<usize>,
}

impl Supports {
    pub fn of<R: Ring>(arity: usize, generators: &[Polynomial<R>]) -> Self {
        let mut supports =
            Supports { arity, monomials: FactorLists::default(), generators: Vec::new(), places: Vec::new() };
        for (place, f) in generators.iter().enumerate().filter(|(_, f)| !f.is_zero()) {
            let first = supports.monomials.len();
            for term in 0..f.len() {
                supports.monomials.push(f.factors(term));
            }
            supports.generators.push(first..first + f.len());
            supports.places.push(place);
        }
        supports
    }

    /// The number of nonzero generators.
    pub fn len(&self) -> usize {
        self.generators.len()
    }

    pub fn terms(&self) -> usize {
        self.monomials.len()
    }

    /// The place of a nonzero generator among all of them.
    pub fn place(&self, generator: usize) -> usize {
        self.places[generator]
    }

    pub fn monomials(&self, generator: usize) -> impl ExactSizeIterator<Item = &[Factor]> + Clone {
        self.generators[generator].clone().map(|term| self.monomials.get(term))
    }

    pub fn lead(&self, generator: usize) -> &[Factor] {
        self.monomials.get(self.generators[generator].start)
    }

    /// The variable of each factor of a generator, with repeats.
    pub fn variables(&self, generator: usize) -> impl Iterator<Item = usize> {
        self.monomials(generator).flatten().map(|&(variable, _)| variable as usize)
    }

    /// How many variables occur.
    pub fn used_variables(&self) -> usize {
        let mut used = vec![false; self.arity];
        for generator in 0..self.len() {
            for variable in self.variables(generator) {
                used[variable] = true;
            }
        }
        used.into_iter().filter(|&used| used).count()
    }

    /// The most terms that a generator has.
    pub fn longest(&self) -> usize {
        self.generators.iter().map(Range::len).max().unwrap_or(0)
    }

    /// How many generators have a variable as their lead.
    pub fn linear_leads(&self) -> usize {
        (0..self.len()).filter(|&generator| matches!(self.lead(generator), [(_, 1)])).count()
    }

    /// For each generator, whether it belongs to a large set whose leads are coprime and not constant.
    ///
    /// Such a set is a Gröbner basis, by Buchberger's first criterion. Short leads are taken first, as they block the
    /// fewest others.
    pub fn coprime_leads(&self) -> Vec<bool> {
        let mut by_length: Vec<usize> = (0..self.len()).collect();
        crate::base::sort::by_key(&mut by_length, |&generator| self.lead(generator).len() as u64);
        let mut is_taken = vec![false; self.arity];
        let mut is_coprime = vec![false; self.len()];
        for generator in by_length {
            let lead = self.lead(generator);
            if !lead.is_empty() && lead.iter().all(|&(variable, _)| !is_taken[variable as usize]) {
                is_coprime[generator] = true;
                for &(variable, _) in lead {
                    is_taken[variable as usize] = true;
                }
            }
        }
        is_coprime
    }
}

pub(super) fn degree(monomial: &[Factor]) -> u64 {
    monomial.iter().map(|&(_, exponent)| u64::from(exponent)).sum()
}
