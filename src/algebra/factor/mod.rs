//! Greatest common divisors, square-free decompositions and factors, over Q and finite fields.
//!
//! Images in one variable settle most cases at once. Otherwise the answer is interpolated from such images, modulo
//! primes over Q and in an extension over a tiny field. Every answer is checked by division, so chance only costs time.

mod finite;
mod gcd;
mod hensel;
mod interpolate;
mod lattice;
mod parts;
mod rational;
mod zassenhaus;

use crate::algebra::fields::galois::Model;
use crate::algebra::fields::{AnyElement, AnyField, PrimeField, Rationals, Residue, Veil};
use crate::algebra::poly::{GcdDomain, Polynomial, musser};
use crate::algebra::ring::{Field, Ring};
use crate::algebra::tuned::{Kind, Task, Tuned};
use crate::base::arith::Rng;
use crate::base::config::Config;
use crate::base::control::Control;
use crate::base::error::{Error, Result};
use finite::mapped;
use gcd::{gcd, primitive_part, tighten};
pub(crate) use rational::primitive_integers;
pub(crate) use zassenhaus::root_bits;

/// So many failed attempts in a row are not bad luck.
const HOPELESS: usize = 60;

fn hopeless() -> Error {
    Error::limit("no good points were found to evaluate at")
}

struct Work<'a> {
    rng: Rng,
    control: &'a Control,
}

enum Split<F: Field> {
    Irreducible,
    /// Proper factors, which may split further.
    Factors(Vec<Polynomial<F>>),
    /// Irreducible factors.
    Complete(Vec<Polynomial<F>>),
}

/// A field over which polynomials can be factored.
trait Domain: Field {
    /// A finite field for quick tests.
    type Image: Field;

    fn images(pair: [&Polynomial<Self>; 2], work: &mut Work) -> Result<Option<[Polynomial<Self::Image>; 2]>>;

    /// The gcd of two polynomials that are primitive in `x`.
    fn primitive_gcd(a: &Polynomial<Self>, b: &Polynomial<Self>, x: usize, work: &mut Work)
    -> Result<Polynomial<Self>>;

    /// Splits a polynomial that is primitive in `x` and coprime to its derivative by `x`.
    fn split(f: &Polynomial<Self>, x: usize, work: &mut Work) -> Result<Split<Self>>;
}

/// Monic polynomials with their multiplicities.
pub(crate) type Powers<F> = Vec<(Polynomial<F>, u32)>;

/// The root of a polynomial whose derivatives all vanish, and which power of it that is.
fn frobenius_root<F: Field>(f: &Polynomial<F>) -> (Polynomial<F>, u32) {
    let p = u32::try_from(f.ring().base().characteristic()).unwrap_or(u32::MAX);
    let roots = f.coefficients().iter().map(|a| crate::algebra::ring::frobenius_root(f.ring().base(), a, p));
    (f.with_coefficients(f.ring(), roots.collect()).map_exponents(|_, exponent| exponent / p), p)
}

impl<F: Domain> GcdDomain<Polynomial<F>> for Work<'_> {
    fn is_constant(&self, f: &Polynomial<F>) -> bool {
        f.is_constant()
    }

    fn common_factor(&mut self, f: &Polynomial<F>, g: &Polynomial<F>) -> Result<Polynomial<F>> {
        gcd(f, g, self)
    }

    fn repeated_part(&mut self, f: &Polynomial<F>) -> Result<Polynomial<F>> {
        let mut repeated = f.monic();
        for (x, degree) in f.degrees().into_iter().enumerate() {
            if degree > 0 && !repeated.is_constant() {
                repeated = gcd(&repeated, &f.derivative_at(x), self)?;
            }
        }
        Ok(repeated)
    }

    fn cofactor(&self, f: &Polynomial<F>, g: &Polynomial<F>) -> Result<Polynomial<F>> {
        f.quotient(g, self.control)
    }

    fn frobenius_root(&self, f: Polynomial<F>) -> (Polynomial<F>, u32) {
        frobenius_root(&f)
    }
}

/// One step on a polynomial that no variable divides, and that is not a p-th power.
fn split<F: Domain>(f: &Polynomial<F>, x: usize, work: &mut Work) -> Result<Split<F>> {
    let (content, part) = primitive_part(f, x, work)?;
    if !content.is_constant() {
        return Ok(Split::Factors(vec![content, part]));
    }
    let (derivative, degree) = (f.derivative_at(x), f.degrees()[x]);
    let mut bounds: Vec<u32> =
        (0..f.ring().arity()).map(|variable| if variable == x { degree - 1 } else { 0 }).collect();
    if degree == 1 {
        return Ok(Split::Irreducible);
    }
    tighten([f, &derivative], &mut bounds, work)?;
    if bounds[x] > 0
        && let Some(repeated) = Some(gcd(f, &derivative, work)?).filter(|common| !common.is_constant())
    {
        return Ok(Split::Factors(vec![f.quotient(&repeated, work.control)?, repeated]));
    }
    F::split(f, x, work)
}

