//! The Hilbert series of a monomial ideal, by Bigatti's pivots (1997).
//!
//! For a monomial `p`, the numerator of `I` is that of `I + p` plus `t^deg(p)` times that of `I : p`. Generators that
//! share no variable give independent factors.

use std::collections::BTreeMap;

use hashbrown::HashMap;
use num_bigint::{BigInt, BigUint};
use num_traits::{One, Signed, Zero};

use crate::base::control::{Control, Ticker, work_of};
use crate::base::error::{Error, Result};

/// The recursion is cut off here, well before the stack ends.
const DEEPEST: usize = 1500;

/// The variables that occur, in increasing order, with their exponents.
type Monomial = Vec<(usize, u32)>;

/// The nonzero coefficients, by degree, of a Hilbert series times the product of `1 - t^weight` over the variables.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub(crate) struct Numerator(pub BTreeMap<u128, BigInt>);

impl Numerator {
    /// For the quotient by the ideal of `monomials`, where `weight` gives the degree of each variable.
    pub fn of<'m>(
        monomials: impl IntoIterator<Item = &'m [u32]>,
        weight: &dyn Fn(usize) -> u32,
        control: &Control,
    ) -> Result<Self> {
        let sparse = |monomial: &[u32]| monomial.iter().copied().enumerate().filter(|factor| factor.1 > 0).collect();
        Self::of_factors(monomials.into_iter().map(sparse).collect(), weight, control)
    }

    /// The same for lists of factors.
    pub fn of_factors(monomials: Vec<Monomial>, weight: &dyn Fn(usize) -> u32, control: &Control) -> Result<Self> {
        let mut work = Recursion { weight, ticker: control.ticker(), control };
        let mut sorted = monomials;
        crate::base::sort::by(&mut sorted, |a, b| work.degree(a).cmp(&work.degree(b)));
        let minimal = work.minimal(sorted.into_iter().map(|monomial| (monomial, true)).collect())?;
        work.numerator(minimal, 0)
    }

    /// For a regular sequence of these degrees.
    pub fn of_regular_sequence(degrees: impl IntoIterator<Item = u128>, control: &Control) -> Result<Self> {
        degrees.into_iter().try_fold(Self::one(), |product, degree| product.times(&Self::binomial(degree), control))
    }

    fn one() -> Self {
        Numerator([(0, BigInt::one())].into())
    }

    /// `1 - t^degree`.
    fn binomial(degree: u128) -> Self {
        Numerator(if degree == 0 { [].into() } else { [(0, 1.into()), (degree, (-1).into())].into() })
    }

    fn add(&mut self, other: &Self, factor: &BigInt, shift: u128) {
        for (degree, coefficient) in &other.0 {
            let sum = self.0.entry(degree + shift).or_default();
            match (factor.magnitude().is_one(), factor.is_negative()) {
                (true, false) => *sum += coefficient,
                (true, true) => *sum -= coefficient,
                (false, _) => *sum += coefficient * factor,
            }
            if sum.is_zero() {
                self.0.remove(&(degree + shift));
            }
        }
    }

    fn times(&self, other: &Self, control: &Control) -> Result<Self> {
        let mut product = Numerator::default();
        let mut ticker = control.ticker();
        let mut held = control.hold(0)?;
        for (&degree, coefficient) in &other.0 {
            ticker.tick(work_of([100, self.0.len()]))?;
            held.set(100 * (product.0.len() + self.0.len()))?;
            product.add(self, coefficient, degree);
        }
        Ok(product)
    }

    /// The least degree in which the two series differ.
    pub fn first_difference(&self, other: &Self) -> Option<u128> {
        self.0.keys().chain(other.0.keys()).copied().filter(|degree| self.0.get(degree) != other.0.get(degree)).min()
    }

    /// How often `1 - t` divides this, and the value of the quotient at 1; `None` for zero.
    pub fn codimension_and_degree(&self, control: &Control) -> Result<Option<(usize, BigUint)>> {
        /// The estimated work of updating one long integer.
        const WORK_PER_SHARE: usize = 50;
        // Each term's share of the Taylor coefficient at 1 of the order at hand.
        let mut shares: Vec<(u128, BigInt)> = self.0.clone().into_iter().collect();
        for order in 0..shares.len() {
            control.count(work_of([WORK_PER_SHARE, shares.len()]));
            control.check()?;
            let total: BigInt = shares.iter().map(|share| &share.1).sum();
            if !total.is_zero() {
                return Ok(Some((order, total.into_parts().1)));
            }
            for (degree, share) in &mut shares {
                *share = &*share * degree.saturating_sub(order as u128) / (order + 1);
            }
        }
        Ok(None)
    }
}

fn exponent(monomial: &Monomial, variable: usize) -> u32 {
    monomial.binary_search_by_key(&variable, |factor| factor.0).map_or(0, |place| monomial[place].1)
}

