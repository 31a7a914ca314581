//! Removes the components whose solutions all belong to another.

use std::any::Any;

use super::witness::{self, Size};
use crate::control::Control;
use crate::error::Result;
use crate::ideal::Ideal;
use crate::plan::queries;
use crate::poly::Polynomial;
use crate::ring::{Field, Rationals};

/// An estimate of the work of finding the dimension and the degree of a leaf.
const LEAF_WORK: usize = 10_000;

/// Whether all of `polynomials` vanish on the solutions of `leaf`.
fn vanish_on<F: Field>(polynomials: &[Polynomial<F>], leaf: &Leaf<F>, control: &Control) -> Result<bool> {
    let ideal = &leaf.ideals[0];
    let basis = ideal.whole_basis()?;
    let mut rest = ideal.normal_forms(polynomials)?;
    rest.retain(|form| !form.is_zero());
    if rest.is_empty() || rest.iter().any(Polynomial::is_constant) || basis.iter().all(|f| f.degree() == Some(1)) {
        return Ok(rest.is_empty());
    }
    crate::sort::by_key(&mut rest, |f| f.len() as u64);
    // Most answers are no, which a point modulo a small prime often proves.
    if const { queries::is_rational::<F>() }
        && witness::is_found(&as_rational(basis), leaf.size, &as_rational(&rest), control)?
    {
        return Ok(false);
    }
    // Failing that, a random prime finds it at less cost than Q. If it misleads, a component is kept in vain.
    if const { queries::is_rational::<F>() }
        && let Some((ring, mut images)) = queries::random_image(ideal.ring(), &[basis, &rest[..]].concat(), control)?
    {
        let forms = images.split_off(basis.len());
        let image = Ideal::new(&ring, images)?.with_config(control.config.clone()).as_part_of(control);
        if !all_in_radical(&forms, &image)? {
            return Ok(false);
        }
    }
    all_in_radical(&rest, &ideal.sibling(ideal.ring(), basis.to_vec(), basis.check()))
}

/// The same polynomials, if `F` is Q.
fn as_rational<F: Field>(polynomials: &[Polynomial<F>]) -> Vec<Polynomial<Rationals>> {
    polynomials.iter().filter_map(|f| (f as &dyn Any).downcast_ref().cloned()).collect()
}

fn all_in_radical<F: Field>(polynomials: &[Polynomial<F>], ideal: &Ideal<F>) -> Result<bool> {
    for f in polynomials {
        if !ideal.radical_contains(f)? {
            return Ok(false);
        }
    }
    Ok(true)
}

/// Each leaf is an ideal under grevlex and under the user's order. Those on which one of `nonzero` vanishes go too.
pub(super) fn prune<F: Field>(
    leaves: Vec<[Ideal<F>; 2]>,
    nonzero: &[Polynomial<F>],
    control: &Control,
) -> Result<Vec<Ideal<F>>> {
    let work = LEAF_WORK * leaves.len();
    let mut leaves = control.map(work, leaves, |leaf| Ok((leaf[0].dimension()?, leaf[0].degree()?, leaf)))?;
    let by_polynomials = |a: &Ideal<F>, b: &Ideal<F>| {
        let mut orders = a.generators().iter().zip(b.generators()).map(|(f, g)| f.compare(g));
        orders.find(|order| order.is_ne()).unwrap_or(a.generators().len().cmp(&b.generators().len()))
    };
    crate::sort::by(&mut leaves, |a, b| {
        b.0.cmp(&a.0).then_with(|| a.1.cmp(&b.1)).then_with(|| by_polynomials(&a.2[1], &b.2[1]))
    });
    let mut kept: Vec<Leaf<F>> = Vec::new();
    let mut ticker = control.ticker();
    'leaves: for (dimension, degree, ideals) in leaves {
        let size = Size { dimension: dimension.unwrap_or(0), degree: degree.try_into().unwrap_or(usize::MAX) };
        let leaf = Leaf::new(size, ideals)?;
        ticker.tick(10 * kept.len())?;
        for polynomial in nonzero.chunks(1) {
            if vanish_on(polynomial, &leaf, control)? {
                continue 'leaves;
            }
        }
        for other in &kept {
            if leaf.lies_within(other, control)? {
                continue 'leaves;
            }
        }
        let within =
            kept.iter().map(|other| Ok(other.size.dimension == size.dimension && other.lies_within(&leaf, control)?));
        let mut within = within.collect::<Result<Vec<_>>>()?.into_iter();
        kept.retain(|_| within.next() == Some(false));
        kept.push(leaf);
    }
    Ok(kept.into_iter().map(|Leaf { ideals: [_, component], .. }| component.detached()).collect())
}

struct Leaf<F: Field> {
    size: Size,
    ideals: [Ideal<F>; 2],
    /// The variables that are in the basis, as a set of bits.
    zero: Vec<u64>,
    is_linear: bool,
}

impl<F: Field> Leaf<F> {
    fn new(size: Size, ideals: [Ideal<F>; 2]) -> Result<Self> {
        let basis = ideals[0].whole_basis()?;
        let mut zero = vec![0; ideals[0].ring().arity().div_ceil(64)];
        let variables = basis.iter().filter(|f| f.len() == 1).filter_map(|f| f.monomial(0).iter().position(|&e| e > 0));
        for variable in variables {
            zero[variable / 64] |= 1 << (variable % 64);
        }
        Ok(Leaf { size, zero, is_linear: basis.iter().all(|f| f.degree() == Some(1)), ideals })
    }

    fn lies_within(&self, other: &Self, control: &Control) -> Result<bool> {
        let mut missing = other.zero.iter().zip(&self.zero).map(|(theirs, ours)| theirs & !ours);
        if self.is_linear && missing.any(|word| word != 0) {
            return Ok(false);
        }
        // A variable that occurs nowhere in the basis does not vanish either.
        let basis = self.ideals[0].whole_basis()?;
        let is_free = |v: usize| {
            other.zero[v / 64] >> (v % 64) & !(self.zero[v / 64] >> (v % 64)) & 1 == 1
                && basis.iter().all(|f| f.monomials().all(|monomial| monomial[v] == 0))
        };
        Ok(!(0..basis.ring().arity()).any(is_free) && vanish_on(other.ideals[0].whole_basis()?, self, control)?)
    }
}
