//! Learning and replay through the public API.

use crate::common::{self, Random, Shape, prime, ring};
use escalier::{Config, Engine, ErrorKind, Field, Ideal, Order, PolyRing, Rationals, Trace, systems};

fn ideal<F: Field>(ring: &PolyRing<F>, text: &str) -> Ideal<F> {
    Ideal::new(ring, ring.parse_list(text).unwrap()).unwrap()
}

fn by_buchberger<F: Field>(ideal: &Ideal<F>) -> escalier::Basis<F> {
    common::basis(ideal.generators(), Config::new().engine(Engine::Buchberger))
}

#[test]
fn a_trace_serves_other_primes() {
    let (basis, trace) = Trace::learn(&systems::cyclic(prime(1_073_741_827), 6, Order::grevlex()).unwrap()).unwrap();
    assert_eq!(basis.len(), 45);
    for p in [65521, (1 << 31) - 1, u64::MAX - 58] {
        let other = systems::cyclic(prime(p), 6, Order::grevlex()).unwrap();
        assert_eq!(trace.replay(&other).unwrap(), by_buchberger(&other));
    }
    let (_, trace) = Trace::learn(&systems::katsura(prime(32003), 3, Order::grevlex()).unwrap()).unwrap();
    let rational = systems::katsura(Rationals, 3, Order::grevlex()).unwrap();
    assert_eq!(trace.replay(&rational).unwrap(), by_buchberger(&rational));
}

/// Over small fields both the learned system and the replayed one are often special.
#[test]
fn a_replay_is_right_or_says_that_it_does_not_fit() {
    let (mut random, mut outcomes) = (Random(11), [0, 0]);
    for case in 0..300 {
        let p = [5, 13, 32003][case % 3];
        let ring = ring(prime(p), 3, common::orders(3)[case % 8].clone());
        let first = random.system(&ring, Shape { generators: 3, terms: 4, degree: 2, homogeneous: false });
        let (_, trace) = Trace::learn(&Ideal::new(&ring, first.clone()).unwrap()).unwrap();
        let second = first.iter().map(|f| f.map_coefficients(&ring, |_| random.below(p)).unwrap());
        let second = Ideal::new(&ring, second).unwrap();
        let outcome = trace.replay(&second);
        outcomes[usize::from(outcome.is_ok())] += 1;
        match outcome {
            Ok(basis) => assert_eq!(basis, by_buchberger(&second)),
            Err(error) => assert_eq!(error.kind(), ErrorKind::TraceMismatch),
        }
    }
    assert!(outcomes[0] > 50 && outcomes[1] > 90, "{outcomes:?}");
}

#[test]
fn a_row_that_vanished_only_while_learning_is_noticed() {
    let ring = ring(prime(101), 2, Order::grevlex());
    let (_, trace) = Trace::learn(&ideal(&ring, "x0 + x1, 2x0 + 2x1")).unwrap();
    assert_eq!(trace.replay(&ideal(&ring, "x0 + 3x1, 2x0 + 6x1")).unwrap().len(), 1);
    for misfit in ["x0 + x1, 2x0 + 3x1", "x0 + x1", "x0 + x1, x0 + x1 + 1", "x0 + x1, 0"] {
        assert_eq!(trace.replay(&ideal(&ring, misfit)).unwrap_err().kind(), ErrorKind::TraceMismatch, "{misfit}");
    }
    let lex = ring.with_order(Order::lex()).unwrap();
    assert_eq!(trace.replay(&ideal(&lex, "x0 + x1, 2x0 + 2x1")).unwrap_err().kind(), ErrorKind::TraceMismatch);
}
