//! Results over a number field Q(α).
//!
//! Modulo a prime at which the modulus has all its roots, the field is a product of prime fields: one replay for each
//! root gives the coefficients as polynomials in α. One prime in the order of the Galois group is of that kind. Where
//! they are too rare, or a proof is wanted, α becomes one more variable over Q, and the modulus one more generator.

use std::sync::Arc;

use super::family::{ATTEMPTS, Family, unlucky};
use super::functions::{next_image, with_sentinel, without_sentinel};
use super::job::{self, Images};
use super::replay::Learned;
use crate::algebra::fields::{PrimeField, Rationals};
use crate::algebra::monomial::Order;
use crate::algebra::poly::{PolyRing, Polynomial};
use crate::algebra::ring::Ring;
use crate::algebra::univariate::UnivariateRing;
use crate::base::arith::Rng;
use crate::base::checkpoint::Key;
use crate::base::control::Control;
use crate::base::error::{Error, Result};
use crate::engine::{Input, Warrant, footprint};
use crate::lift::interpolation::{Nodes, Parametric, Quotient};
use crate::lift::modular::{Image, lift_stream};
use crate::lift::{Route, Solver};

/// After so many primes at which the modulus does not split, the search is given up. It suffices for all of degree 6.
const MOST_PRIMES: usize = 10_000;
/// The counted work of drawing a prime and testing it, besides the products of polynomials.
const PRIME_WORK: usize = 8000;

fn degree(family: &Family) -> usize {
    family.modulus.as_ref().and_then(Polynomial::degree).unwrap_or(1) as usize
}

/// A random prime at which the modulus splits, and its roots.
fn splitting_prime(family: &Family, rng: &mut Rng, control: &Control) -> Result<(PrimeField, Vec<u64>)> {
    for _ in 0..MOST_PRIMES {
        control.count(PRIME_WORK);
        control.check()?;
        let field = PrimeField::new(rng.prime().into())?;
        let roots = family.roots(&field, rng, control)?;
        if roots.len() == degree(family) {
            return Ok((field, roots));
        }
    }
    Err(Error::dead_end("the modulus splits modulo too few primes"))
}

/// For each polynomial of the result, one in α that holds the coordinates of all its coefficients, end to end.
fn image(learned: &Learned<impl Route>, field: PrimeField, roots: &[u64], control: &Control) -> Result<Option<Image>> {
    let points: Vec<_> = roots.iter().map(|&root| vec![root]).collect();
    let samples: Option<Vec<_>> = learned.replay_all(&field, &points, control)?.into_iter().collect();
    let Some(samples) = samples else { return Ok(None) };
    let nodes = Nodes::new(&field, roots, control)?;
    let dense = UnivariateRing { field: &field, control };
    let line = learned.family.parameters.with_base(field);
    let mut functions = 0..;
    let mut polynomials = Vec::new();
    for support in &learned.supports {
        let mut coordinates = Vec::new();
        for function in functions.by_ref().take(support.len()) {
            let values: Vec<u64> = samples.iter().map(|at| at[function]).collect();
            coordinates.extend(nodes.coefficients(&field, &values));
        }
        polynomials.push(with_sentinel(&dense.export(&dense.trim(coordinates), &line, 0)));
    }
    let _held = control.hold(footprint::of(&polynomials))?;
    Ok(Some(Image { prime: field.modulus(), polynomials, truncated: false, finished: 0, _held }))
}

pub(super) struct AtRoots<'a, R>(pub &'a Learned<'a, R>);

impl<R: Route> Images for AtRoots<'_, R> {
    fn layout(&self) -> Result<Key> {
        job::layout(self.0, &[])
    }

    fn image(&self, prime: Option<u32>, control: &Control) -> Result<Option<Image>> {
        let family = self.0.family;
        let rng = &mut control.rng();
        let (field, roots) = match prime.map(|prime| PrimeField::new(prime.into())).transpose()? {
            Some(field) => (field, family.roots(&field, rng, control)?),
            None => splitting_prime(family, rng, control)?,
        };
        if roots.len() == degree(family) { image(self.0, field, &roots, control) } else { Ok(None) }
    }
}

