//! Division with quotients. The running remainder is a search tree, so a step costs only the divisor's terms.

use std::cmp::Ordering;
use std::collections::btree_map::{BTreeMap, Entry};

use smallvec::SmallVec;

use super::Polynomial;
use crate::algebra::monomial::{MonomialOrder, Order, divides};
use crate::algebra::ring::{Ring, inverse};
use crate::algebra::tuned::Tuned;
use crate::base::control::Control;
use crate::base::error::{Error, Result};

type Exponents = SmallVec<[u32; 8]>;

/// A monomial that sorts by its ring's order.
struct Key<'a>(&'a Order, Exponents);

impl Ord for Key<'_> {
    fn cmp(&self, other: &Self) -> Ordering {
        self.0.compare(&self.1, &other.1)
    }
}

impl PartialOrd for Key<'_> {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl PartialEq for Key<'_> {
    fn eq(&self, other: &Self) -> bool {
        self.1 == other.1
    }
}

impl Eq for Key<'_> {}

impl<R: Ring> Polynomial<R> {
    /// One quotient for each divisor, and a remainder with no term that a divisor's leading monomial divides.
    ///
    /// Each step uses the first divisor that fits, and a zero divisor gets the quotient zero. Fails if the rings
    /// differ, a leading coefficient is not a unit, an exponent would pass 2^32 − 1, or a coefficient is spoilt.
    ///
    /// ```
    /// use escalier::{Order, PolyRing, Rationals};
    ///
    /// let ring = PolyRing::new(Rationals, ["x", "y"], Order::lex())?;
    /// let (quotients, remainder) = ring.parse("x^2*y + x*y^2 + y^2")?.divide(&ring.parse_list("x*y - 1, y^2 - 1")?)?;
    /// assert_eq!(quotients, ring.parse_list("x + y, 1")?);
    /// assert_eq!(remainder, ring.parse("x + y + 1")?);
    /// # Ok::<(), escalier::Error>(())
    /// ```
    pub fn divide(&self, divisors: &[Self]) -> Result<(Vec<Self>, Self)> {
        self.divide_under(divisors, &Control::default())
    }

    /// [`divide`](Self::divide) within the limits of `control`.
    pub(crate) fn divide_under(&self, divisors: &[Self], control: &Control) -> Result<(Vec<Self>, Self)> {
        self.long_division(divisors, false, control)
    }

    /// The quotient by a nonzero `divisor`, unless there is a remainder.
    pub(crate) fn divide_exactly(&self, divisor: &Self, control: &Control) -> Result<Option<Self>> {
        if divisor.is_constant() {
            return self.quotient(divisor, control).map(Some);
        }
        if !self.is_zero() && !divides(&divisor.degrees(), &self.degrees()) {
            return Ok(None);
        }
        let (mut quotients, remainder) = self.long_division(std::slice::from_ref(divisor), true, control)?;
        Ok(quotients.pop().filter(|_| remainder.is_zero()))
    }

    /// The quotient by a polynomial that is known to divide this one.
    pub(crate) fn quotient(&self, divisor: &Self, control: &Control) -> Result<Self> {
        match divisor.coefficients() {
            [one] if divisor.is_constant() && *one == self.ring().base().one() => Ok(self.clone()),
            [constant] if divisor.is_constant() => {
                self.scale_canonical(&inverse(self.ring().base(), constant)?).sound()
            }
            _ => Ok(self.divide_under(std::slice::from_ref(divisor), control)?.0.remove(0)),
        }
    }

    /// With `is_hasty`, it stops at the remainder's first term.
    fn long_division(&self, divisors: &[Self], is_hasty: bool, control: &Control) -> Result<(Vec<Self>, Self)> {
        let ring = self.ring();
        let (base, order) = (ring.base(), ring.order());
        self.require_sound()?;
        let mut leads = Vec::new();
        for (index, divisor) in divisors.iter().enumerate() {
            ring.require_member(divisor)?;
            if let Some((coefficient, monomial)) = divisor.leading_term() {
                leads.push((index, inverse(base, coefficient)?, monomial));
            }
        }
        let size =
            |value: &R::Elem| size_of::<(Key, R::Elem)>() + ring.arity() * size_of::<u32>() + base.heap_size(value);
        let (mut ticker, mut held) = (control.ticker(), control.hold(0)?);
        let mut rest: BTreeMap<_, _> = self
            .terms()
            .rev()
            .map(|(coefficient, monomial)| (Key(order, monomial.into()), coefficient.clone()))
            .collect();
        let (mut quotients, mut remainder) = (vec![(Vec::new(), Vec::new()); divisors.len()], (Vec::new(), Vec::new()));
        while let Some((Key(_, mut monomial), coefficient)) = rest.pop_last() {
            ticker.tick(size(&coefficient) + leads.len())?;
            if base.is_zero(&coefficient) {
                continue;
            }
            let Some((index, inverse, lead)) = leads.iter().find(|lead| divides(lead.2, &monomial)) else {
                remainder.0.push(coefficient);
                remainder.1.extend_from_slice(&monomial);
                if is_hasty { break } else { continue }
            };
            monomial.iter_mut().zip(*lead).for_each(|(exponent, lead)| *exponent -= lead);
            let factor = base.tuned().mul_canonical(&coefficient, inverse);
            base.tuned().require_sound(&factor)?;
            let minus_factor = base.tuned().neg_canonical(&factor);
            for (tail, tail_monomial) in divisors[*index].terms().skip(1) {
                let shifted: Option<Exponents> =
                    monomial.iter().zip(tail_monomial).map(|(a, &b)| a.checked_add(b)).collect();
                let product = base.tuned().mul_canonical(&minus_factor, tail);
                ticker.tick(size(&product))?;
                match rest.entry(Key(order, shifted.ok_or_else(Error::overflow)?)) {
                    Entry::Occupied(mut entry) => *entry.get_mut() = base.tuned().add_canonical(entry.get(), &product),
                    // Each entry becomes at most one term of the result, so this also counts the result.
                    Entry::Vacant(entry) => held.add(size(entry.insert(product)))?,
                }
            }
            quotients[*index].0.push(factor);
            quotients[*index].1.extend_from_slice(&monomial);
        }
        let finish = |(coefficients, exponents)| Self::from_sorted(ring, coefficients, exponents);
        Ok((quotients.into_iter().map(finish).collect(), finish(remainder).sound()?))
    }
}
