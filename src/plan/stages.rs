//! What is done with a reduced basis once it is found.

use super::conversion::convert;
use super::problem::moved;
use super::{Answer, Problem, Stage, queries};
use crate::control::Control;
use crate::error::Result;
use crate::poly::Polynomial;
use crate::ring::Field;

pub(super) fn apply<F: Field>(
    stage: &Stage,
    basis: &Answer<F>,
    problem: &Problem<F>,
    control: &Control,
) -> Result<Answer<F>> {
    let ring = &basis.ring;
    let polynomials = match stage {
        Stage::ChangeOrder(order, arithmetic) => {
            let target = ring.with_order(order.clone())?;
            let output = convert(ring, basis, &target, *arithmetic, control)?;
            return Ok(Answer::new(&target, output).resting_on(basis.check()));
        }
        Stage::FreeOf(count) => basis[..basis.partition_point(|f| is_free_of(*count, f))].to_vec(),
        Stage::Remainders => queries::remainders(ring, basis, &moved(ring, problem.targets, control)?, control)?,
        Stage::Membership => {
            let all_vanish = queries::reduce_to_zero(ring, basis, &moved(ring, problem.targets, control)?, control)?;
            if all_vanish { Vec::new() } else { vec![ring.one()] }
        }
        Stage::Parametrize { .. } => unreachable!("a parametrization is made only for a lift"),
    };
    Ok(Answer::whole(ring, polynomials, basis.check()))
}

/// Under an order that eliminates the first `count` variables, the lead decides.
fn is_free_of<F: Field>(count: usize, f: &Polynomial<F>) -> bool {
    f.monomial(0)[..count].iter().all(|&exponent| exponent == 0)
}
