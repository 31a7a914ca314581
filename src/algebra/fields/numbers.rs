//! Number fields.

use std::fmt;
use std::sync::Arc;

use num_bigint::{BigInt, BigUint};
use num_rational::BigRational;

use crate::algebra::fields::Rationals;
use crate::algebra::monomial::Order;
use crate::algebra::poly::{PolyRing, Polynomial};
use crate::algebra::ring::{Field, Ring, canonical};
use crate::algebra::tuned::{Tuned, built_in};
use crate::algebra::univariate::UnivariateRing;
use crate::base::control::Control;
use crate::base::error::{Error, Result};

/// The largest degree. No deadline applies to the test that the modulus is irreducible.
const MOST_DEGREE: u64 = 1024;

/// The field Q(α): polynomials in a named generator over Q, modulo an irreducible one.
///
/// The reader knows the generator by its name. A basis is lifted from its images modulo primes, as one over Q is.
///
/// ```
/// use escalier::{Ideal, NumberField, Order, PolyRing, Rationals};
///
/// let line = PolyRing::new(Rationals, ["r"], Order::lex())?;
/// let field = NumberField::new(&line.parse("r^2 - 2")?)?;
/// let ring = PolyRing::new(field, ["x", "y"], Order::lex())?;
/// let ideal = Ideal::new(&ring, ring.parse_list("x^2 + y^2 - 6, x - r*y")?)?;
/// assert_eq!(ideal.basis()?[..], ring.parse_list("y^2 - 2, x - r*y")?);
/// # Ok::<(), escalier::Error>(())
/// ```
#[derive(Clone)]
pub struct NumberField(Arc<Parts>);

struct Parts {
    modulus: Polynomial<Rationals>,
    coefficients: Vec<BigRational>,
    /// Sets no limits: no single operation is long.
    control: Control,
}

/// An element of a [`NumberField`], which makes and reads it.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct AlgebraicNumber(Vec<BigRational>);

impl PartialEq for NumberField {
    fn eq(&self, other: &Self) -> bool {
        Arc::ptr_eq(&self.0, &other.0) || self.0.modulus == other.0.modulus
    }
}

impl Eq for NumberField {}

impl fmt::Debug for NumberField {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "Q[{}]/({})", self.line().variables()[0], self.0.modulus)
    }
}

impl NumberField {
    /// The field that a root of `modulus` generates. Its variable names that root.
    ///
    /// Fails unless `modulus` is irreducible, and has one variable and a degree of at most 1024.
    pub fn new(modulus: &Polynomial<Rationals>) -> Result<Self> {
        let name = &modulus.ring().variables()[modulus.sole_variable()?];
        if modulus.degree() > Some(MOST_DEGREE) {
            return Err(Error::limit(format!("the degree of an extension is limited to {MOST_DEGREE}")));
        }
        let modulus = modulus.to_ring(&PolyRing::new(Rationals, [name], Order::grevlex())?)?.monic();
        let control = Control::default();
        if !matches!(modulus.factor_under(&control)?[..], [(_, 1)]) {
            return Err(Error::input(format!("{modulus} is not irreducible over Q")));
        }
        let coefficients = UnivariateRing { field: &Rationals, control: &control }.import(&modulus, 0)?;
        Ok(NumberField(Arc::new(Parts { modulus, coefficients, control })))
    }

    /// The monic minimal polynomial of the generator.
    pub fn modulus(&self) -> Polynomial<Rationals> {
        self.0.modulus.clone()
    }

    /// The root of the modulus that the field is named for.
    pub fn generator(&self) -> AlgebraicNumber {
        self.reduced(self.dense().variable())
    }

    /// The sum of each of `coordinates` times that power of the generator, from the 0th on. Fails if a denominator is 0.
    pub fn element(&self, coordinates: &[BigRational]) -> Result<AlgebraicNumber> {
        coordinates.iter().try_for_each(|c| Rationals.tuned().require_sound(c))?;
        Ok(self.reduced(coordinates.iter().map(|c| canonical(&Rationals, c)).collect()))
    }

