//! Computes images for a lift that runs elsewhere.

use super::image::{Image, Integral};
use super::recipe::Recipe;
use super::source::{Purpose, Source};
use crate::algebra::fields::Rationals;
use crate::algebra::poly::{PolyRing, Polynomial};
use crate::base::control::Control;
use crate::base::error::Result;

/// The first number of a job's description.
pub(crate) const OVER_RATIONALS: u64 = 0;
pub(crate) const AT_POINTS: u64 = 1;

/// Which images are wanted.
#[derive(Clone, Copy)]
pub(crate) enum Demand {
    /// That at this prime, if it has one.
    One(u32),
    /// One after the other, at random primes.
    Stream,
}

/// Takes an image, and tells whether more are wanted.
pub(crate) type Sink<'a> = &'a mut dyn FnMut(&Image) -> Result<bool>;

/// A stream learns a trace of its own. It needs no check, since the lift has one.
pub(crate) fn supply(
    ring: &PolyRing<Rationals>,
    generators: &[Polynomial<Rationals>],
    recipe: &dyn Recipe,
    (demand, sink): (Demand, Sink),
    control: &Control,
) -> Result<()> {
    let system = Integral::new(ring, generators, control)?;
    if let Demand::One(prime) = demand {
        let image = system.modulo(prime).map(|system| recipe.compute(&system, control)).transpose()?;
        return image.and_then(Result::ok).map_or(Ok(()), |image| sink(&image).map(drop));
    }
    let mut source = Source::new(&system, recipe, control.rng(), control);
    loop {
        let images = if source.needs_learning() {
            let Ok(image) = source.learn_alone()? else { return Ok(()) };
            vec![image]
        } else {
            // A lift that has lasted so long is expected to last as long again.
            source.replay(source.primes_used() + 1, Purpose::Lift, None)?
        };
        for image in images {
            if !sink(&image)? {
                return Ok(());
            }
        }
    }
}
