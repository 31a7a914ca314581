//! Runs the steps for structured input. Most leave a simpler problem, which gets a plan of its own.

use super::execute::{self, is_unit, unit};
use super::problem::Simplified;
use super::{Answer, Plan, Problem, Question, Step, ask, queries};
use crate::algebra::monomial::{Factor, Order};
use crate::algebra::poly::{PolyRing, Polynomial, sort_by_lead};
use crate::algebra::ring::Field;
use crate::base::control::Control;
use crate::base::error::Result;
use crate::engine::{Check, Warrant, binomial, buchberger, footprint, sparse};
use crate::plan::structure::{self, Block, Boldness, Substituted, Supports};

/// Harmless substitution can still raise a constant to a vast power over Q, so it is given up after this much work,
/// and so much more for each byte of the input.
const HARMLESS_WORK: u64 = 50_000_000;
const HARMLESS_WORK_PER_BYTE: u64 = 1000;

pub(super) fn run<F: Field>(step: &Step, problem: &Problem<F>, control: &Control) -> Result<Answer<F>> {
    let Problem { ring, generators, eliminated, .. } = *problem;
    match step {
        Step::Generators => {
            let mut basis: Vec<_> = generators.iter().filter(|f| !f.is_zero()).map(Polynomial::monic).collect();
            sort_by_lead(&mut basis);
            Ok(Answer::whole(ring, basis, Check::Certified))
        }
        Step::Powers(powers) => powers_as_leads(ring, powers),
        Step::InterReduce if sparse::is_circuit(generators) => {
            Ok(Answer::new(ring, sparse::basis(ring, generators, control)?))
        }
        Step::InterReduce => Ok(Answer::new(ring, buchberger::inter_reduce(ring, generators, control)?)),
        Step::Binomial(weights) => {
            Ok(Answer::new(ring, binomial::basis(ring, generators, weights.as_deref(), eliminated, control)?))
        }
        Step::Substitute(boldness) => substitute(*boldness, problem, control),
        Step::Split => split(problem, control),
        Step::ReduceRest => reduce_rest(problem, control),
        Step::Permute(sequence, plan) => permute(sequence, plan, problem, control),
        _ => unreachable!("the rules give `{step}` to no such question and field"),
    }
}

/// What a step asks of the simpler problem that it leaves.
fn same_question<F: Field>(ring: &PolyRing<F>, eliminated: usize) -> Question {
    if eliminated > 0 { Question::Eliminant(eliminated) } else { Question::Basis(ring.order().clone()) }
}

fn powers_as_leads<F: Field>(ring: &PolyRing<F>, powers: &[Factor]) -> Result<Answer<F>> {
    // The order is a label only: these are the leads under lex in another sequence of the variables.
    let ring = ring.with_order(Order::lex())?;
    Ok(Answer::whole(&ring, powers.iter().map(|&power| ring.monomial_of([power])).collect(), Check::Certified))
}

fn substitute<F: Field>(boldness: Boldness, problem: &Problem<F>, control: &Control) -> Result<Answer<F>> {
    let Problem { ring, generators, eliminated, .. } = *problem;
    let question = same_question(ring, eliminated);
    let simplified = Simplified { substituted: Some(boldness), ..problem.simplified };
    let attempt = |control: &Control| structure::substitute(ring, generators, boldness, control);
    let substituted = match boldness {
        Boldness::All => Some(attempt(control)?),
        Boldness::Harmless => {
            control.attempt(HARMLESS_WORK + HARMLESS_WORK_PER_BYTE * footprint::of(generators) as u64, attempt)?
        }
    };
    let Some(Substituted { definitions, core, .. }) = &substituted else {
        control.explain(format_args!("the substitution swelled, and is given up"));
        return ask(&question, &Problem { simplified, ..*problem }, control);
    };
    control.explain(format_args!(
        "{} variables are substituted, and {} generators remain",
        definitions.len(),
        core.len()
    ));
    let core_basis = ask(&question, &Problem { simplified, ..Problem::new(ring, core) }, control)?;
    if is_unit(&core_basis) {
        return Ok(core_basis);
    }

    let warrant = core_basis.warrant();
    let mut basis = core_basis.into_output().polynomials;
    let _held = control.hold(footprint::of(&basis))?;
    let wanted = || definitions.iter().filter(|(variable, _)| *variable >= eliminated);
    let mut is_in_lead = vec![false; ring.arity()];
    for (variable, _) in basis.iter().flat_map(|f| f.factors(0)) {
        is_in_lead[variable as usize] = true;
    }
    let may_reduce =
        |f: &Polynomial<F>| (0..f.len()).any(|term| f.factors(term).any(|(variable, _)| is_in_lead[variable as usize]));
    let reducible: Vec<_> = wanted().map(|(_, value)| value).filter(|value| may_reduce(value)).cloned().collect();
    let mut reduced = queries::remainders(ring, &basis, &reducible, control)?.into_iter();
    for (variable, value) in wanted() {
        let remainder = if may_reduce(value) { reduced.next() } else { None };
        basis.push(ring.variable_at(*variable).checked_sub(remainder.as_ref().unwrap_or(value))?);
    }
    sort_by_lead(&mut basis);
    Ok(Answer::whole(ring, basis, warrant))
}