pub(super) fn by_roots(family: &Family, route: &impl Route, control: &Control) -> Result<Vec<Parametric>> {
    let line = &family.parameters;
    let dense = UnivariateRing { field: &Rationals, control };
    let one = Arc::new(line.one());
    for attempt in 0..ATTEMPTS {
        let learned = Learned::new(family, route, control)?;
        let images = AtRoots(&learned);
        let journal = job::journal(family, &images, attempt, control)?;
        let Some(lifted) = lift_stream(&mut || next_image(&images, control), journal, attempt, line, control)? else {
            continue;
        };
        let mut coefficients = Vec::new();
        for (all, support) in lifted.iter().zip(&learned.supports) {
            let mut coordinates = dense.import(&without_sentinel(all), 0)?;
            coordinates.resize(support.len() * degree(family), Rationals.zero());
            let numerators = coordinates.chunks(degree(family)).map(|one| dense.export(one, line, 0));
            coefficients.extend(numerators.map(|numerator| Quotient { numerator, denominator: one.clone() }));
        }
        if learned.confirms(&coefficients, control)? {
            return Ok(learned.into_result(coefficients));
        }
    }
    Err(unlucky())
}

/// With α as the least variable, the reduced basis over Q is the modulus and the reduced basis over Q(α).
pub(super) fn by_adjoining<S: Solver>(
    family: &Family,
    basis_under: fn(Order) -> S,
    control: &Control,
) -> Result<(Vec<Parametric>, Warrant)> {
    let arity = family.ring.arity();
    let ring = family.ring.homogenized_under(Order::block(arity, family.ring.order().clone(), Order::grevlex()))?;
    let mut generators = Vec::new();
    for f in &family.generators {
        generators.push(flattened(f.support.monomials().zip(f.coefficients.iter().map(|c| &c.numerator)), &ring));
    }
    let constant = vec![0; arity];
    generators.push(flattened(family.modulus.iter().map(|modulus| (&constant[..], modulus)), &ring));
    let basis = basis_under(ring.order().clone()).solve(Input::new(&ring, &generators), control)?;
    let elements = basis.iter().filter(|f| f.monomial(0)[arity] == 0);
    Ok((elements.map(|f| nested(f, family)).collect(), basis.warrant()))
}

/// The sum of monomials times polynomials in α, which is the last variable of `ring`.
fn flattened<'a>(
    terms: impl Iterator<Item = (&'a [u32], &'a Polynomial<Rationals>)>,
    ring: &PolyRing<Rationals>,
) -> Polynomial<Rationals> {
    let mut coefficients = Vec::new();
    let mut exponents = Vec::new();
    for (monomial, number) in terms {
        for (coefficient, power) in number.terms() {
            coefficients.push(coefficient.clone());
            exponents.extend(monomial.iter().chain(power));
        }
    }
    Polynomial::from_sorted(ring, coefficients, exponents)
}

/// The converse.
fn nested(f: &Polynomial<Rationals>, family: &Family) -> Parametric {
    let arity = family.ring.arity();
    let one = Arc::new(family.parameters.one());
    let terms: Vec<_> = f.terms().collect();
    let mut monomials = Vec::new();
    let mut coefficients = Vec::new();
    for like in terms.chunk_by(|a, b| a.1[..arity] == b.1[..arity]) {
        monomials.extend(&like[0].1[..arity]);
        let (numbers, powers) = like.iter().map(|&(number, monomial)| (number.clone(), monomial[arity])).unzip();
        let numerator = Polynomial::from_sorted(&family.parameters, numbers, powers);
        coefficients.push(Quotient { numerator, denominator: one.clone() });
    }
    let support = Polynomial::from_sorted(&family.ring, vec![Rationals.one(); coefficients.len()], monomials);
    Parametric { support, coefficients }
}
