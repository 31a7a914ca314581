//! A [`Route`] as a recipe. The first prime takes it with a tape, and the others play the tape back.

use std::sync::OnceLock;

use super::{Cost, Fit, Image, OVER_RATIONALS, Recipe, Reduced, Replay, Replayed};
use crate::algebra::fields::PrimeField;
use crate::base::bytes::Writer;
use crate::base::control::Control;
use crate::base::error::Result;
use crate::engine::f4::{Learning, Trace};
use crate::engine::tape::{Move, Recorded, Tape};
use crate::engine::{Answer, Check, Input, Output, footprint};
use crate::lift::Route;

pub(crate) type Finished = Fit<Output<PrimeField>>;

/// What is lifted of a basis.
pub(crate) trait Ending: Send + Sync {
    /// If it is the elements that are free of some first variables, how many those are.
    fn eliminated(&self) -> Option<usize> {
        None
    }

    fn finish(&self, basis: Answer<PrimeField>, control: &Control) -> Result<Finished>;

    /// The same, and perhaps a faster ending for bases that have the same monomials.
    fn learn(&self, basis: Answer<PrimeField>, control: &Control) -> Result<(Finished, Option<Box<dyn Ending>>)> {
        Ok((self.finish(basis, control)?, None))
    }

    /// Names it in a checkpoint and in a job.
    fn describe(&self, out: &mut Writer);
}

/// The elements that are free of so many variables.
pub(crate) struct FreeOf(pub usize);

impl FreeOf {
    /// The first number of its description.
    pub const NUMBER: u64 = 0;
}

impl Ending for FreeOf {
    fn eliminated(&self) -> Option<usize> {
        Some(self.0)
    }

    fn finish(&self, basis: Answer<PrimeField>, _: &Control) -> Result<Finished> {
        Ok(Ok(basis.free_of(self.0).into_output()))
    }

    fn describe(&self, out: &mut Writer) {
        out.number(Self::NUMBER);
        out.size(self.0);
    }
}

pub(crate) struct Taped<'a, R> {
    route: &'a R,
    /// The same with each race replaced by its winner, once a prime has shown those.
    decided: OnceLock<&'a R>,
    ending: &'a dyn Ending,
}

impl<'a, R: Route> Taped<'a, R> {
    pub fn new(route: &'a R, ending: &'a dyn Ending) -> Self {
        Taped { route, decided: OnceLock::new(), ending }
    }

    fn route(&self) -> &R {
        self.decided.get().unwrap_or(&self.route)
    }

    fn basis(&self, system: &Reduced, tape: Option<&Tape>, control: &Control) -> Result<Answer<PrimeField>> {
        let eliminated = self.ending.eliminated().unwrap_or(0);
        self.route().solve(Input { eliminated, tape, ..Input::new(&system.0, &system.1) }, control)
    }

    fn record(
        &self,
        system: &Reduced,
        learning: Learning,
        control: &Control,
    ) -> Result<Fit<(Image, Box<dyn Replay + '_>)>> {
        let tape = Tape::new(learning);
        let basis = self.basis(system, Some(&tape), control)?;
        let mut learned = None;
        let learn = |basis| {
            let finished;
            (finished, learned) = self.ending.learn(basis, control)?;
            Ok(finished)
        };
        let image = self.image(basis, learn, control)?;
        let Recorded { moves, winners } = tape.into_recorded();
        self.decided.get_or_init(|| self.route.after(&winners));
        Ok(image.map(|image| (image, Box::new(Playback { recipe: self, moves, learned }) as Box<dyn Replay>)))
    }

    fn finish(&self, basis: Answer<PrimeField>, ending: &dyn Ending, control: &Control) -> Result<Fit<Image>> {
        self.image(basis, |basis| ending.finish(basis, control), control)
    }

    /// What `finish` makes of `basis`, entered in the ledger.
    fn image(
        &self,
        basis: Answer<PrimeField>,
        finish: impl FnOnce(Answer<PrimeField>) -> Result<Finished>,
        control: &Control,
    ) -> Result<Fit<Image>> {
        let prime = basis.ring.base().modulus();
        // The exponents of a basis mostly belong to a trace.
        let mut held = control.hold(footprint::of_clones(&*basis))?;
        let Output { polynomials, truncated, .. } = match finish(basis)? {
            Ok(output) => output,
            Err(misfit) => return Ok(Err(misfit)),
        };
        held.set(if self.gives_basis() { footprint::of_clones(&polynomials) } else { footprint::of(&polynomials) })?;
        Ok(Ok(Image { prime, polynomials, truncated, finished: 0, _held: held }))
    }
}

