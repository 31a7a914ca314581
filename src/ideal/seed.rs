//! What a basis is computed from: the generators, and bases that are known for the first of them.

use std::borrow::Cow;

use super::Basis;
use crate::control::Control;
use crate::error::Result;
use crate::poly::{PolyRing, Polynomial};
use crate::ring::Field;

#[derive(Clone, Debug)]
pub(super) struct Seed<F: Field> {
    pub generators: Vec<Polynomial<F>>,
    /// Whole bases under various orders, each with the number of generators that it accounts for.
    pub known: Vec<(Basis<F>, usize)>,
}

type Generators<'a, F> = Cow<'a, [Polynomial<F>]>;

fn import<'a, F: Field>(ring: &PolyRing<F>, all: &'a [Polynomial<F>], control: &Control) -> Result<Generators<'a, F>> {
    Ok(if all.first().is_none_or(|first| first.ring() == ring) {
        all.into()
    } else {
        ring.import(all, control)?.into()
    })
}

impl<F: Field> Seed<F> {
    pub fn generators_in(&self, ring: &PolyRing<F>, control: &Control) -> Result<Generators<'_, F>> {
        import(ring, &self.generators, control)
    }

    /// The best basis that is known in `ring`, and the other generators there.
    pub fn split(&self, ring: &PolyRing<F>, control: &Control) -> Result<(Option<&Basis<F>>, Generators<'_, F>)> {
        let known = self.known.iter().filter(|known| known.0.ring() == ring).max_by_key(|known| known.1);
        Ok((known.map(|known| &known.0), import(ring, &self.generators[known.map_or(0, |known| known.1)..], control)?))
    }
}
