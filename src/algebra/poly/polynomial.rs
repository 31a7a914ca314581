//! The polynomial as users hold it: nonzero terms in decreasing order.

use std::fmt;
use std::hash::{Hash, Hasher};
use std::sync::Arc;

use super::PolyRing;
use super::support::Support;
use crate::algebra::monomial::{Factor, MonomialList, MonomialView};
use crate::algebra::ring::Ring;
use crate::algebra::tuned::Tuned;
use crate::base::control::Control;
use crate::base::error::Result;

/// An element of a [`PolyRing`].
///
/// The operators `+`, `-`, `*`, `+=`, `-=` and `*=` take values or references. They also take any primitive integer or a
/// [`BigInt`](crate::BigInt) on the right, and an `i64` on the left. They panic if the rings differ or an exponent would
/// pass 2^32 − 1; [`checked_add`](Self::checked_add) and its kin return an error instead.
///
/// [`Iterator::sum`] and [`Iterator::product`] take the ring from the first item, so they panic if there is none.
/// [`PolyRing::sum`] and [`PolyRing::product`] give 0 and 1 then.
///
/// A coefficient that has no value, such as a fraction with the denominator zero, is *spoilt*. Operators carry it along
/// as floats do a NaN, the polynomial equals no other, and every operation that can fail returns the cause as its error.
///
/// ```
/// use escalier::{Order, PolyRing, PrimeField};
///
/// let ring = PolyRing::new(PrimeField::new(7)?, ["x", "y"], Order::grevlex())?;
/// let (x, y) = (ring.variable("x")?, ring.variable("y")?);
/// let f = (&x + &y) * (&x - &y);
/// assert_eq!(f.to_string(), "x^2+6*y^2");
/// assert_eq!(f.evaluate(&[3, 2])?, 5);
/// assert_eq!(f.derivative("x")?, 2 * &x);
/// assert_eq!((&x + 1).pow(7), x.pow(7) + 1);
/// # Ok::<(), escalier::Error>(())
/// ```
#[derive(Clone)]
pub struct Polynomial<R: Ring> {
    ring: PolyRing<R>,
    coefficients: Vec<R::Elem>,
    support: Support,
}

impl<R: Ring> Polynomial<R> {
    /// From nonzero terms that are already in decreasing order.
    pub(crate) fn from_sorted(ring: &PolyRing<R>, coefficients: Vec<R::Elem>, exponents: Vec<u32>) -> Self {
        let monomials = MonomialList::from_exponents(ring.arity(), coefficients.len(), exponents);
        Self::from_list(ring, coefficients, monomials)
    }

    /// The same from a list of monomials.
    pub(crate) fn from_list(ring: &PolyRing<R>, coefficients: Vec<R::Elem>, monomials: MonomialList) -> Self {
        debug_assert_eq!(monomials.len(), coefficients.len());
        Self::from_shared(ring, coefficients, Arc::new(monomials), Vec::new())
    }

    /// From nonzero terms in decreasing order, whose monomials are picked from a shared list.
    pub(crate) fn from_shared(
        ring: &PolyRing<R>,
        coefficients: Vec<R::Elem>,
        monomials: Arc<MonomialList>,
        picks: Vec<u32>,
    ) -> Self {
        debug_assert!(!coefficients.iter().any(|coefficient| ring.base().is_zero(coefficient)));
        debug_assert_eq!(monomials.arity(), ring.arity());
        let support = Support::new(monomials, picks, coefficients.len());
        Polynomial { ring: ring.clone(), coefficients, support }
    }

    /// The same monomials with one new coefficient each, in a ring with the same order. Zero terms are dropped.
    pub(crate) fn with_coefficients<S: Ring>(
        &self,
        ring: &PolyRing<S>,
        mut coefficients: Vec<S::Elem>,
    ) -> Polynomial<S> {
        let is_zero = |coefficient: &S::Elem| ring.base().is_zero(coefficient);
        let support = if coefficients.iter().any(is_zero) {
            let kept = (0..self.len()).filter(|&term| !is_zero(&coefficients[term]));
            let picks = kept.map(|term| self.support.pick(term) as u32).collect();
            coefficients.retain(|coefficient| !is_zero(coefficient));
            self.support.with_picks(picks)
        } else {
            self.support.clone()
        };
        Polynomial { ring: ring.clone(), coefficients, support }
    }

