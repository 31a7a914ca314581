//! What the leading monomials tell: dimension, degree and Hilbert series, and the quotient as a vector space.

use std::fmt;

use num_bigint::{BigInt, BigUint, Sign};
use num_traits::One;

use super::Ideal;
use crate::algebra::monomial::Numerator;
use crate::algebra::poly::Polynomial;
use crate::algebra::ring::Field;
use crate::base::control::Control;
use crate::base::error::{Error, Result};
use crate::engine::footprint;
use crate::engine::quotient::{Staircase, dimension_and_degree, is_zero_dimensional};
use crate::plan::queries;

/// The largest multiplication matrix. It is dense, and so has 2^30 entries.
const MOST_ROWS: usize = 1 << 15;

/// The series `N(t) / (1 - t)^n` that counts, by total degree, the monomials outside the leading ideal under grevlex.
///
/// For a homogeneous ideal this is the Hilbert series of the quotient. For any ideal, the coefficients up to `t^d` add
/// up to the dimension of the polynomials of degree at most `d`, modulo the ideal.
///
/// ```
/// use escalier::{Ideal, Order, PolyRing, Rationals};
///
/// let ring = PolyRing::new(Rationals, ["x", "y", "z"], Order::grevlex())?;
/// let series = Ideal::new(&ring, ring.parse_list("x*z - y^2")?)?.hilbert_series()?;
/// assert_eq!(series.to_string(), "(1-t^2)/(1-t)^3");
/// assert_eq!(series.coefficient(10), 21u32.into());
/// # Ok::<(), escalier::Error>(())
/// ```
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct HilbertSeries {
    numerator: Numerator,
    variables: usize,
}

impl HilbertSeries {
    /// The nonzero terms of `N(t)`, each a coefficient and a degree, by increasing degree. `n` is the number of variables.
    pub fn numerator(&self) -> impl Iterator<Item = (&BigInt, u64)> {
        self.numerator.0.iter().map(|(&degree, coefficient)| (coefficient, degree as u64))
    }

    /// The coefficient of `t^degree` in the series.
    pub fn coefficient(&self, degree: u64) -> BigUint {
        let monomials = |degree: u64| match self.variables as u64 {
            0 => BigInt::from(u8::from(degree == 0)),
            n => (1..n).fold(BigInt::one(), |binomial, k| binomial * (u128::from(degree) + u128::from(k)) / k),
        };
        let terms = self.numerator().filter(|term| term.1 <= degree);
        terms.map(|(coefficient, shift)| coefficient * monomials(degree - shift)).sum::<BigInt>().into_parts().1
    }
}

impl fmt::Display for HilbertSeries {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(if self.numerator.0.is_empty() { "(0" } else { "(1" })?;
        for (coefficient, degree) in self.numerator().skip(1) {
            f.write_str(if coefficient.sign() == Sign::Minus { "-" } else { "+" })?;
            if !coefficient.magnitude().is_one() {
                write!(f, "{}*", coefficient.magnitude())?;
            }
            if degree == 1 { f.write_str("t") } else { write!(f, "t^{degree}") }?;
        }
        write!(f, ")/(1-t)^{}", self.variables)
    }
}

impl<F: Field> Ideal<F> {
    /// The ideal of the leading monomials, under the ring's order, with its minimal generators.
    pub fn leading_ideal(&self) -> Result<Self> {
        let basis = self.whole_basis()?;
        let one = self.ring.base().one();
        let lead = |f: &Polynomial<F>| Polynomial::from_sorted(&self.ring, vec![one.clone()], f.monomial(0).to_vec());
        Ok(self.sibling(&self.ring, basis.iter().map(lead).collect(), self.check_of(basis)?))
    }

    /// The Hilbert series.
    pub fn hilbert_series(&self) -> Result<HilbertSeries> {
        let leads = self.graded_leads()?;
        let numerator = Numerator::of(leads.iter().map(|f| f.monomial(0)), &|_| 1, &self.control()?)?;
        Ok(HilbertSeries { numerator, variables: self.ring.arity() })
    }

