//! Systems of every shape that has a route of its own, against the plain route of a named engine.
//!
//! The explanations show which routes were taken, so the test fails if it no longer reaches one.

use std::collections::BTreeSet;
use std::sync::{Arc, Mutex};
use std::time::{Duration, Instant};

use crate::common::{self, PRIMES, Random, Shape};
use escalier::internals::eager;
use escalier::{BigInt, Config, Engine, ErrorKind, Field, Ideal, Order, PolyRing, Polynomial, Rationals, Result};

/// Each must appear as a step in some plan.
const ROUTES: [&str; 18] = [
    "the generators:",
    "inter-reduce:",
    "substitute harmless definitions:",
    "substitute all definitions:",
    "split into blocks:",
    "the binomial engine:",
    "reduce the rest:",
    "sparse Buchberger:",
    " F4 under weights: the input",
    "Hilbert-driven F4 under weights:",
    "try briefly:",
    "long coefficients",
    "let primes vote:",
    "read off the leads:",
    "keep what is free of",
    "reorder the variables:",
    "divide:",
    "divide to zero:",
];

const SHAPES: usize = 9;
/// The shape with this number gets enough variables for the sparse engine.
const WIDE: usize = 8;

struct Maker<'a, F: Field> {
    ring: PolyRing<F>,
    random: &'a mut Random,
}

impl<F: Field> Maker<'_, F> {
    fn arity(&self) -> usize {
        self.ring.variables().len()
    }

    fn power(&self, variable: usize, exponent: u64) -> Polynomial<F> {
        self.ring.nth_variable(variable).unwrap().pow(exponent as u32)
    }

    fn constant(&mut self) -> Polynomial<F> {
        self.ring.one() * (self.random.below(9) as i64 - 4)
    }

    /// A random term of at most this degree in some variables.
    fn term(&mut self, variables: &[usize], degree: u64) -> Polynomial<F> {
        let mut term = self.constant();
        for _ in 0..degree {
            if let Some(&variable) = variables.get(self.random.below(variables.len() as u64 + 1) as usize) {
                term *= self.power(variable, 1);
            }
        }
        term
    }

    fn polynomial(&mut self, variables: &[usize], terms: usize, degree: u64) -> Polynomial<F> {
        (0..terms).map(|_| self.term(variables, degree)).sum()
    }

    /// All variables, as declared or shuffled.
    fn sequence(&mut self) -> Vec<usize> {
        let mut all: Vec<usize> = (0..self.arity()).collect();
        if self.random.below(3) == 0 {
            for place in 1..all.len() {
                all.swap(place, self.random.below(place as u64 + 1) as usize);
            }
        }
        all
    }

    /// Each of the first variables of a sequence is determined by the next two, with up to this degree.
    fn triangular(&mut self, inputs: usize, degree: u64) -> (Vec<usize>, Vec<Polynomial<F>>) {
        let sequence = self.sequence();
        let define = |place: usize| {
            let exponent = 1 + self.random.below(degree);
            let earlier = &sequence[place + 1..sequence.len().min(place + 3)];
            self.power(sequence[place], exponent) - self.polynomial(earlier, 3, 2)
        };
        let generators = (0..sequence.len() - inputs).map(define).collect();
        (sequence, generators)
    }

    fn system(&mut self, shape: usize) -> Vec<Polynomial<F>> {
        let all = self.sequence();
        let inputs = self.random.below(3) as usize;
        match shape {
            0 => self.triangular(inputs, 2).1,
            // A chain that is closed by one more equation.
            1 => {
                let (sequence, mut generators) = self.triangular(1, 1);
                generators.push(self.polynomial(&sequence[..2], 3, 1 + inputs as u64 / 2));
                generators
            }
            // Blocks, with a linear equation.
            2 => {
                let (left, right) = all.split_at(2);
                let parts = [(left, 2), (left, 1), (right, 2), (right, 2)];
                parts.map(|(variables, degree)| self.polynomial(variables, 3, degree)).to_vec()
            }
            3 => (0..2 + inputs).map(|_| self.polynomial(&all, 2, 4)).collect(),
            // Quasi-homogeneous, by putting a power for each variable.
            4 => {
                let homogeneous = Shape { generators: 2 + inputs / 2, terms: 4, degree: 2, homogeneous: true };
                let weights: Vec<u32> = all.iter().map(|_| 1 + self.random.below(3) as u32).collect();
                let raise = |monomial: &[u32]| monomial.iter().zip(&weights).map(|(e, w)| e * w).collect::<Vec<_>>();
                let system = self.random.system(&self.ring, homogeneous);
                system
                    .iter()
                    .map(|f| self.ring.polynomial(f.terms().map(|(c, m)| (c.clone(), raise(m)))).unwrap())
                    .collect()
            }
            // A parametric curve or surface.
            5 => {
                let parameters: Vec<usize> = (0..1 + inputs / 2).collect();
                (parameters.len()..self.arity())
                    .map(|v| self.power(v, 1) - self.polynomial(&parameters, 3, 3))
                    .collect()
            }
            // Long coefficients.
            6 => {
                let long = self.ring.constant(self.ring.base().integer(&(BigInt::from(7).pow(400) + 1)));
                vec![self.polynomial(&all[..2], 3, 1) * &long - 1, self.polynomial(&all[..2], 3, 2) - long]
            }
            // Gates on Boolean inputs, and a claim about them.
            7 => {
                let first_input = self.arity() - 3;
                let mut generators: Vec<_> =
                    (first_input..self.arity()).map(|v| self.power(v, 2) - self.power(v, 1)).collect();
                for gate in 0..first_input {
                    let [a, b] = [gate + 1, gate + 2 + self.random.below(2) as usize].map(|v| self.power(v, 1));
                    let value = if self.random.below(2) == 0 { &a * &b } else { &a + &b - &a * &b * 2 };
                    generators.push(self.power(gate, 1) - value);
                }
                generators.push(self.power(0, 1) * self.power(1, 1) - self.power(2, inputs as u64));
                generators
            }
            // Many products with coprime leads that share the last variable, and one generator that meets one of them.
            _ => {
                let last = self.arity() - 1;
                let product = |v| self.power(v, 1) * self.power(v + 1, 1) - self.power(last, 1) - self.constant();
                let mut generators: Vec<_> = (0..last).step_by(2).map(product).collect();
                generators.push(self.power(1, 2) - self.power(last, 1) - 1);
                generators
            }
        }
    }
}

