//! What lifting needs to know of the computation that it repeats modulo each prime, which is very little.

use super::image::{Image, Reduced};
use crate::base::bytes::Writer;
use crate::base::control::Control;
use crate::base::error::Result;
use crate::engine::f4::Trace;

/// Why a prime gave no image.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Misfit {
    /// The prime is to blame.
    UnluckyPrime,
    /// The recipe needs finitely many solutions, and modulo this prime there are more.
    NotFinite,
    /// The recipe's linear form does not tell the solutions apart.
    NotSeparating,
    /// The powers of the form do not span the quotient, and they show a multiple solution.
    NotRadical,
}

impl Misfit {
    /// After how many primes, with no image among them, the input is blamed and not the primes.
    pub(super) fn patience(self) -> usize {
        match self {
            Misfit::UnluckyPrime => usize::MAX,
            // The caller looks into this with a check of its own.
            Misfit::NotFinite => 1,
            // With just one, an unlucky prime could change which form is reported.
            Misfit::NotSeparating | Misfit::NotRadical => 2,
        }
    }
}

/// A result, or the reason why the recipe does not apply.
pub(crate) type Fit<T> = std::result::Result<T, Misfit>;

/// Makes, from a system modulo a prime, monic polynomials that have one preimage over Q for all lucky primes.
pub(crate) trait Recipe: Sync {
    /// The image, owing nothing to any other prime.
    fn compute(&self, system: &Reduced, control: &Control) -> Result<Fit<Image>>;

    /// The image, and a faster way to those at other primes.
    fn learn(&self, system: &Reduced, control: &Control) -> Result<Fit<(Image, Box<dyn Replay + '_>)>>;

    /// The same, with what an [audit](Replay::audit) needs if that can be kept.
    fn learn_for_audits(&self, system: &Reduced, control: &Control) -> Result<Fit<(Image, Box<dyn Replay + '_>)>> {
        self.learn(system, control)
    }

    /// Writes what the image is of, if that alone determines it. Only then can images be saved, or computed elsewhere.
    fn describe(&self, _out: &mut Writer) -> bool {
        false
    }

    /// Whether the image is the system's own basis, so that elements which are lifted early may join the generators.
    fn gives_basis(&self) -> bool;
}

/// What was learned at one prime.
pub(crate) trait Replay: Send + Sync {
    /// The images of those `systems` that take the course of the learning run. Eight of them share the lanes of vectors.
    fn run(&self, systems: &[Reduced], control: &Control) -> Result<Replayed>;

    fn can_be_audited(&self) -> bool {
        false
    }

    /// The image that [`Recipe::compute`] gives, if that takes the course of the learning run in every step, those that
    /// replays leave out included.
    fn audit(&self, _system: &Reduced, _control: &Control) -> Result<Option<Image>> {
        Ok(None)
    }

    /// Gives up all that only audits need.
    fn end_audits(&mut self) {}

    fn cost(&self) -> Cost;

    /// The trace, if replaying it is all that makes an image.
    fn sole_trace(&self) -> Option<&Trace> {
        None
    }

    /// The share of the work that leads up to the first `count` polynomials of an image, and not to the others.
    fn share_of_work(&self, count: usize) -> f64;
}

pub(crate) struct Replayed {
    pub images: Vec<Image>,
    /// The counted work that was done for one prime at a time, such as a change of order.
    pub unshared_work: u64,
}

#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Cost {
    /// An estimate of the matrix entries that a replay meets; 0 if it has nothing that lanes could share.
    pub entries: usize,
    /// The memory that each prime takes while it is replayed.
    pub bytes_per_prime: usize,
}

/// The replay of a recipe that has nothing to learn.
pub(crate) struct Afresh<'a>(pub &'a dyn Recipe);

impl Replay for Afresh<'_> {
    fn run(&self, systems: &[Reduced], control: &Control) -> Result<Replayed> {
        let control = control.metered();
        let mut images = Vec::new();
        for system in systems {
            images.extend(self.0.compute(system, &control)?);
        }
        Ok(Replayed { images, unshared_work: control.work() })
    }

    fn cost(&self) -> Cost {
        Cost::default()
    }

    fn share_of_work(&self, _: usize) -> f64 {
        0.0
    }
}
