//! Ends an elimination as soon as it has found the equation of a hypersurface.
//!
//! Let P be a homogeneous prime ideal of height k + 1, from which k variables are eliminated under a block order.
//! Suppose that each of these variables s has a lead s^e·m in the basis so far, with m in the variables that remain.
//! The coefficient of s^e in that element is not in P, or a lead of a lower degree would divide m. So every s is
//! algebraic over the others, the projection keeps the dimension, and the elimination ideal is a prime of height one.
//! Its element of least degree generates it, while the rest of the basis can reach far higher degrees.

use super::observer::Observer;
use super::queue::Selection;
use crate::algebra::monomial::Packing;
use crate::base::error::Result;
use crate::engine::pairs::Leads;

pub(super) struct Hypersurface<'a> {
    packing: &'a Packing,
    /// For each variable that is eliminated, whether a lead has shown it to be algebraic over those that remain.
    is_algebraic: Vec<bool>,
    has_equation: bool,
    leads_seen: usize,
}

impl<'a> Hypersurface<'a> {
    pub fn new(eliminated: usize, packing: &'a Packing) -> Self {
        Hypersurface { packing, is_algebraic: vec![false; eliminated], has_equation: false, leads_seen: 0 }
    }
}

impl Observer for Hypersurface<'_> {
    fn selected(&mut self, _degree: u64, selection: &mut Selection, _: &Leads) -> Result<()> {
        if self.has_equation && !self.is_algebraic.contains(&false) {
            *selection = Selection::default();
        }
        Ok(())
    }

    fn degree_done(&mut self, leads: &Leads, _columns: usize) -> Result<()> {
        let mut exponents = Vec::new();
        for lead in self.leads_seen..leads.len() {
            exponents.clear();
            self.packing.unpack(leads.get(lead), &mut exponents);
            let mut occurring = (0..self.is_algebraic.len()).filter(|&variable| exponents[variable] > 0);
            match (occurring.next(), occurring.next()) {
                (None, _) => self.has_equation = true,
                (Some(variable), None) => self.is_algebraic[variable] = true,
                (Some(_), Some(_)) => {}
            }
        }
        self.leads_seen = leads.len();
        Ok(())
    }
}
