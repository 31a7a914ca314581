//! Dense polynomials in one variable over a field: lists of coefficients, constant first, with no zero at the end.
//!
//! Schoolbook products and divisions are sums of inner products, which a prime field reduces only once each.

use num_bigint::BigUint;

use super::modulus::Modulus;
use crate::algebra::monomial::MonomialList;
use crate::algebra::poly::{GcdDomain, PolyRing, Polynomial, musser};
use crate::algebra::ring::{Field, Ring, frobenius_root, inverse};
use crate::algebra::tuned::Tuned;
use crate::base::control::{Control, work_of};
use crate::base::error::{Error, Result};

pub(crate) type Dense<F> = Vec<<F as Ring>::Elem>;

/// No dense polynomial is made longer than this.
pub(crate) const LONGEST: usize = 1 << 24;

/// Up to this length of a quotient, subtracting multiples beats an inner product for each coefficient.
const SHORT_QUOTIENT: usize = 8;

/// The arithmetic of `F[t]`, within the limits of a computation.
pub(crate) struct UnivariateRing<'a, F> {
    pub field: &'a F,
    pub control: &'a Control,
}

impl<F: Field> UnivariateRing<'_, F> {
    pub fn trim(&self, mut a: Dense<F>) -> Dense<F> {
        while a.pop_if(|top| self.field.is_zero(top)).is_some() {}
        a
    }

    /// The work of an inner product with `a`.
    pub(super) fn cost(&self, a: &[F::Elem]) -> usize {
        let size = a.first().map_or(0, |first| size_of::<F::Elem>() + self.field.heap_size(first)) / 8;
        a.len().saturating_mul(size * size) + 10
    }

    /// The polynomial `t`.
    pub fn variable(&self) -> Dense<F> {
        vec![self.field.zero(), self.field.one()]
    }

    /// The polynomial `t^exponent`.
    pub(super) fn power_of_variable(&self, exponent: usize) -> Dense<F> {
        let mut power = vec![self.field.zero(); exponent + 1];
        power[exponent] = self.field.one();
        power
    }

    /// `polynomial`, in which only `variable` occurs.
    pub fn import(&self, polynomial: &Polynomial<F>, variable: usize) -> Result<Dense<F>> {
        self.collect(
            polynomial.stored_terms().map(|(coefficient, monomial)| (coefficient.clone(), monomial.exponent(variable))),
        )
    }

    /// The sum of terms, each a coefficient and an exponent.
    pub fn collect(&self, terms: impl Iterator<Item = (F::Elem, u32)>) -> Result<Dense<F>> {
        let mut dense = Vec::new();
        for (coefficient, exponent) in terms {
            let place = exponent as usize;
            if place >= dense.len() {
                if place >= LONGEST {
                    return Err(Error::limit(format!("this operation is limited to degrees below {LONGEST}")));
                }
                self.control.hold(place * size_of::<F::Elem>())?;
                dense.resize(place + 1, self.field.zero());
            }
            dense[place] = self.field.tuned().add_canonical(&dense[place], &coefficient);
        }
        Ok(self.trim(dense))
    }

    /// `a` as a polynomial of `ring` in `variable`.
    pub fn export(&self, a: &[F::Elem], ring: &PolyRing<F>, variable: usize) -> Polynomial<F> {
        let mut coefficients = Vec::new();
        let mut monomials = MonomialList::new(ring.arity());
        for (exponent, coefficient) in a.iter().enumerate().rev().filter(|term| !self.field.is_zero(term.1)) {
            coefficients.push(coefficient.clone());
            monomials.push_factors(std::iter::once((variable as u32, exponent as u32)));
        }
        Polynomial::from_list(ring, coefficients, monomials)
    }

    /// `a - factor * b`.
    pub fn sub_scaled(&self, mut a: Dense<F>, factor: &F::Elem, b: &[F::Elem]) -> Dense<F> {
        a.resize(a.len().max(b.len()), self.field.zero());
        self.field.tuned().sub_scaled(&mut a, factor, b);
        self.trim(a)
    }

    pub fn sub(&self, a: Dense<F>, b: &[F::Elem]) -> Dense<F> {
        self.sub_scaled(a, &self.field.one(), b)
    }

    pub fn scale(&self, a: &[F::Elem], factor: &F::Elem) -> Dense<F> {
        self.sub_scaled(Vec::new(), &self.field.neg(factor), a)
    }

    pub fn monic(&self, a: &[F::Elem]) -> Result<Dense<F>> {
        a.last().map_or(Ok(Vec::new()), |lead| Ok(self.scale(a, &inverse(self.field, lead)?)))
    }

    pub fn evaluate(&self, a: &[F::Elem], at: &F::Elem) -> F::Elem {
        a.iter().rev().fold(self.field.zero(), |sum, coefficient| {
            self.field.tuned().add_canonical(&self.field.tuned().mul_canonical(&sum, at), coefficient)
        })
    }

    pub fn derivative(&self, a: &[F::Elem]) -> Dense<F> {
        let (field, mut exponent) = (self.field, self.field.zero());
        let term = |coefficient| {
            exponent = field.add(&exponent, &field.one());
            field.mul(coefficient, &exponent)
        };
        self.trim(a.iter().skip(1).map(term).collect())
    }

    /// `a - factor * b`, for a polynomial `factor`.
    pub(super) fn sub_product(&self, mut a: Dense<F>, factor: &[F::Elem], b: &[F::Elem]) -> Result<Dense<F>> {
        if factor.len() > SHORT_QUOTIENT {
            return Ok(self.sub(a, &self.mul(factor, b)?));
        }
        self.control.count(work_of([factor.len(), self.cost(b)]));
        a.resize(a.len().max(factor.len() + b.len()), self.field.zero());
        for (place, factor) in factor.iter().enumerate() {
            self.field.tuned().sub_scaled(&mut a[place..], factor, b);
        }
        Ok(self.trim(a))
    }

    /// The quotient and remainder, for a nonzero `b`.
    pub fn div_rem(&self, a: Dense<F>, b: &[F::Elem]) -> Result<(Dense<F>, Dense<F>)> {
        let reach = (a.len() + 1).saturating_sub(b.len()).min(b.len() - 1);
        match self.fast(reach, Self::CUTOFFS.division) {
            Some(fast) => fast.div_rem(a, &fast.divisor(b, reach)?),
            None => self.div_rem_by_schoolbook(a, b),
        }
    }

    pub(super) fn div_rem_by_schoolbook(&self, mut a: Dense<F>, b: &[F::Elem]) -> Result<(Dense<F>, Dense<F>)> {
        let (field, degree, mut ticker) = (self.field, b.len() - 1, self.control.ticker());
        let (scale, length) = (inverse(field, &b[degree])?, a.len().saturating_sub(degree));
        let mut quotient = vec![field.zero(); length];
        let mirror: Dense<F> = if length > SHORT_QUOTIENT { b.iter().rev().cloned().collect() } else { Vec::new() };
        for place in (0..length).rev() {
            ticker.tick(self.cost(b))?;
            if mirror.is_empty() {
                quotient[place] = field.mul(&a[place + degree], &scale);
                field.tuned().sub_scaled(&mut a[place..], &quotient[place], &b[..degree]);
            } else {
                let count = degree.min(length - 1 - place);
                let known = field.tuned().dot(&quotient[place + 1..][..count], &mirror[1..][..count]);
                quotient[place] = field.mul(&field.sub(&a[place + degree], &known), &scale);
            }
        }
        a.truncate(degree);
        for (place, rest) in a.iter_mut().enumerate().filter(|_| !mirror.is_empty()) {
            let count = length.min(place + 1);
            ticker.tick(self.cost(&quotient[..count]))?;
            *rest = field.sub(rest, &field.tuned().dot(&quotient[..count], &mirror[degree - place..][..count]));
        }
        Ok((quotient, self.trim(a)))
    }

    pub fn quotient(&self, a: &[F::Elem], b: &[F::Elem]) -> Result<Dense<F>> {
        Ok(self.div_rem(a.to_vec(), b)?.0)
    }

    pub fn rem(&self, a: Dense<F>, modulus: &[F::Elem]) -> Result<Dense<F>> {
        if a.len() < modulus.len() { Ok(a) } else { Ok(self.div_rem(a, modulus)?.1) }
    }

    pub fn mul_mod(&self, a: &[F::Elem], b: &[F::Elem], modulus: &[F::Elem]) -> Result<Dense<F>> {
        self.rem(self.mul(a, b)?, modulus)
    }

    pub fn pow_mod(&self, a: &[F::Elem], exponent: &BigUint, modulus: &[F::Elem]) -> Result<Dense<F>> {
        Modulus::new(self, modulus)?.pow(a, exponent)
    }

    /// The monic gcd.
    pub fn gcd(&self, a: &[F::Elem], b: &[F::Elem]) -> Result<Dense<F>> {
        let mut a = a.to_vec();
        let mut b = b.to_vec();
        let mut ticker = self.control.ticker();
        while !b.is_empty() {
            ticker.tick(4 * self.cost(&b))?;
            a = self.rem(a, &b)?;
            std::mem::swap(&mut a, &mut b);
            if let Some(fast) = self.fast(b.len(), Self::CUTOFFS.gcd) {
                [a, b] = fast.halve(&a, &b)?;
            }
        }
        self.monic(&a)
    }

    /// Euclid's algorithm on `a` and the shorter `b`, while the second remainder is within `fall` of the degree of `a`.
    ///
    /// Gives the last two remainders, and then their cofactors of `b`.
    fn descend(&self, a: Dense<F>, b: Dense<F>, fall: usize) -> Result<[[Dense<F>; 2]; 2]> {
        if let Some(fast) = self.fast(b.len(), Self::CUTOFFS.gcd) {
            return fast.descend(&a, &b, fall);
        }
        let shortest = a.len() - fall;
        let mut state = [[a, b], [Vec::new(), vec![self.field.one()]]];
        while state[0][1].len() >= shortest {
            state = self.euclid_step(state)?;
        }
        Ok(state)
    }

    fn euclid_step(&self, [[a, b], [s, t]]: [[Dense<F>; 2]; 2]) -> Result<[[Dense<F>; 2]; 2]> {
        self.control.check()?;
        let (quotient, remainder) = self.div_rem(a, &b)?;
        let cofactor = self.sub_product(s, &quotient, &t)?;
        Ok([[b, remainder], [t, cofactor]])
    }

    /// `1 / a` modulo `modulus`, if they are coprime.
    pub fn inv_mod(&self, a: &[F::Elem], modulus: &[F::Elem]) -> Result<Option<Dense<F>>> {
        let a = self.rem(a.to_vec(), modulus)?;
        let [[gcd, _], [cofactor, _]] = self.descend(modulus.to_vec(), a, modulus.len() - 1)?;
        Ok(match &gcd[..] {
            [unit] => Some(self.scale(&cofactor, &inverse(self.field, unit)?)),
            _ => None,
        })
    }

    /// The monic `c` of least degree for which `c[0] s[i] + c[1] s[i + 1] + ...` is zero wherever `s` has those terms.
    ///
    /// This is Berlekamp and Massey's result, found as the first cofactor that is longer than its remainder.
    pub fn minimal_recurrence(&self, sequence: &[F::Elem]) -> Result<Dense<F>> {
        let mirror = self.trim(sequence.iter().rev().cloned().collect());
        let mut state = self.descend(self.power_of_variable(sequence.len()), mirror, sequence.len() / 2)?;
        if state[0][1].len() >= state[1][1].len() {
            state = self.euclid_step(state)?;
        }
        self.monic(&state[1][1])
    }

    /// The monic product of the distinct irreducible factors of a nonzero `a`, over Q or a prime field.
    pub fn squarefree_part(&self, a: &[F::Elem]) -> Result<Dense<F>> {
        let mut parts = self.squarefree_factors(a)?.into_iter();
        parts.try_fold(vec![self.field.one()], |product, part| self.mul(&product, &part.0))
    }

    /// Monic, squarefree and coprime factors of a nonzero `a` with their multiplicities, over Q or a prime field.
    pub fn squarefree_factors(&self, a: &[F::Elem]) -> Result<Vec<(Dense<F>, u32)>> {
        musser(&mut &*self, &self.monic(a)?)
    }
}

impl<F: Field> GcdDomain<Dense<F>> for &UnivariateRing<'_, F> {
    fn is_constant(&self, f: &Dense<F>) -> bool {
        f.len() <= 1
    }

    fn common_factor(&mut self, f: &Dense<F>, g: &Dense<F>) -> Result<Dense<F>> {
        self.control.check()?;
        self.gcd(f, g)
    }

    fn repeated_part(&mut self, f: &Dense<F>) -> Result<Dense<F>> {
        self.gcd(f, &self.derivative(f))
    }

    fn cofactor(&self, f: &Dense<F>, g: &Dense<F>) -> Result<Dense<F>> {
        self.quotient(f, g)
    }

    fn frobenius_root(&self, f: Dense<F>) -> (Dense<F>, u32) {
        let p = u32::try_from(self.field.characteristic()).unwrap_or(u32::MAX);
        // Only a field that breaks the axioms comes here in characteristic 0.
        (f.iter().step_by(p.max(2) as usize).map(|a| frobenius_root(self.field, a, p)).collect(), p)
    }
}
