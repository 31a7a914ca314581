//! The heap's peak against the memory budget, as a counting allocator sees it.
//!
//! The count is of the whole process, so this program has one test.

// An allocator cannot be written without it.
#![allow(unsafe_code)]

mod common;

use std::alloc::{GlobalAlloc, Layout, System};
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

use common::{Random, Shape, prime};
use escalier::{Config, Engine, Field, Ideal, Limit, Order, Rationals, Restrictions, Result, systems};

/// What the ledger may miss: the input, scratch space of a fixed size, and the last small step.
const SLACK: usize = 300_000;

static IN_USE: AtomicUsize = AtomicUsize::new(0);
static PEAK: AtomicUsize = AtomicUsize::new(0);

struct Counting;

#[global_allocator]
static ALLOCATOR: Counting = Counting;

/// The size of a block with its header and padding, as in glibc.
fn padded(size: usize) -> usize {
    (size + 8).next_multiple_of(16).max(32)
}

fn count(size: usize) {
    let in_use = IN_USE.fetch_add(padded(size), Relaxed) + padded(size);
    PEAK.fetch_max(in_use, Relaxed);
}

// SAFETY: every call goes to the system's allocator unchanged.
unsafe impl GlobalAlloc for Counting {
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
        count(layout.size());
        unsafe { System.alloc(layout) }
    }

    unsafe fn dealloc(&self, pointer: *mut u8, layout: Layout) {
        IN_USE.fetch_sub(padded(layout.size()), Relaxed);
        unsafe { System.dealloc(pointer, layout) }
    }

    unsafe fn realloc(&self, pointer: *mut u8, layout: Layout, size: usize) -> *mut u8 {
        IN_USE.fetch_sub(padded(layout.size()), Relaxed);
        count(size);
        unsafe { System.realloc(pointer, layout, size) }
    }
}

type Operation = Box<dyn Fn(Config) -> Result<()>>;

/// The outcome of `operation`, and by how much the heap grew at most.
fn measure(operation: &Operation, config: Config) -> (Result<()>, usize) {
    let before = IN_USE.load(Relaxed);
    PEAK.store(before, Relaxed);
    let outcome = operation(config);
    (outcome, PEAK.load(Relaxed) - before)
}

/// `question` as an operation on a fresh copy of `ideal`.
fn asking<F: Field, T>(ideal: Result<Ideal<F>>, question: impl Fn(&Ideal<F>) -> Result<T> + 'static) -> Operation {
    let ideal = ideal.unwrap();
    Box::new(move |config| question(&ideal.clone().with_config(config)).map(drop))
}

fn basis<F: Field>(ideal: Result<Ideal<F>>, options: fn(Config) -> Config) -> Operation {
    let operation = asking(ideal, |ideal| ideal.basis().map(drop));
    Box::new(move |config| operation(options(config)))
}

/// The ideal of `equation` for each of the variables, which takes the place of `#`.
fn for_each_variable<F: Field>(field: F, variables: usize, order: Order, equation: &str) -> Result<Ideal<F>> {
    let ring = common::ring(field, variables, order);
    let generators = ring.variables().iter().map(|name| ring.parse(&equation.replace('#', name)).unwrap());
    Ideal::new(&ring, generators)
}

fn boolean_quadrics(variables: usize, generators: usize) -> Result<Ideal<escalier::PrimeField>> {
    let ring = common::ring(prime(2), variables, Order::grevlex());
    let quadrics = Random(92).system(&ring, Shape { generators, terms: 100, degree: 2, homogeneous: false });
    Ideal::new(&ring, [quadrics, ring.field_equations()?].concat())
}

/// Katsura's system in a ring where most of a term is the exponents of unused variables.
fn katsura_among_many() -> Result<Ideal<escalier::PrimeField>> {
    let katsura = systems::katsura(prime(32003), 6, Order::grevlex())?;
    let unused = (0..300).map(|index| format!("unused{index}"));
    let names = katsura.ring().variables().iter().map(ToString::to_string).chain(unused);
    katsura.to_ring(&escalier::PolyRing::new(prime(32003), names, Order::grevlex())?)
}