fn split<F: Field>(problem: &Problem<F>, control: &Control) -> Result<Answer<F>> {
    let blocks = structure::blocks(&Supports::of(problem.ring.arity(), problem.generators));
    control.explain(format_args!("there are {} blocks, of which the largest is explained", blocks.len()));
    let unexplained = control.unexplained();
    let mut held = control.hold(0)?;
    let mut basis = Vec::new();
    let mut warrant = Warrant::from(Check::Certified);
    for (place, block) in blocks.iter().enumerate() {
        if block.variables.is_empty() {
            return Ok(unit(problem, Check::Certified));
        }
        let part = block_basis(block, problem, if place + 1 == blocks.len() { control } else { &unexplained })?;
        if is_unit(&part) {
            return Ok(unit(problem, part.warrant()));
        }
        warrant = warrant.and(part.warrant());
        let part = problem.ring.import(&part, control)?;
        held.add(footprint::of(&part))?;
        basis.extend(part);
    }
    sort_by_lead(&mut basis);
    Ok(Answer::whole(problem.ring, basis, warrant))
}

/// The basis of one block, in a ring of its own variables.
fn block_basis<F: Field>(block: &Block, problem: &Problem<F>, control: &Control) -> Result<Answer<F>> {
    let names = block.variables.iter().map(|&variable| &problem.ring.variables()[variable]);
    let ring = problem.ring.with_variables(names, problem.ring.order().restricted(&block.variables))?;
    let generators = block.generators.iter().map(|&place| problem.generators[place].to_ring(&ring));
    let generators = generators.collect::<Result<Vec<_>>>()?;
    let eliminated = block.variables.partition_point(|&variable| variable < problem.eliminated);
    let part = Problem { simplified: problem.simplified, ..Problem::new(&ring, &generators) };
    ask(&same_question(&ring, eliminated), &part, control)
}

/// Divides the few generators that are not part of a basis with coprime leads by that basis.
fn reduce_rest<F: Field>(problem: &Problem<F>, control: &Control) -> Result<Answer<F>> {
    let Problem { ring, generators, .. } = *problem;
    let is_coprime = Supports::of(ring.arity(), generators).coprime_leads();
    let mut basis = Vec::new();
    let mut rest = Vec::new();
    for (f, is_coprime) in generators.iter().filter(|f| !f.is_zero()).zip(is_coprime) {
        if is_coprime { basis.push(f.clone()) } else { rest.push(f.clone()) }
    }
    sort_by_lead(&mut basis);
    let remainders = sparse::remainders(ring, &basis, &rest, control)?;
    if remainders.iter().any(|f| !f.is_zero() && f.is_constant()) {
        return Ok(unit(problem, Check::Certified));
    }
    basis.extend(remainders);
    let simplified = Simplified { is_reduced: true, ..problem.simplified };
    ask(&same_question(ring, problem.eliminated), &Problem { simplified, ..Problem::new(ring, &basis) }, control)
}

fn permute<F: Field>(sequence: &[usize], plan: &Plan, problem: &Problem<F>, control: &Control) -> Result<Answer<F>> {
    let names = sequence.iter().map(|&variable| &problem.ring.variables()[variable]);
    let ring = problem.ring.with_variables(names, Order::lex())?;
    let generators = ring.import(problem.generators, control)?;
    execute::run(plan, &Problem { targets: problem.targets, ..Problem::new(&ring, &generators) }, control)
}
