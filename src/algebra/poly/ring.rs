//! The polynomial ring: coefficients, variable names and a monomial order.

use std::cmp::Ordering;
use std::convert::Infallible;
use std::fmt;
use std::sync::Arc;

use num_bigint::{BigInt, BigUint};

use super::Polynomial;
use super::variables::Names;
use crate::algebra::fields::PrimeField;
use crate::algebra::monomial::{Factor, FactorLists, MonomialList, MonomialView, Order, multiply_by};
use crate::algebra::ring::{Ring, canonical};
use crate::algebra::tuned::Tuned;
use crate::base::error::{Error, Result};

/// The polynomials in some named variables over `R`, with a monomial order. Clones are cheap.
///
/// ```
/// use escalier::{Order, PolyRing, PrimeField};
///
/// let ring = PolyRing::new(PrimeField::new(101)?, ["x", "y"], Order::grevlex())?;
/// let f = ring.polynomial([(1, [0, 1]), (3, [2, 0])])?;
/// assert_eq!(f.leading_term(), Some((&3, &[2, 0][..])));
/// # Ok::<(), escalier::Error>(())
/// ```
#[derive(Clone)]
pub struct PolyRing<R: Ring>(Arc<Parts<R>>);

struct Parts<R> {
    base: R,
    names: Arc<Names>,
    order: Arc<Order>,
}

impl<R: Ring> PartialEq for PolyRing<R> {
    fn eq(&self, other: &Self) -> bool {
        Arc::ptr_eq(&self.0, &other.0)
            || (self.base() == other.base() && self.0.names == other.0.names && self.0.order == other.0.order)
    }
}

impl<R: Ring + Eq> Eq for PolyRing<R> {}

impl<R: Ring> fmt::Debug for PolyRing<R> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("PolyRing")
            .field("base", self.base())
            .field("variables", &self.variables())
            .field("order", self.order())
            .finish()
    }
}

impl<R: Ring> PolyRing<R> {
    /// The ring over `base` in `variables`, of which the first is the largest.
    ///
    /// A name starts with a letter or `_`, like `x`, `x_1`, `x[1]` or `α`. Fails if one has another form, is repeated
    /// or is a [symbol](Ring::symbol) of `base`, or if `order` is not a monomial order on that many variables.
    pub fn new(base: R, variables: impl IntoIterator<Item = impl AsRef<str>>, order: Order) -> Result<Self> {
        let list: Vec<String> = variables.into_iter().map(|name| name.as_ref().to_owned()).collect();
        let names = Names::checked(list, &|name| base.symbol(name).is_some())?;
        order.validate(names.list.len())?;
        Ok(PolyRing(Arc::new(Parts { base, names: Arc::new(names), order: Arc::new(order) })))
    }

    /// The ring of coefficients.
    pub fn base(&self) -> &R {
        &self.0.base
    }

    /// The names of the variables.
    pub fn variables(&self) -> &[String] {
        &self.0.names.list
    }

    /// The monomial order.
    pub fn order(&self) -> &Order {
        &self.0.order
    }

    /// The same variables and coefficients under another order.
    pub fn with_order(&self, order: Order) -> Result<Self> {
        order.validate(self.arity())?;
        Ok(PolyRing(Arc::new(Parts { base: self.base().clone(), names: self.0.names.clone(), order: Arc::new(order) })))
    }

    /// The same variables and order over other coefficients. A variable hides a [symbol](Ring::symbol) of the same name.
    pub fn with_base<S: Ring>(&self, base: S) -> PolyRing<S> {
        PolyRing(Arc::new(Parts { base, names: self.0.names.clone(), order: self.0.order.clone() }))
    }

    /// The zero polynomial.
    pub fn zero(&self) -> Polynomial<R> {
        Polynomial::from_sorted(self, Vec::new(), Vec::new())
    }

    /// The polynomial 1.
    pub fn one(&self) -> Polynomial<R> {
        self.constant(self.base().one())
    }

    /// A constant polynomial.
    pub fn constant(&self, value: R::Elem) -> Polynomial<R> {
        self.term(canonical(self.base(), &value), &[])
    }

