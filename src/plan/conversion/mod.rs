//! From a grevlex basis to the basis under another order.
//!
//! The method depends on that basis, so this is the one choice that is made while a plan runs.

use super::Arithmetic;
use super::situation::FieldClass;
use crate::control::Control;
use crate::engine::{Check, Output, buchberger, f4, footprint};
use crate::error::Result;
use crate::monomial::{Numerator, Order};
use crate::poly::{PolyRing, Polynomial};
use crate::quotient::{Staircase, change_order, is_zero_dimensional};
use crate::ring::Field;

/// The largest quotients for which linear algebra is taken. Lex has the Krylov route, and the longest way by degrees.
const LARGEST_FOR_LEX: usize = 200_000;
const LARGEST_OTHERWISE: usize = 300;

enum Method {
    InterReduce,
    /// Linear algebra in the quotient, which has this basis.
    Quotient(Staircase),
    HilbertDriven,
    Buchberger,
}

impl Method {
    fn choose<F: Field>(
        source: &PolyRing<F>,
        basis: &[Polynomial<F>],
        order: &Order,
        arithmetic: Arithmetic,
        control: &Control,
    ) -> Result<Self> {
        let keeps_lead = |f: &Polynomial<F>| f.monomials().all(|other| order.is_at_most(other, f.monomial(0)));
        if basis.iter().all(keeps_lead) {
            return Ok(Method::InterReduce);
        }
        if arithmetic == Arithmetic::PairByPair {
            return Ok(Method::Buchberger);
        }
        let largest = if *order == Order::lex() { LARGEST_FOR_LEX } else { LARGEST_OTHERWISE };
        if is_zero_dimensional(source, basis)
            && let Some(staircase) = Staircase::at_most(largest, source, basis, control)?
        {
            return Ok(Method::Quotient(staircase));
        }
        Ok(Method::HilbertDriven)
    }

    fn description(&self) -> &'static str {
        match self {
            Method::InterReduce => "inter-reduction: no lead changes",
            Method::Quotient(_) => "linear algebra in the quotient: there are finitely many solutions",
            Method::HilbertDriven => "F4 on the homogenized basis: its Hilbert series shows when a degree is complete",
            Method::Buchberger => "Buchberger on the homogenized basis: degrees then never fall",
        }
    }
}

/// `basis` is the reduced basis in `source`, which is `target` under grevlex.
pub(super) fn convert<F: Field>(
    source: &PolyRing<F>,
    basis: &[Polynomial<F>],
    target: &PolyRing<F>,
    arithmetic: Arithmetic,
    control: &Control,
) -> Result<Output<F>> {
    let method = Method::choose(source, basis, target.order(), arithmetic, control)?;
    control.explain(format_args!("the order is changed by {}", method.description()));
    let whole = |polynomials, check| Ok(Output { polynomials, truncated: false, check });
    if const { FieldClass::of::<F>().is_direct() }
        && let Method::Quotient(staircase) = &method
    {
        return whole(change_order(source, basis, staircase, target, control)?, Check::Certified);
    }
    let mut held = control.hold(footprint::of_copies(basis))?;
    let generators = target.import(basis, control)?;
    if let Method::InterReduce = method {
        return whole(inter_reduce(target, &generators, control)?, Check::Certified);
    }
    held.add(footprint::of_copies(basis))?;
    let (ring, generators) = homogenized(target, &generators)?;
    let output = if const { FieldClass::of::<F>().is_direct() } && matches!(method, Method::HilbertDriven) {
        // Homogenized, a grevlex basis generates the homogenized ideal, whose Hilbert series its leads give.
        let series = Numerator::of(basis.iter().map(|f| f.monomial(0)), &|_| 1, control)?;
        f4::hilbert_driven(&ring, &generators, &series, control)?
    } else {
        buchberger::basis(&ring, &generators, control)?
    };
    whole(dehomogenized_basis(target, &output.polynomials, control)?, output.check)
}

/// The ring with a homogenizing variable, and `generators` there. Their basis is found degree by degree, with no swell.
pub(super) fn homogenized<F: Field>(
    ring: &PolyRing<F>,
    generators: &[Polynomial<F>],
) -> Result<(PolyRing<F>, Vec<Polynomial<F>>)> {
    let ring = ring.homogenized()?;
    let generators = generators.iter().map(|f| f.homogenize(&ring)).collect::<Result<_>>()?;
    Ok((ring, generators))
}

/// The reduced basis in `ring`, from that of the homogenized generators.
pub(super) fn dehomogenized_basis<F: Field>(
    ring: &PolyRing<F>,
    homogeneous: &[Polynomial<F>],
    control: &Control,
) -> Result<Vec<Polynomial<F>>> {
    let _held = control.hold(footprint::of(homogeneous) + footprint::of_copies(homogeneous))?;
    let basis: Vec<_> = homogeneous.iter().map(|f| f.dehomogenize(ring)).collect();
    inter_reduce(ring, &basis, control)
}

fn inter_reduce<F: Field>(
    ring: &PolyRing<F>,
    basis: &[Polynomial<F>],
    control: &Control,
) -> Result<Vec<Polynomial<F>>> {
    let output = if const { FieldClass::of::<F>().is_direct() } {
        f4::extend(ring, basis, &[], control)?
    } else {
        buchberger::inter_reduce(ring, basis, control)?
    };
    Ok(output.polynomials)
}

#[cfg(test)]
mod tests;
