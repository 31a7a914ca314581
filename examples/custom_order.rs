//! A monomial order of one's own, used with both engines to find the equations of a parametric curve.

use std::cmp::Ordering;

use escalier::{Config, Engine, Ideal, MonomialOrder, Order, PolyRing, Rationals};

/// The elimination order of Bayer and Stillman: by the degree in the first few variables, then grevlex on all.
#[derive(Debug)]
struct BayerStillman {
    eliminated: usize,
}

impl MonomialOrder for BayerStillman {
    fn compare(&self, a: &[u32], b: &[u32]) -> Ordering {
        let degree = |monomial: &[u32]| monomial.iter().take(self.eliminated).copied().map(u64::from).sum::<u64>();
        degree(a).cmp(&degree(b)).then_with(|| Order::grevlex().compare(a, b))
    }
}

fn main() -> escalier::Result<()> {
    let ring = PolyRing::new(Rationals, ["t", "x", "y", "z"], Order::custom(BayerStillman { eliminated: 1 }))?;
    let ideal = Ideal::new(&ring, [ring.parse("x - t^3")?, ring.parse("y - t^4")?, ring.parse("z - t^5")?])?;

    let f4 = ideal.clone().with_config(Config::new().engine(Engine::F4));
    let buchberger = ideal.with_config(Config::new().engine(Engine::Buchberger));
    assert_eq!(f4.basis()?, buchberger.basis()?);

    // The elements free of t generate the ideal of the curve (t^3, t^4, t^5).
    let curve = f4.basis()?.iter().filter(|polynomial| polynomial.terms().all(|(_, monomial)| monomial[0] == 0));
    let equations: Vec<String> = curve.map(ToString::to_string).collect();
    assert_eq!(equations, ["y^2-x*z", "x^2*y-z^2", "x^3-y*z"]);
    println!("{}", equations.join("\n"));
    Ok(())
}
