//! Rouillier's rational univariate representation, found modulo primes and lifted.
//!
//! A new last variable `t` is set equal to a linear form. If the form separates the solutions, and the ideal is radical
//! or is made so, the ideal is in shape position, and the Krylov sequence of `t` gives every coordinate.

use crate::arith::{Rng, cleared};
use crate::config::Config;
use crate::control::Control;
use crate::engine::{Check, f4, input_rng};
use crate::error::{Error, Result};
use crate::ideal::Ideal;
use crate::modular::{self, Finish};
use crate::monomial::Order;
use crate::poly::{Dense, PolyRing, Polynomial, Univariate};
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

/// Adds the squarefree part of each variable's minimal polynomial, which makes the ideal radical (Seidenberg).
fn radical(ring: &PolyRing<PrimeField>, basis: &[Image], rng: &mut Rng, control: &Control) -> Result<Vec<Image>> {
    let (dense, mut basis) = (Univariate { field: ring.base(), control }, basis.to_vec());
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
fn parametrize(
    ring: &PolyRing<PrimeField>,
    mut basis: Vec<Image>,
    reduce: bool,
    control: &Control,
) -> Result<Option<Vec<Image>>> {
    let (dense, last) = (Univariate { field: ring.base(), control }, ring.arity() - 1);
    let (line, mut rng) = (PolyRing::new(*ring.base(), ["t"], Order::lex())?, Rng::new(ring.base().modulus()));
    if !is_zero_dimensional(ring, &basis) {
        return Ok(None);
    }
    if reduce && !basis[0].is_constant() {
        basis = radical(ring, &basis, &mut rng, control)?;
    }
    if basis[0].is_constant() {
        return Ok(Some(vec![line.one(); ring.arity()]));
    }
    let cycle = cycle(ring, &basis, &Staircase::new(ring, &basis, control)?, last, &mut rng, control)?;
    if !cycle.is_shape_position {
        return Ok(None);
    }
    let minimal = dense.squarefree_part(&cycle.minimal)?;
    let mut all = cycle.coordinates(&dense.derivative(&minimal), &minimal, &dense)?;
    for numerator in &mut all {
        numerator.resize(minimal.len() - 1, 0);
        numerator.push(1);
    }
    Ok(Some([&minimal].into_iter().chain(&all[..last]).map(|a| dense.export(a, &line, 0)).collect()))
}

/// Whether each generator vanishes where its variables are `numerators` over `denominator`, modulo `minimal`.
fn satisfies<F: Field>(generators: &[Polynomial<F>], found: &[Dense<F>], dense: &Univariate<F>) -> Result<bool> {
    let minimal = &found[0];
    // Homogenizing by the denominator spares its inverse, whose coefficients over Q would be huge.
    let mut powers = hashbrown::HashMap::<Vec<u32>, Dense<F>>::new();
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
                    powers.insert(key.clone(), dense.mul_mod(&product, &power, minimal)?);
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

impl Ideal<Rationals> {
    /// A rational univariate representation of the solutions, each counted once.
    ///
    /// It is checked by putting it into the generators modulo a new prime; under
    /// [`Config::certify`](crate::Config::certify) exactly, with a proof that no solution is missing.
    /// Fails with [`ErrorKind::Infinite`](crate::ErrorKind::Infinite) unless there are finitely many solutions.
    pub fn parametrization(&self) -> Result<Parametrization> {
        let mut control = self.control().with(|config| config.max_degree = None);
        let names = self.ring().variables().iter().cloned().chain([self.ring().fresh_name("t")]);
        let ring = PolyRing::new(Rationals, names, Order::grevlex())?;
        let (arity, mut rng) = (self.ring().arity(), input_rng(self.generators(), &control));
        for attempt in 0..40u32 {
            control.config.seed = control.config.seed.wrapping_add(1);
            // Small coefficients keep the result short.
            let range = (2 * arity as u64 + 2) << attempt.saturating_sub(1);
            let coefficient = |v| {
                if v + 1 == arity {
                    1
                } else {
                    i64::from(attempt > 0) * (rng.below(2 * range + 1) as i64 - range as i64)
                }
            };
            let terms = (0..arity)
                .map(coefficient)
                .enumerate()
                .map(|(v, c)| self.ring().variable_at(v).scale(&Rationals.integer(&c.into())));
            let form = terms.fold(self.ring().zero(), |sum, term| sum + term);
            let mut generators = ring.import(self.generators(), &control)?;
            generators.push(form.to_ring(&ring)? - ring.variable_at(arity));
            if let Some(found) = self.lifted(&ring, &generators, form, attempt >= 3, &control)? {
                return Ok(found);
            }
        }
        Err(Error::limit("no linear form was found that separates the solutions"))
    }

    fn lifted(
        &self,
        ring: &PolyRing<Rationals>,
        generators: &[Poly],
        form: Poly,
        reduce: bool,
        control: &Control,
    ) -> Result<Option<Parametrization>> {
        let line = PolyRing::new(Rationals, ["t"], Order::lex())?;
        let first = std::sync::atomic::AtomicBool::new(true);
        let finish: &Finish = &|ring, basis, control| {
            let (is_first, finite) =
                (first.swap(false, std::sync::atomic::Ordering::Relaxed), is_zero_dimensional(ring, &basis));
            match parametrize(ring, basis, reduce, control)? {
                // If the first prime fails, the form is to blame far more often than the prime.
                None if is_first => Err(Error::infinite(usize::from(!finite))),
                image => Ok(image),
            }
        };
        let mut lifted = match modular::lift(ring, generators, &line, Some(finish), control) {
            Err(error) if error == Error::infinite(0) => return Ok(None),
            Err(error) if error == Error::infinite(1) => return self.require_finite().map(|()| None),
            outcome => outcome?.polynomials,
        };
        let minimal = lifted.remove(0);
        let top = Polynomial::from_sorted(&line, vec![Rationals.one()], minimal.monomial(0).to_vec());
        let (numerators, denominator) = (lifted.iter().map(|f| f - &top).collect(), minimal.derivative("t")?);
        let check = self.check().and(if control.config.certify { Check::Certified } else { Check::Probabilistic });
        let found = Parametrization { form, minimal, denominator, numerators, check, config: control.config.clone() };
        let right =
            found.fits(ring, generators, control)? && (!control.config.certify || self.is_exhausted_by(&found)?);
        Ok(right.then_some(found))
    }

    /// Whether the system has provably no more solutions than `found`.
    fn is_exhausted_by(&self, found: &Parametrization) -> Result<bool> {
        let (count, control) = (found.minimal.degree().unwrap_or(0).into(), self.control());
        let (dense, names, mut ideal) =
            (Univariate { field: &Rationals, control: &control }, self.ring().variables(), self.clone());
        self.require_finite()?;
        for variable in 0..names.len() {
            if ideal.degree()? == count {
                break;
            }
            let eliminant = self.eliminate(names.iter().filter(|name| **name != names[variable]))?;
            let part = dense.squarefree_part(&dense.import(&eliminant.generators()[0], variable)?)?;
            ideal = ideal.adjoin([dense.export(&part, self.ring(), variable)])?;
        }
        Ok(ideal.degree()? == count)
    }
}

impl Parametrization {
    /// Whether its points are distinct solutions of `generators`, in which the last variable is `t`.
    fn fits(&self, ring: &PolyRing<Rationals>, generators: &[Poly], control: &Control) -> Result<bool> {
        let line = self.minimal.ring();
        let last = &self.denominator * line.variable_at(0);
        let all: Vec<Poly> =
            [&self.minimal, &self.denominator].into_iter().chain(&self.numerators).chain([&last]).cloned().collect();
        let (image_line, images) = modular::random_image(line, &all, control)?;
        let dense = Univariate { field: image_line.base(), control };
        let Some(reduced) = modular::reduce(&ring.with_base(*image_line.base()), generators) else { return Ok(false) };
        let found = images.iter().map(|f| dense.import(f, 0)).collect::<Result<Vec<_>>>()?;
        if !satisfies(&reduced, &found, &dense)? || dense.gcd(&found[0], &found[1])?.len() != 1 {
            return Ok(false);
        }
        if !control.config.certify {
            return Ok(true);
        }
        // The prime has shown that the denominator is coprime to the minimal polynomial. One scale makes all integers.
        let dense = Univariate { field: &Rationals, control };
        let coefficients: Vec<_> = all[1..].iter().flat_map(Polynomial::coefficients).cloned().collect();
        let scale = Rationals.integer(&cleared(&coefficients, control)?.0.into());
        satisfies(
            generators,
            &all.iter().map(|f| dense.import(&f.scale(&scale), 0)).collect::<Result<Vec<_>>>()?,
            &dense,
        )
    }
}
