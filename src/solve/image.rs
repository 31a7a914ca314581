//! A parametrization modulo one prime.
//!
//! For `x*y - 1, y^2 + 3` and `t = y`, the minimal polynomial is `w = t^2 + 3`. Modulo `w`, the product of `x` and the
//! derivative `2t` is 2, which is the numerator of `x`.

use std::borrow::Cow;

use super::line;
use crate::arith::Rng;
use crate::control::Control;
use crate::engine::f4;
use crate::error::Result;
use crate::modular::{Fit, Misfit};
use crate::poly::{PolyRing, Polynomial, UnivariateRing};
use crate::quotient::{Staircase, is_zero_dimensional, power_sequences};
use crate::ring::PrimeField;

type Image = Polynomial<PrimeField>;

/// Adds the squarefree part of each variable's minimal polynomial, which makes the ideal radical (Seidenberg).
fn radical(ring: &PolyRing<PrimeField>, basis: &[Image], rng: &mut Rng, control: &Control) -> Result<Vec<Image>> {
    let dense = UnivariateRing { field: ring.base(), control };
    let mut basis = basis.to_vec();
    for variable in 0..ring.arity() - 1 {
        let minimal =
            power_sequences(ring, &basis, &Staircase::new(ring, &basis, control)?, variable, rng, control)?.minimal;
        let part = dense.squarefree_part(&minimal)?;
        if part != minimal {
            basis = f4::extend(ring, &basis, &[dense.export(&part, ring, variable)], control)?.polynomials;
        }
    }
    Ok(basis)
}

/// The minimal polynomial `w` of the last variable, and `t^deg(w)` plus each numerator, which makes them monic.
pub(crate) fn parametrization_image(
    ring: &PolyRing<PrimeField>,
    basis: &[Image],
    make_radical: bool,
    control: &Control,
) -> Result<Fit<Vec<Image>>> {
    let dense = UnivariateRing { field: ring.base(), control };
    let last = ring.arity() - 1;
    let line = line(*ring.base())?;
    let mut rng = control.rng();
    if !is_zero_dimensional(ring, basis) {
        return Ok(Err(Misfit::NotFinite));
    }
    let mut basis = Cow::Borrowed(basis);
    if make_radical && !basis[0].is_constant() {
        basis = radical(ring, &basis, &mut rng, control)?.into();
    }
    if basis[0].is_constant() {
        return Ok(Ok(vec![line.one(); ring.arity()]));
    }
    let powers = power_sequences(ring, &basis, &Staircase::new(ring, &basis, control)?, last, &mut rng, control)?;
    if !powers.is_shape_position {
        return Ok(Err(Misfit::NotSeparating));
    }
    let minimal = dense.squarefree_part(&powers.minimal)?;
    let mut all = powers.coordinates(&dense.derivative(&minimal), &minimal, &dense)?;
    for numerator in &mut all {
        numerator.resize(minimal.len() - 1, 0);
        numerator.push(1);
    }
    Ok(Ok([&minimal].into_iter().chain(&all[..last]).map(|a| dense.export(a, &line, 0)).collect()))
}