    /// The dimension of the set of solutions over the algebraic closure, or `None` if there are none.
    pub fn dimension(&self) -> Result<Option<usize>> {
        let leads = self.leads()?;
        if is_zero_dimensional(&self.ring, &leads) {
            return Ok((!leads.first().is_some_and(Polynomial::is_constant)).then_some(0));
        }
        Ok(dimension_and_degree(&self.ring, &leads, &self.control()?)?.map(|(dimension, _)| dimension))
    }

    /// The degree: in dimension 0 the number of solutions with their multiplicities, and for the unit ideal 0.
    pub fn degree(&self) -> Result<BigUint> {
        let mut leads = self.leads()?;
        // In positive dimension, the degree of the leads depends on the order.
        if !leads.ring.order().compares_total_degree() && !is_zero_dimensional(&self.ring, &leads) {
            leads = self.graded_leads()?;
        }
        Ok(dimension_and_degree(&self.ring, &leads, &self.control()?)?.map_or(BigUint::ZERO, |(_, degree)| degree))
    }

    /// Fails unless there are finitely many solutions.
    pub(crate) fn require_finite(&self) -> Result<()> {
        if is_zero_dimensional(&self.ring, &self.leads()?) {
            return Ok(());
        }
        Err(Error::infinite(self.dimension()?.unwrap_or(0)))
    }

    /// The staircase, and the limits of the query that it is part of.
    fn listed_staircase(&self) -> Result<(Staircase, Control)> {
        self.require_finite()?;
        let basis = self.whole_basis()?;
        let control = self.control()?;
        Ok((Staircase::new(&self.ring, basis, &control)?, control))
    }

    /// The monomials that no leading monomial divides, in increasing order. They are a basis of the quotient.
    ///
    /// Fails with [`ErrorKind::Infinite`](crate::ErrorKind::Infinite) unless there are finitely many solutions.
    pub fn staircase(&self) -> Result<Vec<Polynomial<F>>> {
        let (staircase, _) = self.listed_staircase()?;
        staircase.into_polynomials(&self.ring)
    }

    /// The matrix whose `i`th row holds the normal form of `factor` times the `i`th monomial of the
    /// [`staircase`](Self::staircase), on that basis. Its eigenvalues are the values of `factor` at the solutions.
    ///
    /// ```
    /// use escalier::{Ideal, Order, PolyRing, PrimeField};
    ///
    /// let ring = PolyRing::new(PrimeField::new(101)?, ["x"], Order::lex())?;
    /// let ideal = Ideal::new(&ring, ring.parse_list("x^2 - 3x - 5")?)?;
    /// assert_eq!(ideal.multiplication_matrix(&ring.variable("x")?)?, [[0, 1], [5, 3]]);
    /// # Ok::<(), escalier::Error>(())
    /// ```
    pub fn multiplication_matrix(&self, factor: &Polynomial<F>) -> Result<Vec<Vec<F::Elem>>> {
        self.ring.require_member(factor)?;
        let field = self.ring.base();
        let (staircase, control) = self.listed_staircase()?;
        if staircase.len() > MOST_ROWS {
            return Err(Error::limit("a multiplication matrix is limited to 32768 rows"));
        }
        let zeros = vec![field.zero(); staircase.len()];
        let matrix_bytes = staircase.len().saturating_mul(footprint::of_coefficients(field, &zeros));
        control.require_room(matrix_bytes)?;
        let mut held = control.hold(staircase.len().saturating_mul(footprint::of_copies([factor])))?;
        let times = |monomial: &Vec<u32>| {
            Polynomial::from_sorted(&self.ring, vec![field.one()], monomial.clone()).mul_under(factor, &control)
        };
        let products = if factor.is_zero() {
            Vec::new()
        } else {
            staircase.monomials.iter().map(times).collect::<Result<Vec<_>>>()?
        };
        let forms = queries::remainders(&self.ring, self.whole_basis()?, &products, &control)?;
        held.set(footprint::of(&forms) + matrix_bytes)?;
        let mut matrix = vec![zeros; staircase.len()];
        for (row, form) in matrix.iter_mut().zip(forms) {
            control.check()?;
            for (coefficient, monomial) in form.terms() {
                row[staircase.place(monomial)] = coefficient.clone();
            }
        }
        Ok(matrix)
    }
}
