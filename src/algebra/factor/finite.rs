//! The gcd and a proper factor of primitive polynomials over a finite field.

use super::gcd::{gcd, primitive_part};
use super::hensel::{lift_factor, recombine};
use super::interpolate::interpolate;
use super::parts::image;
use super::{Domain, Split, Work};
use crate::algebra::fields::galois::Embedding;
use crate::algebra::fields::{AnyElement, AnyField, GaloisElement, GaloisField, PrimeField};
use crate::algebra::poly::{PolyRing, Polynomial};
use crate::algebra::ring::{Field, power};
use crate::algebra::tuned::Tuned;
use crate::algebra::univariate::{Degrees, UnivariateRing};
use crate::base::arith::Rng;
use crate::base::error::Result;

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
        let point: Vec<_> = (0..f.ring().arity()).map(|_| dense.field.tuned().draw_element(&mut work.rng)).collect();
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

/// An extension has at least this many bits, and so about a million elements.
const EXTENSION_BITS: f64 = 20.0;
/// A field of this many bits has points enough for attempts to succeed sooner or later.
const AMPLE_BITS: f64 = 40.0;

/// A finite field, and what stands in for it once it has proved to have too few points.
trait Finite: Field {
    fn gcd_at_last(a: &Polynomial<Self>, b: &Polynomial<Self>, x: usize, work: &mut Work) -> Result<Polynomial<Self>>;
    fn split_at_last(f: &Polynomial<Self>, x: usize, work: &mut Work) -> Result<Split<Self>>;
}

impl<F: Finite> Domain for F {
    type Image = Self;

    fn images(pair: [&Polynomial<Self>; 2], _: &mut Work) -> Result<Option<[Polynomial<Self>; 2]>> {
        Ok(Some(pair.map(Clone::clone)))
    }

    fn primitive_gcd(a: &Polynomial<F>, b: &Polynomial<F>, x: usize, work: &mut Work) -> Result<Polynomial<F>> {
        repeat(TRIES, || try_gcd(a, b, x, work))?.map_or_else(|| F::gcd_at_last(a, b, x, work), Ok)
    }

    fn split(f: &Polynomial<F>, x: usize, work: &mut Work) -> Result<Split<F>> {
        if f.is_univariate() {
            return univariate_factors(f, x, work);
        }
        repeat(TRIES, || try_split(f, x, work))?.map_or_else(|| F::split_at_last(f, x, work), Ok)
    }
}

pub(super) fn mapped<F: Field, G: Field>(
    f: &Polynomial<F>,
    ring: &PolyRing<G>,
    map: impl Fn(&F::Elem) -> G::Elem,
) -> Polynomial<G> {
    f.with_coefficients(ring, f.coefficients().iter().map(map).collect())
}

/// A prime field is an extension of degree 1.
fn as_extension(ring: &PolyRing<PrimeField>) -> Result<PolyRing<AnyField>> {
    Ok(ring.with_base(AnyField::new(&GaloisField::new(ring.base().modulus(), 1, "a")?, Vec::new())))
}

fn raised(f: &Polynomial<PrimeField>, ring: &PolyRing<AnyField>) -> Polynomial<AnyField> {
    mapped(f, ring, |&c| AnyElement::hide(GaloisElement::from_word(c)))
}

fn lowered(f: &Polynomial<AnyField>, ring: &PolyRing<PrimeField>) -> Polynomial<PrimeField> {
    mapped(f, ring, |c| c.view::<GaloisElement>().word())
}

impl Finite for PrimeField {
    fn gcd_at_last(a: &Polynomial<Self>, b: &Polynomial<Self>, x: usize, work: &mut Work) -> Result<Polynomial<Self>> {
        let ring = as_extension(a.ring())?;
        Ok(lowered(&AnyField::gcd_at_last(&raised(a, &ring), &raised(b, &ring), x, work)?, a.ring()))
    }

    fn split_at_last(f: &Polynomial<Self>, x: usize, work: &mut Work) -> Result<Split<Self>> {
        Ok(match AnyField::split_at_last(&raised(f, &as_extension(f.ring())?), x, work)? {
            Split::Irreducible => Split::Irreducible,
            Split::Factors(factors) | Split::Complete(factors) => {
                Split::Factors(factors.iter().map(|factor| lowered(factor, f.ring())).collect())
            }
        })
    }
}

/// A larger field, and the ring over it.
struct Extended {
    embedding: Embedding,
    ring: PolyRing<AnyField>,
}

impl Extended {
    /// `None` if the field is large enough.
    fn of(ring: &PolyRing<AnyField>, work: &mut Work) -> Result<Option<Self>> {
        let Some(small) = ring.base().as_a::<GaloisField>().filter(|field| field.bits() < AMPLE_BITS) else {
            return Ok(None);
        };
        let degree = ((EXTENSION_BITS / small.bits()).ceil() as u32).max(2);
        let embedding = Embedding::new(small, degree, &mut work.rng, work.control)?;
        let ring = ring.with_base(AnyField::new(&embedding.large, Vec::new()));
        Ok(Some(Extended { embedding, ring }))
    }

    fn embed(&self, f: &Polynomial<AnyField>) -> Polynomial<AnyField> {
        mapped(f, &self.ring, |c| AnyElement::hide(self.embedding.embed(c.view())))
    }

    fn retract(&self, f: &Polynomial<AnyField>, ring: &PolyRing<AnyField>) -> Polynomial<AnyField> {
        mapped(f, ring, |c| AnyElement::hide(self.embedding.retract(c.view())))
    }
}

/// One that hides a large prime or GF(p^k).
impl Finite for AnyField {
    fn gcd_at_last(a: &Polynomial<Self>, b: &Polynomial<Self>, x: usize, work: &mut Work) -> Result<Polynomial<Self>> {
        let Some(larger) = Extended::of(a.ring(), work)? else {
            return repeat(super::HOPELESS, || try_gcd(a, b, x, work))?.ok_or_else(super::hopeless);
        };
        Ok(larger.retract(&Self::primitive_gcd(&larger.embed(a), &larger.embed(b), x, work)?.monic(), a.ring()))
    }

    fn split_at_last(f: &Polynomial<Self>, x: usize, work: &mut Work) -> Result<Split<Self>> {
        let Some(larger) = Extended::of(f.ring(), work)? else {
            return repeat(super::HOPELESS, || try_split(f, x, work))?.ok_or_else(super::hopeless);
        };
        let Split::Factors(factors) = Self::split(&larger.embed(f), x, work)? else {
            return Ok(Split::Irreducible);
        };
        // The product of the conjugates is an irreducible factor over the smaller field.
        let small = f.ring().base().hidden::<GaloisField>();
        let size = small.prime_field().modulus().pow(small.degree());
        let conjugate = |g: &Polynomial<Self>| mapped(g, &larger.ring, |c| power(larger.ring.base(), c, size));
        let first = factors[0].monic();
        let mut norm = first.clone();
        let mut next = conjugate(&first);
        while next != first {
            norm = norm.mul_under(&next, work.control)?;
            next = conjugate(&next);
        }
        let norm = larger.retract(&norm, f.ring());
        let rest = f.divide_exactly(&norm, work.control)?.filter(|rest| !rest.is_constant());
        Ok(rest.map_or(Split::Irreducible, |rest| Split::Factors(vec![norm, rest])))
    }
}
