//! Cofactors over Q. They are found modulo primes, lifted, and then multiplied out, so the result is certain.

use super::image::reduce;
use super::reduction::Poly;
use super::{Finish, lift, random_image};
use crate::arith::cleared;
use crate::control::Control;
use crate::engine::f4::{self, Lineage};
use crate::engine::footprint;
use crate::error::Result;
use crate::monomial::Order;
use crate::poly::{PolyRing, Polynomial};
use crate::ring::{Rationals, Ring};

/// For each of the nonzero `members`, one cofactor for each generator; `None` if any is no member.
pub(crate) fn cofactors(
    ring: &PolyRing<Rationals>,
    generators: &[Poly],
    members: &[Poly],
    control: &Control,
) -> Result<Option<Vec<Vec<Poly>>>> {
    loop {
        let Some(flat) = lifted(ring, generators, members, control)? else {
            let basis = super::basis(ring, generators, control)?.polynomials;
            if !super::reduce_to_zero(ring, &basis, members, false, control)? {
                return Ok(None);
            }
            continue;
        };
        let _held = control.hold(footprint::of(&flat))?;
        let mut flat = flat.into_iter();
        let rows: Vec<Vec<Poly>> = members.iter().map(|_| flat.by_ref().take(generators.len()).collect()).collect();
        let right = control
            .map(usize::MAX, rows.iter().zip(members), |(row, member)| adds_up(row, generators, member, control));
        if !right?.contains(&false) {
            return Ok(Some(rows));
        }
    }
}

/// All cofactors in one list, unless a prime says that there are none.
fn lifted(
    ring: &PolyRing<Rationals>,
    generators: &[Poly],
    members: &[Poly],
    control: &Control,
) -> Result<Option<Vec<Poly>>> {
    let (trial_ring, trial) = random_image(ring, &[generators, members].concat(), control)?;
    let (left, right) = trial.split_at(generators.len());
    if f4::cofactors(&trial_ring, left, right, Lineage::Support, control)?.contains(&None) {
        return Ok(None);
    }
    // Only monic polynomials are lifted, so each cofactor gets a new, largest variable added to it.
    let marked = ring.with_first_variable(Order::block(1, Order::lex(), ring.order().clone()))?;
    let finish: &Finish = &|image_ring, _, control| {
        // The cofactors are images of one answer only if each prime takes the same course.
        let control = control.with(|config| (config.threads, config.on_progress) = (1, None));
        let Some((generators, members)) = reduce(image_ring, generators).zip(reduce(image_ring, members)) else {
            return Ok(None);
        };
        let rows = f4::cofactors(image_ring, &generators, &members, Lineage::Cofactors, &control)?;
        let Some(rows) = rows.into_iter().collect::<Option<Vec<_>>>() else { return Ok(None) };
        // They are there as rows, in the marked ring, and with the mark.
        let _held = control.hold(3 * footprint::of_copies(rows.iter().flatten()))?;
        let marked = marked.with_base(*image_ring.base());
        Ok(Some(marked.import(&rows.concat(), &control)?.iter().map(|f| marked.variable_at(0) + f).collect()))
    };
    let lifted = lift(ring, &[], &marked, Some(finish), control)?.polynomials;
    let _held = control.hold(footprint::of_copies(&lifted))?;
    lifted.into_iter().map(|f| (f - marked.variable_at(0)).to_ring(ring)).collect::<Result<_>>().map(Some)
}

/// Works on integers, to spare a gcd for each product.
fn adds_up(row: &[Poly], generators: &[Poly], member: &Poly, control: &Control) -> Result<bool> {
    // The coefficients are copied, and copied again with their denominators cleared.
    let _held = control.hold(2 * footprint::of_clones(row))?;
    let denominator = |all: &[Poly]| {
        let coefficients: Vec<_> = all.iter().flat_map(Polynomial::coefficients).cloned().collect();
        cleared(&coefficients, control).map(|(common, _)| Rationals.integer(&common.into()))
    };
    let (left, right) = (denominator(row)?, denominator(generators)?);
    let mut rest = member.scale(&left).scale(&right);
    for (cofactor, generator) in row.iter().zip(generators) {
        rest -= cofactor.scale(&left).mul_under(&generator.scale(&right), control)?;
    }
    Ok(rest.is_zero())
}
