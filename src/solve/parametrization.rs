//! Rouillier's rational univariate representation, found modulo primes and lifted.
//!
//! The Krylov sequences of a linear form `t` that separates the solutions give every coordinate: at once if the ideal is
//! in shape position, and otherwise after a [survey](super::survey).

use crate::algebra::fields::Rationals;
use crate::algebra::monomial::Order;
use crate::algebra::poly::{PolyRing, Polynomial};
use crate::algebra::ring::{Field, Ring};
use crate::base::arith::Rng;
use crate::base::config::Config;
use crate::base::error::Result;
use crate::engine::Check;

type Poly = Polynomial<Rationals>;

/// All solutions of a system over Q, complex ones included, as the roots of one polynomial.
///
/// The roots `t` of the [`minimal_polynomial`](Self::minimal_polynomial) correspond one to one to the solutions. At each,
/// a variable is its [numerator](Self::numerators) over the [`denominator`](Self::denominator).
///
/// ```
/// use escalier::{Ideal, Order, PolyRing, Rationals};
///
/// let ring = PolyRing::new(Rationals, ["x", "y"], Order::grevlex())?;
/// let found = Ideal::new(&ring, ring.parse_list("x*y - 1, y^2 + 3")?)?.parametrization()?;
/// assert_eq!(found.separating_form().to_string(), "y");
/// assert_eq!(found.minimal_polynomial().to_string(), "t^2+3");
/// assert_eq!(format!("{} / {}", found.numerators()[0], found.denominator()), "2 / 2*t");
/// # Ok::<(), escalier::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct Parametrization {
    form: Poly,
    minimal: Poly,
    denominator: Poly,
    numerators: Vec<Poly>,
    check: Check,
    /// Monic factors of the minimal polynomial, each with the multiplicity of the solutions at its roots.
    pub(super) multiplicities: Option<Vec<(Poly, usize)>>,
    pub(super) config: Config,
}

impl Parametrization {
    /// The linear form in the system's variables whose value at each solution is that solution's `t`.
    pub fn separating_form(&self) -> &Polynomial<Rationals> {
        &self.form
    }

    /// A monic polynomial in `t` without multiple roots; 1 if there are no solutions.
    pub fn minimal_polynomial(&self) -> &Polynomial<Rationals> {
        &self.minimal
    }

    /// The derivative of the minimal polynomial.
    pub fn denominator(&self) -> &Polynomial<Rationals> {
        &self.denominator
    }

    /// One polynomial in `t` for each variable.
    pub fn numerators(&self) -> &[Polynomial<Rationals>] {
        &self.numerators
    }

    /// Whether it is proved to give all solutions and no others, or passed a probabilistic check.
    pub fn check(&self) -> Check {
        self.check
    }
}

/// The ring of a parametrization.
pub(crate) fn line<F: Field>(field: F) -> Result<PolyRing<F>> {
    PolyRing::new(field, ["t"], Order::lex())
}

/// The `attempt`th of a fixed sequence of linear forms, which starts with the last variable. Their coefficients start
/// small, to keep the result short, and grow, so that fewer and fewer of them can fail.
pub(crate) fn linear_form(ring: &PolyRing<Rationals>, attempt: u32) -> Poly {
    let mut form = ring.zero();
    for (variable, coefficient) in form_coefficients(ring.arity(), attempt).into_iter().enumerate() {
        if coefficient != 0 {
            form += ring.variable_at(variable).scale(&Rationals.integer(&coefficient.into()));
        }
    }
    form
}

/// The coefficient of each variable in that [form](linear_form).
pub(super) fn form_coefficients(arity: usize, attempt: u32) -> Vec<i64> {
    const MOST_DOUBLINGS: u32 = 30;
    let mut coefficients = vec![0; arity];
    let Some((last, others)) = coefficients.split_last_mut() else { return coefficients };
    *last = 1;
    if attempt > 0 {
        let range = (2 * arity as u64 + 2) << (attempt - 1).min(MOST_DOUBLINGS);
        let mut sequence = Rng::new(attempt.into());
        others.fill_with(|| sequence.below(2 * range + 1) as i64 - range as i64);
    }
    coefficients
}

impl Parametrization {
    /// From the lift of [`parametrization_image`](super::parametrization_image).
    pub(crate) fn from_lifted(form: Poly, mut lifted: Vec<Poly>, config: &Config) -> Result<Self> {
        let minimal = lifted.remove(0);
        let top = Polynomial::from_sorted(minimal.ring(), vec![Rationals.one()], minimal.monomial(0).to_vec());
        let numerators = lifted.iter().map(|f| f - &top).collect();
        let denominator = minimal.derivative_at(0);
        Ok(Parametrization {
            form,
            minimal,
            denominator,
            numerators,
            check: Check::Probabilistic,
            multiplicities: None,
            config: config.clone(),
        })
    }

    pub(crate) fn with_check(self, check: Check) -> Self {
        Parametrization { check, ..self }
    }

    pub(crate) fn with_multiplicities(self, factors: Vec<(Poly, usize)>) -> Self {
        Parametrization { multiplicities: Some(factors), ..self }
    }

    /// What was lifted.
    pub(crate) fn polynomials(&self) -> impl Iterator<Item = &Poly> {
        self.numerators.iter().chain([&self.minimal])
    }
}
