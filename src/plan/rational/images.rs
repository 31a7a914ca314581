//! A plan as lifting sees it. The first prime runs it with a tape, and the others play the tape back.

use std::sync::OnceLock;

use crate::algebra::fields::{PrimeField, Rationals};
use crate::base::bytes::{Reader, Writer};
use crate::base::control::{Control, Side};
use crate::base::error::Result;
use crate::engine::f4::{Learning, Trace};
use crate::engine::{Check, Output, footprint};
use crate::formats::binary::{read_list, read_ring};
use crate::lift::modular::{self, Cost, Demand, Fit, Image, Recipe, Reduced, Replay, Replayed, Sink};
use crate::plan::tape::{Move, Recorded, Tape};
use crate::plan::worker::OVER_RATIONALS;
use crate::plan::{Answer, Plan, Problem, Stage, Step, execute, rules, stages};
use crate::solve::{self, Form, ImageTrace, Position};

pub(super) struct ImagePlan<'a> {
    /// The plan for a basis.
    plan: &'a Plan,
    /// The same with each race replaced by its winner, once a prime has shown those.
    decided: OnceLock<Plan>,
    ending: Ending,
}

/// What is lifted of the basis.
#[derive(Clone, Copy, PartialEq)]
enum Ending {
    /// The elements that are free of so many variables.
    FreeOf(usize),
    Parametrization(Position),
}

impl<'a> ImagePlan<'a> {
    pub fn of(plan: &'a Plan, eliminated: usize) -> Self {
        let (plan, ending) = match &plan.step {
            &Step::Then(ref plan, Stage::Parametrize(position)) => (&**plan, Ending::Parametrization(position)),
            _ => (plan, Ending::FreeOf(eliminated)),
        };
        ImagePlan { plan, decided: OnceLock::new(), ending }
    }

    pub fn lift(&self, problem: &Problem<Rationals>, control: &Control) -> Result<Fit<Answer<Rationals>>> {
        let target = match self.ending {
            Ending::FreeOf(_) => problem.ring.clone(),
            Ending::Parametrization(_) => solve::line(Rationals)?,
        };
        let lifted = modular::lift(problem.ring, problem.generators, self, &target, control)?;
        Ok(lifted.map(|output| Answer::new(&target, output)))
    }

    fn basis(&self, system: &Reduced, tape: Option<&Tape>, control: &Control) -> Result<Answer<PrimeField>> {
        let eliminated = if let Ending::FreeOf(count) = self.ending { count } else { 0 };
        let problem = Problem { eliminated, tape, ..Problem::new(&system.0, &system.1) };
        execute::run(self.decided.get().unwrap_or(self.plan), &problem, control)
    }

    fn record(
        &self,
        system: &Reduced,
        learning: Learning,
        control: &Control,
    ) -> Result<Fit<(Image, Box<dyn Replay + '_>)>> {
        let tape = Tape::new(learning);
        let basis = self.basis(system, Some(&tape), control)?;
        let mut ending = match self.ending {
            Ending::Parametrization(position) => position.trace(&basis.ring, &basis, control)?,
            Ending::FreeOf(_) => None,
        };
        let image = self.finish(basis, ending.as_ref(), control)?;
        if let (Some(trace), Ok(image)) = (&mut ending, &image) {
            trace.values = Some(image.polynomials[0].monomial(0)[0] as usize);
        }
        let Recorded { moves, winners } = tape.into_recorded();
        self.decided.get_or_init(|| decided(self.plan, &winners));
        Ok(image.map(|image| (image, Box::new(Playback { plan: self, moves, ending }) as Box<dyn Replay>)))
    }

