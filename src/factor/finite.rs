//! The gcd and a proper factor of primitive polynomials over a finite field.

use super::gcd::{gcd, primitive_part};
use super::hensel::{lift_factor, recombine};
use super::interpolate::interpolate;
use super::parts::image;
use super::{Domain, Split, Work};
use crate::arith::Rng;
use crate::error::Result;
use crate::poly::{Degrees, Extension, PolyRing, Polynomial, UnivariateRing, random_element};
use crate::ring::{BigPrimeField, Field, PrimeField, power};

/// `lead` times the gcd of `a` and `b` made monic in `x`, or something of no lower degree in `x`.
pub(super) fn scaled_gcd<F: Field>(
    [a, b, lead]: [&Polynomial<F>; 3],
    x: usize,
    rng: &mut Rng,
    dense: &UnivariateRing<F>,
) -> Result<Option<Polynomial<F>>> {
    let (degrees, mut length) = ([a, b, lead].map(Polynomial::degrees), None);
    let bounds: Vec<u32> =
        (0..a.ring().arity()).map(|v| degrees[0][v].min(degrees[1][v]).saturating_add(degrees[2][v])).collect();
    let mut probe = |point: &[F::Elem]| {
        let Some(scale) = image(lead, x, point, dense)?.pop() else { return Ok(None) };
        let common = dense.gcd(&image(a, x, point, dense)?, &image(b, x, point, dense)?)?;
        Ok((!common.is_empty() && *length.get_or_insert(common.len()) == common.len())
            .then(|| dense.scale(&common, &scale)))
    };
    let found = interpolate(a.ring(), x, &bounds, &mut probe, rng, dense)?;
    Ok(found.filter(|found| Some(found.degrees()[x] as usize + 1) == length))
}

/// One try at a factor of `f`, which is squarefree and primitive in `x`. A factor that divides `f` is irreducible.
fn try_split<F: Domain>(f: &Polynomial<F>, x: usize, work: &mut Work) -> Result<Option<Split<F>>> {
    let (dense, degree) = (UnivariateRing { field: f.ring().base(), control: work.control }, f.degrees()[x] as usize);
    let (mut possible, mut images) = (Degrees::any(degree), Vec::new());
    for _ in 0..5 {
        let point: Vec<_> = (0..f.ring().arity()).map(|_| random_element(dense.field, &mut work.rng)).collect();
        let image = dense.monic(&image(f, x, &point, &dense)?)?;
        if image.len() > degree && dense.is_squarefree(&image)? {
            let parts = dense.distinct_degree_factors(&image)?;
            let count = possible.restrict(&parts);
            if possible.are_trivial() {
                return Ok(Some(Split::Irreducible));
            }
            images.push((count, point, parts));
        }
    }
    let Some((_, point, parts)) = images.into_iter().min_by_key(|image| image.0) else { return Ok(None) };
    let factors = dense.split_parts(parts, &mut work.rng)?;
    let Some(start) = recombine(f, x, &point, &factors, &mut work.rng, &dense)? else {
        return Ok(Some(Split::Irreducible));
    };
    let Some(multiple) = lift_factor(f, x, &point, &start, &mut work.rng, &dense)? else { return Ok(None) };
    let factor = primitive_part(&multiple, x, work)?.1;
    let Some(rest) =
        f.divide_exactly(&factor, work.control)?.filter(|_| factor.degrees()[x] as usize + 1 == start.len())
    else {
        return Ok(None);
    };
    Ok(Some(Split::Factors(vec![factor, rest])))
}

fn try_gcd<F: Domain>(
    a: &Polynomial<F>,
    b: &Polynomial<F>,
    x: usize,
    work: &mut Work,
) -> Result<Option<Polynomial<F>>> {
    let (dense, lead) =
        (UnivariateRing { field: a.ring().base(), control: work.control }, gcd(&a.lead_in(x), &b.lead_in(x), work)?);
    let Some(multiple) = scaled_gcd([a, b, &lead], x, &mut work.rng, &dense)? else { return Ok(None) };
    super::gcd::checked(&multiple, [a, b], x, work)
}

/// The irreducible factors of a squarefree polynomial in `x` alone.
fn univariate_factors<F: Field>(f: &Polynomial<F>, x: usize, work: &mut Work) -> Result<Split<F>> {
    let dense = UnivariateRing { field: f.ring().base(), control: work.control };
    let factors =
        dense.split_parts(dense.distinct_degree_factors(&dense.monic(&dense.import(f, x)?)?)?, &mut work.rng)?;
    Ok(Split::Complete(factors.iter().map(|factor| dense.export(factor, f.ring(), x)).collect()))
}

