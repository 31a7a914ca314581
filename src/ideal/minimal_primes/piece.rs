//! One ideal on the way to the primes, and what is done with it.

use super::generic::{Finding, Generic};
use super::independent::independent_set;
use super::{Prime, contains_any};
use crate::algebra::poly::{PolyRing, Polynomial};
use crate::algebra::ring::Field;
use crate::base::control::Control;
use crate::base::error::Result;
use crate::engine::{Check, footprint};
use crate::ideal::Ideal;
use crate::ideal::components::{Leaf, Restrictions, Verdict};

/// An element of a basis with at most this many terms is factored, in the hope of a split for next to nothing.
const SHORT: usize = 60;
/// How many polynomials are tried as zero divisors before a minimal polynomial is computed.
const SUSPECTS: usize = 8;

/// Each wanted solution lies on some piece at which none of `nonzero` vanishes, or on a prime that has been found.
pub(super) struct Piece<F: Field> {
    /// Under grevlex.
    ideal: Ideal<F>,
    /// Until the basis is known, a bound from above.
    pub dimension: usize,
    nonzero: Vec<Polynomial<F>>,
    /// If there are these, only the primes on which they are independent are wanted.
    independent: Option<Vec<usize>>,
    /// Whether the elements of the basis are known to be irreducible.
    is_factored: bool,
}

impl<F: Field> Piece<F> {
    pub fn of_leaf(Leaf { ideals: [_, ideal], nonzero }: Leaf<F>) -> Result<Self> {
        Ok(Piece { dimension: ideal.dimension()?.unwrap_or(0), ideal, nonzero, independent: None, is_factored: true })
    }

    pub fn bytes(&self) -> usize {
        footprint::of_clones(self.ideal.generators().iter().chain(&self.nonzero))
    }

    /// One piece for each of `factors`. Each leaves the zeros of the earlier ones to theirs.
    fn split(&self, factors: Vec<Polynomial<F>>) -> Vec<Self> {
        let mut nonzero = self.nonzero.clone();
        let mut pieces = Vec::new();
        for factor in factors {
            if !nonzero.contains(&factor) {
                pieces
                    .push(Piece { nonzero: nonzero.clone(), ..self.within(self.ideal.widened(vec![factor.clone()])) });
                nonzero.push(factor);
            }
        }
        pieces
    }

    /// The same question about a larger ideal.
    fn within(&self, ideal: Ideal<F>) -> Self {
        let Piece { dimension, nonzero, independent, .. } = self;
        Piece {
            ideal,
            dimension: *dimension,
            nonzero: nonzero.clone(),
            independent: independent.clone(),
            is_factored: false,
        }
    }

    /// Makes the basis the generators. Returns what stands behind it, and the dimension unless it is the unit ideal.
    fn settle(&mut self) -> Result<(Check, Option<usize>)> {
        self.ideal = self.ideal.settled()?;
        Ok((self.ideal.check(), self.ideal.dimension()?))
    }
}

pub(super) struct Outcome<F: Field> {
    pub prime: Option<Prime<F>>,
    pub pieces: Vec<Piece<F>>,
    pub check: Check,
}

pub(super) struct Search<'a, F: Field> {
    pub restrictions: &'a Restrictions<F>,
    /// The user's ring, in which hooks see polynomials.
    pub target: &'a PolyRing<F>,
    /// No wanted prime has a lower dimension.
    pub least_dimension: usize,
    pub control: &'a Control,
}

