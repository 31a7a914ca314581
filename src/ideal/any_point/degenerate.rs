//! The loci over which the projection to the free variables is not a smooth covering.
//!
//! A point of the field outside them is a smooth point of one component, which is then absolutely irreducible and lies
//! over all values of the free variables. So if there is no such component, all points lie in these loci. For instance
//! `x^2 + y^2`, where −1 is no square, is two conjugate lines. With `y` free the locus is `x^2 + y^2 = 2x = 0`, and holds the
//! only point.
//!
//! In each locus the free variables are no longer independent, so the search ends.

use super::Branches;
use crate::algebra::monomial::{FactorLists, Order};
use crate::algebra::poly::Polynomial;
use crate::algebra::ring::Field;
use crate::base::control::Control;
use crate::base::error::Result;
use crate::ideal::Ideal;

/// `None` if a variable is inseparable over the free ones, which takes a degree of at least the characteristic.
pub(super) fn loci<F: Field>(ideal: &Ideal<F>, free: &[usize], control: &Control) -> Result<Option<Branches<F>>> {
    let ring = ideal.ring();
    let dependent: Vec<usize> = (0..ring.arity()).filter(|variable| !free.contains(variable)).collect();
    let name = |&variable: &usize| &ring.variables()[variable];

    // Where no leading coefficient vanishes, the basis specializes, and every point lies on a component of full dimension.
    let block_ring =
        ring.with_variables(dependent.iter().chain(free).map(name), Order::elimination(dependent.len()))?;
    let mut hypersurfaces = Vec::new();
    for f in ideal.to_ring(&block_ring)?.whole_basis()? {
        hypersurfaces.extend(factors(&leading_coefficient(f, dependent.len()).to_ring(ring)?, control)?);
    }

    // Each dependent variable has an equation over the free ones. Where all their roots are simple, the point is smooth.
    let mut loci = Vec::new();
    for &variable in &dependent {
        let eliminant = ideal.eliminate(dependent.iter().filter(|&&other| other != variable).map(name))?;
        let mut squarefree = ring.one();
        for factor in factors(&eliminant.generators()[0], control)? {
            if factor.degrees()[variable] == 0 {
                hypersurfaces.push(factor);
            } else if factor.derivative_at(variable).is_zero() {
                return Ok(None);
            } else {
                squarefree = squarefree.mul_under(&factor, control)?;
            }
        }
        loci.push(vec![squarefree.derivative_at(variable), squarefree]);
    }

    crate::base::sort::by(&mut hypersurfaces, Polynomial::compare);
    hypersurfaces.dedup();
    loci.extend(hypersurfaces.into_iter().map(|f| vec![f]));
    Ok(Some(loci))
}

fn factors<F: Field>(f: &Polynomial<F>, control: &Control) -> Result<Vec<Polynomial<F>>> {
    Ok(f.factor_under(control)?.into_iter().map(|(factor, _)| factor).collect())
}

/// The leading coefficient of `f` as a polynomial in its first `count` variables, which its order eliminates.
fn leading_coefficient<F: Field>(f: &Polynomial<F>, count: usize) -> Polynomial<F> {
    let front = |term| f.factors(term).filter(move |factor| (factor.0 as usize) < count);
    let length = (0..f.len()).take_while(|&term| front(term).eq(front(0))).count();
    let mut monomials = FactorLists::default();
    for term in 0..length {
        monomials.push(f.factors(term).filter(|factor| factor.0 as usize >= count));
    }
    f.ring().collect_factors(f.coefficients()[..length].to_vec(), monomials)
}