    /// The same monomials in a ring with the same order. `translate` gives each coefficient's image, which is not zero.
    pub(crate) fn into_ring<S: Ring>(
        self,
        ring: PolyRing<S>,
        translate: impl FnOnce(Vec<R::Elem>) -> Vec<S::Elem>,
    ) -> Polynomial<S> {
        Polynomial { ring, coefficients: translate(self.coefficients), support: self.support }
    }

    /// The ring that this belongs to.
    pub fn ring(&self) -> &PolyRing<R> {
        &self.ring
    }

    /// The terms in decreasing order, each a nonzero coefficient and one exponent for each variable.
    ///
    /// A ring of more than 128 variables stores only those that occur. There the exponents of each term that is visited
    /// are written out and kept, at 4 bytes a variable, which [`sparse_terms`](Self::sparse_terms) avoids.
    pub fn terms(&self) -> impl ExactSizeIterator<Item = (&R::Elem, &[u32])> + DoubleEndedIterator + Clone {
        self.coefficients.iter().enumerate().map(|(term, coefficient)| (coefficient, self.monomial(term)))
    }

    /// The terms in decreasing order, each a nonzero coefficient and the variables that occur in it.
    ///
    /// Those come as pairs of an index among the ring's [`variables`](PolyRing::variables) and a positive exponent, by
    /// increasing index. [`PolyRing::sparse_polynomial`] takes the same form.
    ///
    /// ```
    /// use escalier::{Order, PolyRing, PrimeField};
    ///
    /// let ring = PolyRing::new(PrimeField::new(7)?, ["x", "y", "z"], Order::lex())?;
    /// let f = ring.parse("3*x*z^2 + 5")?;
    /// let terms: Vec<(u64, Vec<_>)> = f.sparse_terms().map(|(&c, factors)| (c, factors.collect())).collect();
    /// assert_eq!(terms, [(3, vec![(0, 1), (2, 2)]), (5, vec![])]);
    /// # Ok::<(), escalier::Error>(())
    /// ```
    pub fn sparse_terms(
        &self,
    ) -> impl ExactSizeIterator<Item = (&R::Elem, impl Iterator<Item = (usize, u32)> + Clone)> + DoubleEndedIterator + Clone
    {
        let widen = |(variable, exponent): Factor| (variable as usize, exponent);
        self.stored_terms().map(move |(coefficient, monomial)| (coefficient, monomial.factors().map(widen)))
    }

    /// The largest term, unless this is zero.
    pub fn leading_term(&self) -> Option<(&R::Elem, &[u32])> {
        self.terms().next()
    }

    /// Whether this is the zero polynomial.
    pub fn is_zero(&self) -> bool {
        self.coefficients.is_empty()
    }

    /// Whether no variable occurs.
    pub fn is_constant(&self) -> bool {
        self.is_zero() || self.support.get(0).total_degree() == 0
    }

    /// The total degree, unless this is zero.
    pub fn degree(&self) -> Option<u64> {
        self.support.degree()
    }

    /// Fails if a coefficient is spoilt.
    pub(crate) fn require_sound(&self) -> Result<()> {
        self.coefficients.iter().try_for_each(|coefficient| self.ring.base().tuned().require_sound(coefficient))
    }

    /// This, unless a coefficient is spoilt.
    pub(crate) fn sound(self) -> Result<Self> {
        self.require_sound()?;
        Ok(self)
    }

    pub(super) fn is_spoilt(&self) -> bool {
        self.require_sound().is_err()
    }

    /// The number of terms.
    pub(crate) fn len(&self) -> usize {
        self.coefficients.len()
    }

    pub(crate) fn coefficients(&self) -> &[R::Elem] {
        &self.coefficients
    }

    /// The monomials as they are stored.
    pub(crate) fn support(&self) -> &Support {
        &self.support
    }

    /// The terms, with their monomials as they are stored.
    pub(crate) fn stored_terms(
        &self,
    ) -> impl ExactSizeIterator<Item = (&R::Elem, MonomialView<'_>)> + DoubleEndedIterator + Clone {
        self.coefficients.iter().zip(self.support.iter())
    }

    /// One exponent for each variable. In a ring of many variables, this makes a copy that stays.
    #[inline]
    pub(crate) fn monomial(&self, term: usize) -> &[u32] {
        self.support.exponents(term)
    }

    /// The variables of a term, in increasing order, with their exponents.
    pub(crate) fn factors(&self, term: usize) -> impl Iterator<Item = Factor> + Clone {
        self.support.get(term).factors()
    }

    pub(crate) fn monomials(&self) -> impl ExactSizeIterator<Item = &[u32]> + DoubleEndedIterator + Clone {
        (0..self.len()).map(|term| self.monomial(term))
    }

