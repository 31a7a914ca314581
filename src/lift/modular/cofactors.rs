//! Cofactors over Q. They are found modulo primes, lifted, and then multiplied out, so the result is certain.

use super::reduction::Poly;
use crate::algebra::fields::Rationals;
use crate::algebra::monomial::Order;
use crate::algebra::poly::{PolyRing, Polynomial};
use crate::algebra::ring::Ring;
use crate::base::arith::cleared;
use crate::base::control::Control;
use crate::base::error::Result;
use crate::engine::f4::{self, Lineage};
use crate::engine::{Input, footprint};
use crate::lift::modular::{self, Afresh, Fit, Image, Misfit, Recipe, Reduced, Replay, random_image, reduce};

/// For each target, one cofactor for each generator. `None` if any is no member, which `are_members` has the last word on.
pub(crate) fn cofactors(
    input: Input<Rationals>,
    are_members: &dyn Fn() -> Result<bool>,
    control: &Control,
) -> Result<Option<Vec<Vec<Poly>>>> {
    let Input { ring, generators, targets: members, .. } = input;
    loop {
        let Some(flat) = lifted(ring, generators, members, control)? else {
            // The prime may have misled.
            if are_members()? {
                continue;
            }
            return Ok(None);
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
    let marked = ring.with_first_variable(Order::block(1, Order::lex(), ring.order().clone()))?;
    let recipe = Marked { ring: &marked, generators, members };
    let Ok(lifted) = modular::lift(ring, &[], &recipe, &marked, control)? else { return Ok(None) };
    let lifted = lifted.polynomials;
    let _held = control.hold(footprint::of_copies(&lifted))?;
    lifted.into_iter().map(|f| (f - marked.variable_at(0)).to_ring(ring)).collect::<Result<_>>().map(Some)
}

/// The cofactors modulo a prime. Only monic polynomials are lifted, so each gets a new, largest variable added to it.
struct Marked<'a> {
    ring: &'a PolyRing<Rationals>,
    generators: &'a [Poly],
    members: &'a [Poly],
}

impl Recipe for Marked<'_> {
    fn compute(&self, (ring, _): &Reduced, control: &Control) -> Result<Fit<Image>> {
        // The cofactors are images of one answer only if each prime takes the same course.
        let control = control.quiet().with(|config| config.threads = 1);
        let Some((generators, members)) = reduce(ring, self.generators).zip(reduce(ring, self.members)) else {
            return Ok(Err(Misfit::UnluckyPrime));
        };
        let rows = f4::cofactors(ring, &generators, &members, Lineage::Cofactors, &control)?;
        let Some(rows) = rows.into_iter().collect::<Option<Vec<_>>>() else { return Ok(Err(Misfit::UnluckyPrime)) };
        // They are there as rows, in the marked ring, and with the mark.
        let mut held = control.hold(3 * footprint::of_copies(rows.iter().flatten()))?;
        let marked = self.ring.with_base(*ring.base());
        let mark = marked.variable_at(0);
        let polynomials: Vec<_> = marked.import(&rows.concat(), &control)?.iter().map(|f| &mark + f).collect();
        held.set(footprint::of(&polynomials))?;
        Ok(Ok(Image { prime: ring.base().modulus(), polynomials, truncated: false, finished: 0, _held: held }))
    }

    fn learn(&self, system: &Reduced, control: &Control) -> Result<Fit<(Image, Box<dyn Replay + '_>)>> {
        Ok(self.compute(system, control)?.map(|image| (image, Box::new(Afresh(self)) as Box<dyn Replay>)))
    }

    fn gives_basis(&self) -> bool {
        false
    }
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
