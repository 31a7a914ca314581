//! Rouillier's rational univariate representation, found modulo primes and lifted.
//!
//! A new last variable `t` is set equal to a linear form. If the form separates the solutions, and the ideal is radical
//! or is made so, the ideal is in shape position, and the Krylov sequence of `t` gives every coordinate.

use std::borrow::Cow;

use crate::arith::{Rng, cleared};
use crate::config::Config;
use crate::control::Control;
use crate::engine::{Check, f4, footprint};
use crate::error::{Error, Result};
use crate::modular::{self, Fit, Misfit};
use crate::monomial::Order;
use crate::poly::{Dense, PolyRing, Polynomial, UnivariateRing};
use crate::quotient::{Staircase, cycle, is_zero_dimensional};
use crate::ring::{Field, PrimeField, Rationals, Ring};

type Poly = Polynomial<Rationals>;
type Image = Polynomial<PrimeField>;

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

/// Adds the squarefree part of each variable's minimal polynomial, which makes the ideal radical (Seidenberg).
fn radical(ring: &PolyRing<PrimeField>, basis: &[Image], rng: &mut Rng, control: &Control) -> Result<Vec<Image>> {
    let (dense, mut basis) = (UnivariateRing { field: ring.base(), control }, basis.to_vec());
    for variable in 0..ring.arity() - 1 {
        let minimal = cycle(ring, &basis, &Staircase::new(ring, &basis, control)?, variable, rng, control)?.minimal;
        let part = dense.squarefree_part(&minimal)?;
        if part != minimal {
            basis = f4::extend(ring, &basis, &[dense.export(&part, ring, variable)], control)?.polynomials;
        }
    }
    Ok(basis)
}

/// The minimal polynomial `w` of the last variable, and `t^deg(w)` plus each numerator, which makes them monic.
pub(crate) fn parametrization_image(
    ring: &PolyRing<PrimeField>,
    basis: &[Image],
    make_radical: bool,
    control: &Control,
) -> Result<Fit<Vec<Image>>> {
    let (dense, last) = (UnivariateRing { field: ring.base(), control }, ring.arity() - 1);
    let (line, mut rng) = (line(*ring.base())?, control.rng());
    if !is_zero_dimensional(ring, basis) {
        return Ok(Err(Misfit::NotFinite));
    }
    let mut basis = Cow::Borrowed(basis);
    if make_radical && !basis[0].is_constant() {
        basis = radical(ring, &basis, &mut rng, control)?.into();
    }
    if basis[0].is_constant() {
        return Ok(Ok(vec![line.one(); ring.arity()]));
    }
    let cycle = cycle(ring, &basis, &Staircase::new(ring, &basis, control)?, last, &mut rng, control)?;
    if !cycle.is_shape_position {
        return Ok(Err(Misfit::NotSeparating));
    }
    let minimal = dense.squarefree_part(&cycle.minimal)?;
    let mut all = cycle.coordinates(&dense.derivative(&minimal), &minimal, &dense)?;
    for numerator in &mut all {
        numerator.resize(minimal.len() - 1, 0);
        numerator.push(1);
    }
    Ok(Ok([&minimal].into_iter().chain(&all[..last]).map(|a| dense.export(a, &line, 0)).collect()))
}

