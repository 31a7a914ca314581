//! The radical: by Seidenberg's lemma in dimension zero, and otherwise as the intersection of the minimal primes.

use num_bigint::BigUint;

use super::form::Minimal;
use super::minimal_primes;
use crate::algebra::monomial::Order;
use crate::algebra::poly::Polynomial;
use crate::algebra::ring::Field;
use crate::base::control::Control;
use crate::base::error::Result;
use crate::engine::Check;
use crate::ideal::Ideal;
use crate::ideal::components::Restrictions;

fn squarefree_part<F: Field>(f: &Polynomial<F>, control: &Control) -> Result<Polynomial<F>> {
    let factors = f.squarefree_factors_under(control)?;
    factors.iter().try_fold(f.ring().one(), |product, (factor, _)| product.mul_under(factor, control))
}

/// The radical under grevlex.
pub(super) fn radical<F: Field>(ideal: &Ideal<F>, control: &Control) -> Result<Ideal<F>> {
    let ring = ideal.ring().with_order(Order::grevlex())?;
    let graded = ideal.as_part_of(control).to_ring(&ring)?.settled()?;
    let basis = graded.generators();
    if basis.iter().all(|f| f.factors(0).all(|(_, exponent)| exponent == 1)) {
        control.explain(format_args!("the leads are squarefree, so the ideal is radical"));
        return Ok(graded);
    }
    if let [only] = basis {
        return Ok(graded.sibling(&ring, vec![squarefree_part(only, control)?], Check::Certified));
    }
    let dimension = graded.dimension()?.unwrap_or(0);
    if dimension == 0 {
        control.explain(format_args!("each variable's minimal polynomial is made squarefree"));
        return of_finitely_many_points(graded, control);
    }

    let (primes, check) = minimal_primes(ideal, &Restrictions::new(), control)?;
    // A complete intersection has no embedded prime. It is radical if the degrees show that no prime counts twice.
    let is_complete = ideal.generators().len().min(basis.len()) + dimension == ring.arity();
    if is_complete && primes.iter().map(|prime| &prime.degree).sum::<BigUint>() == graded.degree()? {
        return Ok(graded.of_basis(&ring, basis.to_vec(), check));
    }
    let mut parts: Vec<Ideal<F>> = primes.into_iter().map(|prime| prime.ideal).collect();
    while parts.len() > 1 {
        let meet =
            |pair: &[Ideal<F>]| pair.get(1).map_or_else(|| Ok(pair[0].clone()), |other| pair[0].intersection(other));
        parts = control.map(usize::MAX, parts.chunks(2), meet)?;
    }
    Ok(parts.pop().unwrap_or(graded))
}

/// Over a perfect field, an ideal that holds a squarefree polynomial in each variable is radical.
fn of_finitely_many_points<F: Field>(mut ideal: Ideal<F>, control: &Control) -> Result<Ideal<F>> {
    let ring = ideal.ring().clone();
    for variable in (0..ring.arity()).rev() {
        // A variable that leads an element is a combination of the others.
        let form = ring.variable_at(variable);
        if ideal.generators().iter().any(|f| f.monomial(0) == form.monomial(0)) {
            continue;
        }
        let minimal = Minimal::of(form, &ideal, &[], control)?;
        let squarefree = squarefree_part(&minimal.polynomial, control)?;
        ideal = ideal.of_basis(&ring, ideal.generators().to_vec(), minimal.check);
        if squarefree != minimal.polynomial {
            ideal = ideal.widened(vec![minimal.value(&squarefree, &ideal, control)?]).settled()?;
        }
        // With as many values as solutions, none is multiple.
        if ideal.degree()? == minimal.degree(&squarefree).into() {
            break;
        }
    }
    Ok(ideal)
}
