//! The size of the quotient, from the leads of a basis.

use num_bigint::BigUint;

use crate::algebra::monomial::{MonomialView, Numerator};
use crate::algebra::poly::{PolyRing, Polynomial};
use crate::algebra::ring::Ring;
use crate::base::control::Control;
use crate::base::error::Result;

/// The dimension and the degree of the ideal of the leads, unless that is the unit ideal.
///
/// The dimension is that of the basis's own ideal. So is the degree, in dimension 0 or if the order compares total
/// degrees first.
pub(crate) fn dimension_and_degree<R: Ring>(
    ring: &PolyRing<R>,
    basis: &[Polynomial<R>],
    control: &Control,
) -> Result<Option<(usize, BigUint)>> {
    let leads: Vec<_> = basis.iter().map(|f| f.support().get(0)).collect();
    of_leads(&leads, ring.arity(), control)
}

fn of_leads(leads: &[MonomialView], arity: usize, control: &Control) -> Result<Option<(usize, BigUint)>> {
    let mut uses = vec![0usize; arity];
    for (variable, _) in leads.iter().flat_map(|lead| lead.factors()) {
        uses[variable as usize] += 1;
    }
    // A lead that shares no variable cuts by a hypersurface of its degree. A series for thousands would be vast.
    let mut hypersurfaces = 0;
    let mut their_degree = BigUint::from(1u32);
    let mut entangled = Vec::new();
    for lead in leads {
        let degree = lead.total_degree();
        if degree == 0 {
            return Ok(None);
        }
        if lead.factors().all(|(variable, _)| uses[variable as usize] == 1) {
            hypersurfaces += 1;
            their_degree *= degree;
        } else {
            entangled.push(lead.factors().map(|(variable, exponent)| (variable as usize, exponent)).collect());
        }
    }
    let found = Numerator::of_factors(entangled, &|_| 1, control)?.codimension_and_degree(control)?;
    Ok(found.map(|(codimension, degree)| (arity - hypersurfaces - codimension, degree * their_degree)))
}