/// Splits generators into parts that share no variable.
fn components(generators: Vec<Monomial>) -> Vec<Vec<Monomial>> {
    let mut first_user = HashMap::new();
    let mut parents = Vec::from_iter(0..generators.len());
    let root = |parents: &mut [usize], mut at: usize| {
        while parents[at] != at {
            parents[at] = parents[parents[at]];
            at = parents[at];
        }
        at
    };
    for (index, generator) in generators.iter().enumerate() {
        for &(variable, _) in generator {
            let own = root(&mut parents, index);
            let other = *first_user.entry(variable).or_insert(index);
            parents[own] = root(&mut parents, other);
        }
    }
    let mut parts = vec![Vec::new(); generators.len()];
    generators.into_iter().enumerate().for_each(|(index, generator)| parts[root(&mut parents, index)].push(generator));
    parts.retain(|part| !part.is_empty());
    parts
}

/// A median power of a most frequent variable. It properly divides a generator, for connected minimal generators.
fn pivot(generators: &[Monomial]) -> (usize, u32) {
    let mut factors: Vec<_> = generators.iter().flatten().copied().collect();
    factors.sort_unstable();
    let runs = || factors.chunk_by(|a, b| a.0 == b.0);
    let most = runs().map(<[_]>::len).max().unwrap_or(0);
    // The middle one of equals tends to cut a chain in halves.
    let best: Vec<_> = runs().filter(|run| run.len() == most).collect();
    best[best.len() / 2][(most - 1) / 2]
}

struct Recursion<'a> {
    weight: &'a dyn Fn(usize) -> u32,
    ticker: Ticker<'a>,
    control: &'a Control,
}

impl Recursion<'_> {
    fn degree(&self, monomial: &[(usize, u32)]) -> u128 {
        monomial.iter().map(|&(variable, exponent)| u128::from((self.weight)(variable)) * u128::from(exponent)).sum()
    }

    /// Drops multiples from a list by increasing degree, in which only the flagged monomials can divide others.
    fn minimal(&mut self, sorted: Vec<(Monomial, bool)>) -> Result<Vec<Monomial>> {
        let mut kept = Vec::<Monomial>::new();
        let mut divisors = Vec::<(u64, usize)>::new();
        for (monomial, flagged) in sorted {
            self.ticker.tick(50 + divisors.len())?;
            let mask = monomial.iter().fold(0, |mask, factor| mask | 1 << (factor.0 % 64));
            let divides = |&(other, at): &(u64, usize)| {
                other & !mask == 0 && kept[at].iter().all(|&(variable, power)| power <= exponent(&monomial, variable))
            };
            if !divisors.iter().any(divides) {
                divisors.extend(flagged.then_some((mask, kept.len())));
                kept.push(monomial);
            }
        }
        Ok(kept)
    }

    fn numerator(&mut self, minimal: Vec<Monomial>, depth: usize) -> Result<Numerator> {
        if depth > DEEPEST {
            return Err(Error::limit("the leading ideal is too intricate for its Hilbert series to be found"));
        }
        let mut product: Option<Numerator> = None;
        for part in components(minimal) {
            let factor = match &part[..] {
                [single] => Numerator::binomial(self.degree(single)),
                _ => self.split(part, depth)?,
            };
            product = Some(match product {
                Some(product) => product.times(&factor, self.control)?,
                None => factor,
            });
        }
        Ok(product.unwrap_or_else(Numerator::one))
    }

    fn split(&mut self, mut generators: Vec<Monomial>, depth: usize) -> Result<Numerator> {
        let _held = self.control.hold(generators.iter().map(|generator| 48 + 32 * generator.len()).sum())?;
        let (variable, power) = pivot(&generators);
        let lower = |generator: &Monomial| {
            let lowered = generator.iter().map(|&(v, e)| (v, if v == variable { e.saturating_sub(power) } else { e }));
            (lowered.filter(|factor| factor.1 > 0).collect(), exponent(generator, variable) > 0)
        };
        let mut quotient: Vec<(Monomial, bool)> = generators.iter().map(lower).collect();
        quotient.sort_by_cached_key(|(monomial, lowered)| (self.degree(monomial), !lowered));
        let quotient = self.minimal(quotient)?;
        generators.retain(|generator| exponent(generator, variable) < power);
        generators.push(vec![(variable, power)]);
        let mut sum = self.numerator(generators, depth + 1)?;
        sum.add(&self.numerator(quotient, depth + 1)?, &BigInt::one(), self.degree(&[(variable, power)]));
        Ok(sum)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::base::arith::Rng;

    /// Inclusion and exclusion over all subsets of the generators.
    #[test]
    fn agrees_with_the_taylor_resolution() {
        let mut rng = Rng::new(5);
        for _ in 0..400 {
            let generators: Vec<[u32; 4]> =
                (0..rng.below(8)).map(|_| [(); 4].map(|()| rng.below(6).saturating_sub(2) as u32)).collect();
            let mut expected = Numerator::default();
            for subset in 0..1u32 << generators.len() {
                let chosen = || generators.iter().enumerate().filter(|(index, _)| subset >> index & 1 == 1);
                let degree: u32 = (0..4).map(|v| (v as u32 + 1) * chosen().map(|g| g.1[v]).max().unwrap_or(0)).sum();
                let sign = BigInt::from(-1).pow(subset.count_ones());
                expected.add(&Numerator([(0, sign)].into()), &BigInt::one(), degree.into());
            }
            let found = Numerator::of(generators.iter().map(|g| &g[..]), &|v| v as u32 + 1, &Control::default());
            assert_eq!(found.unwrap(), expected, "{generators:?}");
        }
    }
}
