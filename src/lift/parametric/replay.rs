//! What a route does at one random point, done again at others: as a straight-line program if that is short, and
//! otherwise by the traces of its matrices.

use super::family::{Family, Trial, agree};
use super::fields::support;
use crate::algebra::fields::{AnyElement, GaloisField, Rationals};
use crate::algebra::poly::Polynomial;
use crate::algebra::ring::Field;
use crate::base::control::{Control, Held};
use crate::base::error::Result;
use crate::engine::f4::Learning;
use crate::engine::tape::{Move, Tape};
use crate::engine::{Answer, Check, hidden};
use crate::lift::Route;
use crate::lift::interpolation::{Parametric, Program, Quotient, Recorder, Values};

/// Learning takes its point from a field of at least this many bits. An unlucky one only wastes an attempt.
pub(super) const LEARNING_BITS: u32 = 30;
/// Beyond this many instructions the registers leave the cache, and the dense kernels overtake a program.
const MOST_INSTRUCTIONS: usize = 1 << 21;
/// The counted work and the memory of recording one of them.
const RECORDING_WORK: u64 = 100;
const RECORDING_BYTES: usize = 64;

pub(super) struct Learned<'a, R> {
    pub family: &'a Family,
    route: &'a R,
    moves: Vec<Move>,
    /// The monomials of the result. Their coefficients, end to end, are the functions to find.
    pub supports: Vec<Polynomial<Rationals>>,
}

/// The moves as programs.
pub(super) struct Programs {
    pub coefficients: Program,
    pub pivots: Program,
    _held: Held,
}

struct Lesson<'a, R> {
    family: &'a Family,
    route: &'a R,
}

impl<'a, R: Route> Trial for Lesson<'a, R> {
    type Outcome = Learned<'a, R>;

    fn at<E: Field>(&self, field: &E, point: &[E::Elem], control: &Control) -> Result<Option<Learned<'a, R>>> {
        let Lesson { family, route } = *self;
        let tape = Tape::new(Learning::Bare);
        let Some(result) = family.compute(route, (field, point), Some(&tape), control)? else { return Ok(None) };
        let supports = result.iter().map(|f| support(f, &family.ring)).collect();
        Ok(Some(Learned { family, route, moves: tape.into_recorded().moves, supports }))
    }
}

impl<'a, R: Route> Learned<'a, R> {
    pub fn new(family: &'a Family, route: &'a R, control: &Control) -> Result<Self> {
        family.at_random(&Lesson { family, route }, LEARNING_BITS, control)
    }

    /// The coefficients of `result` on the learned monomials, unless it has others.
    fn align<E: Field>(&self, field: &E, result: &[Polynomial<E>]) -> Option<Values<E>> {
        let mut values = Vec::new();
        for (f, support) in result.iter().zip(&self.supports) {
            let mut terms = f.stored_terms().peekable();
            for monomial in support.support().iter() {
                values
                    .push(terms.next_if(|term| term.1 == monomial).map_or_else(|| field.zero(), |term| term.0.clone()));
            }
            if terms.next().is_some() {
                return None;
            }
        }
        (result.len() == self.supports.len()).then_some(values)
    }

    /// The coefficients at a point that takes the course of the learning run.
    pub fn replay<E: Field>(&self, field: &E, point: &[E::Elem], control: &Control) -> Result<Option<Values<E>>> {
        let Some(special) = self.family.specialize(field, point) else { return Ok(None) };
        let mut system = Answer::whole(&special.ring, special.generators.clone(), Check::Probabilistic);
        for next in &self.moves {
            let Some(moved) = next.apply_over(&system, control)? else { return Ok(None) };
            system = moved;
        }
        Ok(self.align(field, &self.family.finish(system, &special, control)?))
    }