impl<F: Field> Search<'_, F> {
    pub fn examine(&self, piece: Piece<F>, found: &[Prime<F>]) -> Result<Outcome<F>> {
        let mut outcome = Outcome { prime: None, pieces: Vec::new(), check: Check::Certified };
        if piece.dimension >= self.least_dimension
            && let Some(prime) = self.refine(piece, found, &mut outcome)?
        {
            self.accept(prime, &mut outcome)?;
        }
        Ok(outcome)
    }

    /// The piece, or its generic part, if that is prime. All else that may hold a wanted prime goes to `outcome`.
    fn refine(&self, mut piece: Piece<F>, found: &[Prime<F>], outcome: &mut Outcome<F>) -> Result<Option<Piece<F>>> {
        let (check, dimension) = piece.settle()?;
        outcome.check = check;
        let least = piece.independent.as_ref().map_or(self.least_dimension, Vec::len);
        let Some(dimension) = dimension.filter(|&dimension| dimension >= least) else { return Ok(None) };
        piece.dimension = dimension;
        if self.is_unwanted(&piece)? || contains_any(&piece.ideal, found, dimension)? {
            return Ok(None);
        }

        // The lead of any other element is a variable that occurs nowhere else, and so changes nothing.
        let curved: Vec<_> =
            piece.ideal.generators().iter().filter(|f| f.monomial(0).iter().sum::<u32>() > 1).collect();
        for f in curved.iter().filter(|f| !piece.is_factored && (f.len() <= SHORT || curved.len() == 1)) {
            let factors = f.factor_under(self.control)?;
            if !matches!(factors[..], [(_, 1)]) {
                outcome.pieces = piece.split(factors.into_iter().map(|factor| factor.0).collect());
                return Ok(None);
            }
        }
        if curved.len() <= 1 {
            return Ok(Some(piece));
        }

        let independent = match &piece.independent {
            Some(independent) => independent.clone(),
            None => independent_set(piece.ideal.ring().arity(), &leads(&piece.ideal), dimension, self.control)?,
        };
        let generic = Generic::new(&piece.ideal, independent.clone(), self.control)?;
        outcome.check = outcome.check.and(generic.check);
        if piece.independent.is_none() {
            outcome.pieces = piece.split(generic.factors.clone());
            piece.nonzero.extend(generic.factors.iter().cloned());
        }
        if generic.is_empty() {
            return Ok(None);
        }
        let mut part = Piece { independent: Some(independent), ..piece.within(generic.contraction()?) };
        outcome.check = outcome.check.and(part.settle()?.0);
        let (finding, check) = generic.examine(&part.ideal, &suspects(&piece, found))?;
        outcome.check = outcome.check.and(check);
        match finding {
            Finding::Prime => return Ok(Some(part)),
            Finding::Factors(factors) => outcome.pieces.extend(part.split(factors)),
            Finding::ZeroDivisor(divisor, saturation) => {
                let mut rest = part.within(*saturation);
                rest.nonzero.push(divisor.clone());
                outcome.pieces.extend(part.split(vec![divisor]).into_iter().chain([rest]));
            }
            Finding::Exchange(independent) => outcome.pieces.push(Piece { independent: Some(independent), ..part }),
        }
        Ok(None)
    }

    fn is_unwanted(&self, piece: &Piece<F>) -> Result<bool> {
        Ok(!piece.nonzero.is_empty() && piece.ideal.normal_forms(&piece.nonzero)?.iter().any(Polynomial::is_zero))
    }

    /// Reports a prime piece, unless the restrictions leave it out or narrow it.
    fn accept(&self, piece: Piece<F>, outcome: &mut Outcome<F>) -> Result<()> {
        if self.is_unwanted(&piece)? {
            return Ok(());
        }
        let ideal = &piece.ideal;
        for f in ideal.generators() {
            let lists = match self.restrictions.judge(|| Ok(f.to_ring(self.target)?.monic()))? {
                Verdict::Keep => continue,
                Verdict::Cancel => return Ok(()),
                Verdict::Split(lists) => lists,
            };
            let mut narrower = Vec::new();
            for list in &lists {
                list.iter().try_for_each(|polynomial| self.target.require_member(polynomial))?;
                let mut forms = ideal.normal_forms(&ideal.ring().import(list, self.control)?)?;
                forms.retain(|form| !form.is_zero());
                narrower.push(forms);
            }
            // A list that vanishes already asks for nothing.
            if !narrower.iter().any(Vec::is_empty) {
                for forms in narrower {
                    outcome.pieces.push(Piece { independent: None, ..piece.within(ideal.widened(forms)) });
                }
                return Ok(());
            }
        }
        let dimension = ideal.dimension()?.unwrap_or(0);
        outcome.prime = Some(Prime { dimension, degree: ideal.degree()?, ideal: piece.ideal });
        Ok(())
    }
}

/// A piece often has a part that lies within a prime found earlier, or that an earlier branch has taken.
fn suspects<'a, F: Field>(piece: &'a Piece<F>, found: &'a [Prime<F>]) -> Vec<&'a Polynomial<F>> {
    let mut suspects: Vec<_> = found.iter().flat_map(|prime| prime.ideal.generators()).chain(&piece.nonzero).collect();
    crate::base::sort::by_key(&mut suspects, |f| f.len() as u64);
    suspects.dedup();
    suspects.truncate(SUSPECTS);
    suspects
}

/// The variables of each lead.
fn leads<F: Field>(ideal: &Ideal<F>) -> Vec<Vec<usize>> {
    ideal.generators().iter().map(|f| f.factors(0).map(|(variable, _)| variable as usize).collect()).collect()
}
