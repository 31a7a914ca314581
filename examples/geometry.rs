//! Proves that the diagonals of a parallelogram bisect each other, and finds the condition that the statement forgets.
//!
//! The corners are A = (0, 0), B = (a, 0), C = (b, c) and D = (p, q), and AD meets BC in N = (x, y).

use escalier::{Config, Ideal, Order, PolyRing, Rationals};

fn main() -> escalier::Result<()> {
    let ring = PolyRing::new(Rationals, ["x", "y", "p", "q", "a", "b", "c"], Order::grevlex())?;
    let hypotheses = ring.parse_list(
        "q - c,                  # CD is parallel to AB
         (p - a)*c - q*b,        # BD is parallel to AC
         y*p - x*q,              # N is on AD
         y*(b - a) - (x - a)*c   # N is on BC",
    )?;
    let hypotheses = Ideal::new(&ring, hypotheses)?.with_config(Config::new().certify(true));
    let conclusion = ring.parse("2y - q")?;

    assert!(!hypotheses.radical_contains(&conclusion)?);
    println!("As stated, the theorem is false: the corners may lie on a line.");

    let area = ring.parse("a*c")?;
    let proper = hypotheses.saturation(&Ideal::new(&ring, [area.clone()])?)?;
    assert!(proper.contains(&conclusion)? && proper.contains(&ring.parse("2x - p")?)?);
    println!("Where the area a*c is not zero, N is the middle of AD.");

    let claim = &area * &conclusion;
    let proof = hypotheses.cofactors(std::slice::from_ref(&claim))?.expect("the area times the conclusion is a member");
    println!("A proof to check by hand: {claim} is the sum of");
    for (cofactor, hypothesis) in proof[0].iter().zip(hypotheses.generators()) {
        println!("  ({cofactor}) * ({hypothesis})");
    }
    Ok(())
}