    /// The same at many points.
    pub fn replay_all<E: Field>(
        &self,
        field: &E,
        points: &[Values<E>],
        control: &Control,
    ) -> Result<Vec<Option<Values<E>>>> {
        let single = control.quiet().with(|config| config.threads = 1);
        let team = control.with(|config| config.threads = control.threads(points.len().saturating_mul(self.entries())));
        team.map(usize::MAX, points, |point| self.replay(field, point, &single))
    }

    /// An estimate of the matrix entries that a replay meets.
    fn entries(&self) -> usize {
        self.moves.iter().map(|next| if let Move::Replay { trace, .. } = next { trace.work() } else { 0 }).sum()
    }

    /// A replay as programs, unless they would be too long.
    pub fn record(&self, control: &Control) -> Result<Option<Programs>> {
        let most = MOST_INSTRUCTIONS.min(control.affordable(RECORDING_BYTES));
        if self.entries() > most {
            return Ok(None);
        }
        let rng = &mut control.rng();
        let p = if self.family.characteristic == 0 { rng.prime().into() } else { self.family.characteristic };
        let recorder = Recorder::new(GaloisField::drawn(p, LEARNING_BITS, rng)?);
        let point: Vec<_> =
            recorder.parameters(self.family.parameters.arity(), rng).into_iter().map(AnyElement::hide).collect();
        let single = control.quiet().with(|config| config.threads = 1);
        let field = hidden(&recorder, None);
        let outputs = single.attempt(RECORDING_WORK * most as u64, |control| self.replay(&field, &point, control))?;
        let Some(outputs) = outputs.flatten() else { return Ok(None) };
        let outputs: Vec<_> = outputs.into_iter().map(AnyElement::reveal).collect();
        let coefficients = recorder.program(&outputs);
        let pivots = recorder.program_of_pivots();
        control.explain(format_args!("the replay is a program of {} instructions", coefficients.len()));
        Ok(Some(Programs { _held: control.hold(coefficients.bytes() + pivots.bytes())?, coefficients, pivots }))
    }

    /// Whether a run without the trace gives `coefficients` at fresh points.
    pub fn confirms(&self, coefficients: &[Quotient], control: &Control) -> Result<bool> {
        self.family.passes(&Examination { learned: self, candidate: coefficients, programs: None }, control)
    }

    /// Whether it gives what the programs do, and these divide by `pivots`.
    pub fn confirms_pivots(&self, pivots: &[Quotient], programs: &Programs, control: &Control) -> Result<bool> {
        self.family.passes(&Examination { learned: self, candidate: pivots, programs: Some(programs) }, control)
    }

    /// The result with these coefficients.
    pub fn into_result(self, coefficients: Vec<Quotient>) -> Vec<Parametric> {
        let mut coefficients = coefficients.into_iter();
        let fill = |support: Polynomial<Rationals>| Parametric {
            coefficients: coefficients.by_ref().take(support.len()).collect(),
            support,
        };
        self.supports.into_iter().map(fill).collect()
    }
}

struct Examination<'a, R> {
    learned: &'a Learned<'a, R>,
    candidate: &'a [Quotient],
    /// If the candidate stands for the pivots of these.
    programs: Option<&'a Programs>,
}

impl<R: Route> Trial for Examination<'_, R> {
    type Outcome = bool;

    fn at<E: Field>(&self, field: &E, point: &[E::Elem], control: &Control) -> Result<Option<bool>> {
        let Learned { family, route, .. } = *self.learned;
        let Some(result) = family.compute(route, (field, point), None, control)? else { return Ok(None) };
        let Some(mut expected) = self.learned.align(field, &result) else { return Ok(Some(false)) };
        if let Some(programs) = self.programs {
            let run =
                |program: &Program| program.values(field, &[point.to_vec()], control).map(|mut all| all.remove(0));
            let (Some(coefficients), Some(pivots)) = (run(&programs.coefficients)?, run(&programs.pivots)?) else {
                return Ok(None);
            };
            if coefficients != expected {
                return Ok(Some(false));
            }
            expected = pivots;
        }
        Ok(agree(self.candidate, &expected, field, point))
    }
}
