//! Does a circuit of AND, OR and XOR gates multiply two 8-bit numbers? If not, where is the fault?
//!
//! Under lex, with each wire greater than those that feed it, the gates are a Gröbner basis as they stand. The normal
//! form of "output minus product" is then the circuit's error, as a polynomial in the input bits.

use std::ops::Range;

use escalier::{Ideal, Order, PolyRing, Polynomial, Rationals, Result};

const BITS: usize = 8;
/// The first wires are the bits of the two factors. Each gate drives one more.
const INPUTS: usize = 2 * BITS;

#[derive(Clone, Copy, Debug, PartialEq)]
enum Gate {
    And,
    Or,
    Xor,
}

/// A few gates, and a polynomial that vanishes if they do their job.
#[derive(Clone)]
struct Cell {
    gates: Range<usize>,
    specification: String,
}

#[derive(Clone, Default)]
struct Circuit {
    gates: Vec<(Gate, usize, usize)>,
    cells: Vec<Cell>,
    outputs: Vec<usize>,
}

/// The number that has these wires as its bits, the lowest first.
fn word(wires: impl IntoIterator<Item = usize>) -> String {
    let terms: Vec<_> = wires.into_iter().enumerate().map(|(bit, wire)| format!("2^{bit}*w{wire}")).collect();
    format!("({})", terms.join(" + "))
}

impl Circuit {
    /// Adds up the partial products, column by column.
    fn multiplier() -> Self {
        let mut circuit = Circuit::default();
        let mut carries = Vec::new();
        for weight in 0..2 * BITS {
            let mut column = std::mem::take(&mut carries);
            for bit in (0..BITS).filter(|&bit| bit <= weight && weight - bit < BITS) {
                column.push(circuit.partial_product(bit, BITS + weight - bit));
            }
            while column.len() > 1 {
                let (sum, carry) = circuit.adder(&column.split_off(column.len().saturating_sub(3)));
                column.push(sum);
                carries.push(carry);
            }
            circuit.outputs.push(column[0]);
        }
        circuit
    }

    fn gate(&mut self, gate: Gate, u: usize, v: usize) -> usize {
        self.gates.push((gate, u, v));
        INPUTS + self.gates.len() - 1
    }

    fn partial_product(&mut self, u: usize, v: usize) -> usize {
        let first = self.gates.len();
        let product = self.gate(Gate::And, u, v);
        self.cells.push(Cell { gates: first..first + 1, specification: format!("w{product} - w{u}*w{v}") });
        product
    }

    /// The sum and the carry of two or three bits.
    fn adder(&mut self, bits: &[usize]) -> (usize, usize) {
        let first = self.gates.len();
        let mut sum = self.gate(Gate::Xor, bits[0], bits[1]);
        let mut carry = self.gate(Gate::And, bits[0], bits[1]);
        if let Some(&third) = bits.get(2) {
            let second_carry = self.gate(Gate::And, sum, third);
            sum = self.gate(Gate::Xor, sum, third);
            carry = self.gate(Gate::Or, carry, second_carry);
        }
        let addends: String = bits.iter().map(|wire| format!(" - w{wire}")).collect();
        self.cells.push(Cell { gates: first..self.gates.len(), specification: word([sum, carry]) + &addends });
        (sum, carry)
    }

    fn ideal(&self) -> Result<Ideal<Rationals>> {
        let wires = (0..INPUTS + self.gates.len()).rev().map(|wire| format!("w{wire}"));
        let ring = PolyRing::new(Rationals, wires, Order::lex())?;
        let mut equations: Vec<_> = (0..INPUTS).map(|wire| format!("w{wire}^2 - w{wire}")).collect();
        for (wire, (gate, u, v)) in (INPUTS..).zip(&self.gates) {
            equations.push(match gate {
                Gate::And => format!("w{wire} - w{u}*w{v}"),
                Gate::Or => format!("w{wire} - (w{u} + w{v} - w{u}*w{v})"),
                Gate::Xor => format!("w{wire} - (w{u} + w{v} - 2*w{u}*w{v})"),
            });
        }
        Ideal::new(&ring, ring.parse_list(&equations.join(", "))?)
    }

    /// The output minus the product, in terms of the inputs.
    fn error(&self) -> Result<Polynomial<Rationals>> {
        let specification = format!("{} - {}*{}", word(self.outputs.clone()), word(0..BITS), word(BITS..INPUTS));
        residue(&self.ideal()?, &specification)
    }

    fn simulate(&self, a: usize, b: usize) -> usize {
        let mut wires: Vec<usize> = (0..INPUTS).map(|bit| ((b << BITS | a) >> bit) & 1).collect();
        for &(gate, u, v) in &self.gates {
            wires.push(match gate {
                Gate::And => wires[u] & wires[v],
                Gate::Or => wires[u] | wires[v],
                Gate::Xor => wires[u] ^ wires[v],
            });
        }
        self.outputs.iter().enumerate().map(|(bit, &wire)| wires[wire] << bit).sum()
    }

    /// A gate of a failing cell, and the kind of gate that would make the cell do its job.
    fn repair(&self) -> Result<Option<(usize, Gate)>> {
        let ideal = self.ideal()?;
        for cell in &self.cells {
            if residue(&ideal, &cell.specification)?.is_zero() {
                continue;
            }
            for place in cell.gates.clone() {
                for gate in [Gate::And, Gate::Or, Gate::Xor] {
                    let mut changed = self.clone();
                    changed.gates[place].0 = gate;
                    if residue(&changed.ideal()?, &cell.specification)?.is_zero() {
                        return Ok(Some((place, gate)));
                    }
                }
            }
        }
        Ok(None)
    }
}

fn residue(ideal: &Ideal<Rationals>, specification: &str) -> Result<Polynomial<Rationals>> {
    ideal.normal_form(&ideal.ring().parse(specification)?)
}

/// Factors on which `error` is not zero. With just the bits of its least term set, all other terms vanish.
fn counterexample(error: &Polynomial<Rationals>) -> Option<(usize, usize)> {
    let (_, exponents) = error.terms().next_back()?;
    let bits = exponents.iter().fold(0, |bits, &exponent| bits << 1 | exponent as usize);
    Some((bits % (1 << BITS), bits >> BITS))
}

fn main() -> Result<()> {
    let mut circuit = Circuit::multiplier();
    assert!(circuit.error()?.is_zero());
    println!("the {} gates multiply all pairs of {BITS}-bit numbers", circuit.gates.len());

    let fault = (0..circuit.gates.len()).filter(|&place| circuit.gates[place].0 == Gate::Xor).nth(4).expect("an XOR");
    circuit.gates[fault].0 = Gate::Or;
    let (a, b) = counterexample(&circuit.error()?).expect("the broken circuit errs");
    assert_ne!(circuit.simulate(a, b), a * b);
    println!("with one gate changed, {a} * {b} gives {}", circuit.simulate(a, b));

    let (place, gate) = circuit.repair()?.expect("one gate is at fault");
    assert_eq!((place, gate), (fault, Gate::Xor));
    println!("gate {place} is {:?}, and should be {gate:?}", circuit.gates[place].0);
    Ok(())
}

#[test]
fn a_multiplier_is_verified_and_its_fault_is_found() {
    main().unwrap();
}