    /// The variable called `name`.
    pub fn variable(&self, name: &str) -> Result<Polynomial<R>> {
        Ok(self.variable_at(self.require_variable(name)?))
    }

    /// The variable at `index` among the [`variables`](Self::variables), counted from 0. Fails if there are too few.
    ///
    /// ```
    /// use escalier::{Order, PolyRing, Rationals};
    ///
    /// let ring = PolyRing::new(Rationals, ["x", "y"], Order::lex())?;
    /// assert_eq!(ring.nth_variable(1)?, ring.variable("y")?);
    /// # Ok::<(), escalier::Error>(())
    /// ```
    pub fn nth_variable(&self, index: usize) -> Result<Polynomial<R>> {
        self.require_index(index)?;
        Ok(self.variable_at(index))
    }

    fn require_index(&self, index: usize) -> Result<()> {
        let count = self.arity();
        if index >= count {
            return Err(Error::input(format!("no variable has the index {index}: the ring has {count} variables")));
        }
        Ok(())
    }

    /// The sum of `terms`, each a coefficient and one exponent for each variable. They may come in any order and repeat.
    pub fn polynomial(&self, terms: impl IntoIterator<Item = (R::Elem, impl AsRef<[u32]>)>) -> Result<Polynomial<R>> {
        let mut coefficients = Vec::new();
        let mut monomials = MonomialList::new(self.arity());
        for (coefficient, monomial) in terms {
            let (found, wanted) = (monomial.as_ref().len(), self.arity());
            if found != wanted {
                return Err(Error::input(format!(
                    "a monomial has {found} exponents, but the ring has {wanted} variables"
                )));
            }
            self.base().tuned().require_sound(&coefficient)?;
            coefficients.push(canonical(self.base(), &coefficient));
            monomials.push(MonomialView::Dense(monomial.as_ref()));
        }
        self.collect_list(coefficients, monomials).sound()
    }

    /// The sum of `terms`, each a coefficient and pairs of a variable's index and its exponent.
    ///
    /// Terms and pairs may come in any order and repeat. Fails if no variable has an index, or an exponent would pass
    /// 2^32 − 1. [`Polynomial::sparse_terms`] gives the same form.
    ///
    /// ```
    /// use escalier::{Order, PolyRing, PrimeField};
    ///
    /// let ring = PolyRing::new(PrimeField::new(7)?, (0..10_000).map(|i| format!("x{i}")), Order::lex())?;
    /// let f = ring.sparse_polynomial([(5, vec![]), (3, vec![(9999, 2), (4, 1)])])?;
    /// assert_eq!(f.to_string(), "3*x4*x9999^2+5");
    /// # Ok::<(), escalier::Error>(())
    /// ```
    pub fn sparse_polynomial(
        &self,
        terms: impl IntoIterator<Item = (R::Elem, impl IntoIterator<Item = (usize, u32)>)>,
    ) -> Result<Polynomial<R>> {
        let mut coefficients = Vec::new();
        let mut monomials = MonomialList::new(self.arity());
        let mut monomial = Vec::new();
        for (coefficient, factors) in terms {
            monomial.clear();
            for (variable, exponent) in factors {
                self.require_index(variable)?;
                multiply_by(&mut monomial, variable, exponent)?;
            }
            self.base().tuned().require_sound(&coefficient)?;
            coefficients.push(canonical(self.base(), &coefficient));
            monomials.push(MonomialView::Sparse(&monomial));
        }
        self.collect_list(coefficients, monomials).sound()
    }