    /// The coordinates from which [`element`](Self::element) makes `a`, as many as the modulus has degrees.
    pub fn coordinates(&self, a: &AlgebraicNumber) -> Vec<BigRational> {
        let mut coordinates = a.0.clone();
        coordinates.resize(self.degree(), Rationals.zero());
        coordinates
    }

    pub(crate) fn degree(&self) -> usize {
        self.0.coefficients.len() - 1
    }

    /// The polynomials in the generator.
    pub(crate) fn line(&self) -> &PolyRing<Rationals> {
        self.0.modulus.ring()
    }

    /// `a` as one of those.
    pub(crate) fn polynomial(&self, a: &AlgebraicNumber) -> Polynomial<Rationals> {
        self.dense().export(&a.0, self.line(), 0)
    }

    /// The value of one of those.
    pub(crate) fn value(&self, f: &Polynomial<Rationals>) -> Result<AlgebraicNumber> {
        Ok(self.reduced(self.dense().import(f, 0)?))
    }

    fn dense(&self) -> UnivariateRing<'_, Rationals> {
        UnivariateRing { field: &Rationals, control: &self.0.control }
    }

    fn reduced(&self, a: Vec<BigRational>) -> AlgebraicNumber {
        let remainder = self.dense().rem(self.dense().trim(a), &self.0.coefficients);
        AlgebraicNumber(remainder.expect("the modulus is monic, and no limit is set"))
    }
}

impl Ring for NumberField {
    type Elem = AlgebraicNumber;

    fn zero(&self) -> AlgebraicNumber {
        AlgebraicNumber(Vec::new())
    }

    fn one(&self) -> AlgebraicNumber {
        AlgebraicNumber(vec![Rationals.one()])
    }

    fn integer(&self, n: &BigInt) -> AlgebraicNumber {
        AlgebraicNumber(self.dense().trim(vec![Rationals.integer(n)]))
    }

    fn add(&self, a: &AlgebraicNumber, b: &AlgebraicNumber) -> AlgebraicNumber {
        let (long, short) = if a.0.len() >= b.0.len() { (a, b) } else { (b, a) };
        let mut sum = long.0.clone();
        for (sum, term) in sum.iter_mut().zip(&short.0) {
            *sum = Rationals.tuned().add_canonical(sum, term);
        }
        AlgebraicNumber(self.dense().trim(sum))
    }

    fn neg(&self, a: &AlgebraicNumber) -> AlgebraicNumber {
        AlgebraicNumber(a.0.iter().map(|c| -c).collect())
    }

    fn mul(&self, a: &AlgebraicNumber, b: &AlgebraicNumber) -> AlgebraicNumber {
        self.reduced(self.dense().mul(&a.0, &b.0).expect("the degrees are small, and no limit is set"))
    }

    fn inv(&self, a: &AlgebraicNumber) -> Option<AlgebraicNumber> {
        self.dense().inv_mod(&a.0, &self.0.coefficients).ok()?.filter(|_| !a.0.is_empty()).map(AlgebraicNumber)
    }

    fn characteristic(&self) -> BigUint {
        BigUint::ZERO
    }

    fn write(&self, a: &AlgebraicNumber, out: &mut dyn fmt::Write) -> fmt::Result {
        write!(out, "{}", self.polynomial(a))
    }

    fn is_zero(&self, a: &AlgebraicNumber) -> bool {
        a.0.is_empty()
    }

    fn symbol(&self, name: &str) -> Option<AlgebraicNumber> {
        self.line().position(name).map(|_| self.generator())
    }

    fn heap_size(&self, a: &AlgebraicNumber) -> usize {
        size_of_val(&a.0[..]) + a.0.iter().map(|c| Rationals.heap_size(c)).sum::<usize>()
    }

    #[inline]
    fn tuned(&self) -> impl Tuned<Self> {
        self
    }
}

impl Field for NumberField {}

impl Tuned<NumberField> for &NumberField {
    built_in!(NumberField: Algebraic => numbers);
}
