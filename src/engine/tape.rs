//! A record of what was done to a system modulo one prime, to be done again modulo others.

use std::sync::Mutex;

use super::conversion::{Arithmetic, convert, convert_plainly, dehomogenized_basis, homogenized};
use super::{Answer, Input};
use crate::algebra::fields::PrimeField;
use crate::algebra::monomial::Order;
use crate::algebra::ring::Field;
use crate::base::control::{Control, Held, Side, unpoisoned};
use crate::base::error::Result;
use crate::engine::Check;
use crate::engine::f4::{Learning, Trace};
use crate::engine::quotient::{ProductTrace, sequences_of, shape_basis};

/// Each takes a list of polynomials to another.
pub(crate) enum Move {
    /// Into the ring with this order.
    Reorder(Order),
    /// Into the ring with one more variable, under this order.
    Homogenize(Order),
    /// From generators to their basis.
    Replay { trace: Box<Trace>, held: Held },
    /// From a homogeneous basis to the reduced basis under this order.
    Dehomogenize(Order),
    /// A change to lex in shape position, by the matrix of the last variable.
    Shape(Box<ProductTrace>),
    /// A change to this order that has no trace.
    Convert(Order),
}

#[derive(Default)]
pub(crate) struct Recorded {
    pub moves: Vec<Move>,
    /// The winner of each race, outer ones first.
    pub winners: Vec<Side>,
}

pub(crate) struct Tape {
    /// How F4 records its traces.
    pub(crate) learning: Learning,
    recorded: Mutex<Recorded>,
}

impl Tape {
    pub(crate) fn new(learning: Learning) -> Self {
        Tape { learning, recorded: Mutex::default() }
    }

    pub(crate) fn push(&self, next: Move) {
        unpoisoned(self.recorded.lock()).moves.push(next);
    }

    /// Adds a race, by the tape of its winner.
    pub(crate) fn append(&self, winner: Side, tape: Tape) {
        let Recorded { moves, winners } = tape.into_recorded();
        let mut recorded = unpoisoned(self.recorded.lock());
        recorded.moves.extend(moves);
        recorded.winners.push(winner);
        recorded.winners.extend(winners);
    }

    pub(crate) fn into_recorded(self) -> Recorded {
        unpoisoned(self.recorded.into_inner())
    }
}

impl Move {
    /// Makes this move on each of `systems`. One that does not fit a trace drops out.
    pub fn apply(&self, systems: Vec<Answer<PrimeField>>, control: &Control) -> Result<Vec<Answer<PrimeField>>> {
        match self {
            Move::Replay { trace, .. } => replay(trace, systems, control),
            _ => systems.into_iter().map(|system| self.apply_to_one(&system, control)).collect(),
        }
    }

    /// Makes this move without trusting the prime that recorded it. `None` if the system does not fit a trace.
    pub fn audit(&self, system: &Answer<PrimeField>, control: &Control) -> Result<Option<Answer<PrimeField>>> {
        match self {
            Move::Replay { trace, .. } => {
                Ok(trace.audit(&system.ring, system, control)?.map(|basis| Answer::new(&system.ring, basis)))
            }
            Move::Shape(_) => Move::Convert(Order::lex()).audit(system, control),
            _ => self.apply_to_one(system, control).map(Some),
        }
    }

    /// Makes this move modulo a prime, by the fastest change of order.
    fn apply_to_one(&self, system: &Answer<PrimeField>, control: &Control) -> Result<Answer<PrimeField>> {
        let ring = &system.ring;
        match self {
            Move::Shape(trace) => {
                if let Some(products) = trace.replay(ring.base(), system, control)?
                    && let powers = sequences_of(ring.base(), products, trace.size, &mut control.rng(), control)?
                    && powers.is_shape_position
                {
                    let ring = ring.with_order(Order::lex())?;
                    return Ok(Answer::whole(&ring, shape_basis(&powers, &ring, control)?, Check::Probabilistic));
                }
                Move::Convert(Order::lex()).apply_to_one(system, control)
            }
            Move::Convert(order) => {
                let target = ring.with_order(order.clone())?;
                convert(system, Input::new(&target, &[]), Arithmetic::Matrices, control)
            }
            _ => Ok(self.apply_over(system, control)?.expect("a trace takes all systems at once")),
        }
    }

    /// Makes this move over any field, without a random choice. `None` if the system does not fit it.
    pub fn apply_over<F: Field>(&self, system: &Answer<F>, control: &Control) -> Result<Option<Answer<F>>> {
        let ring = &system.ring;
        let (ring, polynomials) = match self {
            Move::Reorder(order) => {
                let ring = ring.with_order(order.clone())?;
                let polynomials = ring.import(system, control)?;
                (ring, polynomials)
            }
            Move::Homogenize(order) => homogenized(ring, system, order.clone())?,
            Move::Dehomogenize(order) => {
                let ring = ring.with_variables(&ring.variables()[..ring.arity() - 1], order.clone())?;
                let basis = dehomogenized_basis(&ring, system, control)?;
                (ring, basis)
            }
            Move::Shape(_) => return Move::Convert(Order::lex()).apply_over(system, control),
            Move::Convert(order) => {
                let ring = ring.with_order(order.clone())?;
                let Some(basis) = convert_plainly(system, &ring, control)? else { return Ok(None) };
                (ring, basis)
            }
            Move::Replay { trace, .. } => {
                return Ok(trace.replay(ring, system, control)?.map(|basis| Answer::new(ring, basis)));
            }
        };
        Ok(Some(Answer::whole(&ring, polynomials, Check::Probabilistic)))
    }
}

fn replay(trace: &Trace, systems: Vec<Answer<PrimeField>>, control: &Control) -> Result<Vec<Answer<PrimeField>>> {
    let apart = |system: Answer<PrimeField>| (system.ring.clone(), system.into_output().polynomials);
    let systems: Vec<_> = systems.into_iter().map(apart).collect();
    let bases = systems.iter().zip(trace.replay_each(&systems, control)?);
    Ok(bases.filter_map(|((ring, _), basis)| Some(Answer::new(ring, basis?))).collect())
}
