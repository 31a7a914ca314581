//! Finds the sequence in which generators determine variables, as the gates of a circuit or the rounds of a cipher do.
//!
//! A generator *can define* `x` if its highest power of `x` stands alone, as in `x^d + (terms of lower degree in x)`.
//! It does so once all its other variables are determined. A variable that nothing defines is an *input*, and a
//! generator that defines nothing is *left over*:
//!
//! ```text
//! b - (a + 1)^3     a is an input, and this defines b
//! c - (b + a)^3     defines c
//! c + a - 7         is left over
//! ```
//!
//! Under lex with later variables larger, the defining generators have coprime leads, and so are a Gröbner basis.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use super::Supports;
use crate::algebra::monomial::Factor;

/// Weights grow exponentially along a chain, and beyond this they are of no use.
const LARGEST_WEIGHT: u128 = 1 << 12;

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Triangular {
    /// All variables of the ring, the last to be determined first.
    pub sequence: Vec<usize>,
    /// Each variable that is defined, with the degree of its definition.
    pub leads: Vec<Factor>,
    pub inputs: usize,
    pub left_over: usize,
    /// The least weights under which no term of a definition outweighs its lead.
    pub weights: Option<Vec<u32>>,
}

/// How a variable occurs in one generator.
#[derive(Clone, Copy)]
struct Occurrence {
    variable: usize,
    degree: u32,
    can_define: bool,
}

fn occurrences(supports: &Supports, generator: usize, place_of: &mut [Option<usize>]) -> Vec<Occurrence> {
    let mut all: Vec<Occurrence> = Vec::new();
    for monomial in supports.monomials(generator) {
        for &(variable, degree) in monomial {
            let new = Occurrence { variable: variable as usize, degree, can_define: monomial.len() == 1 };
            let place = *place_of[new.variable].get_or_insert(all.len());
            if place == all.len() {
                all.push(new);
            } else if degree > all[place].degree {
                all[place] = new;
            } else if degree == all[place].degree {
                all[place].can_define = false;
            }
        }
    }
    for occurrence in &all {
        place_of[occurrence.variable] = None;
    }
    all
}

struct Search<'a> {
    supports: &'a Supports,
    occurrences: Vec<Vec<Occurrence>>,
    /// For each variable, the generators that it occurs in.
    users: Vec<Vec<usize>>,
    is_determined: Vec<bool>,
    /// For each generator, how many of its variables are not determined.
    open: Vec<usize>,
    /// Generators by that number. An entry is stale if the number has fallen since.
    waiting: BinaryHeap<Reverse<(usize, usize)>>,
    weights: Vec<u128>,
    found: Triangular,
}

impl Triangular {
    /// The search is greedy, so it may leave over more generators than it must.
    pub fn of(supports: &Supports) -> Self {
        let mut search = Search::new(supports);
        for variable in 0..supports.arity {
            let can_define = |&generator: &usize| search.occurrence(generator, variable).can_define;
            if !search.users[variable].iter().any(can_define) {
                search.take_as_input(variable);
            }
        }
        while let Some(Reverse((open, generator))) = search.waiting.pop() {
            if open > 0 && open == search.open[generator] {
                search.settle(generator);
            }
        }
        let Search { mut found, weights, .. } = search;
        found.sequence.reverse();
        found.left_over = supports.len() - found.leads.len();
        found.weights = weights.into_iter().map(|weight| (weight <= LARGEST_WEIGHT).then_some(weight as u32)).collect();
        found
    }

    /// Whether the whole system is a Gröbner basis under lex in this sequence.
    pub fn is_basis(&self) -> bool {
        self.left_over == 0
    }

    /// Whether substitution leaves equations in one variable.
    pub fn is_chain(&self) -> bool {
        self.inputs == 1 && self.left_over > 0 && !self.leads.is_empty() && self.is_linear()
    }

    /// Whether every definition gives its variable as a polynomial in the others.
    pub fn is_linear(&self) -> bool {
        self.leads.iter().all(|&(_, degree)| degree == 1)
    }
}

