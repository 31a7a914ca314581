//! An ideal over one of the rarer fields as one over [`AnyField`], so that all share one copy of a long search.

use std::sync::Arc;

use super::{Basis, Cache, Given, Ideal};
use crate::algebra::fields::{AnyField, Translation, Veil};
use crate::algebra::ring::Field;
use crate::base::error::Result;
use crate::plan;

impl<F: Field> Cache<F> {
    /// Offers `other` the bases that it lacks.
    fn share_with<G: Field>(&self, other: &Cache<G>, translation: &Translation<F, G>) {
        for (own, theirs) in self.slots().into_iter().zip(other.slots()) {
            if let (Some(basis), None) = (own.get(), theirs.get()) {
                theirs.offer(Basis(basis.0.clone().translated(translation)));
            }
        }
    }
}

impl<F: Field> Ideal<F> {
    /// The same ideal over another type of field, with the same bases at hand.
    pub(super) fn translated<G: Field>(&self, translation: &Translation<F, G>) -> Ideal<G> {
        let translation = &translation.within(&self.ring);
        let known = self.given.known.iter().map(|known| known.translated(translation)).collect();
        let cache = Cache::default();
        self.cache.share_with(&cache, translation);
        Ideal {
            ring: translation.ring(&self.ring),
            given: Arc::new(Given { generators: translation.copies(self.generators()), known }),
            check: self.check,
            config: self.config.clone(),
            cache: Arc::new(cache),
            randomness: self.randomness.clone(),
            ledger: self.ledger.clone(),
        }
    }

    /// What `work` makes of this ideal with its field hidden. The bases that it computes of the ideal itself are kept.
    pub(super) fn while_hidden<T>(&self, work: impl FnOnce(&Ideal<AnyField>, &Veil<F>) -> Result<T>) -> Result<T> {
        // Both must draw from one source, or a second call would repeat the choices of the first.
        self.randomness();
        let veil = plan::veil(&self.ring);
        let mut hidden = self.translated(&veil.hide);
        Arc::make_mut(&mut hidden.cache).originals = self.bytes_of_bases();
        let outcome = work(&hidden, &veil);
        hidden.cache.share_with(&self.cache, &veil.reveal);
        outcome
    }
}

/// Each is given up before the next is made.
pub(super) fn revealed<F: Field>(ideals: Vec<Ideal<AnyField>>, veil: &Veil<F>) -> Vec<Ideal<F>> {
    let mut all = Vec::with_capacity(ideals.len());
    for ideal in ideals {
        all.push(ideal.translated(&veil.reveal));
    }
    all
}