fn operations() -> Vec<(&'static str, Operation)> {
    let grevlex = Order::grevlex;
    let field = prime(1_073_741_827);
    let power = |ideal: &Ideal<Rationals>| ideal.ring().parse("(x1 + x2 + x3 + 1)^9");
    vec![
        ("F4", basis(systems::katsura(field, 9, grevlex()), |config| config)),
        ("F4, sparse", basis(systems::noon(field, 7, grevlex()), |config| config)),
        ("F4, big prime", basis(systems::katsura(common::bn254(), 7, grevlex()), |config| config)),
        ("GVW", basis(systems::katsura(field, 8, grevlex()), |config| config.engine(Engine::Gvw))),
        ("Buchberger", basis(systems::katsura(field, 7, grevlex()), |config| config.engine(Engine::Buchberger))),
        ("many variables", basis(katsura_among_many(), |config| config.engine(Engine::Buchberger))),
        ("Boolean F4", basis(boolean_quadrics(16, 16), |config| config)),
        ("Boolean GVW", basis(boolean_quadrics(14, 14), |config| config.engine(Engine::Gvw))),
        ("Boolean, many points", basis(boolean_quadrics(12, 4), |config| config)),
        ("lifting", basis(systems::katsura(Rationals, 8, grevlex()), |config| config)),
        ("lifting in lex", basis(systems::katsura(Rationals, 5, Order::lex()), |config| config)),
        ("certificate", basis(systems::katsura(Rationals, 6, grevlex()), |config| config.certify(true))),
        ("Krylov", basis(systems::katsura(field, 8, Order::lex()), |config| config)),
        ("FGLM", basis(systems::cyclic(field, 6, Order::lex()), |config| config)),
        ("staircase", asking(for_each_variable(Rationals, 4, grevlex(), "#^12"), Ideal::staircase)),
        ("points", asking(for_each_variable(prime(101), 6, Order::lex(), "#^5 - 1"), |ideal| ideal.points())),
        (
            "multiplication matrix",
            asking(systems::katsura(field, 8, grevlex()), |ideal| {
                ideal.multiplication_matrix(&ideal.ring().parse("x1 + x2")?)
            }),
        ),
        (
            "normal forms",
            asking(systems::katsura(Rationals, 6, grevlex()), move |ideal| ideal.normal_forms(&[power(ideal)?])),
        ),
        ("cofactors", asking(systems::katsura(field, 6, grevlex()), |ideal| ideal.cofactors(ideal.basis()?))),
        (
            "cofactors over Q",
            asking(systems::katsura(Rationals, 4, grevlex()), |ideal| ideal.cofactors(ideal.basis()?)),
        ),
        (
            "components",
            asking(for_each_variable(field, 7, grevlex(), "#^2 - #"), |ideal| ideal.components(&Restrictions::new())),
        ),
    ]
}

/// Reads `text` for each two neighbours among 10,000 variables, which take the places of `#` and `@`.
fn reading(text: String) -> Operation {
    let ring = common::ring(prime(32003), 10_000, Order::grevlex());
    let names = ring.variables();
    let line = |pair: &[String]| text.replace('#', &pair[0]).replace('@', &pair[1]);
    let text = names.windows(2).map(line).collect::<String>() + "1";
    Box::new(move |_| ring.parse_list(&text).map(drop))
}

/// A circuit of 20,000 wires, each a function of the two before it.
fn circuit() -> Result<Ideal<escalier::BigPrimeField>> {
    const WIRES: usize = 20_000;
    let names = (0..WIRES).rev().map(|wire| format!("w{wire}"));
    let ring = escalier::PolyRing::new(common::bn254(), names, Order::grevlex())?;
    let gates: String = (2..WIRES).map(|wire| format!(", w{wire} - w{}*w{} - 5", wire - 1, wire - 2)).collect();
    Ideal::new(&ring, ring.parse_list(&format!("w0 - 2, w1 - 3{gates}"))?)
}

/// Operations in many variables, with the megabytes that each may take.
fn operations_in_many_variables() -> Vec<(&'static str, Operation, usize)> {
    vec![
        ("a long sum", reading("# + ".into()), 3),
        ("short equations", reading("#*@ - 1, ".into()), 10),
        ("a circuit's basis", basis(circuit(), |config| config), 100),
        ("a circuit's degree", asking(circuit(), Ideal::degree), 100),
        ("a circuit's points", asking(circuit(), |ideal| ideal.points()), 100),
    ]
}

#[test]
fn the_heap_stays_within_the_budget_and_twice_the_peak_is_enough() {
    let mut faults = Vec::new();
    for (name, operation, megabytes) in operations_in_many_variables() {
        let (outcome, peak) = measure(&operation, Config::new().threads(1));
        outcome.unwrap();
        if peak > megabytes << 20 {
            faults.push(format!("{name}: a peak of {peak}, above {megabytes} MiB"));
        }
    }
    for (name, operation) in operations() {
        let (outcome, unlimited) = measure(&operation, Config::new().threads(1));
        outcome.unwrap();
        for (threads, percent) in [(1, 25), (2, 45), (1, 70), (2, 200)] {
            let budget = unlimited * percent / 100;
            let (outcome, peak) = measure(&operation, Config::new().threads(threads).memory_budget(budget));
            if peak > budget + budget / 4 + SLACK {
                faults.push(format!("{name}: a peak of {peak} under a budget of {budget}"));
            }
            if let Err(error) = outcome
                && (percent == 200 || error.limit_reached() != Some(Limit::Memory))
            {
                faults.push(format!("{name}: {error}, where {unlimited} are enough"));
            }
        }
    }
    assert!(faults.is_empty(), "{faults:#?}");
}