    /// A ring over the same coefficients, in some or all of the same variables.
    pub(crate) fn with_variables<'a>(&self, names: impl IntoIterator<Item = &'a String>, order: Order) -> Result<Self> {
        let list: Vec<String> = names.into_iter().cloned().collect();
        order.validate(list.len())?;
        Ok(PolyRing(Arc::new(Parts {
            base: self.base().clone(),
            names: Arc::new(Names::new(list)),
            order: Arc::new(order),
        })))
    }

    /// The monomial with these factors, which come by increasing variable.
    pub(crate) fn monomial_of(&self, factors: impl IntoIterator<Item = Factor>) -> Polynomial<R> {
        let mut monomial = FactorLists::default();
        monomial.push(factors);
        self.collect_factors(vec![self.base().one()], monomial)
    }

    /// The sum of terms in any order, whose coefficients the ring itself made.
    pub(crate) fn collect_factors(&self, coefficients: Vec<R::Elem>, monomials: FactorLists) -> Polynomial<R> {
        self.collect_list(coefficients, MonomialList::from_factors(self.arity(), monomials))
    }

    /// One term, whose coefficient the ring itself made.
    pub(crate) fn term(&self, coefficient: R::Elem, factors: &[Factor]) -> Polynomial<R> {
        let mut monomial = MonomialList::with_capacity(self.arity(), 1);
        monomial.push_factors(factors.iter().copied());
        self.collect_list(vec![coefficient], monomial)
    }

    /// Whether `other` has these very variables and this order, because one ring was made from the other.
    pub(crate) fn shares_monomials_with<S: Ring>(&self, other: &PolyRing<S>) -> bool {
        Arc::ptr_eq(&self.0.names, &other.0.names) && Arc::ptr_eq(&self.0.order, &other.0.order)
    }

    /// Compares two monomials of this ring.
    #[inline]
    pub(crate) fn compare(&self, a: MonomialView, b: MonomialView) -> Ordering {
        a.compare(b, self.order(), self.arity())
    }

    /// The number of variables.
    pub(crate) fn arity(&self) -> usize {
        self.0.names.list.len()
    }

    pub(crate) fn position(&self, name: &str) -> Option<usize> {
        self.0.names.index.get(name).copied()
    }

    pub(crate) fn require_variable(&self, name: &str) -> Result<usize> {
        self.position(name).ok_or_else(|| Error::input(format!("`{name}` is not a declared variable")))
    }

    pub(crate) fn variable_at(&self, position: usize) -> Polynomial<R> {
        self.term(self.base().one(), &[(position as u32, 1)])
    }

    /// Fails unless `polynomial` belongs to this ring, which one with a spoilt coefficient does not.
    pub(crate) fn require_member(&self, polynomial: &Polynomial<R>) -> Result<()> {
        self.require_same(polynomial.ring())?;
        polynomial.require_sound()
    }

    pub(super) fn require_same(&self, other: &Self) -> Result<()> {
        if other == self { Ok(()) } else { Err(Error::input("the polynomials belong to different rings")) }
    }

    /// The sum of terms in any order, with their exponent vectors end to end. The ring itself made the coefficients.
    pub(crate) fn collect_canonical(&self, coefficients: Vec<R::Elem>, exponents: Vec<u32>) -> Polynomial<R> {
        let monomials = MonomialList::from_exponents(self.arity(), coefficients.len(), exponents);
        self.collect_list(coefficients, monomials)
    }

    /// The same for a list of monomials.
    pub(crate) fn collect_list(&self, coefficients: Vec<R::Elem>, monomials: MonomialList) -> Polynomial<R> {
        let add = |a: &R::Elem, b: &R::Elem| Ok::<_, Infallible>(self.base().tuned().add_canonical(a, b));
        let Ok(sum) = self.combine_list(coefficients, monomials, add);
        sum
    }

    /// Like [`collect_list`](Self::collect_list), with `add` for the coefficients of like terms. Fails if
    /// that does, or if a coefficient of the result is spoilt.
    pub(crate) fn collect_with(
        &self,
        coefficients: Vec<R::Elem>,
        monomials: MonomialList,
        add: impl FnMut(&R::Elem, &R::Elem) -> Result<R::Elem>,
    ) -> Result<Polynomial<R>> {
        self.combine_list(coefficients, monomials, add)?.sound()
    }

    /// [`combine_list`](Self::combine_list) for exponent vectors end to end.
    pub(crate) fn combine_terms<E>(
        &self,
        coefficients: Vec<R::Elem>,
        exponents: Vec<u32>,
        add: impl FnMut(&R::Elem, &R::Elem) -> Result<R::Elem, E>,
    ) -> Result<Polynomial<R>, E> {
        let monomials = MonomialList::from_exponents(self.arity(), coefficients.len(), exponents);
        self.combine_list(coefficients, monomials, add)
    }

    /// Sorts the terms, joins like ones with `add`, and drops zeros.
    fn combine_list<E>(
        &self,
        mut coefficients: Vec<R::Elem>,
        mut monomials: MonomialList,
        mut add: impl FnMut(&R::Elem, &R::Elem) -> Result<R::Elem, E>,
    ) -> Result<Polynomial<R>, E> {
        let base = self.base();
        let is_sorted = monomials.decreases_strictly(self.order());
        if !is_sorted || coefficients.iter().any(|coefficient| base.is_zero(coefficient)) {
            let terms = monomials.decreasing(self.order());
            let mut sums = Vec::with_capacity(terms.len());
            let mut sorted = MonomialList::with_capacity(self.arity(), terms.len());
            for like in terms.chunk_by(|&a, &b| monomials.get(a) == monomials.get(b)) {
                let first = std::mem::replace(&mut coefficients[like[0]], base.zero());
                let sum = like[1..].iter().try_fold(first, |sum, &term| add(&sum, &coefficients[term]))?;
                if !base.is_zero(&sum) {
                    sums.push(sum);
                    sorted.push(monomials.get(like[0]));
                }
            }
            (coefficients, monomials) = (sums, sorted);
        }
        coefficients.shrink_to_fit();
        monomials.shrink_to_fit();
        Ok(Polynomial::from_list(self, coefficients, monomials))
    }
}

