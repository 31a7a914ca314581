//! A field that writes down its arithmetic, so that any computation over it leaves a straight-line program.
//!
//! Each element carries its value at one random point, which decides what is zero. Solving `a·x = b` leaves
//!
//! ```text
//! 3: parameter a     5: inverse of 3
//! 4: parameter b     6: product of 4 and 5
//! ```
//!
//! What is zero at a random point is almost surely zero everywhere. The program then gives the value of the generic
//! result at every point, and modulo every prime, at which it inverts no zero.

use std::fmt;
use std::sync::{Arc, Mutex};

use num_bigint::{BigInt, BigUint};
use num_rational::BigRational;

use super::program::{Instruction, Program};
use crate::algebra::fields::{GaloisElement, GaloisField};
use crate::algebra::ring::{Field, Ring};
use crate::algebra::tuned::{Kind, Tuned};
use crate::base::arith::Rng;
use crate::base::control::unpoisoned;

/// The first nodes of every recording.
const ZERO: u32 = 0;
const ONE: u32 = 1;
const MINUS_ONE: u32 = 2;

#[derive(Clone)]
pub(crate) struct Recorder {
    field: GaloisField,
    recording: Arc<Mutex<Recording>>,
}

struct Recording {
    /// The operands are nodes, which are places in this list.
    instructions: Vec<Instruction>,
    constants: Vec<BigRational>,
}

/// A value, and the node that makes it.
#[derive(Clone, Debug)]
pub(crate) struct Recorded {
    value: GaloisElement,
    node: u32,
}

impl PartialEq for Recorded {
    fn eq(&self, other: &Self) -> bool {
        self.value == other.value
    }
}

impl PartialEq for Recorder {
    fn eq(&self, other: &Self) -> bool {
        Arc::ptr_eq(&self.recording, &other.recording)
    }
}

impl fmt::Debug for Recorder {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "a recorder over {:?}", self.field)
    }
}

impl Recorder {
    /// The values lie in `field`, which must be large.
    pub fn new(field: GaloisField) -> Self {
        let constants = [0, 1, -1].map(|n| BigRational::from_integer(n.into())).to_vec();
        let instructions = [ZERO, ONE, MINUS_ONE].map(Instruction::Constant).to_vec();
        Recorder { field, recording: Arc::new(Mutex::new(Recording { instructions, constants })) }
    }

    /// So many parameters, with random values.
    pub fn parameters(&self, count: usize, rng: &mut Rng) -> Vec<Recorded> {
        let parameter = |index| self.note(self.field.tuned().draw_element(rng), Instruction::Parameter(index));
        (0..count as u32).map(parameter).collect()
    }

    /// The part of the recording that leads to `outputs`.
    pub fn program(&self, outputs: &[Recorded]) -> Program {
        let recording = unpoisoned(self.recording.lock());
        Program::new(&recording.instructions, &recording.constants, outputs.iter().map(|a| a.node).collect())
    }

    /// The program whose outputs are all that was inverted.
    pub fn program_of_pivots(&self) -> Program {
        let recording = unpoisoned(self.recording.lock());
        let inverted = |step: &Instruction| if let Instruction::Inverse(node) = step { Some(*node) } else { None };
        let mut pivots: Vec<u32> = recording.instructions.iter().filter_map(inverted).collect();
        pivots.sort_unstable();
        pivots.dedup();
        Program::new(&recording.instructions, &recording.constants, pivots)
    }

    fn note(&self, value: GaloisElement, instruction: Instruction) -> Recorded {
        if self.field.is_zero(&value) {
            return self.zero();
        }
        if value == self.field.one() {
            return self.one();
        }
        let instructions = &mut unpoisoned(self.recording.lock()).instructions;
        instructions.push(instruction);
        Recorded { value, node: instructions.len() as u32 - 1 }
    }

    fn constant(&self, value: GaloisElement, number: BigRational) -> Recorded {
        let mut recording = unpoisoned(self.recording.lock());
        let index = recording.constants.len() as u32;
        recording.constants.push(number);
        drop(recording);
        self.note(value, Instruction::Constant(index))
    }
}

impl Ring for Recorder {
    type Elem = Recorded;

    fn zero(&self) -> Recorded {
        Recorded { value: self.field.zero(), node: ZERO }
    }

    fn one(&self) -> Recorded {
        Recorded { value: self.field.one(), node: ONE }
    }

    fn integer(&self, n: &BigInt) -> Recorded {
        self.constant(self.field.integer(n), n.clone().into())
    }

    fn add(&self, a: &Recorded, b: &Recorded) -> Recorded {
        if a.node == ZERO {
            return b.clone();
        }
        self.sub_product(a, b, &Recorded { value: self.field.neg(&self.field.one()), node: MINUS_ONE })
    }

    fn sub(&self, a: &Recorded, b: &Recorded) -> Recorded {
        self.sub_product(a, b, &self.one())
    }

    fn neg(&self, a: &Recorded) -> Recorded {
        self.sub(&self.zero(), a)
    }

    fn mul(&self, a: &Recorded, b: &Recorded) -> Recorded {
        match (a.node, b.node) {
            (ONE, _) => b.clone(),
            (_, ONE) => a.clone(),
            _ => self.note(self.field.mul(&a.value, &b.value), Instruction::Product(a.node, b.node)),
        }
    }

    fn inv(&self, a: &Recorded) -> Option<Recorded> {
        Some(self.note(self.field.inv(&a.value)?, Instruction::Inverse(a.node)))
    }

    fn is_zero(&self, a: &Recorded) -> bool {
        a.node == ZERO
    }

    fn characteristic(&self) -> BigUint {
        self.field.characteristic()
    }

    fn write(&self, a: &Recorded, out: &mut dyn fmt::Write) -> fmt::Result {
        self.field.write(&a.value, out)
    }

    #[inline]
    fn tuned(&self) -> impl Tuned<Self> {
        self
    }
}

impl Tuned<Recorder> for &Recorder {
    const KIND: Kind = Kind::Recording;

    fn rational_quotient(&self, top: &BigInt, bottom: &BigInt) -> Option<Recorded> {
        let value = self.field.mul(&self.field.integer(top), &self.field.inv(&self.field.integer(bottom))?);
        Some(self.constant(value, BigRational::new_raw(top.clone(), bottom.clone())))
    }

    /// `sum - a * b`, of which all other sums are cases.
    fn sub_product(&self, sum: &Recorded, a: &Recorded, b: &Recorded) -> Recorded {
        if a.node == ZERO || b.node == ZERO {
            return sum.clone();
        }
        let value = self.field.sub(&sum.value, &self.field.mul(&a.value, &b.value));
        self.note(value, Instruction::SubProduct(sum.node, a.node, b.node))
    }
}

impl Field for Recorder {}