/// Whether each generator vanishes where its variables are `numerators` over `denominator`, modulo `minimal`.
fn satisfies<F: Field>(generators: &[Polynomial<F>], found: &[Dense<F>], dense: &UnivariateRing<F>) -> Result<bool> {
    let minimal = &found[0];
    // Homogenizing by the denominator spares its inverse, whose coefficients over Q would be huge.
    let mut powers = hashbrown::HashMap::<Vec<u32>, Dense<F>>::new();
    let mut held = dense.control.hold(0)?;
    for generator in generators {
        let (degree, mut sum) = (generator.degree().unwrap_or(0), Vec::new());
        for (coefficient, monomial) in generator.terms() {
            let rest = degree - crate::monomial::total_degree(monomial);
            let (mut key, mut product) = (Vec::new(), vec![dense.field.one()]);
            for (factor, exponent) in
                found[1..].iter().zip([rest].into_iter().chain(monomial.iter().map(|&e| e.into())))
            {
                key.push(u32::try_from(exponent).map_err(|_| Error::overflow())?);
                if exponent > 0 && !powers.contains_key(&key) {
                    let power = dense.pow_mod(factor, &exponent.into(), minimal)?;
                    let power = dense.mul_mod(&product, &power, minimal)?;
                    held.add(footprint::of_coefficients(dense.field, &power))?;
                    powers.insert(key.clone(), power);
                }
                product = powers.get(&key).cloned().unwrap_or(product);
            }
            sum = dense.sub_scaled(sum, coefficient, &product);
        }
        if !dense.rem(sum, minimal)?.is_empty() {
            return Ok(false);
        }
    }
    Ok(true)
}

/// The `attempt`th of a fixed sequence of linear forms, which starts with the last variable. Their coefficients start
/// small, to keep the result short, and grow, so that fewer and fewer of them can fail.
pub(crate) fn linear_form(ring: &PolyRing<Rationals>, attempt: u32) -> Poly {
    const MOST_DOUBLINGS: u32 = 30;
    let Some(last) = ring.arity().checked_sub(1) else { return ring.zero() };
    let mut form = ring.variable_at(last);
    if attempt == 0 {
        return form;
    }
    let range = (2 * ring.arity() as u64 + 2) << (attempt - 1).min(MOST_DOUBLINGS);
    let mut sequence = Rng::new(attempt.into());
    for variable in 0..last {
        let coefficient = sequence.below(2 * range + 1) as i64 - range as i64;
        form += ring.variable_at(variable).scale(&Rationals.integer(&coefficient.into()));
    }
    form
}

impl Parametrization {
    /// From the lift of [`parametrization_image`].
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
            config: config.clone(),
        })
    }

    pub(crate) fn with_check(self, check: Check) -> Self {
        Parametrization { check, ..self }
    }

    /// What was lifted.
    pub(crate) fn polynomials(&self) -> impl Iterator<Item = &Poly> {
        self.numerators.iter().chain([&self.minimal])
    }

    /// The minimal polynomial, the denominator, and the numerators of the variables and of `t`.
    fn parts(&self) -> Vec<Poly> {
        let last = &self.denominator * self.minimal.ring().variable_at(0);
        [&self.minimal, &self.denominator].into_iter().chain(&self.numerators).chain([&last]).cloned().collect()
    }

    /// Whether modulo a new prime its points are distinct solutions of `generators`, whose last variable is `t`.
    pub(crate) fn fits_modulo_a_prime(
        &self,
        ring: &PolyRing<Rationals>,
        generators: &[Poly],
        control: &Control,
    ) -> Result<bool> {
        let parts = self.parts();
        loop {
            let (line, images) = modular::random_image(self.minimal.ring(), &parts, control)?;
            let Some(reduced) = modular::reduce(&ring.with_base(*line.base()), generators) else { continue };
            let dense = UnivariateRing { field: line.base(), control };
            let found = images.iter().map(|f| dense.import(f, 0)).collect::<Result<Vec<_>>>()?;
            return Ok(satisfies(&reduced, &found, &dense)? && dense.gcd(&found[0], &found[1])?.len() == 1);
        }
    }

    /// The same over Q, once a prime has shown that the denominator is coprime to the minimal polynomial.
    pub(crate) fn fits_exactly(&self, generators: &[Poly], control: &Control) -> Result<bool> {
        let parts = self.parts();
        // One scale makes all of them integers.
        let coefficients: Vec<_> = parts[1..].iter().flat_map(Polynomial::coefficients).cloned().collect();
        let scale = Rationals.integer(&cleared(&coefficients, control)?.0.into());
        let dense = UnivariateRing { field: &Rationals, control };
        let found = parts.iter().map(|f| dense.import(&f.scale(&scale), 0)).collect::<Result<Vec<_>>>()?;
        satisfies(generators, &found, &dense)
    }
}