/// The answer to each kind of question, as text.
fn answers<F: Field>(ideal: &Ideal<F>, targets: &[Polynomial<F>], is_wide: bool) -> Result<Vec<String>> {
    // Each clone starts without a basis, and so takes the question's own route.
    let mut all = vec![ideal.clone().basis()?.to_string(), format!("{:?}", ideal.clone().normal_forms(targets)?)];
    if is_wide {
        return Ok(all);
    }
    all.push(format!("{:?} {}", ideal.clone().dimension()?, ideal.clone().degree()?));
    all.push(ideal.clone().hilbert_series()?.to_string());
    all.push(ideal.clone().eliminate(["x0"])?.to_string());
    for target in targets {
        all.push(ideal.clone().contains(target)?.to_string());
    }
    Ok(all)
}

/// Tells whether both routes ended in time.
fn agree<F: Field>(field: F, case: usize, random: &mut Random, lines: &Arc<Mutex<BTreeSet<String>>>) -> bool {
    let shape = if case % 100 == 50 { WIDE } else { case % (SHAPES - 1) };
    let variables = match shape {
        WIDE => 421,
        7 => 11,
        _ => 4,
    };
    let order = match random.below(12) as usize {
        _ if shape == WIDE => Order::grevlex(),
        choice @ ..8 if shape != 7 => common::orders(variables)[choice].clone(),
        _ => Order::lex(),
    };
    let mut maker = Maker { ring: common::ring(field, variables, order), random };
    let generators = maker.system(shape);
    let member = maker.polynomial(&[0, 1, 2], 2, 1) * &generators[0] + &generators[1];
    let targets = [member, maker.polynomial(&[0, 1, 2, 3], 3, 2)];
    let ideal = Ideal::new(&maker.ring, generators).unwrap();

    let sink = lines.clone();
    let planned = Config::new().on_explain(move |line| sink.lock().unwrap().extend([line.to_owned()]));
    let planned = planned.threads(1 + case % 2).certify(case.is_multiple_of(7));
    let planned = if case.is_multiple_of(3) { eager(planned) } else { planned };
    let plain = Config::new().engine(if case.is_multiple_of(2) { Engine::F4 } else { Engine::Buchberger });
    let mut results = Vec::new();
    for config in [planned, plain] {
        let config = config.seed(case as u64).deadline(Instant::now() + Duration::from_millis(500));
        match answers(&ideal.clone().with_config(config), &targets, shape == WIDE) {
            Ok(found) => results.push(found),
            Err(error) => assert_eq!(error.kind(), ErrorKind::Limit, "case {case}: {ideal}"),
        }
    }
    assert!(
        results.iter().all(|found| *found == results[0]),
        "case {case}, {}:\n{ideal}\n{results:#?}",
        maker.ring.order()
    );
    results.len() == 2
}