fn irreducible<F: Domain>(f: &Polynomial<F>, work: &mut Work) -> Result<Powers<F>> {
    let (mut waiting, mut found) = (vec![(f.clone(), 1)], Vec::new());
    while let Some((f, times)) = waiting.pop() {
        work.control.check()?;
        let degrees = f.degrees();
        let is_separable = |&x: &usize| degrees[x] == 1 || (degrees[x] > 0 && !f.derivative_at(x).is_zero());
        let mut variables: Vec<usize> = (0..degrees.len()).collect();
        crate::base::sort::by_key(&mut variables, |&x| degrees[x].into());
        let Some(x) = variables.into_iter().find(is_separable) else {
            waiting.extend((!f.is_constant()).then(|| frobenius_root(&f)).map(|(root, p)| (root, p * times)));
            continue;
        };
        match split(&f, x, work)? {
            Split::Irreducible => found.push((f.monic(), times)),
            Split::Factors(factors) => waiting.extend(factors.into_iter().map(|factor| (factor, times))),
            Split::Complete(factors) => found.extend(factors.iter().map(|factor| (factor.monic(), times))),
        }
    }
    Ok(found)
}

#[derive(Clone, Copy, PartialEq)]
enum Request {
    Gcd,
    Squarefree,
    Irreducible,
}

fn serve<F: Domain>(request: Request, [f, other]: [&Polynomial<F>; 2], control: &Control) -> Result<Powers<F>> {
    let work = &mut Work { rng: control.rng(), control };
    match request {
        Request::Gcd => Ok(vec![(gcd(f, other, work)?, 1)]),
        Request::Squarefree => musser(work, &f.monic()),
        Request::Irreducible => irreducible(f, work),
    }
}

/// Serves a request over the fields that can, with code that is compiled with this crate.
struct Serve;

impl Task for Serve {
    type Input<'a, F: Field> = (Request, [&'a Polynomial<F>; 2], &'a Control);
    type Output<'a, F: Field> = Result<Powers<F>>;

    fn any_field<'a, F: Field>((request, pair, control): Self::Input<'a, F>) -> Self::Output<'a, F> {
        let ring = pair[0].ring();
        let veil = Veil::new(ring, AnyField::new(ring.base(), Vec::new()));
        let [a, b] = pair.map(|f| veil.hide.polynomial(f.clone()));
        let powers = Self::erased((request, [&a, &b], control))?;
        Ok(powers.into_iter().map(|(factor, times)| (veil.reveal.polynomial(factor), times)).collect())
    }

    #[inline(never)]
    fn prime<'a>((request, pair, control): Self::Input<'a, PrimeField>) -> Self::Output<'a, PrimeField> {
        serve(request, pair, control)
    }

    #[inline(never)]
    fn rationals<'a>((request, pair, control): Self::Input<'a, Rationals>) -> Self::Output<'a, Rationals> {
        serve(request, pair, control)
    }

    /// A tiny prime field needs this copy for its extensions, so it is always there.
    #[inline(never)]
    fn erased<'a>((request, pair, control): Self::Input<'a, AnyField>) -> Self::Output<'a, AnyField> {
        let field = pair[0].ring().base();
        match (field.tuned().kind(), u64::try_from(field.characteristic())) {
            // A large-prime field with a small prime would lack the extensions that a small one has.
            (Kind::BigPrime, Ok(p)) => in_prime_field(request, pair, PrimeField::new(p)?, control),
            (Kind::BigPrime | Kind::Galois, _) => serve(request, pair, control),
            _ => in_model(request, pair, control),
        }
    }
}

type Hidden = Polynomial<AnyField>;

fn in_prime_field(
    request: Request,
    pair: [&Hidden; 2],
    small: PrimeField,
    control: &Control,
) -> Result<Powers<AnyField>> {
    let ring = pair[0].ring();
    let small = ring.with_base(small);
    let word = |a: &AnyElement| a.view::<Residue>().digits().first().copied().unwrap_or(0);
    let [a, b] = pair.map(|f| mapped(f, &small, word));
    let powers = Serve::prime((request, [&a, &b], control))?;
    Ok(powers.iter().map(|(f, times)| (mapped(f, ring, |&a| ring.base().integer(&a.into())), *times)).collect())
}

/// For a finite field of the user's own.
fn in_model(request: Request, [f, other]: [&Hidden; 2], control: &Control) -> Result<Powers<AnyField>> {
    let Some(model) = Model::of(f.ring().base())? else {
        return Err(Error::input(
            "gcds and factors are available over Q and finite fields only; one of your own needs `finite_generator`",
        ));
    };
    let ring = f.ring().with_base(AnyField::new(&model.field, Vec::new()));
    let powers = serve(request, [&model.import(f, &ring)?, &model.import(other, &ring)?], control)?;
    Ok(powers.iter().map(|(factor, times)| (model.export(factor, f.ring()), *times)).collect())
}

