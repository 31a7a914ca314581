//! What is done with a reduced basis once it is found.

use super::conversion::convert;
use super::problem::moved;
use super::situation::has_structured_routes;
use super::{Answer, Division, Problem, Stage, queries};
use crate::algebra::poly::Polynomial;
use crate::algebra::ring::Field;
use crate::base::control::Control;
use crate::base::error::Result;
use crate::engine::{Output, sparse};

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
        Stage::ChangeOrder(_, arithmetic) => return convert(basis, problem, *arithmetic, control),
        Stage::Remainders(Division::Matrix) => queries::remainders(ring, basis, &targets, control)?,
        Stage::Membership(Division::Matrix) => verdict(queries::reduce_to_zero(ring, basis, &targets, control)?),
        Stage::Remainders(Division::TermByTerm) if const { has_structured_routes::<F>() } => {
            sparse::remainders(ring, basis, &targets, control)?
        }
        Stage::Membership(Division::TermByTerm) if const { has_structured_routes::<F>() } => {
            verdict(sparse::remainders(ring, basis, &targets, control)?.iter().all(Polynomial::is_zero))
        }
        _ => unreachable!("the rules give `{stage}` to no such question and field"),
    };
    Ok(Answer::whole(ring, polynomials, basis.check()))
}

/// The elements of `basis` that are free of the first `count` variables. Its order eliminates those, so the leads decide.
pub(super) fn free_of<F: Field>(count: usize, basis: Answer<F>) -> Answer<F> {
    let free = basis.partition_point(|f| f.factors(0).all(|(variable, _)| variable as usize >= count));
    if free == basis.len() {
        return basis;
    }
    let polynomials = basis[..free].to_vec();
    Answer::new(&basis.ring, Output { polynomials, truncated: basis.is_truncated(), check: basis.check() })
}
