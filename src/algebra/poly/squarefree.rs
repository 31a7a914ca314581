//! Musser's square-free decomposition, for dense polynomials in one variable and sparse ones in many.

use crate::base::error::Result;

/// The arithmetic of polynomials over Q or a prime field, as far as [`musser`] needs it.
pub(crate) trait GcdDomain<P> {
    fn is_constant(&self, f: &P) -> bool;

    /// The monic gcd.
    fn common_factor(&mut self, f: &P, g: &P) -> Result<P>;

    /// The monic gcd of `f` and all its derivatives.
    fn repeated_part(&mut self, f: &P) -> Result<P>;

    /// `f / g`, where `g` divides `f`.
    fn cofactor(&self, f: &P, g: &P) -> Result<P>;

    /// The p-th root of a polynomial whose derivatives all vanish, and the characteristic p.
    fn frobenius_root(&self, f: P) -> (P, u32);
}

/// Monic, squarefree and coprime factors of the monic `f`, with their multiplicities.
pub(crate) fn musser<P>(domain: &mut impl GcdDomain<P>, f: &P) -> Result<Vec<(P, u32)>> {
    let mut factors = Vec::new();
    let mut repeated = domain.repeated_part(f)?;
    // The product of the irreducible factors that occur at least `multiplicity` times, but no multiple of p times.
    let mut present = domain.cofactor(f, &repeated)?;
    let mut multiplicity = 1;
    while !domain.is_constant(&present) {
        let still_present = domain.common_factor(&repeated, &present)?;
        let factor = domain.cofactor(&present, &still_present)?;
        if !domain.is_constant(&factor) {
            factors.push((factor, multiplicity));
        }
        repeated = domain.cofactor(&repeated, &still_present)?;
        present = still_present;
        multiplicity += 1;
    }
    // What is left is a p-th power.
    if !domain.is_constant(&repeated) {
        let (root, p) = domain.frobenius_root(repeated);
        for (factor, times) in musser(domain, &root)? {
            factors.push((factor, times * p));
        }
    }
    Ok(factors)
}