/// How often a field is tried before a larger one.
const TRIES: usize = 4;

/// Makes `tries` attempts at most.
fn repeat<T>(tries: usize, mut attempt: impl FnMut() -> Result<Option<T>>) -> Result<Option<T>> {
    (0..tries).find_map(|_| attempt().transpose()).transpose()
}

fn embed(f: &Polynomial<PrimeField>, ring: &PolyRing<Extension>) -> Polynomial<Extension> {
    f.with_coefficients(ring, f.coefficients().iter().map(|&a| ring.base().embed(a)).collect())
}

/// A polynomial whose coefficients lie in the prime field.
fn retract(f: &Polynomial<Extension>, ring: &PolyRing<PrimeField>) -> Polynomial<PrimeField> {
    f.with_coefficients(ring, f.coefficients().iter().map(|a| a[0]).collect())
}

/// An extension with about a million elements.
fn extended(ring: &PolyRing<PrimeField>, work: &mut Work) -> Result<PolyRing<Extension>> {
    let degree = (20 / ring.base().modulus().ilog2() as usize).max(2);
    Ok(ring.with_base(Extension::new(*ring.base(), degree, &mut work.rng, work.control)?))
}

impl Domain for PrimeField {
    type Image = Self;

    fn images(pair: [&Polynomial<Self>; 2], _: &mut Work) -> Result<Option<[Polynomial<Self>; 2]>> {
        Ok(Some(pair.map(Clone::clone)))
    }

    fn primitive_gcd(
        a: &Polynomial<Self>,
        b: &Polynomial<Self>,
        x: usize,
        work: &mut Work,
    ) -> Result<Polynomial<Self>> {
        if let Some(found) = repeat(TRIES, || try_gcd(a, b, x, work))? {
            return Ok(found);
        }
        let ring = extended(a.ring(), work)?;
        Ok(retract(&Extension::primitive_gcd(&embed(a, &ring), &embed(b, &ring), x, work)?.monic(), a.ring()))
    }

    fn split(f: &Polynomial<Self>, x: usize, work: &mut Work) -> Result<Split<Self>> {
        if f.is_univariate() {
            return univariate_factors(f, x, work);
        }
        if let Some(found) = repeat(TRIES, || try_split(f, x, work))? {
            return Ok(found);
        }
        let ring = extended(f.ring(), work)?;
        let Split::Factors(factors) = Extension::split(&embed(f, &ring), x, work)? else {
            return Ok(Split::Irreducible);
        };
        // The product of the conjugates is an irreducible factor over the prime field.
        let (first, p) = (factors[0].monic(), f.ring().base().modulus());
        let conjugate = |g: &Polynomial<Extension>| {
            g.with_coefficients(&ring, g.coefficients().iter().map(|a| power(ring.base(), a, p)).collect())
        };
        let mut others =
            std::iter::successors(Some(conjugate(&first)), |g| Some(conjugate(g))).take_while(|g| *g != first);
        let norm =
            retract(&others.try_fold(first.clone(), |product, g| product.mul_under(&g, work.control))?, f.ring());
        let rest = f.divide_exactly(&norm, work.control)?.filter(|rest| !rest.is_constant());
        Ok(rest.map_or(Split::Irreducible, |rest| Split::Factors(vec![norm, rest])))
    }
}

/// Fields that are large enough for attempts to succeed sooner or later.
macro_rules! large {
    ($($field:ty),*) => {$(
        impl Domain for $field {
            type Image = Self;

            fn images(pair: [&Polynomial<Self>; 2], _: &mut Work) -> Result<Option<[Polynomial<Self>; 2]>> {
                Ok(Some(pair.map(Clone::clone)))
            }

            fn primitive_gcd(a: &Polynomial<Self>, b: &Polynomial<Self>, x: usize, work: &mut Work) -> Result<Polynomial<Self>> {
                repeat(super::HOPELESS, || try_gcd(a, b, x, work))?.ok_or_else(super::hopeless)
            }

            fn split(f: &Polynomial<Self>, x: usize, work: &mut Work) -> Result<Split<Self>> {
                if f.is_univariate() {
                    return univariate_factors(f, x, work);
                }
                repeat(super::HOPELESS, || try_split(f, x, work))?.ok_or_else(super::hopeless)
            }
        }
    )*};
}

large!(Extension, BigPrimeField);