    /// A total order for sorting results: by monomials, and then as written.
    pub(crate) fn compare(&self, other: &Self) -> std::cmp::Ordering {
        let mut orders = self.support.iter().zip(other.support.iter()).map(|(a, b)| self.ring.compare(a, b));
        let by_monomials = orders.find(|order| order.is_ne()).unwrap_or(self.len().cmp(&other.len()));
        by_monomials.then_with(|| self.to_string().cmp(&other.to_string()))
    }

    /// Whether `other` has the same monomials.
    pub(crate) fn has_support_of<S: Ring>(&self, other: &Polynomial<S>) -> bool {
        self.support == other.support
    }

    /// Sets the flag of each variable that occurs.
    pub(crate) fn mark_variables(&self, used: &mut [bool]) {
        self.support.mark_variables(used);
    }
}

/// Sorts nonzero polynomials of one ring into increasing order of their leading monomials.
pub(crate) fn sort_by_lead<R: Ring>(polynomials: &mut [Polynomial<R>]) {
    crate::base::sort::by(polynomials, |a, b| a.ring.compare(a.support.get(0), b.support.get(0)));
}

/// Sorts nonzero polynomials, and sets apart those whose leads are multiples of an earlier lead.
pub(crate) fn split_minimal<R: Ring>(
    mut all: Vec<Polynomial<R>>,
    control: &Control,
) -> Result<[Vec<Polynomial<R>>; 2]> {
    sort_by_lead(&mut all);
    let (mut parts, mut ticker): ([Vec<Polynomial<R>>; 2], _) = (Default::default(), control.ticker());
    for f in all {
        ticker.tick(10 * parts[0].len())?;
        parts[usize::from(parts[0].iter().any(|g| g.support.get(0).divides(f.support.get(0))))].push(f);
    }
    Ok(parts)
}

impl<R: Ring> PartialEq for Polynomial<R> {
    fn eq(&self, other: &Self) -> bool {
        if !self.has_support_of(other) {
            return false;
        }
        if self.is_spoilt() || other.is_spoilt() {
            return std::ptr::eq(self, other);
        }
        self.coefficients == other.coefficients && self.ring == other.ring
    }
}

impl<R: Ring<Elem: Eq>> Eq for Polynomial<R> {}

impl<R: Ring<Elem: Hash>> Hash for Polynomial<R> {
    fn hash<H: Hasher>(&self, state: &mut H) {
        self.len().hash(state);
        for (coefficient, monomial) in self.stored_terms() {
            monomial.hash(state);
            match self.ring.base().tuned().as_big_rational(coefficient) {
                // A fraction's own hash recurses down its continued fraction. These are in lowest terms already.
                Some(fraction) => (fraction.numer(), fraction.denom()).hash(state),
                None => coefficient.hash(state),
            }
        }
    }
}

impl<R: Ring> fmt::Debug for Polynomial<R> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, f)
    }
}

/// Writes the expanded form, leading term first, such as `-3/4*x^2*y+1`.
impl<R: Ring> fmt::Display for Polynomial<R> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut line = String::new();
        let mut number = String::new();
        for (coefficient, monomial) in self.stored_terms() {
            number.clear();
            self.ring.base().tuned().write_canonical(coefficient, &mut number)?;
            write_term(&mut line, &number, monomial, self.ring.variables())?;
        }
        f.write_str(if line.is_empty() { "0" } else { &line })
    }
}

/// Appends a term, whose coefficient is written as `number`, to the terms in `line`.
fn write_term(line: &mut String, number: &str, monomial: MonomialView, names: &[String]) -> fmt::Result {
    use fmt::Write;
    let is_sum = number.bytes().skip(1).any(|byte| byte == b'+' || byte == b'-');
    let magnitude = number.strip_prefix('-').filter(|_| !is_sum);
    if magnitude.is_some() {
        line.push('-');
    } else if !line.is_empty() {
        line.push('+');
    }
    let start = line.len();
    match magnitude.unwrap_or(number) {
        "1" if monomial.total_degree() > 0 => {}
        sum if is_sum => write!(line, "({sum})")?,
        magnitude => line.push_str(magnitude),
    }
    for (variable, exponent) in monomial.factors() {
        if line.len() > start {
            line.push('*');
        }
        line.push_str(&names[variable as usize]);
        match exponent {
            1 => {}
            2..=9 => line.extend(['^', char::from(b'0' + exponent as u8)]),
            _ => write!(line, "^{exponent}")?,
        }
    }
    Ok(())
}
