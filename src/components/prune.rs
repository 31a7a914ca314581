//! Removes the components whose solutions all belong to another.

use crate::control::Control;
use crate::error::Result;
use crate::ideal::Ideal;
use crate::modular;
use crate::poly::Polynomial;
use crate::ring::{Field, Rationals, downcast, same_type};

/// Whether all of `polynomials` vanish on the solutions of `ideal`, whose basis is at hand.
fn vanish_on<F: Field>(polynomials: &[Polynomial<F>], ideal: &Ideal<F>, control: &Control) -> Result<bool> {
    let (basis, mut rest) = (ideal.whole_basis()?, ideal.normal_forms(polynomials)?);
    rest.retain(|form| !form.is_zero());
    if rest.is_empty() || rest.iter().any(Polynomial::is_constant) || basis.iter().all(|f| f.degree() == Some(1)) {
        return Ok(rest.is_empty());
    }
    rest.sort_by_key(Polynomial::len);
    // Most answers are no, which a prime finds at less cost. If it misleads, a component is kept in vain.
    if let Some(ring) = downcast::<crate::PolyRing<Rationals>>(ideal.ring()) {
        let (ring, mut images) =
            modular::random_image(ring, &same_type::<_, Vec<_>>([basis, &rest[..]].concat()), control)?;
        let forms = images.split_off(basis.len());
        let image = Ideal::new(&ring, images)?.with_config(control.config.clone());
        if !all_in_radical(&forms, &image)? {
            return Ok(false);
        }
    }
    all_in_radical(&rest, &ideal.sibling(ideal.ring(), basis.to_vec(), basis.check()))
}

fn all_in_radical<F: Field>(polynomials: &[Polynomial<F>], ideal: &Ideal<F>) -> Result<bool> {
    polynomials.iter().map(|f| ideal.radical_contains(f)).find(|answer| *answer != Ok(true)).unwrap_or(Ok(true))
}

/// Each leaf is an ideal under grevlex and under the user's order. Those on which one of `nonzero` vanishes go too.
pub(super) fn prune<F: Field>(
    leaves: Vec<[Ideal<F>; 2]>,
    nonzero: &[Polynomial<F>],
    control: &Control,
) -> Result<Vec<Ideal<F>>> {
    let work = 10_000 * leaves.len();
    let mut leaves = control.map(work, leaves, |leaf| Ok((leaf[0].dimension()?, leaf[0].degree()?, leaf)))?;
    let by_polynomials = |a: &Ideal<F>, b: &Ideal<F>| {
        let mut orders = a.generators().iter().zip(b.generators()).map(|(f, g)| f.compare(g));
        orders.find(|order| order.is_ne()).unwrap_or(a.generators().len().cmp(&b.generators().len()))
    };
    leaves.sort_by(|a, b| b.0.cmp(&a.0).then_with(|| a.1.cmp(&b.1)).then_with(|| by_polynomials(&a.2[1], &b.2[1])));
    let mut kept: Vec<(Option<usize>, [Ideal<F>; 2])> = Vec::new();
    'leaves: for (dimension, _, leaf) in leaves {
        let others =
            kept.iter().map(|other| other.1[0].whole_basis().map(|basis| &basis[..])).collect::<Result<Vec<_>>>()?;
        for polynomials in nonzero.chunks(1).chain(others) {
            if vanish_on(polynomials, &leaf[0], control)? {
                continue 'leaves;
            }
        }
        let is_within = |other: &(_, [Ideal<F>; 2])| {
            Ok(other.0 == dimension && vanish_on(leaf[0].whole_basis()?, &other.1[0], control)?)
        };
        let mut within = control.map(2000 * kept.len(), &kept, is_within)?.into_iter();
        kept.retain(|_| within.next() == Some(false));
        kept.push((dimension, leaf));
    }
    Ok(kept.into_iter().map(|(_, [_, component])| component).collect())
}