    fn finish(&self, basis: Answer<PrimeField>, ending: Option<&ImageTrace>, control: &Control) -> Result<Fit<Image>> {
        let prime = basis.ring.base().modulus();
        // The exponents of a basis mostly belong to a trace.
        let mut held = control.hold(footprint::of_clones(&*basis))?;
        let Output { polynomials, truncated, .. } = match self.ending {
            Ending::FreeOf(count) => stages::free_of(count, basis).into_output(),
            Ending::Parametrization(position) => {
                match solve::parametrization_image(&basis.ring, &basis, position, ending, control)? {
                    Ok(polynomials) => Output { polynomials, truncated: false, check: basis.check() },
                    Err(misfit) => return Ok(Err(misfit)),
                }
            }
        };
        held.set(if self.gives_basis() { footprint::of_clones(&polynomials) } else { footprint::of(&polynomials) })?;
        Ok(Ok(Image { prime, polynomials, truncated, finished: 0, _held: held }))
    }
}

/// `plan` with its races, which come before all other steps, replaced by their `winners`.
fn decided(mut plan: &Plan, winners: &[Side]) -> Plan {
    for &winner in winners {
        if let Step::Race { favourite, rival, .. } = &plan.step {
            plan = if winner == Side::Favourite { favourite } else { rival };
        }
    }
    plan.clone()
}

impl Recipe for ImagePlan<'_> {
    fn compute(&self, system: &Reduced, control: &Control) -> Result<Fit<Image>> {
        self.finish(self.basis(system, None, control)?, None, control)
    }

    fn learn(&self, system: &Reduced, control: &Control) -> Result<Fit<(Image, Box<dyn Replay + '_>)>> {
        self.record(system, Learning::Bare, control)
    }

    fn learn_for_audits(&self, system: &Reduced, control: &Control) -> Result<Fit<(Image, Box<dyn Replay + '_>)>> {
        self.record(system, Learning::Audited, control)
    }

    fn describe(&self, out: &mut Writer) -> bool {
        out.number(OVER_RATIONALS);
        match self.ending {
            Ending::FreeOf(count) => {
                out.number(0);
                out.size(count);
            }
            Ending::Parametrization(Position::Shape) => out.number(1),
            Ending::Parametrization(Position::Surveyed(Form { attempt, degree, values })) => {
                out.number(2);
                out.number(attempt.into());
                out.size(degree);
                out.size(values);
            }
        }
        true
    }

    fn gives_basis(&self) -> bool {
        self.ending == Ending::FreeOf(0) && matches!(self.decided.get().unwrap_or(self.plan).step, Step::Run(_))
    }
}

/// Computes images of what [`Recipe::describe`] wrote. `members` of the ideal shorten the way.
pub(in crate::plan) fn supply(
    mut description: Reader,
    mut members: Reader,
    order: (Demand, Sink),
    control: &Control,
) -> Result<()> {
    let reader = &mut description;
    let ending = match reader.index(3)? {
        0 => Ending::FreeOf(reader.small()? as usize),
        1 => Ending::Parametrization(Position::Shape),
        _ => {
            let form =
                Form { attempt: reader.small()?, degree: reader.small()? as usize, values: reader.small()? as usize };
            Ending::Parametrization(Position::Surveyed(form))
        }
    };
    let ring = read_ring::<Rationals>(reader)?;
    let mut generators = read_list(&ring, &mut members)?;
    generators.extend(read_list(&ring, reader)?);
    description.finish()?;
    let plan = rules::image(&Problem::new(&ring, &generators), &control.config);
    let recipe = ImagePlan { plan: &plan, decided: OnceLock::new(), ending };
    modular::supply(&ring, &generators, &recipe, order, control)
}

struct Playback<'a> {
    plan: &'a ImagePlan<'a>,
    moves: Vec<Move>,
    /// How a parametrization is made from the basis.
    ending: Option<ImageTrace>,
}

impl Playback<'_> {
    fn traces(&self) -> impl Iterator<Item = &Trace> {
        self.moves.iter().filter_map(|next| if let Move::Replay { trace, .. } = next { Some(&**trace) } else { None })
    }
}

impl Replay for Playback<'_> {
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
            images.extend(self.plan.finish(basis, self.ending.as_ref(), &unshared)?);
        }
        Ok(Replayed { images, unshared_work: unshared.work() })
    }

    fn sole_trace(&self) -> Option<&Trace> {
        let is_sole = self.moves.len() == 1 && matches!(self.plan.ending, Ending::FreeOf(_));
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
        Ok(self.plan.finish(system, None, control)?.ok())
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
