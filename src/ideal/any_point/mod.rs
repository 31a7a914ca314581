//! One point of an ideal over a prime field, in any dimension, or the word that there is none.
//!
//! The search goes through a tree of ever larger ideals, whose points together are those of the root:
//!
//! | the ideal has | its branches |
//! |---|---|
//! | few solutions | none: they are listed |
//! | a polynomial in one variable | one for each root |
//! | positive dimension, over a small field | one for each value of a variable |
//! | positive dimension otherwise | the [`degenerate`] loci, once random fibres have shown that all points lie there |
//!
//! Values are tried in a fixed sequence, so the point does not depend on the seed.

mod degenerate;
mod fibres;

use std::rc::Rc;

use num_bigint::BigUint;

use crate::algebra::fields::{BigPrimeField, PrimeField, Residue};
use crate::algebra::poly::Polynomial;
use crate::algebra::ring::Field;
use crate::algebra::tuned::on_demand;
use crate::algebra::univariate::UnivariateRing;
use crate::base::control::Control;
use crate::base::error::{Error, Result};
use crate::ideal::Ideal;
use crate::plan::structure::{Supports, Triangular};
use fibres::{Fibres, Verdict};

/// With more solutions than this, branching is tried before they are all listed.
const MOST_LISTED: u32 = 1 << 12;
/// Up to this size of field, each value of a variable is tried at once.
const SMALL_FIELD: u32 = 64;
/// Up to this size, that is done where nothing else can decide.
const LARGEST_EXHAUSTED: u32 = 1 << 16;
/// How many sets of values the inputs of a circuit get before any basis is computed.
const GUESSES: u64 = 2;

type Point<F> = Vec<<F as crate::Ring>::Elem>;
/// For each branch, the polynomials that join the ideal.
type Branches<F> = Vec<Vec<Polynomial<F>>>;

impl Ideal<PrimeField> {
    /// One solution with coordinates in the field, or `None` if there is none. The dimension does not matter.
    ///
    /// A point is certain, and does not depend on the seed. In positive dimension over a large field, `None` may rest on
    /// random fibres, and is then wrong with at most the [error probability](crate::Config::error_probability). Fails
    /// with [`Limit::Size`](crate::Limit::Size) if no point is found and that argument is not available: under
    /// [`certify`](crate::Config::certify), or if the prime is above 2^16 but small beside the degree.
    ///
    /// ```
    /// use escalier::{Ideal, Order, PolyRing, PrimeField};
    ///
    /// // Modulo 1019, -1 is no square.
    /// let ring = PolyRing::new(PrimeField::new(1019)?, ["x", "y"], Order::grevlex())?;
    /// let any_point = |text| Ideal::new(&ring, ring.parse_list(text)?)?.any_point();
    /// assert_eq!(any_point("(x - 5)^2 + (y - 7)^2")?, Some(vec![5, 7]));
    /// assert_eq!(any_point("x^2*y^2 + 1")?, None);
    /// # Ok::<(), escalier::Error>(())
    /// ```
    pub fn any_point(&self) -> Result<Option<Vec<u64>>> {
        any_point(self)
    }
}

impl Ideal<BigPrimeField> {
    on_demand! {
        /// One solution with coordinates in the field, as [over a smaller one](Ideal::<PrimeField>::any_point).
        pub fn any_point(&self) -> Result<Option<Vec<Residue>>> {
            self.while_hidden(|hidden, veil| Ok(any_point(hidden)?.map(|point| veil.reveal.elements(point))))
        }
    }
}

fn any_point<F: Field>(ideal: &Ideal<F>) -> Result<Option<Point<F>>> {
    let control = ideal.control()?;
    control.explain(format_args!("seed {}", control.config.seed.value));
    control.explain(format_args!("a search for one point: each branch and fibre has a plan of its own"));
    let ideal = ideal.as_part_of(&control);
    let mut search = Search { control: &control, sampled: 0, is_undecided: false };
    let found = match search.guess(&ideal)? {
        Some(point) => Some(point),
        None => search.run(ideal)?,
    };
    if found.is_none() && search.is_undecided {
        return Err(Error::limit("no point was found, but it cannot be shown that there is none"));
    }
    control.explain(format_args!("{}", if found.is_some() { "a point was found" } else { "no branch has a point" }));
    Ok(found)
}

struct Search<'a> {
    control: &'a Control,
    /// How many ideals have been judged by random fibres.
    sampled: usize,
    /// Whether points may have been passed over.
    is_undecided: bool,
}

enum Outcome<F: Field> {
    Found(Point<F>),
    Branches(Branches<F>),
}

