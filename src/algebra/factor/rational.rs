//! The gcd and a proper factor of primitive polynomials over Q, from their images modulo primes.

use std::collections::BTreeMap;

use num_bigint::BigInt;
use num_rational::BigRational;
use num_traits::One;

use super::finite::scaled_gcd;
use super::gcd::{checked, gcd, primitive_part};
use super::hensel::lift_factor;
use super::parts::image;
use super::{Domain, HOPELESS, Split, Work, hopeless, zassenhaus};
use crate::algebra::fields::{PrimeField, Rationals};
use crate::algebra::poly::Polynomial;
use crate::algebra::ring::Ring;
use crate::algebra::univariate::UnivariateRing;
use crate::base::arith::{Rng, cleared, content, inv_mod, residue};
use crate::base::control::Control;
use crate::base::error::Result;

type Poly = Polynomial<Rationals>;

/// The coprime integers that are a positive multiple of `fractions`.
pub(crate) fn primitive_integers(fractions: &[BigRational], control: &Control) -> Result<Vec<BigInt>> {
    let integers = cleared(fractions, control)?.1;
    let content = BigInt::from(content(&integers, control)?);
    Ok(if content.bits() <= 1 { integers } else { integers.iter().map(|n| n / &content).collect() })
}

fn integral(f: &Poly, control: &Control) -> Result<Poly> {
    Ok(f.with_coefficients(
        f.ring(),
        primitive_integers(f.coefficients(), control)?.into_iter().map(Into::into).collect(),
    ))
}

/// For integer coefficients.
fn modulo(f: &Poly, field: PrimeField) -> Polynomial<PrimeField> {
    f.with_coefficients(&f.ring().with_base(field), f.coefficients().iter().map(|c| field.integer(c.numer())).collect())
}

fn height(f: &Poly) -> u64 {
    f.coefficients().iter().map(|c| c.numer().bits()).max().unwrap_or(0)
        + f.degrees().iter().map(|&d| u64::from(d)).sum::<u64>()
}

/// The polynomial of at most about `bits` bits that has the images which `find` gives, or `None` if any is missing.
fn lift(
    like: &Poly,
    bits: u64,
    rng: &mut Rng,
    mut find: impl FnMut(PrimeField, &mut Rng) -> Result<Option<Polynomial<PrimeField>>>,
) -> Result<Option<Poly>> {
    let (mut terms, mut modulus) = (BTreeMap::<Vec<u32>, BigInt>::new(), BigInt::one());
    while modulus.bits() < bits + 200 {
        let (field, p) = PrimeField::new(rng.long_prime()).map(|field| (field, field.modulus()))?;
        let (Some(inverse), Some(image)) = (inv_mod(residue(&modulus, p), p), find(field, rng)?) else {
            return Ok(None);
        };
        let image: BTreeMap<&[u32], u64> = image.terms().map(|(&value, monomial)| (monomial, value)).collect();
        image.keys().for_each(|monomial| _ = terms.entry(monomial.to_vec()).or_default());
        for (monomial, value) in &mut terms {
            let step = field.mul(&field.sub(image.get(&monomial[..]).unwrap_or(&0), &residue(value, p)), &inverse);
            *value += &modulus * (step as i64 - if step > p / 2 { p as i64 } else { 0 });
        }
        modulus *= p;
        if terms.values().all(|value| value.bits() + 16 < modulus.bits()) {
            return like
                .ring()
                .polynomial(terms.into_iter().map(|(monomial, value)| (value.into(), monomial)))
                .map(Some);
        }
    }
    Ok(None)
}

impl Domain for Rationals {
    type Image = PrimeField;

    fn images(pair: [&Poly; 2], work: &mut Work) -> Result<Option<[Polynomial<PrimeField>; 2]>> {
        // An image only ever gives an upper bound, so a fixed prime can cost time but do no harm.
        let (field, control) = (PrimeField::MERSENNE, work.control);
        let image = |f: &Poly| match f.coefficients().iter().all(BigRational::is_integer) {
            true => Ok(modulo(f, field)),
            false => integral(f, control).map(|f| modulo(&f, field)),
        };
        Ok(Some([image(pair[0])?, image(pair[1])?]))
    }

    fn primitive_gcd(a: &Poly, b: &Poly, x: usize, work: &mut Work) -> Result<Poly> {
        let (control, a, b) = (work.control, integral(a, work.control)?, integral(b, work.control)?);
        let leads = [a.lead_in(x), b.lead_in(x)];
        let numbers: Vec<BigInt> = leads.iter().flat_map(Poly::coefficients).map(|c| c.numer().clone()).collect();
        let lead = integral(&gcd(&leads[0], &leads[1], work)?, control)?
            .scale(&BigInt::from(content(&numbers, control)?).into());
        for _ in 0..HOPELESS {
            let find = |field: PrimeField, rng: &mut Rng| {
                let images = [&a, &b, &lead].map(|f| modulo(f, field));
                scaled_gcd(images.each_ref(), x, rng, &UnivariateRing { field: &field, control })
            };
            if let Some(multiple) = lift(&a, height(&a) + height(&lead), &mut work.rng, find)?
                && let Some(common) = checked(&multiple, [&a, &b], x, work)?
            {
                return Ok(common);
            }
        }
        Err(hopeless())
    }

    fn split(f: &Poly, x: usize, work: &mut Work) -> Result<Split<Self>> {
        let (control, f) = (work.control, integral(f, work.control)?);
        let (dense, degree) = (UnivariateRing { field: &Rationals, control }, f.degrees()[x] as usize);
        for attempt in 0..HOPELESS as u32 {
            let range = 40u64 << attempt.min(55);
            let point: Vec<BigInt> =
                (0..f.ring().arity()).map(|_| BigInt::from(work.rng.below(2 * range)) - range).collect();
            let at_point = image(&f, x, &point.iter().cloned().map(Into::into).collect::<Vec<_>>(), &dense)?;
            if at_point.len() <= degree {
                continue;
            }
            let Some(factors) = zassenhaus::factor(&primitive_integers(&at_point, control)?, &mut work.rng, control)?
            else {
                continue;
            };
            if factors.len() == 1 || f.is_univariate() {
                let export = |factor: Vec<BigInt>| {
                    dense.export(&factor.into_iter().map(Into::into).collect::<Vec<_>>(), f.ring(), x)
                };
                return Ok(if factors.len() == 1 {
                    Split::Irreducible
                } else {
                    Split::Complete(factors.into_iter().map(export).collect())
                });
            }
            let start = factors.iter().min_by_key(|factor| factor.len()).unwrap_or(&factors[0]);
            let find = |field: PrimeField, rng: &mut Rng| {
                let (dense, f) = (UnivariateRing { field: &field, control }, modulo(&f, field));
                let [point, start] =
                    [&point, start].map(|list| list.iter().map(|n| field.integer(n)).collect::<Vec<_>>());
                if image(&f, x, &point, &dense)?.len() <= degree {
                    return Ok(None);
                }
                lift_factor(&f, x, &point, &dense.monic(&start)?, rng, &dense)
            };
            let Some(multiple) = lift(&f, 2 * height(&f), &mut work.rng, find)? else { continue };
            let factor = primitive_part(&multiple, x, work)?.1;
            if let Some(rest) =
                f.divide_exactly(&factor, control)?.filter(|rest| !rest.is_constant() && !factor.is_constant())
            {
                return Ok(Split::Factors(vec![factor, rest]));
            }
        }
        Err(hopeless())
    }
}
