//! The standard benchmark families, in the variables `x0`, `x1`, and so on.
//!
//! Each constructor fails if `n` is too small for its family or above 256, or if the order does not fit the variables.
//!
//! ```
//! use escalier::{Order, Rationals, systems};
//!
//! let ideal = systems::cyclic(Rationals, 3, Order::grevlex())?;
//! assert_eq!(ideal.to_string(), "x0,x1,x2\n0\nx0+x1+x2,\nx0*x1+x0*x2+x1*x2,\nx0*x1*x2-1");
//! # Ok::<(), escalier::Error>(())
//! ```

use crate::algebra::monomial::Order;
use crate::algebra::poly::{PolyRing, Polynomial};
use crate::algebra::ring::Field;
use crate::base::error::{Error, Result};
use crate::ideal::Ideal;

/// The generators take memory cubic in `n`, and no basis is within reach long before this.
const MAX_SIZE: usize = 256;

/// A coefficient and a list of variables, each as often as its exponent says.
type Term = (i64, Vec<usize>);

/// Cyclic `n`, for n ≥ 1: for each 0 < d < n the sum of the products of d cyclically consecutive variables, and the
/// product of all `n` variables minus 1.
pub fn cyclic<F: Field>(field: F, n: usize, order: Order) -> Result<Ideal<F>> {
    require_size("Cyclic", n, 1)?;
    let sums = (1..n).map(|d| (0..n).map(|i| (1, (i..i + d).map(|j| j % n).collect())).collect());
    ideal(field, n, order, sums.chain([vec![(1, (0..n).collect()), (-1, vec![])]]))
}

/// Katsura `n`, for n ≥ 1, in Faugère's numbering: n + 1 variables and 2^n solutions.
///
/// With x(−i) = x(i), and x(i) = 0 for i > n: Σ x(i) − 1, and Σ x(i) x(m − i) − x(m) for each 0 ≤ m < n.
pub fn katsura<F: Field>(field: F, n: usize, order: Order) -> Result<Ideal<F>> {
    require_size("Katsura", n, 1)?;
    // The index i runs from −n to n, and j is i + n.
    let linear = (0..=2 * n).map(|j| (1, vec![j.abs_diff(n)])).chain([(-1, vec![])]).collect();
    let quadric = |m| (m..=2 * n).map(|j| (1, vec![j.abs_diff(n), j.abs_diff(m + n)])).chain([(-1, vec![m])]).collect();
    ideal(field, n + 1, order, std::iter::once(linear).chain((0..n).map(quadric)))
}

/// Eco `n`, for n ≥ 2, from Morgan's economic model.
///
/// With y the last of the `n` variables, and sums over the others: (x(k − 1) + Σ x(i) x(i + k)) y − k for each
/// 0 < k < n, and Σ x(i) + 1.
pub fn eco<F: Field>(field: F, n: usize, order: Order) -> Result<Ideal<F>> {
    require_size("Eco", n, 2)?;
    let y = n - 1;
    let cubic =
        |k| (0..y - k).map(|i| (1, vec![i, i + k, y])).chain([(1, vec![k - 1, y]), (-(k as i64), vec![])]).collect();
    let linear = (0..y).map(|i| (1, vec![i])).chain([(1, vec![])]).collect();
    ideal(field, n, order, (1..n).map(cubic).chain([linear]))
}

/// Noon `n`, for n ≥ 2, from Noonburg's neural network: for each of the `n` variables x, 10 x Σ y² − 11 x + 10, where y
/// runs over the others.
pub fn noon<F: Field>(field: F, n: usize, order: Order) -> Result<Ideal<F>> {
    require_size("Noon", n, 2)?;
    let cubic =
        |x| (0..n).filter(|&y| y != x).map(|y| (10, vec![x, y, y])).chain([(-11, vec![x]), (10, vec![])]).collect();
    ideal(field, n, order, (0..n).map(cubic))
}

/// Reimer `n`, for n ≥ 1, in `n` variables: 2 Σ (−1)^i x(i)^d − 1 for each 2 ≤ d ≤ n + 1.
pub fn reimer<F: Field>(field: F, n: usize, order: Order) -> Result<Ideal<F>> {
    require_size("Reimer", n, 1)?;
    let power_sum = |d| (0..n).map(|i| ([2, -2][i % 2], vec![i; d])).chain([(-1, vec![])]).collect();
    ideal(field, n, order, (2..n + 2).map(power_sum))
}

fn require_size(family: &str, n: usize, least: usize) -> Result<()> {
    if (least..=MAX_SIZE).contains(&n) {
        return Ok(());
    }
    Err(Error::input(format!("{family} n needs n from {least} to {MAX_SIZE}, not {n}")))
}

fn ideal<F: Field>(field: F, arity: usize, order: Order, sums: impl Iterator<Item = Vec<Term>>) -> Result<Ideal<F>> {
    let ring = PolyRing::new(field, (0..arity).map(|index| format!("x{index}")), order)?;
    Ideal::new(&ring, sums.map(|terms| polynomial(&ring, &terms)))
}

fn polynomial<F: Field>(ring: &PolyRing<F>, terms: &[Term]) -> Polynomial<F> {
    let mut exponents = vec![0; terms.len() * ring.arity()];
    for ((_, variables), monomial) in terms.iter().zip(exponents.chunks_mut(ring.arity())) {
        variables.iter().for_each(|&variable| monomial[variable] += 1);
    }
    ring.collect_canonical(terms.iter().map(|term| ring.base().integer(&term.0.into())).collect(), exponents)
}
