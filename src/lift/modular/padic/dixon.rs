//! Dixon's iteration for one right-hand side, and the fractions that its digits lead to.
//!
//! For `3 x = 1` in base 7, the digit is `1/3 = -2` modulo 7. That leaves the residual `(1 + 6) / 7 = 1`, so the next
//! digit is the same: `x = -2 - 2·7 - 2·7² - …`. Long coefficients are digits too. Their higher digits meet the earlier
//! digits of the unknowns only when the product is due, so a residual is never more than two words.

use num_bigint::{BigInt, BigUint};
use num_traits::One;

use super::factors::{Factors, System};
use crate::base::arith::{Rng, division_work, gcd, gcd_work, least_residue, product_work, reconstruct};
use crate::base::control::{Control, Held, Ticker, allocated, integers};
use crate::base::error::Result;
use crate::lift::modular::element::euclid_work;

/// How many bits of the modulus a numerator must leave unused to be taken as found.
const SLACK: u64 = 40;
/// Between two tries at the fractions, the digits grow by one part in this many.
const GROWTH: usize = 8;
/// The weights in a combination of the unknowns are below this. It then rarely loses a factor of their denominator.
const WEIGHTS: u64 = 1 << 12;
/// The work of a term in each step, besides that of its digits.
const TERM_WORK: usize = 3;

/// Fractions over one denominator.
pub(super) struct Fractions {
    pub denominator: BigUint,
    pub numerators: Vec<BigInt>,
}

impl Fractions {
    /// Cancels what the denominator has in common with all numerators.
    pub fn cancel(&mut self, ticker: &mut Ticker) -> Result<()> {
        let mut common = self.denominator.clone();
        for numerator in &self.numerators {
            if common.is_one() {
                return Ok(());
            }
            ticker.tick(gcd_work(common.bits(), numerator.bits()))?;
            common = gcd(&common, numerator.magnitude());
        }
        self.denominator /= &common;
        let common = BigInt::from(common);
        for numerator in &mut self.numerators {
            ticker.tick(division_work(numerator.bits(), common.bits()))?;
            *numerator /= &common;
        }
        Ok(())
    }
}

/// A system that is ready to be solved for the unknowns in `wanted`.
pub(super) struct Solver<'a> {
    pub system: &'a System<'a>,
    pub factors: &'a Factors,
    pub wanted: &'a [usize],
}

/// The solution modulo a power of the prime.
struct Expansion {
    length: usize,
    /// The digits of each unknown, or none while all are zero.
    digits: Vec<Vec<i64>>,
    /// What each equation carries over to the next digit.
    residuals: Vec<i128>,
}