impl<'a> Search<'a> {
    fn new(supports: &'a Supports) -> Self {
        let mut place_of = vec![None; supports.arity];
        let mut all = Vec::new();
        let mut users = vec![Vec::new(); supports.arity];
        for generator in 0..supports.len() {
            let mut own = occurrences(supports, generator, &mut place_of);
            crate::base::sort::by_key(&mut own, |occurrence| occurrence.variable as u64);
            for occurrence in &own {
                users[occurrence.variable].push(generator);
            }
            all.push(own);
        }
        let open: Vec<usize> = all.iter().map(Vec::len).collect();
        Search {
            supports,
            occurrences: all,
            users,
            is_determined: vec![false; supports.arity],
            waiting: open.iter().enumerate().map(|(generator, &open)| Reverse((open, generator))).collect(),
            open,
            weights: vec![1; supports.arity],
            found: Triangular { sequence: Vec::new(), leads: Vec::new(), inputs: 0, left_over: 0, weights: None },
        }
    }

    fn occurrence(&self, generator: usize, variable: usize) -> Occurrence {
        let all = &self.occurrences[generator];
        all[all.partition_point(|occurrence| occurrence.variable < variable)]
    }

    fn determine(&mut self, variable: usize) {
        self.is_determined[variable] = true;
        self.found.sequence.push(variable);
        for &generator in &self.users[variable] {
            self.open[generator] -= 1;
            self.waiting.push(Reverse((self.open[generator], generator)));
        }
    }

    fn take_as_input(&mut self, variable: usize) {
        self.found.inputs += usize::from(!self.users[variable].is_empty());
        self.determine(variable);
    }

    /// Lets `generator` define its open variable of the least degree, if it can define any. The others become inputs.
    fn settle(&mut self, generator: usize) {
        let mut open = self.occurrences[generator].clone();
        open.retain(|occurrence| !self.is_determined[occurrence.variable]);
        let candidates = open.iter().filter(|occurrence| occurrence.can_define);
        let Some(&best) = candidates.min_by_key(|occurrence| occurrence.degree) else { return };
        for other in open.iter().filter(|other| other.variable != best.variable) {
            self.take_as_input(other.variable);
        }
        self.weights[best.variable] = self.weight(generator, best);
        self.found.leads.push((best.variable as u32, best.degree));
        self.determine(best.variable);
    }

    /// The least weight of `defined` with which its highest power weighs as much as any term of `generator`.
    fn weight(&self, generator: usize, defined: Occurrence) -> u128 {
        let mut least = 1;
        for monomial in self.supports.monomials(generator) {
            let mut missing = defined.degree;
            let mut others = 0;
            for &(variable, exponent) in monomial {
                if variable as usize == defined.variable {
                    missing -= exponent;
                } else {
                    others += self.weights[variable as usize] * u128::from(exponent);
                }
            }
            if missing > 0 {
                least = least.max(others.div_ceil(missing.into()));
            }
        }
        least.min(LARGEST_WEIGHT + 1)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::{Order, PolyRing, Rationals};

    fn find(text: &str) -> Triangular {
        let ring = PolyRing::new(Rationals, ["b", "a", "c"], Order::grevlex()).unwrap();
        Triangular::of(&Supports::of(3, &ring.parse_list(text).unwrap()))
    }

    #[test]
    fn rounds_are_found_in_any_order() {
        let open = find("c - (b + a)^3, b - (a + 1)^3");
        assert!(open.is_basis() && !open.is_chain());
        assert_eq!((open.sequence, open.weights), (vec![2, 0, 1], Some(vec![3, 1, 9])));
        assert!(find("b - (a + 1)^3, c - (b + a)^3, c + a - 7").is_chain());
    }

    #[test]
    fn a_power_with_a_cofactor_defines_nothing() {
        let found = find("a*b - 1, c^2 + c*a + b^3*c^2");
        assert_eq!((found.leads.len(), found.left_over, found.inputs), (0, 2, 3));
    }
}
