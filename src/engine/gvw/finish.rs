//! Tells when the members are a Gröbner basis, which is often long before they are a signed one (Eder, Gash and Perry).
//!
//! Once no J-pair up to some degree waits, every S-polynomial up to that degree reduces to zero. So the work is done
//! when the critical pairs of the minimal leads, and the generators, all lie below the least J-pair.

use super::signatures::Signed;
use crate::algebra::monomial::Packing;
use crate::base::control::Control;
use crate::base::error::Result;
use crate::engine::pairs::{Leads, Pair};

pub(super) struct Finish<'a> {
    packing: &'a Packing,
    minimal: Leads<'a>,
    pairs: Vec<Pair>,
    /// How many members were seen.
    seen: usize,
    /// The largest degree of a generator.
    input_degree: u64,
}

impl<'a> Finish<'a> {
    pub fn new(packing: &'a Packing, is_boolean: bool, input_degree: u64) -> Result<Self> {
        let mut minimal = Leads::new(packing);
        for field in (0..packing.packed_variables()).filter(|_| is_boolean) {
            minimal.push(&packing.product_of_fields([field, field].into_iter())?, 0);
        }
        Ok(Finish { packing, minimal, pairs: Vec::new(), seen: 0, input_degree })
    }

    /// `degree` is that of the least J-pair.
    pub fn is_reached(&mut self, signed: &Signed, degree: u64, control: &Control) -> Result<bool> {
        let leads = &signed.leads;
        let mut new: Vec<&[u64]> = signed.minimal(self.seen).map(|member| leads.get(member)).collect();
        crate::base::sort::by(&mut new, |a, b| self.packing.compare(b, a));
        self.seen = leads.len();
        self.pairs.extend(self.minimal.update(new.into_iter().map(|lead| (lead, 0)), control)?);
        self.pairs.retain(|pair| pair.degree >= degree);
        self.pairs = self.minimal.unchained(&self.pairs, control)?;
        Ok(self.pairs.is_empty() && self.input_degree < degree)
    }
}
