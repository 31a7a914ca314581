//! Checks a parametrization by putting it into the system modulo a prime.

use super::Parametrization;
use crate::algebra::fields::Rationals;
use crate::algebra::poly::{PolyRing, Polynomial};
use crate::algebra::ring::Field;
use crate::algebra::univariate::{Dense, UnivariateRing};
use crate::base::control::Control;
use crate::base::error::{Error, Result};
use crate::engine::footprint;
use crate::lift::modular;

type Poly = Polynomial<Rationals>;

/// Whether each generator vanishes where its variables are `numerators` over `denominator`, modulo `minimal`.
fn satisfies<F: Field>(generators: &[Polynomial<F>], found: &[Dense<F>], dense: &UnivariateRing<F>) -> Result<bool> {
    let minimal = &found[0];
    // Homogenizing by the denominator spares its inverse.
    let mut powers = hashbrown::HashMap::<Vec<u32>, Dense<F>>::new();
    let mut held = dense.control.hold(0)?;
    for generator in generators {
        let degree = generator.degree().unwrap_or(0);
        let mut sum = Vec::new();
        for (coefficient, monomial) in generator.terms() {
            let rest = degree - crate::algebra::monomial::total_degree(monomial);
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
}