impl Search<'_> {
    /// Where generators determine the variables in turn, it suffices to choose the inputs, however hard a basis is.
    fn guess<F: Field>(&mut self, ideal: &Ideal<F>) -> Result<Option<Point<F>>> {
        let ring = ideal.ring();
        let triangular = Triangular::of(&Supports::of(ring.arity(), ideal.generators()));
        let mut is_defined = vec![false; ring.arity()];
        for &(variable, _) in &triangular.leads {
            is_defined[variable as usize] = true;
        }
        // A chain has its own route, which needs no graded basis.
        if triangular.is_chain()
            && let Ok(Outcome::Found(point)) = least_point(ideal)
        {
            return Ok(Some(point));
        }
        // Each generator that is left over needs one input to satisfy it.
        let inputs = triangular.sequence.iter().copied().filter(|&variable| !is_defined[variable]);
        let chosen: Vec<usize> = inputs.skip(triangular.left_over).collect();
        for number in 0..if chosen.is_empty() { 0 } else { GUESSES } {
            let guess = ideal.adjoin(fibres::fixed_values(ring, &chosen, number))?;
            if let Some(point) = self.in_finite(guess)? {
                return Ok(Some(point));
            }
        }
        Ok(None)
    }

    /// A point of `ideal`, unless it has none or infinitely many solutions.
    fn in_finite<F: Field>(&mut self, ideal: Ideal<F>) -> Result<Option<Point<F>>> {
        if ideal.dimension()? == Some(0) { self.run(ideal) } else { Ok(None) }
    }

    fn run<F: Field>(&mut self, root: Ideal<F>) -> Result<Option<Point<F>>> {
        let mut waiting = vec![(Rc::new(root), Vec::new())];
        while let Some((parent, more)) = waiting.pop() {
            self.control.check()?;
            let ideal = if more.is_empty() { parent } else { Rc::new(parent.adjoin(more)?) };
            match self.examine(&ideal)? {
                Outcome::Found(point) => return Ok(Some(point)),
                Outcome::Branches(branches) => {
                    waiting.extend(branches.into_iter().rev().map(|more| (ideal.clone(), more)))
                }
            }
        }
        Ok(None)
    }

    fn examine<F: Field>(&mut self, ideal: &Ideal<F>) -> Result<Outcome<F>> {
        let Some(dimension) = ideal.dimension()? else { return Ok(Outcome::Branches(Vec::new())) };
        if dimension == 0 && ideal.degree()? <= MOST_LISTED.into() {
            return least_point(ideal);
        }
        if let Some(branches) = self.by_roots(ideal.generators())? {
            return Ok(Outcome::Branches(branches));
        }
        if dimension == 0 {
            return least_point(ideal);
        }
        let basis = ideal.graded_basis()?;
        if let Some(branches) = self.by_roots(basis)? {
            let moved = branches.iter().map(|more| ideal.ring().import(more, self.control));
            return Ok(Outcome::Branches(moved.collect::<Result<_>>()?));
        }

        let free = fibres::independent_variables(basis.ring(), basis, dimension, self.control)?;
        let size = ideal.ring().base().characteristic();
        let is_small = size <= SMALL_FIELD.into();
        let mut fibres = Fibres { search: self, ideal, free: &free };
        match if is_small { fibres.first_few()? } else { fibres.sample()? } {
            Verdict::Found(point) => return Ok(Outcome::Found(point)),
            Verdict::NoGeneralPoint => {}
            Verdict::Unknown if size <= LARGEST_EXHAUSTED.into() => return Ok(each_value(ideal, free[0], &size)),
            Verdict::Unknown => self.is_undecided = true,
        }
        match degenerate::loci(ideal, &free, self.control)? {
            Some(branches) => Ok(Outcome::Branches(branches)),
            None => Err(Error::limit("no point was found, and the degree is too large for the field to decide")),
        }
    }

    /// One branch for each root of one of `polynomials` that has a single variable, which has no value yet.
    fn by_roots<F: Field>(&self, polynomials: &[Polynomial<F>]) -> Result<Option<Branches<F>>> {
        let Some(ring) = polynomials.first().map(Polynomial::ring) else { return Ok(None) };
        let univariate: Vec<_> = polynomials.iter().filter_map(|f| Some((only_variable(f)?, f))).collect();
        let mut has_value = vec![false; ring.arity()];
        for &(variable, f) in &univariate {
            has_value[variable] |= f.degree() == Some(1);
        }
        let Some(&(variable, f)) = univariate.iter().find(|(variable, _)| !has_value[*variable]) else {
            return Ok(None);
        };
        let dense = UnivariateRing { field: ring.base(), control: self.control };
        let roots = dense.roots(&dense.import(f, variable)?, &mut self.control.rng())?;
        let mut branches: Branches<F> =
            roots.into_iter().map(|root| vec![ring.variable_at(variable) - ring.constant(root)]).collect();
        crate::base::sort::by(&mut branches, |a, b| a[0].compare(&b[0]));
        Ok(Some(branches))
    }
}

fn only_variable<F: Field>(f: &Polynomial<F>) -> Option<usize> {
    let mut variables = (0..f.len()).flat_map(|term| f.factors(term)).map(|(variable, _)| variable as usize);
    let first = variables.next()?;
    variables.all(|variable| variable == first).then_some(first)
}

/// For an ideal with finitely many solutions.
fn least_point<F: Field>(ideal: &Ideal<F>) -> Result<Outcome<F>> {
    let points = ideal.unsorted_points()?;
    // Residues are written in decimal, so this is their numerical order.
    let numeral = |coordinate: &F::Elem| {
        let text = ideal.ring().constant(coordinate.clone()).to_string();
        (text.len(), text)
    };
    let least = points.into_iter().min_by(|a, b| a.iter().map(numeral).cmp(b.iter().map(numeral)));
    Ok(least.map_or(Outcome::Branches(Vec::new()), Outcome::Found))
}

fn each_value<F: Field>(ideal: &Ideal<F>, variable: usize, size: &BigUint) -> Outcome<F> {
    let x = ideal.ring().variable_at(variable);
    Outcome::Branches((0..i64::try_from(size).unwrap_or(0)).map(|value| vec![&x - value]).collect())
}
