//! Skips the degrees that a known Hilbert series shows to be complete (Traverso 1996).
//!
//! If the series of the leads so far first differs from the final one at t^7, no lead of a degree below 7 is missing,
//! and all that waits there reduces to zero.

use super::observer::Observer;
use super::queue::Selection;
use crate::algebra::monomial::{Numerator, Packing};
use crate::base::control::Control;
use crate::base::error::Result;
use crate::engine::pairs::Leads;

/// After matrices with no more columns than this for each lead, the series would cost more than it can save.
const COLUMNS_PER_LEAD: usize = 10;

pub(super) struct KnownSeries<'a> {
    series: &'a Numerator,
    complete_below: u128,
    packing: &'a Packing,
    control: &'a Control,
}

impl<'a> KnownSeries<'a> {
    pub fn new(series: &'a Numerator, packing: &'a Packing, control: &'a Control) -> Self {
        KnownSeries { series, complete_below: 0, packing, control }
    }
}

impl Observer for KnownSeries<'_> {
    fn selected(&mut self, degree: u64, selection: &mut Selection, _: &Leads) -> Result<()> {
        if u128::from(degree) < self.complete_below {
            *selection = Selection::default();
        }
        Ok(())
    }

    fn degree_done(&mut self, leads: &Leads, columns: usize) -> Result<()> {
        if columns <= COLUMNS_PER_LEAD * leads.len() {
            return Ok(());
        }
        let mut monomials = vec![Vec::new(); leads.len()];
        for (lead, exponents) in monomials.iter_mut().enumerate() {
            self.packing.unpack(leads.get(lead), exponents);
        }
        let weight = |variable| self.packing.order().weight(variable);
        let so_far = Numerator::of(monomials.iter().map(Vec::as_slice), &weight, self.control)?;
        self.complete_below = so_far.first_difference(self.series).unwrap_or(u128::MAX);
        Ok(())
    }
}