impl<R: Route> Recipe for Taped<'_, R> {
    fn compute(&self, system: &Reduced, control: &Control) -> Result<Fit<Image>> {
        self.finish(self.basis(system, None, control)?, self.ending, control)
    }

    fn learn(&self, system: &Reduced, control: &Control) -> Result<Fit<(Image, Box<dyn Replay + '_>)>> {
        self.record(system, Learning::Bare, control)
    }

    fn learn_for_audits(&self, system: &Reduced, control: &Control) -> Result<Fit<(Image, Box<dyn Replay + '_>)>> {
        self.record(system, Learning::Audited, control)
    }

    fn describe(&self, out: &mut Writer) -> bool {
        out.number(OVER_RATIONALS);
        self.ending.describe(out);
        true
    }

    fn gives_basis(&self) -> bool {
        self.ending.eliminated() == Some(0) && self.route().is_one_run()
    }
}

struct Playback<'a, 'r, R> {
    recipe: &'a Taped<'r, R>,
    moves: Vec<Move>,
    /// A faster ending than the recipe's own.
    learned: Option<Box<dyn Ending>>,
}

impl<R> Playback<'_, '_, R> {
    fn traces(&self) -> impl Iterator<Item = &Trace> {
        self.moves.iter().filter_map(|next| if let Move::Replay { trace, .. } = next { Some(&**trace) } else { None })
    }
}

impl<R: Route> Replay for Playback<'_, '_, R> {
    fn run(&self, systems: &[Reduced], control: &Control) -> Result<Replayed> {
        let unshared = control.metered();
        let mut waiting = control.hold(0)?;
        let as_answer = |(ring, generators): &Reduced| Answer::whole(ring, generators.clone(), Check::Probabilistic);
        let mut systems: Vec<_> = systems.iter().map(as_answer).collect();
        for next in &self.moves {
            systems = next.apply(systems, if let Move::Replay { .. } = next { control } else { &unshared })?;
            waiting.set(footprint::of_clones(systems.iter().flat_map(|system| system.iter())))?;
        }
        let mut images = Vec::new();
        for basis in systems {
            waiting.release(footprint::of_clones(&*basis));
            images.extend(self.recipe.finish(
                basis,
                self.learned.as_deref().unwrap_or(self.recipe.ending),
                &unshared,
            )?);
        }
        Ok(Replayed { images, unshared_work: unshared.work() })
    }

    fn sole_trace(&self) -> Option<&Trace> {
        let is_sole = self.moves.len() == 1 && self.recipe.ending.eliminated().is_some();
        self.traces().next().filter(|_| is_sole)
    }

    fn can_be_audited(&self) -> bool {
        self.traces().next().is_some() && self.traces().all(Trace::can_be_audited)
    }

    fn audit(&self, (ring, generators): &Reduced, control: &Control) -> Result<Option<Image>> {
        let mut held = control.hold(0)?;
        let mut system = Answer::whole(ring, generators.clone(), Check::Probabilistic);
        for next in &self.moves {
            let Some(moved) = next.audit(&system, control)? else { return Ok(None) };
            system = moved;
            held.set(footprint::of_clones(&*system))?;
        }
        drop(held);
        Ok(self.recipe.finish(system, self.recipe.ending, control)?.ok())
    }

    fn end_audits(&mut self) {
        for next in &mut self.moves {
            if let Move::Replay { trace, held } = next {
                let before = trace.bytes();
                trace.end_audits();
                held.release(before - trace.bytes());
            }
        }
    }

    fn cost(&self) -> Cost {
        let entries = self.traces().map(Trace::work).sum();
        Cost { entries, bytes_per_prime: self.traces().map(Trace::replay_bytes).sum() }
    }

    fn share_of_work(&self, count: usize) -> f64 {
        self.traces().next().map_or(0.0, |trace| trace.share_of_work(count))
    }
}
