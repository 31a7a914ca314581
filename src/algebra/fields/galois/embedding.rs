//! A finite field within a larger one, for when it has too few points to evaluate at.

use super::{GaloisElement, GaloisField};
use crate::algebra::fields::{AnyElement, AnyField};
use crate::algebra::ring::{Ring, inverse};
use crate::algebra::univariate::UnivariateRing;
use crate::base::arith::Rng;
use crate::base::control::Control;
use crate::base::error::Result;

pub(crate) struct Embedding {
    small: GaloisField,
    pub large: GaloisField,
    /// The image of the small field's generator.
    root: GaloisElement,
    /// A basis of the image in echelon form: a leading digit that is 1, the element, and its preimage.
    pivots: Vec<(usize, GaloisElement, GaloisElement)>,
}

impl Embedding {
    /// Into the extension of this relative `degree`.
    pub fn new(small: &GaloisField, degree: u32, rng: &mut Rng, control: &Control) -> Result<Self> {
        let base = small.prime_field();
        let large = GaloisField::new(base.modulus(), degree * small.degree(), "a")?;
        let modulus: Vec<_> = small.0.modulus.iter().map(|&c| AnyElement::hide(large.constant(c))).collect();
        let dense = UnivariateRing { field: &AnyField::new(&large, Vec::new()), control };
        let root = dense.roots(&modulus, rng)?.swap_remove(0).reveal();
        let mut embedding = Embedding { small: small.clone(), large, root, pivots: Vec::new() };
        let mut power = small.one();
        for _ in 0..small.degree() {
            let (rest, taken) = embedding.split(&embedding.embed(&power));
            let mut digits = embedding.large.coordinates(&rest).into_iter().enumerate();
            let (lead, digit) = digits.find(|digit| digit.1 != 0).expect("the powers of a generator are independent");
            let scale = inverse(&base, &digit)?;
            let element = embedding.large.mul(&rest, &embedding.large.constant(scale));
            let preimage = small.mul(&small.sub(&power, &taken), &small.constant(scale));
            embedding.pivots.push((lead, element, preimage));
            power = small.mul(&power, &small.generator());
        }
        Ok(embedding)
    }

    pub fn embed(&self, a: &GaloisElement) -> GaloisElement {
        let large = &self.large;
        let digits = self.small.coordinates(a).into_iter().rev();
        digits.fold(large.zero(), |sum, digit| large.add(&large.mul(&sum, &self.root), &large.constant(digit)))
    }

    /// The preimage of an element of the image.
    pub fn retract(&self, a: &GaloisElement) -> GaloisElement {
        self.split(a).1
    }

    /// What the pivots leave of `a`, and the preimage of what they take.
    fn split(&self, a: &GaloisElement) -> (GaloisElement, GaloisElement) {
        let Embedding { small, large, .. } = self;
        let mut rest = a.clone();
        let mut taken = small.zero();
        for (lead, element, preimage) in &self.pivots {
            let digit = large.coordinates(&rest)[*lead];
            rest = large.sub(&rest, &large.mul(element, &large.constant(digit)));
            taken = small.add(&taken, &small.mul(preimage, &small.constant(digit)));
        }
        (rest, taken)
    }
}
