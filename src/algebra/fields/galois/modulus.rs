//! Irreducible polynomials over GF(p).

use crate::algebra::fields::PrimeField;
use crate::algebra::ring::Ring;
use crate::algebra::univariate::UnivariateRing;
use crate::base::error::Result;

/// Ben-Or's test, for a monic polynomial of positive degree. Most others have a small factor, and fail early.
pub(super) fn is_irreducible(modulus: &[u64], dense: &UnivariateRing<PrimeField>) -> Result<bool> {
    let p = dense.field.characteristic();
    let mut conjugate = dense.variable();
    for _ in 0..(modulus.len() - 1) / 2 {
        conjugate = dense.pow_mod(&conjugate, &p, modulus)?;
        if dense.gcd(modulus, &dense.sub(conjugate.clone(), &dense.variable()))?.len() > 1 {
            return Ok(false);
        }
    }
    Ok(true)
}

/// Of the monic irreducibles whose largest coefficient is least, the first when they are read as numbers in base p.
///
/// The numbers alone would not do: modulo a large prime, all `x^k + c` can be reducible.
pub(super) fn default_modulus(degree: usize, dense: &UnivariateRing<PrimeField>) -> Result<Vec<u64>> {
    let mut largest = 1;
    let mut modulus = vec![0; degree + 1];
    modulus[degree] = 1;
    loop {
        if modulus.contains(&largest) && is_irreducible(&modulus, dense)? {
            return Ok(modulus);
        }
        let carried = modulus[..degree].iter().take_while(|&&coefficient| coefficient == largest).count();
        modulus[..carried].fill(0);
        if carried == degree {
            largest += 1;
        } else {
            modulus[carried] += 1;
        }
    }
}
