//! A square system over Z, and the LU factors of its lowest digits.

use super::base::{Base, DIVISION_WORK};
use crate::base::control::{Control, Held, allocated};
use crate::base::error::Result;

/// A coefficient times an unknown.
#[derive(Clone, Copy)]
pub(super) struct Term<'a> {
    pub unknown: usize,
    pub lowest: i64,
    /// The other digits of the coefficient.
    pub higher: &'a [i64],
}

/// The left-hand sides of as many equations as there are unknowns.
pub(super) struct System<'a> {
    pub base: Base,
    pub equations: Vec<Vec<Term<'a>>>,
    /// Each of the first so many equations has no unknown with a lower number than its own.
    pub triangular: usize,
}

/// Places, with a nonzero digit for each.
type Sparse = Vec<(usize, i64)>;

/// An equation modulo the prime, less multiples of the earlier ones.
struct Pivot {
    /// Its row of L: those multiples.
    lower: Sparse,
    /// Its row of U: the unknown that it determines, the inverse of that one's coefficient, and the other terms.
    unknown: usize,
    inverse: i64,
    upper: Sparse,
}

pub(super) struct Factors {
    base: Base,
    pivots: Vec<Pivot>,
    /// The work of [`solve`](Self::solve).
    pub work: usize,
    held: Held,
}

#[inline]
fn dot(terms: &Sparse, values: &[i64]) -> i128 {
    terms.iter().map(|&(place, digit)| i128::from(digit) * i128::from(values[place])).sum()
}

impl Factors {
    /// `None` if the system is singular modulo the prime.
    pub fn new(system: &System, control: &Control) -> Result<Option<Self>> {
        let size = system.equations.len();
        let held = control.hold(size * (size_of::<Pivot>() + size_of::<i128>()))?;
        let mut factors = Factors { base: system.base, pivots: Vec::with_capacity(size), work: 0, held };
        let mut sums = vec![0; size];
        let mut ticker = control.ticker();
        for (number, equation) in system.equations.iter().enumerate() {
            let lowest = equation.iter().filter(|term| term.lowest != 0).map(|term| (term.unknown, term.lowest));
            let mut upper: Sparse = lowest.collect();
            let mut lower = Vec::new();
            let place = if number < system.triangular {
                upper.iter().position(|term| term.0 == number)
            } else {
                ticker.tick(factors.eliminate(&mut lower, &mut upper, &mut sums))?;
                (!upper.is_empty()).then_some(0)
            };
            let Some((unknown, digit)) = place.map(|place| upper.remove(place)) else { return Ok(None) };
            let Some(inverse) = system.base.inverse(digit) else { return Ok(None) };
            let work = 3 * DIVISION_WORK + lower.len() + upper.len();
            ticker.tick(work)?;
            factors.work += work;
            factors.held.add(allocated(&lower) + allocated(&upper))?;
            factors.pivots.push(Pivot { lower, unknown, inverse, upper });
        }
        Ok(Some(factors))
    }

    /// Reduces `upper` by the pivots so far, and returns the work. `sums` is zero before and after.
    fn eliminate(&self, lower: &mut Sparse, upper: &mut Sparse, sums: &mut [i128]) -> usize {
        let mut work = sums.len();
        for (unknown, digit) in upper.drain(..) {
            sums[unknown] = digit.into();
        }
        for (number, pivot) in self.pivots.iter().enumerate() {
            let digit = self.base.digit(std::mem::take(&mut sums[pivot.unknown]));
            if digit == 0 {
                continue;
            }
            let multiple = self.base.product(digit, pivot.inverse);
            for &(unknown, digit) in &pivot.upper {
                sums[unknown] -= i128::from(multiple) * i128::from(digit);
            }
            lower.push((number, multiple));
            work += 2 * DIVISION_WORK + pivot.upper.len();
        }
        let digits = sums.iter_mut().map(|sum| self.base.digit(std::mem::take(sum)));
        upper.extend(digits.enumerate().filter(|term| term.1 != 0));
        upper.shrink_to_fit();
        work
    }

    /// The solution modulo the prime for these right-hand sides.
    pub fn solve(&self, sides: &[i128]) -> Vec<i64> {
        let mut forward = Vec::with_capacity(sides.len());
        for (pivot, side) in self.pivots.iter().zip(sides) {
            forward.push(self.base.digit(side - dot(&pivot.lower, &forward)));
        }
        let mut solution = vec![0; sides.len()];
        for (pivot, side) in self.pivots.iter().zip(forward).rev() {
            let rest = self.base.digit(i128::from(side) - dot(&pivot.upper, &solution));
            solution[pivot.unknown] = self.base.product(rest, pivot.inverse);
        }
        solution
    }
}
