//! Dense polynomials in one variable over a field: lists of coefficients, constant first, with no zero at the end.
//!
//! Products and divisions are sums of inner products, which a prime field reduces only once each.

use num_bigint::BigUint;

use crate::control::Control;
use crate::error::{Error, Result};
use crate::monomial::MonomialList;
use crate::poly::{GcdDomain, PolyRing, Polynomial, musser};
use crate::ring::{Field, Ring, inverse};

pub(crate) type Dense<F> = Vec<<F as Ring>::Elem>;

/// No dense polynomial is made longer than this.
pub(crate) const LONGEST: usize = 1 << 24;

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
    fn cost(&self, a: &[F::Elem]) -> usize {
        let size = a.first().map_or(0, |first| size_of::<F::Elem>() + self.field.heap_size(first)) / 8;
        a.len().saturating_mul(size * size) + 10
    }

    /// The polynomial `t`.
    pub fn variable(&self) -> Dense<F> {
        vec![self.field.zero(), self.field.one()]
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
            dense[place] = self.field.add_canonical(&dense[place], &coefficient);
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
        self.field.sub_scaled(&mut a, factor, b);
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
            self.field.add_canonical(&self.field.mul_canonical(&sum, at), coefficient)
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

    pub fn mul(&self, a: &[F::Elem], b: &[F::Elem]) -> Result<Dense<F>> {
        if a.is_empty() || b.is_empty() {
            return Ok(Vec::new());
        }
        let (mirror, mut ticker): (Dense<F>, _) = (b.iter().rev().cloned().collect(), self.control.ticker());
        let coefficient = |degree: usize| {
            let (first, end) = ((degree + 1).saturating_sub(b.len()), a.len().min(degree + 1));
            ticker.tick(self.cost(&a[first..end]))?;
            Ok(self.field.dot(&a[first..end], &mirror[first + b.len() - 1 - degree..][..end - first]))
        };
        Ok(self.trim((0..a.len() + b.len() - 1).map(coefficient).collect::<Result<_>>()?))
    }

    /// The quotient and remainder, for a nonzero `b`.
    pub fn div_rem(&self, mut a: Dense<F>, b: &[F::Elem]) -> Result<(Dense<F>, Dense<F>)> {
        let (field, degree, mut ticker) = (self.field, b.len() - 1, self.control.ticker());
        let (scale, length) = (inverse(field, &b[degree])?, a.len().saturating_sub(degree));
        let mut quotient = vec![field.zero(); length];
        let mirror: Dense<F> = if length > 8 { b.iter().rev().cloned().collect() } else { Vec::new() };
        for place in (0..length).rev() {
            ticker.tick(self.cost(b))?;
            if mirror.is_empty() {
                quotient[place] = field.mul(&a[place + degree], &scale);
                field.sub_scaled(&mut a[place..], &quotient[place], &b[..degree]);
            } else {
                let count = degree.min(length - 1 - place);
                let known = field.dot(&quotient[place + 1..][..count], &mirror[1..][..count]);
                quotient[place] = field.mul(&field.sub(&a[place + degree], &known), &scale);
            }
        }
        a.truncate(degree);
        for (place, rest) in a.iter_mut().enumerate().filter(|_| !mirror.is_empty()) {
            let count = length.min(place + 1);
            ticker.tick(self.cost(&quotient[..count]))?;
            *rest = field.sub(rest, &field.dot(&quotient[..count], &mirror[degree - place..][..count]));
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
        (0..exponent.bits()).rev().try_fold(self.rem(vec![self.field.one()], modulus)?, |power, bit| {
            self.control.check()?;
            let square = self.mul_mod(&power, &power, modulus)?;
            if exponent.bit(bit) { self.mul_mod(&square, a, modulus) } else { Ok(square) }
        })
    }

    /// The monic gcd.
    pub fn gcd(&self, a: &[F::Elem], b: &[F::Elem]) -> Result<Dense<F>> {
        let (mut a, mut b, mut ticker) = (a.to_vec(), b.to_vec(), self.control.ticker());
        while !b.is_empty() {
            ticker.tick(4 * self.cost(&b))?;
            a = self.rem(a, &b)?;
            std::mem::swap(&mut a, &mut b);
        }
        self.monic(&a)
    }

    /// `1 / a` modulo `modulus`, if they are coprime.
    pub fn inv_mod(&self, a: &[F::Elem], modulus: &[F::Elem]) -> Result<Option<Dense<F>>> {
        let (mut x, mut y) = (modulus.to_vec(), self.rem(a.to_vec(), modulus)?);
        let (mut s, mut t, mut ticker) = (Vec::new(), vec![self.field.one()], self.control.ticker());
        while !y.is_empty() {
            let (quotient, rest) = self.div_rem(x, &y)?;
            s.resize(s.len().max(quotient.len() + t.len()), self.field.zero());
            for (place, factor) in quotient.iter().enumerate() {
                ticker.tick(4 * self.cost(modulus))?;
                self.field.sub_scaled(&mut s[place..], factor, &t);
            }
            (x, y, s, t) = (y, rest, t, self.trim(s));
        }
        Ok(match &x[..] {
            [unit] => Some(self.scale(&s, &inverse(self.field, unit)?)),
            _ => None,
        })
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
        (f.into_iter().step_by(p.max(2) as usize).collect(), p)
    }
}
