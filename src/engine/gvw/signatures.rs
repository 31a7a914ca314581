//! The signed basis: leads, signatures, known syzygies, and the criteria that they give.
//!
//! A signature is a monomial times the symbol of a generator, which names its *family*. Signatures compare by degree,
//! then by family with the newest least, then by monomial. Every member's signature has the degree of its lead, so two
//! multiples with one lead compare by family and monomial alone.
//!
//! That suits regular sequences. For generators that are nearly a basis there is Schreyer's order: by the monomial times
//! the generator's lead, and then by family.

use std::cmp::Ordering;

use crate::algebra::monomial::{DivisorIndex, Packed, Packing};

/// A family takes a page of each of its two indices.
pub(super) const FAMILY_BYTES: usize = 2 * DivisorIndex::PAGE_BYTES;

/// A signature, less its degree.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(super) struct Signature {
    pub family: u32,
    pub monomial: Packed,
}

struct Family<'a> {
    /// The generator's lead under Schreyer's order, and otherwise 1.
    weight: Packed,
    /// The members, and their signatures' monomials.
    members: Vec<usize>,
    monomials: DivisorIndex<'a>,
    syzygies: DivisorIndex<'a>,
}

pub(super) struct Signed<'a> {
    pub packing: &'a Packing,
    is_boolean: bool,
    pub is_schreyer: bool,
    /// Each member's signature's monomial, times the weight of its family.
    weighted: Vec<Packed>,
    pub leads: DivisorIndex<'a>,
    pub signatures: Vec<Signature>,
    families: Vec<Family<'a>>,
}

impl<'a> Signed<'a> {
    pub fn new(packing: &'a Packing, is_boolean: bool, is_schreyer: bool) -> Self {
        Signed {
            packing,
            is_boolean,
            is_schreyer,
            weighted: Vec::new(),
            leads: DivisorIndex::new(packing),
            signatures: Vec::new(),
            families: Vec::new(),
        }
    }

    pub fn bytes(&self) -> usize {
        FAMILY_BYTES * self.families.len() + self.signatures.len() * (200 + 24 * self.packing.words())
    }

    /// The signature of a new generator.
    pub fn new_family(&mut self, lead: &[u64]) -> Signature {
        let [monomials, syzygies] = [(); 2].map(|()| DivisorIndex::new(self.packing));
        let weight = if self.is_schreyer { lead.into() } else { self.packing.one() };
        self.families.push(Family { weight, members: Vec::new(), monomials, syzygies });
        Signature { family: self.families.len() as u32 - 1, monomial: self.packing.one() }
    }

    pub fn push(&mut self, lead: &[u64], signature: Signature) {
        let family = &mut self.families[signature.family as usize];
        self.weighted.push(signature.monomial.iter().zip(&family.weight).map(|(a, b)| a + b).collect());
        family.members.push(self.signatures.len());
        family.monomials.push(&signature.monomial);
        self.leads.push(lead);
        self.signatures.push(signature);
    }

    pub fn push_syzygy(&mut self, signature: &Signature) {
        self.families[signature.family as usize].syzygies.push(&signature.monomial);
    }

    /// The members from `start` on whose leads are the minimal ones; of equals, the oldest.
    pub fn minimal(&self, start: usize) -> impl Iterator<Item = usize> {
        let leads = &self.leads;
        (start..leads.len())
            .filter(move |&a| leads.find(leads.get(a), 0, |b| b < a || leads.get(b) != leads.get(a)).is_none())
    }

    /// Compares signatures of one degree.
    pub fn compare(&self, a: &Signature, b: &Signature) -> Ordering {
        let [left, right] = [a, b].map(|own| [&own.monomial[..], &self.families[own.family as usize].weight]);
        self.order([a, b], || self.packing.compare_products(left, right))
    }

    #[inline]
    fn order(&self, [a, b]: [&Signature; 2], by_monomial: impl FnOnce() -> Ordering) -> Ordering {
        let by_family = b.family.cmp(&a.family);
        if self.is_schreyer { by_monomial().then(by_family) } else { by_family.then_with(by_monomial) }
    }

    /// The signature of the multiple of a member that has this lead. It is no larger than the lead, so it fits.
    pub fn of_multiple(&self, member: usize, lead: &[u64]) -> Signature {
        let own = &self.signatures[member];
        let words = lead.iter().zip(self.leads.get(member));
        Signature { family: own.family, monomial: words.zip(&own.monomial).map(|((a, b), c)| a - b + c).collect() }
    }

    /// Compares the signatures of two members' multiples with one lead.
    #[inline]
    pub fn compare_members(&self, a: usize, b: usize) -> Ordering {
        let left = [&self.weighted[a], self.leads.get(b)];
        let right = [&self.weighted[b], self.leads.get(a)];
        self.order([&self.signatures[a], &self.signatures[b]], || self.packing.compare_products(left, right))
    }

    /// The syzygy criterion. Beside the signatures that reduced to zero, those are known whose monomial is a lead from
    /// a lesser family, which under Schreyer's order must be a generator's. In the Boolean ring, `x² = x` adds the squares, and `f² = f` the leads of the family itself.
    pub fn is_syzygy(&self, signature: &Signature) -> bool {
        let lesser = |member: usize| {
            self.signatures[member].family + u32::from(self.is_boolean) > signature.family
                && (!self.is_schreyer || self.weighted[member][..] == *self.leads.get(member))
        };
        (self.is_boolean && self.packing.exponents(&signature.monomial).any(|exponent| exponent > 1))
            || self.families[signature.family as usize].syzygies.find(&signature.monomial, 0, |_| true).is_some()
            || self.leads.find(&signature.monomial, 0, lesser).is_some()
    }

    /// Whether a criterion rules out the multiple of `member` with this signature.
    pub fn is_useless(&self, member: usize, signature: &Signature) -> bool {
        self.is_syzygy(signature) || self.is_covered(member, signature)
    }

    /// The cover criterion: whether another member has a multiple with this signature and a smaller lead than `member`'s.
    fn is_covered(&self, member: usize, signature: &Signature) -> bool {
        let family = &self.families[signature.family as usize];
        family
            .monomials
            .find(&signature.monomial, 0, |other| self.compare_members(family.members[other], member).is_gt())
            .is_some()
    }
}
