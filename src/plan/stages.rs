//! What is done with a reduced basis once it is found.

use super::problem::moved;
use super::{Answer, Division, Problem, Stage, queries};
use crate::algebra::poly::Polynomial;
use crate::algebra::ring::Field;
use crate::base::control::Control;
use crate::base::error::Result;
use crate::engine::conversion::convert;
use crate::engine::sparse;

pub(super) fn apply<F: Field>(
    stage: &Stage,
    basis: &Answer<F>,
    problem: &Problem<F>,
    control: &Control,
) -> Result<Answer<F>> {
    let ring = &basis.ring;
    let targets = moved(ring, problem.targets, control)?;
    let verdict = |all_vanish| if all_vanish { Vec::new() } else { vec![ring.one()] };
    let polynomials = match stage {
        Stage::ChangeOrder(_, arithmetic) => return convert(basis, problem.input(), *arithmetic, control),
        Stage::Remainders(Division::Matrix) => queries::remainders(ring, basis, &targets, control)?,
        Stage::Membership(Division::Matrix) => verdict(queries::reduce_to_zero(ring, basis, &targets, control)?),
        Stage::Remainders(Division::TermByTerm) => sparse::remainders(ring, basis, &targets, control)?,
        Stage::Membership(Division::TermByTerm) => {
            verdict(sparse::remainders(ring, basis, &targets, control)?.iter().all(Polynomial::is_zero))
        }
    };
    Ok(Answer::whole(ring, polynomials, basis.warrant()))
}