impl Solver<'_> {
    /// The solution for a right-hand side, given by its nonzero entries. If `hint` is most of the denominator, half
    /// as many digits will do.
    pub fn solve(&self, side: &[(usize, &BigInt)], hint: &BigUint, control: &Control) -> Result<(Fractions, Held)> {
        let base = self.system.base;
        let size = self.system.equations.len();
        let mut ticker = control.ticker();
        let mut held_by_side = control.hold(size * (size_of::<Vec<i64>>() + 2 * size_of::<i128>()))?;
        let scale = BigInt::from(hint.clone());
        let mut scaled = Vec::with_capacity(side.len());
        for &(equation, entry) in side {
            let digits = base.expand(&(entry * &scale), &mut ticker)?;
            held_by_side.add(allocated(&digits))?;
            scaled.push((equation, digits));
        }

        let mut held = control.hold(0)?;
        let mut expansion = Expansion { length: 0, digits: vec![Vec::new(); size], residuals: vec![0; size] };
        let mut goal = ((hint.bits() + SLACK) / base.bits()) as usize + 2;
        loop {
            // Lists grow by doubling, and the numerators take as much as their digits.
            held.set((2 * size + self.wanted.len()) * goal * size_of::<i64>())?;
            while expansion.length < goal {
                self.next_digit(&mut expansion, &scaled, &mut ticker)?;
            }
            if let Some(mut fractions) = self.fractions(&expansion, &mut ticker)? {
                fractions.denominator *= hint;
                fractions.cancel(&mut ticker)?;
                held.set(integers(&fractions.numerators))?;
                return Ok((fractions, held));
            }
            goal += 1 + goal / GROWTH;
        }
    }

    fn next_digit(&self, expansion: &mut Expansion, side: &[(usize, Vec<i64>)], ticker: &mut Ticker) -> Result<()> {
        let Expansion { length, digits, residuals } = expansion;
        for (equation, entry) in side {
            residuals[*equation] += i128::from(entry.get(*length).copied().unwrap_or(0));
        }
        ticker.tick(self.factors.work)?;
        let newest = self.factors.solve(residuals);
        for (digits, &digit) in digits.iter_mut().zip(&newest) {
            if digit != 0 || !digits.is_empty() {
                digits.resize(*length, 0);
                digits.push(digit);
            }
        }
        *length += 1;

        for (equation, residual) in self.system.equations.iter().zip(residuals) {
            let mut due_next = 0;
            let mut work = TERM_WORK * equation.len();
            for term in equation {
                *residual -= i128::from(term.lowest) * i128::from(newest[term.unknown]);
                if !term.higher.is_empty() {
                    let earlier = &digits[term.unknown];
                    due_next += convolution(term.higher, earlier);
                    work += term.higher.len().min(earlier.len());
                }
            }
            *residual = self.system.base.quotient(*residual) - due_next;
            ticker.tick(work)?;
        }
        Ok(())
    }

    /// The wanted unknowns, if the digits are enough to show them.
    fn fractions(&self, expansion: &Expansion, ticker: &mut Ticker) -> Result<Option<Fractions>> {
        let base = self.system.base;
        let modulus = BigUint::from(base.prime as u64).pow(expansion.length as u32);
        let denominator_of = |value: &BigInt, ticker: &mut Ticker| {
            ticker.tick(euclid_work(modulus.bits()))?;
            Ok(reconstruct(&least_residue(value, &modulus), &modulus).map(|fraction| fraction.1))
        };
        let combination = base.evaluate(&self.combination(expansion), ticker)?;
        let Some(mut denominator) = denominator_of(&combination, ticker)? else { return Ok(None) };

        let is_small = |numerator: &BigInt| numerator.bits() + SLACK <= modulus.bits();
        let mut numerators: Vec<BigInt> = Vec::with_capacity(self.wanted.len());
        for &unknown in self.wanted {
            let value = base.evaluate(&expansion.digits[unknown], ticker)?;
            ticker.tick(3 * product_work(value.bits(), denominator.bits()))?;
            let mut numerator = balanced_product(&value, &denominator, &modulus);
            if !is_small(&numerator) {
                // The combination lost a factor of the denominator.
                let Some(factor) = denominator_of(&numerator, ticker)? else { return Ok(None) };
                numerator = balanced_product(&numerator, &factor, &modulus);
                denominator *= &factor;
                if !is_small(&numerator) || denominator.bits() > modulus.bits() {
                    return Ok(None);
                }
                let factor = BigInt::from(factor);
                for earlier in &mut numerators {
                    *earlier *= &factor;
                }
            }
            numerators.push(numerator);
        }
        Ok(Some(Fractions { denominator, numerators }))
    }

    /// The digits of a combination of the wanted unknowns, without carries.
    fn combination(&self, expansion: &Expansion) -> Vec<i128> {
        let mut sums = vec![0; expansion.length];
        let mut rng = Rng::new(expansion.length as u64);
        for &unknown in self.wanted {
            let weight = i128::from(1 + rng.below(WEIGHTS));
            for (sum, &digit) in sums.iter_mut().zip(&expansion.digits[unknown]) {
                *sum += weight * i128::from(digit);
            }
        }
        sums
    }
}

/// The sum of the products of the first digits of `rising` with the last of `falling`.
#[inline]
fn convolution(rising: &[i64], falling: &[i64]) -> i128 {
    rising.iter().zip(falling.iter().rev()).map(|(&a, &b)| i128::from(a) * i128::from(b)).sum()
}

/// The integer of least magnitude that is `value * factor` modulo `modulus`.
fn balanced_product(value: &BigInt, factor: &BigUint, modulus: &BigUint) -> BigInt {
    let rest = value.magnitude() * factor % modulus;
    let complement = modulus - &rest;
    if rest <= complement {
        BigInt::from_biguint(value.sign(), rest)
    } else {
        BigInt::from_biguint(-value.sign(), complement)
    }
}
