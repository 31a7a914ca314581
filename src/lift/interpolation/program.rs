//! Straight-line programs: arithmetic on registers, with no branch.

use num_rational::BigRational;

use super::Values;
use super::lanes::Lanes;
use crate::algebra::fields::PrimeField;
use crate::algebra::ring::Field;
use crate::base::control::{Control, allocated};
use crate::base::error::Result;

/// The counted work of an instruction on one element of a field.
const SCALAR_WORK: usize = 30;
const UNUSED: u32 = u32::MAX;

#[derive(Clone, Copy, Debug)]
pub(super) enum Instruction {
    Parameter(u32),
    Constant(u32),
    Product(u32, u32),
    /// The first, less the product of the others.
    SubProduct(u32, u32, u32),
    Inverse(u32),
}

impl Instruction {
    fn with_operands(self, mut rename: impl FnMut(u32) -> u32) -> Self {
        match self {
            Instruction::Parameter(_) | Instruction::Constant(_) => self,
            Instruction::Product(a, b) => Instruction::Product(rename(a), rename(b)),
            Instruction::SubProduct(sum, a, b) => Instruction::SubProduct(rename(sum), rename(a), rename(b)),
            Instruction::Inverse(a) => Instruction::Inverse(rename(a)),
        }
    }
}

/// The arithmetic on which a program runs.
pub(super) trait Machine {
    type Register: Clone;

    fn product(&self, a: &Self::Register, b: &Self::Register) -> Self::Register;
    fn sub_product(&self, sum: &Self::Register, a: &Self::Register, b: &Self::Register) -> Self::Register;
    /// The machine takes note of a zero, and the run goes on.
    fn inverse(&mut self, a: &Self::Register) -> Self::Register;
}

pub(crate) struct Program {
    /// Each with the register that it writes to.
    pub(super) steps: Vec<(u32, Instruction)>,
    pub(super) registers: usize,
    pub(super) outputs: Vec<u32>,
    constants: Vec<BigRational>,
}

impl Program {
    /// Keeps the `nodes` that lead to `outputs`. Going backwards, a node gets a register where it is last read, and gives
    /// it up where it is written.
    pub(super) fn new(nodes: &[Instruction], constants: &[BigRational], outputs: Vec<u32>) -> Self {
        let mut allocation = Allocation { register_of: vec![UNUSED; nodes.len()], free: Vec::new(), count: 0 };
        let outputs = outputs.into_iter().map(|node| allocation.read(node)).collect();
        let mut steps = Vec::new();
        for (node, instruction) in nodes.iter().enumerate().rev() {
            let register = allocation.register_of[node];
            if register != UNUSED {
                allocation.free.push(register);
                steps.push((register, instruction.with_operands(|operand| allocation.read(operand))));
            }
        }
        steps.reverse();
        Program { steps, registers: allocation.count as usize, outputs, constants: constants.to_vec() }
    }

    pub fn len(&self) -> usize {
        self.steps.len()
    }

    pub fn bytes(&self) -> usize {
        allocated(&self.steps) + allocated(&self.outputs) + allocated(&self.constants)
    }

    /// `None` if the characteristic divides a denominator.
    pub(super) fn constants_in<E: Field>(&self, field: &E) -> Option<Values<E>> {
        let value =
            |c: &BigRational| Some(field.mul(&field.integer(c.numer()), &field.inv(&field.integer(c.denom()))?));
        self.constants.iter().map(value).collect()
    }

    #[inline(always)]
    pub(super) fn run<M: Machine>(
        &self,
        machine: &mut M,
        [parameters, constants]: [&[M::Register]; 2],
        registers: &mut [M::Register],
    ) {
        for &(target, instruction) in &self.steps {
            let read = |register: u32| &registers[register as usize];
            registers[target as usize] = match instruction {
                Instruction::SubProduct(sum, a, b) => machine.sub_product(read(sum), read(a), read(b)),
                Instruction::Product(a, b) => machine.product(read(a), read(b)),
                Instruction::Inverse(a) => machine.inverse(read(a)),
                Instruction::Parameter(index) => parameters[index as usize].clone(),
                Instruction::Constant(index) => constants[index as usize].clone(),
            };
        }
    }

    /// The outputs at each point, unless a zero is inverted there.
    pub fn values<E: Field>(
        &self,
        field: &E,
        points: &[Values<E>],
        control: &Control,
    ) -> Result<Vec<Option<Values<E>>>> {
        let Some(constants) = self.constants_in(field) else { return Ok(vec![None; points.len()]) };
        let _held = control.hold(self.registers * size_of::<E::Elem>())?;
        let mut registers = vec![field.zero(); self.registers];
        let mut values = Vec::with_capacity(points.len());
        for point in points {
            control.count(SCALAR_WORK * self.len());
            control.check()?;
            let mut machine = OnePoint { field, is_lucky: true };
            self.run(&mut machine, [point, &constants], &mut registers);
            let outputs = self.outputs.iter().map(|&register| registers[register as usize].clone());
            values.push(machine.is_lucky.then(|| outputs.collect()));
        }
        Ok(values)
    }

    /// The same modulo a prime, in the lanes of vectors if it is odd and below 2^31.
    pub fn residues(
        &self,
        field: &PrimeField,
        points: &[Vec<u64>],
        control: &Control,
    ) -> Result<Vec<Option<Vec<u64>>>> {
        match Lanes::new(field) {
            Some(lanes) => lanes.values(self, points, control),
            None => self.values(field, points, control),
        }
    }
}

struct Allocation {
    register_of: Vec<u32>,
    free: Vec<u32>,
    count: u32,
}

impl Allocation {
    fn read(&mut self, node: u32) -> u32 {
        let register = &mut self.register_of[node as usize];
        if *register == UNUSED {
            *register = self.free.pop().unwrap_or(self.count);
            self.count = self.count.max(*register + 1);
        }
        *register
    }
}

struct OnePoint<'a, E> {
    field: &'a E,
    is_lucky: bool,
}

impl<E: Field> Machine for OnePoint<'_, E> {
    type Register = E::Elem;

    fn product(&self, a: &E::Elem, b: &E::Elem) -> E::Elem {
        self.field.mul(a, b)
    }

    fn sub_product(&self, sum: &E::Elem, a: &E::Elem, b: &E::Elem) -> E::Elem {
        self.field.sub(sum, &self.field.mul(a, b))
    }

    fn inverse(&mut self, a: &E::Elem) -> E::Elem {
        let inverse = self.field.inv(a);
        self.is_lucky &= inverse.is_some();
        inverse.unwrap_or_else(|| self.field.zero())
    }
}