#[test]
fn every_shapes_route_agrees_with_the_plain_one() {
    let _kernels = crate::KERNELS.read();
    let count = common::cases(800);
    let lines = Arc::new(Mutex::new(BTreeSet::new()));
    let is_complete = |&case: &usize| {
        let random = &mut Random(case as u64 * 0x1_0000_0003);
        match random.below(14) as usize {
            choice @ ..8 => agree(common::prime(PRIMES[choice]), case, random, &lines),
            8 => agree(common::bn254(), case, random, &lines),
            _ => agree(Rationals, case, random, &lines),
        }
    };
    let first = crate::first_case();
    let complete = (first..first + count).filter(is_complete).count();
    println!("{complete} of {count} structured systems ended in time in both ways");
    assert!(complete >= count / 2);
    let lines = lines.lock().unwrap();
    let missed: Vec<_> = ROUTES.iter().filter(|route| !lines.iter().any(|line| line.contains(*route))).collect();
    assert!(missed.is_empty(), "no case took {missed:?}");
}

#[test]
fn the_points_of_a_chain_are_those_that_trial_finds() {
    const PRIME: u64 = 7;
    let _kernels = crate::KERNELS.read();
    for case in 0..200 {
        let random = &mut Random(case);
        let mut maker = Maker { ring: common::ring(common::prime(PRIME), 4, Order::grevlex()), random };
        let ideal = Ideal::new(&maker.ring.clone(), maker.system(1)).unwrap();
        let grid = (0..PRIME.pow(4)).map(|number| [3, 2, 1, 0].map(|place| number / PRIME.pow(place) % PRIME).to_vec());
        let solves = |point: &Vec<u64>| ideal.generators().iter().all(|f| f.evaluate(point) == Ok(0));
        match ideal.points() {
            Ok(points) => assert_eq!(points, grid.filter(solves).collect::<Vec<_>>(), "{ideal}"),
            Err(error) => {
                let plain = ideal.clone().with_config(Config::new().engine(Engine::F4));
                assert!(error.kind() == ErrorKind::Infinite && plain.dimension().unwrap() > Some(0), "{ideal}");
            }
        }
    }
}

#[test]
fn the_points_at_the_roots_of_an_eliminant_are_those_that_trial_finds() {
    const PRIME: u64 = 11;
    let _kernels = crate::KERNELS.read();
    let ring = common::ring(common::prime(PRIME), 3, Order::grevlex());
    let cube = |side: u64| (0..side.pow(3)).map(move |number| [2, 1, 0].map(|place| number / side.pow(place) % side));
    let lines = Arc::new(Mutex::new(Vec::new()));
    for case in 0..120 {
        let random = &mut Random(case);
        // With even exponents alone, solutions share their last coordinate.
        let scale = if case % 4 == 0 { 2 } else { 1 };
        let mut generator = || {
            let degree = 2 + random.below(if scale == 1 { 3 } else { 1 });
            let monomials = cube(degree + 1).filter(|exponents| exponents.iter().sum::<u64>() <= degree);
            let term = |exponents: [u64; 3]| (random.below(PRIME), exponents.map(|e| scale * e as u32));
            ring.polynomial(monomials.map(term)).unwrap()
        };
        let told = lines.clone();
        let config = Config::new().seed(case).on_explain(move |line| told.lock().unwrap().push(line.to_string()));
        let config = if case % 3 == 0 { eager(config) } else { config };
        let ideal = Ideal::new(&ring, [generator(), generator(), generator()]).unwrap().with_config(config);
        let solves = |point: &Vec<u64>| ideal.generators().iter().all(|f| f.evaluate(point) == Ok(0));
        assert_eq!(ideal.points().unwrap(), cube(PRIME).map(Vec::from).filter(solves).collect::<Vec<_>>(), "{ideal}");
    }
    let solved = lines.lock().unwrap().iter().filter(|line| line.contains("the eliminant gave all points")).count();
    assert!((30..=90).contains(&solved), "{solved}");
}
