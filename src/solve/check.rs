//! Checks a parametrization by putting it into the system, modulo a prime or over Q.

use super::Parametrization;
use crate::arith::cleared;
use crate::control::Control;
use crate::engine::footprint;
use crate::error::{Error, Result};
use crate::modular;
use crate::poly::{Dense, PolyRing, Polynomial, UnivariateRing};
use crate::ring::{Field, Rationals, Ring};

type Poly = Polynomial<Rationals>;

/// Whether each generator vanishes where its variables are `numerators` over `denominator`, modulo `minimal`.
fn satisfies<F: Field>(generators: &[Polynomial<F>], found: &[Dense<F>], dense: &UnivariateRing<F>) -> Result<bool> {
    let minimal = &found[0];
    // Homogenizing by the denominator spares its inverse, whose coefficients over Q would be huge.
    let mut powers = hashbrown::HashMap::<Vec<u32>, Dense<F>>::new();
    let mut held = dense.control.hold(0)?;
    for generator in generators {
        let degree = generator.degree().unwrap_or(0);
        let mut sum = Vec::new();
        for (coefficient, monomial) in generator.terms() {
            let rest = degree - crate::monomial::total_degree(monomial);
            let mut key = Vec::new();
            let mut product = vec![dense.field.one()];
            for (factor, exponent) in
                found[1..].iter().zip([rest].into_iter().chain(monomial.iter().map(|&e| e.into())))
            {
                key.push(u32::try_from(exponent).map_err(|_| Error::overflow())?);
                if exponent > 0 && !powers.contains_key(&key) {
                    let power = dense.pow_mod(factor, &exponent.into(), minimal)?;
                    let power = dense.mul_mod(&product, &power, minimal)?;
                    held.add(footprint::of_coefficients(dense.field, &power))?;
                    powers.insert(key.clone(), power);
                }
                product = powers.get(&key).cloned().unwrap_or(product);
            }
            sum = dense.sub_scaled(sum, coefficient, &product);
        }
        if !dense.rem(sum, minimal)?.is_empty() {
            return Ok(false);
        }
    }
    Ok(true)
}

/// An estimate of the work of keeping fractions in lowest terms while `generators` are evaluated modulo `minimal`.
///
/// Each step of a division by `minimal` lengthens the denominators by its own, and each operation takes a gcd.
fn work_of_gcds(minimal: &Poly, generators: &[Poly]) -> usize {
    /// The gcd of numbers of `n` words takes about `n * (GCD_WORK_PER_WORD + n)`.
    const GCD_WORK_PER_WORD: usize = 200;
    let degree = minimal.degree().unwrap_or(0) as usize;
    let bits = minimal.coefficients().iter().map(|c| c.denom().bits()).max().unwrap_or(0) as usize;
    let words = degree / 2 * bits / 64;
    let products: usize = generators.iter().filter(|f| f.degree() > Some(1)).map(Polynomial::len).sum();
    let factors = [products, degree, degree, words, GCD_WORK_PER_WORD + words];
    // The cap keeps a meter from overflowing.
    factors.into_iter().fold(1, usize::saturating_mul).min(u32::MAX as usize)
}

impl Parametrization {
    /// The minimal polynomial, the denominator, and the numerators of the variables and of `t`.
    fn parts(&self) -> Vec<Poly> {
        let last = self.denominator() * self.minimal_polynomial().ring().variable_at(0);
        [self.minimal_polynomial(), self.denominator()]
            .into_iter()
            .chain(self.numerators())
            .chain([&last])
            .cloned()
            .collect()
    }

    /// Whether modulo a new prime its points are distinct solutions of `generators`, whose last variable is `t`.
    pub(crate) fn fits_modulo_a_prime(
        &self,
        ring: &PolyRing<Rationals>,
        generators: &[Poly],
        control: &Control,
    ) -> Result<bool> {
        let parts = self.parts();
        loop {
            let (line, images) = modular::random_image(self.minimal_polynomial().ring(), &parts, control)?;
            let Some(reduced) = modular::reduce(&ring.with_base(*line.base()), generators) else { continue };
            let dense = UnivariateRing { field: line.base(), control };
            let found = images.iter().map(|f| dense.import(f, 0)).collect::<Result<Vec<_>>>()?;
            return Ok(satisfies(&reduced, &found, &dense)? && dense.gcd(&found[0], &found[1])?.len() == 1);
        }
    }

    /// The same over Q, once a prime has shown that the denominator is coprime to the minimal polynomial.
    pub(crate) fn fits_exactly(&self, generators: &[Poly], control: &Control) -> Result<bool> {
        // This is counted first, so that a proof which is only wanted if it is quick ends before it starts.
        control.count(work_of_gcds(self.minimal_polynomial(), generators));
        control.check()?;
        let parts = self.parts();
        // One scale makes all of them integers.
        let coefficients: Vec<_> = parts[1..].iter().flat_map(Polynomial::coefficients).cloned().collect();
        let scale = Rationals.integer(&cleared(&coefficients, control)?.0.into());
        let dense = UnivariateRing { field: &Rationals, control };
        let found = parts.iter().map(|f| dense.import(&f.scale(&scale), 0)).collect::<Result<Vec<_>>>()?;
        satisfies(generators, &found, &dense)
    }
}
