//! Polynomials in the parameters, away from whose zeros a basis specializes.
//!
//! A run divides by finitely many coefficients. Where none of those vanishes, the same run can be made with values for the
//! parameters, and so gives the basis there. A second basis of the ideal needs only its own denominators besides: both
//! are monic, so each reduces the other to zero without a further division.

use std::sync::Mutex;

use super::hiding::Copies;
use super::parametric::at_points;
use crate::algebra::fields::{Fraction, FractionField};
use crate::algebra::monomial::Order;
use crate::algebra::poly::Polynomial;
use crate::algebra::ring::Field;
use crate::base::control::{Control, Side, unpoisoned};
use crate::base::error::Result;
use crate::engine::{Answer, buchberger};
use crate::plan::problem::moved;
use crate::plan::situation::suits_points;
use crate::plan::{Problem, rules};

/// The exact run under the ring's own order gets this much work. It names the fewest factors.
const SMALL: u64 = 100_000_000;
/// After that, interpolation gets this many times the work of an exact run.
const ODDS: u64 = 2;

/// Products of the polynomials that must not vanish. Unless the basis comes with them, its denominators are still to add.
pub(crate) type Assumed<F> = (Option<Answer<FractionField<F>>>, Vec<Polynomial<F>>);

pub(crate) fn assumptions<F: Field>(problem: &Problem<FractionField<F>>, control: &Control) -> Result<Assumed<F>> {
    let (copies, veil) = Copies::of(problem, control)?;
    let problem = &copies.problem();
    let Problem { ring, generators, .. } = *problem;
    let exact = |control: &Control| buchberger::with_assumptions(ring, generators, control);
    let found = match suits_points(problem) && rules::may_use_points(&control.config) {
        true if control.config.eager => None,
        true => control.attempt(SMALL, exact)?,
        false => Some(exact(control)?),
    };
    if let Some((basis, assumed)) = found {
        return Ok((Some(Answer::new(ring, basis).translated(&veil.reveal)), assumed));
    }

    let ring = &if ring.order().is_graded() { ring.clone() } else { ring.with_order(Order::grevlex())? };
    let generators = &moved(ring, generators, control)?;
    let lists = [Mutex::new(Vec::new()), Mutex::new(Vec::new())];
    let by_pivots = |control: &Control| {
        let plan = rules::modular_run(ring.order(), &control.config);
        let pivots = at_points(ring.base()).pivots(&plan, &Problem::new(ring, generators), control)?;
        *unpoisoned(lists[0].lock()) =
            pivots.iter().map(|pivot| pivot.view::<Fraction<F>>().numerator().clone()).collect();
        Ok(())
    };
    let by_exact_run = |control: &Control| {
        *unpoisoned(lists[1].lock()) = buchberger::with_assumptions(ring, generators, control)?.1;
        Ok(())
    };
    // On one thread the winner, and so the list, owes nothing to timing.
    let single = control.with(|config| config.threads = 1);
    let winner = match control.config.eager {
        true => by_pivots(&single).map(|()| Side::Favourite)?,
        false => single.race(ODDS, &by_pivots, &by_exact_run)?,
    };
    let [pivots, leading] = lists.map(|list| unpoisoned(list.into_inner()));
    Ok((None, if winner == Side::Favourite { pivots } else { leading }))
}
