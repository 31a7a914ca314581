//! Observers change no answer, alone or together. Buchberger's algorithm gives the expected bases.

use std::sync::{Arc, Mutex};

use super::Goal;
use super::{BasisJob, Learning, Lineage};
use crate::algebra::monomial::Numerator;
use crate::base::arith::Rng;
use crate::base::control::Control;
use crate::engine::{buchberger, gvw, routes};
use crate::{Config, Engine, Ideal, Order, PolyRing, Polynomial, PrimeField, Progress, Strategy, systems};

/// The homogenized cyclic 5-roots.
fn system() -> (PolyRing<PrimeField>, Vec<Polynomial<PrimeField>>) {
    let field = PrimeField::new(65521).unwrap();
    let ring = PolyRing::new(field, ["a", "b", "c", "d", "e", "h"], Order::grevlex()).unwrap();
    let text = "a+b+c+d+e, a*b+b*c+c*d+d*e+e*a, a*b*c+b*c*d+c*d*e+d*e*a+e*a*b,
        a*b*c*d+b*c*d*e+c*d*e*a+d*e*a*b+e*a*b*c, a*b*c*d*e-h^5";
    let generators = ring.parse_list(text).unwrap();
    (ring, generators)
}

#[test]
fn a_hilbert_driven_run_leaves_a_trace_that_replays() {
    let (ring, generators) = system();
    let control = Control::default();
    let expected = buchberger::basis(&ring, &generators, &control).unwrap().polynomials;
    let series = Numerator::of(expected.iter().map(|f| f.monomial(0)), &|_| 1, &control).unwrap();
    let job = BasisJob {
        ring: &ring,
        known: &[],
        generators: &generators,
        learning: Some(Learning::Guarded),
        goal: Goal { series: Some(&series), ..Goal::default() },
        control: &control,
    };
    let (output, trace) = routes::f4(ring.base(), job).unwrap();
    assert_eq!(output.polynomials, expected);
    let replayed = trace.unwrap().replay(&ring, &generators, &control).unwrap().unwrap();
    assert_eq!(replayed.polynomials, expected);
}

/// The last generator adds nothing to the ideal of the others modulo 5 and 2^31 - 1, whose product is 10737418235.
#[test]
fn an_audit_finds_the_rows_that_vanished_only_at_the_learning_prime() {
    let control = Control::default();
    let system = |prime: u64, text: &str| {
        let ring = PolyRing::new(PrimeField::new(prime).unwrap(), ["x", "y", "z"], Order::grevlex()).unwrap();
        let generators = ring.parse_list(text).unwrap();
        (ring, generators)
    };
    let texts =
        ["x + y, x + 10737418236y", "x*y - z, x^2 - y, x^2 + 10737418234y", "x^2 - y, x*y - z, x^3 + 10737418234z"];
    for text in texts {
        let (ring, generators) = system(5, text);
        let trace = super::learn(&ring, &generators, Goal::default(), Learning::Audited, &control).unwrap().1;

        let (ring, generators) = system(1_000_000_007, text);
        let expected = buchberger::basis(&ring, &generators, &control).unwrap().polynomials;
        assert!(trace.replay(&ring, &generators, &control).unwrap().is_none_or(|basis| basis.polynomials != expected));
        assert!(trace.audit(&ring, &generators, &control).unwrap().is_none(), "{text}");

        let (ring, generators) = system(2_147_483_647, text);
        let expected = buchberger::basis(&ring, &generators, &control).unwrap().polynomials;
        assert_eq!(trace.audit(&ring, &generators, &control).unwrap().unwrap().polynomials, expected);
    }
}

#[test]
fn every_way_through_the_store_gives_one_basis() {
    let (ring, generators) = system();
    let plain = Control::default();
    let expected = buchberger::basis(&ring, &generators, &plain).unwrap().polynomials;
    for control in [plain.with(|config| config.simplify = true), plain.with(|config| config.eager = true)] {
        assert_eq!(super::basis(&ring, &generators, &control).unwrap().polynomials, expected);
    }
    assert_eq!(gvw::basis(&ring, &generators, &plain).unwrap().polynomials, expected);
    assert!(super::is_basis(&ring, &expected, &generators, &plain).unwrap());
}

#[test]
fn cofactors_sum_to_their_members() {
    let (ring, generators) = system();
    let control = Control::default();
    let members = buchberger::basis(&ring, &generators, &control).unwrap().polynomials;
    let rows = super::cofactors(&ring, &generators, &members, Lineage::Cofactors, &control).unwrap();
    assert_eq!(rows.len(), members.len());
    for (member, row) in members.iter().zip(rows) {
        let mut sum = ring.zero();
        for (cofactor, generator) in row.unwrap().iter().zip(&generators) {
            sum += cofactor * generator;
        }
        assert_eq!(&sum, member);
    }
}

/// The rank and the number of reductions to zero of each matrix, and the basis.
fn steps(ideal: &Ideal<PrimeField>, config: Config) -> (Vec<(usize, usize)>, Vec<Polynomial<PrimeField>>) {
    let steps = Arc::new(Mutex::new(Vec::new()));
    let log = steps.clone();
    let config = config.on_progress(move |progress| {
        if let Progress::Step { rank, zeros, .. } = *progress {
            log.lock().unwrap().push((rank, zeros));
        }
    });
    let basis = super::basis(ideal.ring(), ideal.generators(), &Control::new(&config)).unwrap();
    let steps = steps.lock().unwrap().clone();
    (steps, basis.polynomials)
}

/// Homogenized, both systems are regular sequences. Noon's ends with a fall in degree.
#[test]
fn a_regular_sequence_ends_without_reductions_to_zero() {
    let field = PrimeField::new(32003).unwrap();
    for ideal in [systems::noon(field, 5, Order::grevlex()), systems::katsura(field, 6, Order::grevlex())] {
        let ideal = ideal.unwrap();
        let (plain, expected) = steps(&ideal, Config::new().engine(Engine::F4));
        let (bounded, basis) = steps(&ideal, Config { eager: true, ..Config::new() });
        assert_eq!(basis, expected);
        assert_eq!(plain.last().unwrap().0, 0);
        assert!(bounded.iter().all(|&(rank, _)| rank > 0), "{bounded:?}");
        assert_eq!(bounded.last().unwrap().1, 0);
    }
}

/// Few terms and small fields give sequences that are not regular, falls in degree and unit ideals.
#[test]
fn the_bound_on_ranks_changes_no_basis() {
    let mut rng = Rng::new(15);
    let names = ["a", "b", "c", "d"];
    for case in 0..600 {
        let field = PrimeField::new([2, 3, 32003][case % 3]).unwrap();
        let order = if case % 2 == 0 { Order::grevlex() } else { Order::grlex() };
        let ring = PolyRing::new(field, names, order).unwrap();
        let mut generators = Vec::new();
        for _ in 0..2 + rng.below(4) {
            let mut text = String::from("0");
            for _ in 0..2 + rng.below(4) {
                text += &format!(" + {}", 1 + rng.below(5));
                for _ in 0..rng.below(4) {
                    text += &format!("*{}", names[rng.below(4) as usize]);
                }
            }
            generators.extend(ring.parse_list(&text).unwrap());
        }
        let expected = buchberger::basis(&ring, &generators, &Control::default()).unwrap().polynomials;
        for strategy in [Strategy::Normal, Strategy::Sugar, Strategy::AllPairs] {
            let control = Control::new(&Config { eager: true, strategy, ..Config::new() });
            assert_eq!(super::basis(&ring, &generators, &control).unwrap().polynomials, expected, "{generators:?}");
        }
    }
}
