//! The multivariate gcd, down to the case of two polynomials that are primitive in one variable.

use super::parts::image;
use super::{Domain, Work};
use crate::algebra::poly::Polynomial;
use crate::algebra::ring::Ring;
use crate::algebra::tuned::Tuned;
use crate::algebra::univariate::UnivariateRing;
use crate::base::error::Result;

/// The monic gcd.
pub(super) fn gcd<F: Domain>(a: &Polynomial<F>, b: &Polynomial<F>, work: &mut Work) -> Result<Polynomial<F>> {
    if a.is_zero() || b.is_zero() {
        return Ok(if a.is_zero() { b } else { a }.monic());
    }
    let (least, ring) = ([a, b].map(Polynomial::least_exponents), a.ring());
    let rest = if a.len() == 1 || b.len() == 1 {
        ring.one()
    } else {
        without_monomials(&a.map_exponents(|v, e| e - least[0][v]), &b.map_exponents(|v, e| e - least[1][v]), work)?
    };
    Ok(rest.monic().map_exponents(|v, e| e + least[0][v].min(least[1][v])))
}

/// The gcd of some nonzero polynomials.
fn gcd_of_all<F: Domain>(mut all: Vec<Polynomial<F>>, work: &mut Work) -> Result<Polynomial<F>> {
    crate::base::sort::by_key(&mut all, |f| f.len() as u64);
    all[1..].iter().try_fold(
        all[0].monic(),
        |common, next| if common.is_constant() { Ok(common) } else { gcd(&common, next, work) },
    )
}

/// The content in `x`, and the quotient by it.
pub(super) fn primitive_part<F: Domain>(
    f: &Polynomial<F>,
    x: usize,
    work: &mut Work,
) -> Result<(Polynomial<F>, Polynomial<F>)> {
    let content = gcd_of_all(f.coefficients_in(|variable| variable == x), work)?;
    let part = f.quotient(&content, work.control)?;
    Ok((content, part))
}

/// The primitive part of `multiple`, if it divides both.
pub(super) fn checked<F: Domain>(
    multiple: &Polynomial<F>,
    [a, b]: [&Polynomial<F>; 2],
    x: usize,
    work: &mut Work,
) -> Result<Option<Polynomial<F>>> {
    let common = primitive_part(multiple, x, work)?.1;
    let divides = |f: &Polynomial<F>| f.divide_exactly(&common, work.control).map(|quotient| quotient.is_some());
    Ok((divides(a)? && divides(b)?).then_some(common))
}

/// Lowers `bounds` on the degrees of the gcd to those that the gcds of images in one variable show.
pub(super) fn tighten<F: Domain>(pair: [&Polynomial<F>; 2], bounds: &mut [u32], work: &mut Work) -> Result<()> {
    let Some([a, b]) = F::images(pair, work)? else { return Ok(()) };
    let (dense, degrees) = (UnivariateRing { field: a.ring().base(), control: work.control }, pair[0].degrees());
    let point: Vec<_> = bounds.iter().map(|_| dense.field.tuned().draw_element(&mut work.rng)).collect();
    for (x, bound) in bounds.iter_mut().enumerate().filter(|bound| *bound.1 > 0) {
        let first = image(&a, x, &point, &dense)?;
        if first.len() > degrees[x] as usize {
            *bound = (*bound).min(dense.gcd(&first, &image(&b, x, &point, &dense)?)?.len() as u32 - 1);
        }
    }
    Ok(())
}

fn without_monomials<F: Domain>(a: &Polynomial<F>, b: &Polynomial<F>, work: &mut Work) -> Result<Polynomial<F>> {
    let (degrees, control) = ([a, b].map(Polynomial::degrees), work.control);
    let mut bounds: Vec<u32> = degrees[0].iter().zip(&degrees[1]).map(|(a, b)| *a.min(b)).collect();
    tighten([a, b], &mut bounds, work)?;
    if bounds.iter().all(|&bound| bound == 0) {
        return Ok(a.ring().one());
    }
    for (divisor, multiple, degrees) in [(a, b, &degrees[0]), (b, a, &degrees[1])] {
        if bounds == *degrees && multiple.divide_exactly(divisor, control)?.is_some() {
            return Ok(divisor.clone());
        }
    }
    let is_absent = |v: usize| bounds[v] == 0 && degrees[0][v].max(degrees[1][v]) > 0;
    if (0..bounds.len()).any(is_absent) {
        return gcd_of_all([a, b].into_iter().flat_map(|f| f.coefficients_in(is_absent)).collect(), work);
    }
    let variables = (0..bounds.len()).filter(|&v| bounds[v] > 0);
    let x = variables.min_by_key(|&v| (a.lead_in(v).len().min(b.lead_in(v).len()), u32::MAX - bounds[v])).unwrap_or(0);
    let (first, second) = (primitive_part(a, x, work)?, primitive_part(b, x, work)?);
    gcd(&first.0, &second.0, work)?.mul_under(&F::primitive_gcd(&first.1, &second.1, x, work)?, control)
}