/// Whether polynomials over `field` can be factored.
pub(crate) fn can_factor<F: Field>(field: &F) -> bool {
    matches!(field.tuned().kind(), Kind::Rational | Kind::Prime | Kind::BigPrime) || field.finite_generator().is_some()
}

impl<F: Field> Polynomial<F> {
    fn request(&self, request: Request, other: &Self, control: &Control) -> Result<Powers<F>> {
        control.check()?;
        Serve::over::<F>((request, [self, other], control))
    }

    /// The variables that divide this, and the rest. Fails for zero.
    pub(crate) fn power_product_factors(&self) -> Result<(Powers<F>, Self)> {
        self.require_sound()?;
        if self.is_zero() {
            return Err(Error::input("the zero polynomial has no factorization"));
        }
        let least = self.least_exponents();
        let variables = (0..least.len()).filter(|&v| least[v] > 0).map(|v| (self.ring().variable_at(v), least[v]));
        Ok((variables.collect(), self.map_exponents(|variable, exponent| exponent - least[variable])))
    }

    pub(crate) fn gcd_under(&self, other: &Self, control: &Control) -> Result<Self> {
        self.require_sound()?;
        self.ring().require_member(other)?;
        Ok(self.request(Request::Gcd, other, control)?.remove(0).0)
    }

    pub(crate) fn factor_under(&self, control: &Control) -> Result<Powers<F>> {
        let (mut all, rest) = self.power_product_factors()?;
        let is_settled = can_factor(self.ring().base()) && rest.is_constant();
        for (factor, times) in if is_settled { Vec::new() } else { rest.request(Request::Irreducible, &rest, control)? }
        {
            match all.iter_mut().find(|known| known.0 == factor) {
                Some(known) => known.1 += times,
                None => all.push((factor, times)),
            }
        }
        crate::base::sort::by(&mut all, |a, b| a.0.compare(&b.0));
        Ok(all)
    }

    /// The monic greatest common divisor, which is zero if both are. Of `config`, the limits and the seed count.
    ///
    /// This and the factorizations work over Q and finite fields, and fail over any other. A finite field of your own
    /// must [opt in](Field::finite_generator).
    ///
    /// ```
    /// use escalier::{Config, Order, PolyRing, Rationals};
    ///
    /// let ring = PolyRing::new(Rationals, ["x", "y"], Order::lex())?;
    /// let common = ring.parse("4x^2 - y^2")?.gcd(&ring.parse("8x^3 + y^3")?, &Config::new())?;
    /// assert_eq!(common, ring.parse("x + y/2")?);
    /// # Ok::<(), escalier::Error>(())
    /// ```
    pub fn gcd(&self, other: &Self, config: &Config) -> Result<Self> {
        self.gcd_under(other, &Control::new(config))
    }

    /// For each multiplicity, in increasing order, the monic product of the irreducible factors that have it.
    ///
    /// The powers multiply to [`monic`](Self::monic). Fails for the zero polynomial.
    pub fn squarefree_factors(&self, config: &Config) -> Result<Vec<(Self, u32)>> {
        self.squarefree_factors_under(&Control::new(config))
    }

    pub(crate) fn squarefree_factors_under(&self, control: &Control) -> Result<Powers<F>> {
        let (mut all, rest) = self.power_product_factors()?;
        all.extend(rest.request(Request::Squarefree, &rest, control)?);
        crate::base::sort::by_key(&mut all, |part| part.1.into());
        let product = |parts: &[(Self, u32)]| {
            parts.iter().try_fold(self.ring().one(), |product, part| product.mul_under(&part.0, control))
        };
        all.chunk_by(|a, b| a.1 == b.1).map(|parts| Ok((product(parts)?, parts[0].1))).collect()
    }

    /// The monic irreducible factors with their multiplicities, in increasing order of their leading monomials.
    ///
    /// The powers multiply to [`monic`](Self::monic). Fails for the zero polynomial.
    ///
    /// ```
    /// use escalier::{Config, Order, PolyRing, Rationals};
    ///
    /// let ring = PolyRing::new(Rationals, ["x", "y"], Order::lex())?;
    /// let factors = ring.parse("2x^3*y^2 - 2y^5")?.factor(&Config::new())?;
    /// assert_eq!(format!("{factors:?}"), "[(y, 2), (x-y, 1), (x^2+x*y+y^2, 1)]");
    /// # Ok::<(), escalier::Error>(())
    /// ```
    pub fn factor(&self, config: &Config) -> Result<Vec<(Self, u32)>> {
        self.factor_under(&Control::new(config))
    }
}
