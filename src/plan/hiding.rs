//! Takes a problem over one of the rarer fields behind [`AnyField`], for which the planner is compiled.

use std::sync::Mutex;

use super::parametric::Attachment;
use super::{Known, Plan, Problem, Step};
use crate::algebra::fields::{AnyField, Veil};
use crate::algebra::poly::{PolyRing, Polynomial};
use crate::algebra::ring::Field;
use crate::algebra::tuned::Task;
use crate::base::control::{Control, Held, unpoisoned};
use crate::base::error::Result;
use crate::engine::{self, Answer, footprint};

/// The way from `ring` to a hidden field that has every route attached.
pub(crate) fn veil<F: Field>(ring: &PolyRing<F>) -> Veil<F> {
    Veil::new(ring, engine::hidden(ring.base(), Attachment::over::<F>(())))
}

/// The polynomials of a problem over a hidden field.
pub(super) struct Copies {
    ring: PolyRing<AnyField>,
    generators: Vec<Polynomial<AnyField>>,
    known: Vec<Known<AnyField>>,
    targets: Vec<Polynomial<AnyField>>,
    _held: Held,
}

impl Copies {
    #[inline(never)]
    pub fn of<F: Field>(problem: &Problem<F>, control: &Control) -> Result<(Self, Veil<F>)> {
        let veil = veil(problem.ring);
        let mut bytes = footprint::of_hidden(problem.generators) + footprint::of_hidden(problem.targets);
        bytes += problem.known.iter().map(|known| footprint::of_hidden(&known.basis)).sum::<usize>();
        let _held = control.hold(bytes)?;
        let copies = Copies {
            ring: veil.ring().clone(),
            generators: veil.hide.copies(problem.generators),
            known: problem.known.iter().map(|known| known.translated(&veil.hide)).collect(),
            targets: veil.hide.copies(problem.targets),
            _held,
        };
        Ok((copies, veil))
    }

    pub fn problem(&self) -> Problem<'_, AnyField> {
        Problem { known: &self.known, targets: &self.targets, ..Problem::new(&self.ring, &self.generators) }
    }
}

/// The answer that `run` gives to the hidden problem. Only what `plan` reads is copied, since queries can be many.
pub(super) fn answer<F: Field>(
    plan: &Plan,
    problem: &Problem<F>,
    run: &dyn Fn(&Problem<AnyField>) -> Result<Answer<AnyField>>,
    control: &Control,
) -> Result<Answer<F>> {
    let at_hand = plan.kept_basis().and_then(|order| problem.basis_under(order));
    let (copies, veil) = match (at_hand, &plan.step) {
        (Some(basis), Step::Kept(_)) => return control.check().map(|()| basis.clone()),
        (Some(basis), _) => {
            let known = [Known { basis: basis.clone(), generators: 0 }];
            Copies::of(&Problem { generators: &[], known: &known, ..*problem }, control)?
        }
        (None, _) => Copies::of(problem, control)?,
    };
    let found = Mutex::new(Vec::new());
    let answer = run(&Problem { found: problem.found.map(|_| &found), ..copies.problem() })?;
    drop(copies);

    let mut found = unpoisoned(found.into_inner());
    let was_found = found.extract_if(.., |basis| basis.is_same_as(&answer)).count() > 0;
    let answer = answer.translated(&veil.reveal);
    if let Some(wanted) = problem.found {
        let mut wanted = unpoisoned(wanted.lock());
        for basis in found {
            wanted.push(basis.translated(&veil.reveal));
        }
        wanted.extend(was_found.then(|| answer.clone()));
    }
    Ok(answer)
}
