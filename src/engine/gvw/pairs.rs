//! J-pairs: the multiples of a member whose lead a multiple of smaller signature can cancel.
//!
//! Once one is covered, so are its multiples, and so each member keeps only its minimal multipliers. They are looked
//! for only when their degree is due, since a fall in degree often makes the largest members useless before that.

use std::cmp::Reverse;
use std::collections::BTreeMap;

use super::signatures::Signed;
use crate::algebra::monomial::{Packed, Packing};
use crate::base::control::Control;
use crate::base::error::Result;

/// A member, and the lead of its multiple.
type JPair = (usize, Packed);

#[derive(Default)]
struct Member {
    /// How many members were tried as divisors of its lead, and how many as partners.
    tested: usize,
    paired: usize,
    /// Whether its own lead can be cancelled, so that 1 is its only minimal multiplier.
    is_reducible: bool,
    /// The variables that are multipliers, as [`Packing::support`] marks them, and the other multipliers.
    singles: Packed,
    others: Vec<Packed>,
}

pub(super) struct JPairs<'a> {
    packing: &'a Packing,
    members: Vec<Member>,
    /// By degree and family.
    waiting: BTreeMap<(u64, Reverse<u32>), Vec<JPair>>,
}

impl<'a> JPairs<'a> {
    pub fn new(packing: &'a Packing) -> Self {
        JPairs { packing, members: Vec::new(), waiting: BTreeMap::new() }
    }

    pub fn is_reducible(&self, member: usize) -> bool {
        self.members[member].is_reducible
    }

    pub fn push(&mut self, signed: &Signed, member: usize, lead: Packed) {
        let key = (self.packing.degree(&lead), Reverse(signed.signatures[member].family));
        self.waiting.entry(key).or_default().push((member, lead));
    }

    pub fn bytes(&self) -> usize {
        self.waiting.values().map(Vec::len).sum::<usize>() * (160 + 16 * self.packing.words())
    }

    /// The least degree that has a J-pair, after taking the new members into account.
    pub fn next_degree(&mut self, signed: &Signed, is_boolean: bool, control: &Control) -> Result<Option<u64>> {
        let count = signed.leads.len();
        let mut ticker = control.ticker();
        let packing = self.packing;
        self.members.resize_with(count, || Member { singles: packing.one(), ..Member::default() });
        for index in 0..count {
            let member = &mut self.members[index];
            let lead = signed.leads.get(index);
            let start = std::mem::replace(&mut member.tested, count);
            ticker.tick(50 + (count - start) / 16)?;
            let cancels = |other: usize| signed.compare_members(other, index).is_lt();
            if !member.is_reducible && start < count && signed.leads.find(lead, start, cancels).is_some() {
                member.is_reducible = true;
                self.push(signed, index, lead.into());
            }
        }
        let is_behind = |&index: &usize| !self.members[index].is_reducible && self.members[index].paired < count;
        let mut behind: Vec<_> =
            (0..count).filter(is_behind).map(|index| (packing.degree(signed.leads.get(index)), index)).collect();
        behind.sort_unstable();
        for (degree, index) in behind {
            if self.waiting.first_key_value().is_some_and(|(key, _)| key.0 <= degree) {
                break;
            }
            ticker.tick(10 * (count - self.members[index].paired))?;
            self.pair(signed, index, is_boolean)?;
        }
        Ok(self.waiting.first_key_value().map(|(key, _)| key.0))
    }

    /// Finds the minimal multipliers of a member that its new partners give.
    fn pair(&mut self, signed: &Signed, index: usize, is_boolean: bool) -> Result<()> {
        let packing = self.packing;
        let lead = signed.leads.get(index);
        let mut own = std::mem::take(&mut self.members[index]);
        let start = std::mem::replace(&mut own.paired, signed.leads.len());
        let mut found = Vec::new();
        let mut offer = |singles: &mut Packed, partner: &[u64]| {
            let excess: Packed = (0..lead.len()).map(|i| packing.excess(i, partner[i], lead[i])).collect();
            let degree = packing.exponent_sum(&excess);
            singles
                .iter_mut()
                .zip(&excess)
                .filter(|_| degree == 1)
                .for_each(|(single, &word)| *single |= packing.support(word));
            found.push((degree, excess));
        };
        if !signed.is_syzygy(&signed.signatures[index]) {
            for (field, _) in
                packing.exponents(lead).enumerate().filter(|field| is_boolean && start == 0 && field.1 > 0)
            {
                offer(&mut own.singles, &packing.product_of_fields([field, field].into_iter())?);
            }
            for other in start..own.paired {
                let partner = signed.leads.get(other);
                let covered =
                    (0..lead.len()).fold(0, |hit, i| hit | packing.exceeds(partner[i], lead[i]) & own.singles[i]);
                if covered == 0 && !self.members[other].is_reducible && signed.compare_members(other, index).is_lt() {
                    offer(&mut own.singles, partner);
                }
            }
        }
        found.sort_by_key(|multiplier| multiplier.0);
        for (degree, excess) in found {
            let has_single =
                || excess.iter().zip(&own.singles).any(|(&word, single)| packing.support(word) & single != 0);
            if degree == 1 || !(has_single() || own.others.iter().any(|other| packing.divides(other, &excess))) {
                let (product, mut multiple): (Packed, _) =
                    (lead.iter().zip(&excess).map(|(a, b)| a + b).collect(), packing.one());
                packing.validate(&product)?;
                packing.lcm(&product, lead, &mut multiple)?;
                self.push(signed, index, multiple);
                own.others.extend((degree > 1).then_some(excess));
            }
        }
        self.members[index] = own;
        Ok(())
    }

    /// The J-pairs of the least family that has any in this degree.
    pub fn pop(&mut self, degree: u64) -> Option<Vec<JPair>> {
        Some(self.waiting.first_entry().filter(|entry| entry.key().0 == degree)?.remove())
    }
}