impl PolyRing<PrimeField> {
    /// `x^p - x` for each variable. With these among its generators, an ideal's solutions all lie in the field, and over
    /// GF(2) it is computed with Boolean polynomials. Fails if `p` is above the limit on exponents.
    pub fn field_equations(&self) -> Result<Vec<Polynomial<PrimeField>>> {
        let p = u32::try_from(self.base().modulus()).map_err(|_| Error::overflow())?;
        (0..self.arity()).map(|variable| self.variable_at(variable)).map(|x| Ok(x.checked_pow(p)? - x)).collect()
    }
}

/// Polynomials as coefficients. Their arithmetic panics where the operators of [`Polynomial`] do.
impl<R: Ring> Ring for PolyRing<R> {
    type Elem = Polynomial<R>;

    fn zero(&self) -> Polynomial<R> {
        PolyRing::zero(self)
    }

    fn one(&self) -> Polynomial<R> {
        PolyRing::one(self)
    }

    fn integer(&self, n: &BigInt) -> Polynomial<R> {
        self.constant(self.base().integer(n))
    }

    fn add(&self, a: &Polynomial<R>, b: &Polynomial<R>) -> Polynomial<R> {
        a + b
    }

    fn neg(&self, a: &Polynomial<R>) -> Polynomial<R> {
        -a
    }

    fn mul(&self, a: &Polynomial<R>, b: &Polynomial<R>) -> Polynomial<R> {
        a * b
    }

    fn inv(&self, a: &Polynomial<R>) -> Option<Polynomial<R>> {
        Some(self.constant(self.base().inv(a.coefficients().first().filter(|_| a.is_constant())?)?))
    }

    fn characteristic(&self) -> BigUint {
        self.base().characteristic()
    }

    fn write(&self, a: &Polynomial<R>, out: &mut dyn fmt::Write) -> fmt::Result {
        write!(out, "{a}")
    }

    fn is_zero(&self, a: &Polynomial<R>) -> bool {
        a.is_zero()
    }

    fn symbol(&self, name: &str) -> Option<Polynomial<R>> {
        self.variable(name).ok().or_else(|| Some(self.constant(self.base().symbol(name)?)))
    }

    fn indeterminates(&self) -> &[String] {
        self.variables()
    }

    fn heap_size(&self, a: &Polynomial<R>) -> usize {
        let coefficients = a.coefficients().iter().map(|c| size_of::<R::Elem>() + self.base().heap_size(c));
        coefficients.sum::<usize>() + a.support().bytes()
    }

    #[inline]
    fn tuned(&self) -> impl Tuned<Self> {
        self
    }
}

impl<R: Ring> Tuned<PolyRing<R>> for &PolyRing<R> {
    fn require_sound(&self, a: &Polynomial<R>) -> Result<()> {
        a.require_sound()
    }
}
