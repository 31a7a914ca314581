//! A system as the planner hands it down.

use super::Output;
use super::f4::{self, Goal};
use super::tape::{Move, Tape};
use crate::algebra::poly::{PolyRing, Polynomial};
use crate::algebra::ring::Field;
use crate::base::control::Control;
use crate::base::error::Result;

#[derive(Clone)]
pub(crate) struct Input<'a, F: Field> {
    pub ring: &'a PolyRing<F>,
    pub generators: &'a [Polynomial<F>],
    /// The nonzero polynomials that the question is about, if any.
    pub targets: &'a [Polynomial<F>],
    /// Elements of the basis in which one of this many first variables occurs are not wanted, and may be left out.
    pub eliminated: usize,
    /// Where to record what is done, for other primes.
    pub tape: Option<&'a Tape>,
}

impl<F: Field> Copy for Input<'_, F> {}

impl<'a, F: Field> Input<'a, F> {
    pub fn new(ring: &'a PolyRing<F>, generators: &'a [Polynomial<F>]) -> Self {
        Input { ring, generators, targets: &[], eliminated: 0, tape: None }
    }

    /// What is wanted of a run of F4.
    pub fn goal(&self) -> Goal<'static> {
        Goal { eliminated: self.eliminated, ..Goal::default() }
    }

    pub fn record(&self, next: impl FnOnce() -> Move) {
        if let Some(tape) = self.tape {
            tape.push(next());
        }
    }

    /// F4, which records its trace if there is a tape.
    pub fn run_f4(&self, goal: Goal, control: &Control) -> Result<Output<F>> {
        let Some(tape) = self.tape else {
            return f4::basis_for(self.ring, self.generators, goal, control);
        };
        let (output, trace) = f4::learn(self.ring, self.generators, goal, tape.learning, control)?;
        let held = control.hold(trace.bytes())?;
        tape.push(Move::Replay { trace: Box::new(trace), held });
        Ok(output)
    }
}
