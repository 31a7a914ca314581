//! A matrix over the integers whose targets are claimed to reduce to zero.

use std::sync::Mutex;

use num_bigint::BigInt;

use super::{Poly, integers, quotients};
use crate::algebra::fields::Rationals;
use crate::algebra::poly::PolyRing;
use crate::base::arith::{Residues, Rng, cleared, inv_mod};
use crate::base::control::{self, Control, Held, unpoisoned, work_of};
use crate::base::error::Result;
use crate::engine::f4::Pattern;
use crate::linalg::{self, Matrix, NONE, Randomizer, Row, Small};

/// Up to this many targets times entries, reducing over the integers measures faster than reconstructing quotients.
const SMALL: usize = 100_000;

pub(in crate::lift::modular) struct IntegerMatrix {
    pub pattern: Pattern,
    /// The coefficients of each polynomial, with its denominators cleared.
    pub integers: Vec<Vec<BigInt>>,
    /// The bits of the longest coefficient of each polynomial.
    pub heights: Vec<u64>,
    pub rng: Rng,
    _held: Held,
}

impl IntegerMatrix {
    /// The arguments are those of [`Pattern::new`].
    pub fn new(
        ring: &PolyRing<Rationals>,
        basis: &[Poly],
        others: &[Poly],
        pairs: bool,
        control: &Control,
    ) -> Result<Self> {
        let pattern = Pattern::new(ring, basis, others, pairs, control)?;
        let all = || basis.iter().chain(others);
        let work = work_of([100, all().map(Poly::len).sum()]);
        let held = Mutex::new(control.hold(pattern.bytes())?);
        let integers = control.map(work, all(), |f| {
            let numerators = cleared(f.coefficients(), control)?.1;
            unpoisoned(held.lock()).add(control::integers(&numerators))?;
            Ok(numerators)
        })?;
        let heights: Vec<u64> = integers.iter().map(|row| row.iter().map(BigInt::bits).max().unwrap_or(0)).collect();
        let _held = unpoisoned(held.into_inner());
        Ok(IntegerMatrix { pattern, integers, heights, rng: control.rng(), _held })
    }

    /// The polynomial that `row` is a multiple of.
    pub fn source(&self, row: Row) -> usize {
        self.pattern.sources[row.tail as usize]
    }

    /// A random prime that divides no leading coefficient.
    pub fn prime(&self, rng: &mut Rng) -> u32 {
        loop {
            let prime = rng.prime();
            let mut residues = Residues::new(prime);
            if self.integers.iter().all(|row| residues.of(&row[0]) != 0) {
                return prime;
            }
        }
    }

    /// The inverse of a polynomial's leading coefficient modulo such a prime, and its monic multiple.
    pub fn monic(&self, source: usize, prime: u32, residues: &mut Residues) -> (i32, Vec<i32>) {
        let row = &self.integers[source];
        let scalar = Small::<i32>::new(prime.into());
        let inverse = inv_mod(residues.of(&row[0]), prime.into()).expect("the prime was chosen for this");
        let monic = row.iter().map(|entry| scalar.balance((residues.of(entry) * inverse) as i64));
        (scalar.balance(inverse as i64), monic.collect())
    }

    /// Keeps one target for each element of the basis, such that modulo a prime they are independent of each other and
    /// of the basis's proper multiples. Tells whether there are such targets, with exactly the basis's leads.
    pub fn keep_spanning_targets(&mut self, control: &Control) -> Result<bool> {
        let entries: usize = self.pattern.terms.iter().map(Vec::len).sum();
        let _held = control.hold(self.pattern.layout.bytes() + entries * size_of::<i32>())?;
        let prime = self.prime(&mut self.rng.clone());
        let mut layout = self.pattern.layout.clone();
        if self.pattern.leads.contains(&NONE) {
            return Ok(false);
        }
        layout.remove_reducers(&self.pattern.leads);
        let scalar = Small::<i32>::new(prime.into());
        let mut residues = Residues::new(prime);
        let tails =
            self.pattern.fill(0, |source| control.check().map(|()| self.monic(source, prime, &mut residues).1))?;
        let image = Matrix { layout: &layout, tails: &tails };
        let found = linalg::echelonize(&scalar, image, Some(&mut Randomizer::new(self.rng.fork())), control)?;
        if !found.rows.iter().map(|row| &row.columns[0]).eq(self.pattern.leads.iter().rev()) {
            return Ok(false);
        }
        let useful = linalg::useful(&scalar, image, &found, control)?;
        self.pattern.layout.targets = useful.iter().map(|&target| layout.targets[target]).collect();
        Ok(useful.len() == self.pattern.leads.len())
    }

    /// Whether every target reduces to zero over Q. Either answer is proved.
    pub fn vanishes(&self, control: &Control) -> Result<bool> {
        if work_of([self.pattern.layout.targets.len(), self.pattern.layout.indices.len()]) <= SMALL {
            integers::vanish(self, control)
        } else {
            quotients::vanish(self, control)
        }
    }
}
