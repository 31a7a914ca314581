//! From a graded basis to the basis under another order.
//!
//! The method depends on that basis, so this is the one choice that is made while a plan runs.

use super::tape::Move;
use super::{Answer, Input};
use crate::algebra::fields::PrimeField;
use crate::algebra::monomial::{Numerator, Order};
use crate::algebra::poly::{PolyRing, Polynomial, sort_by_lead};
use crate::algebra::ring::Field;
use crate::algebra::tuned::{Kind, Task, Tuned, is_rational};
use crate::base::control::Control;
use crate::base::error::Result;
use crate::engine::f4::{self, Goal};
use crate::engine::quotient::{ProductTrace, Staircase, by_dependencies, change_order, is_zero_dimensional};
use crate::engine::{buchberger, footprint};

/// The largest quotients for which linear algebra is taken. Lex has the Krylov route, and the longest way by degrees.
const LARGEST_FOR_LEX: usize = 200_000;
const LARGEST_OTHERWISE: usize = 300;

/// What a change of order may use.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Arithmetic {
    Matrices,
    PairByPair,
}

enum Method {
    InterReduce,
    /// Linear algebra in the quotient, which has this basis.
    Quotient(Staircase),
    HilbertDriven,
    Buchberger,
}

impl Method {
    fn choose<F: Field>(
        source: &PolyRing<F>,
        basis: &[Polynomial<F>],
        order: &Order,
        arithmetic: Arithmetic,
        control: &Control,
    ) -> Result<Self> {
        if keeps_leads(basis, order) {
            return Ok(Method::InterReduce);
        }
        if arithmetic == Arithmetic::PairByPair {
            return Ok(Method::Buchberger);
        }
        let largest = if *order == Order::lex() { LARGEST_FOR_LEX } else { LARGEST_OTHERWISE };
        if is_zero_dimensional(source, basis)
            && let Some(staircase) = Staircase::at_most(largest, source, basis, control)?
        {
            return Ok(Method::Quotient(staircase));
        }
        Ok(Method::HilbertDriven)
    }

    fn description(&self) -> &'static str {
        match self {
            Method::InterReduce => "inter-reduction: no lead changes",
            Method::Quotient(_) => "linear algebra in the quotient: there are finitely many solutions",
            Method::HilbertDriven => "F4 on the homogenized basis: its Hilbert series shows when a degree is complete",
            Method::Buchberger => "Buchberger on the homogenized basis: degrees then never fall",
        }
    }
}

/// Whether matrices are worth reducing in `field` itself. Fractions swell in them, and take a gcd in every step.
fn has_matrices<F: Field>(field: &F) -> bool {
    !matches!(field.tuned().kind(), Kind::Rational | Kind::Parametric | Kind::Algebraic)
}

fn keeps_leads<F: Field>(basis: &[Polynomial<F>], order: &Order) -> bool {
    basis.iter().all(|f| f.monomials().all(|other| order.is_at_most(other, f.monomial(0))))
}

/// The change to `target` by inter-reduction or by FGLM, which make no random choice. `None` if neither applies.
pub(crate) fn convert_plainly<F: Field>(
    basis: &Answer<F>,
    target: &PolyRing<F>,
    control: &Control,
) -> Result<Option<Vec<Polynomial<F>>>> {
    let source = &basis.ring;
    if keeps_leads(basis, target.order()) {
        return inter_reduce(target, &target.import(basis, control)?, control).map(Some);
    }
    if !is_zero_dimensional(source, basis) {
        return Ok(None);
    }
    by_dependencies(source, basis, &Staircase::new(source, basis, control)?, target, control).map(Some)
}

/// The basis in the ring of `input`, from the reduced `basis` under a graded order.
pub(crate) fn convert<F: Field>(
    basis: &Answer<F>,
    input: Input<F>,
    arithmetic: Arithmetic,
    control: &Control,
) -> Result<Answer<F>> {
    let source = &basis.ring;
    let target = input.ring;
    let method = Method::choose(source, basis, target.order(), arithmetic, control)?;
    control.explain(format_args!("the order is changed by {}", method.description()));
    let whole = |polynomials| Ok(Answer::whole(target, polynomials, basis.warrant()));
    if const { !is_rational::<F>() }
        && has_matrices(source.base())
        && let Method::Quotient(staircase) = &method
    {
        let converted = change_order(source, basis, staircase, target, control)?;
        if let Some(tape) = input.tape {
            let last = target.arity() - 1;
            let is_shape =
                *target.order() == Order::lex() && converted[0].monomial(0)[last] as usize == staircase.len();
            let trace = if is_shape { TraceShape::over::<F>((basis, staircase, control))? } else { None };
            tape.push(trace.map_or_else(|| Move::Convert(target.order().clone()), Move::Shape));
        }
        return whole(converted);
    }
    let is_traced = matches!(method, Method::HilbertDriven);
    input.record(|| if is_traced { Move::Reorder } else { Move::Convert }(target.order().clone()));

    let mut held = control.hold(footprint::of_copies(&**basis))?;
    let generators = target.import(basis, control)?;
    let weights: Vec<u32> = (0..source.arity()).map(|variable| source.order().weight(variable)).collect();
    match method {
        Method::InterReduce => whole(inter_reduce(target, &generators, control)?),
        Method::HilbertDriven if const { !is_rational::<F>() } && has_matrices(source.base()) => {
            // Homogenized, a graded basis generates the homogenized ideal, whose Hilbert series its leads give.
            let series = Numerator::of(basis.iter().map(|f| f.monomial(0)), &|variable| weights[variable], control)?;
            let goal = Goal { series: Some(&series), ..input.goal() };
            let converted = by_degrees(Input { generators: &generators, ..input }, &weights, goal, control)?;
            Ok(converted.resting_on(basis.warrant()))
        }
        _ => {
            held.add(footprint::of_copies(&**basis))?;
            let (ring, generators) = homogenized(target, &generators, target.order().homogenized_by(&weights))?;
            let homogeneous = buchberger::basis(&ring, &generators, control)?.polynomials;
            whole(dehomogenized_basis(target, &homogeneous, control)?)
        }
    }
}

/// Records how the matrix of the last variable is made from a basis, modulo a prime.
struct TraceShape;

impl Task for TraceShape {
    type Input<'a, F: Field> = (&'a Answer<F>, &'a Staircase, &'a Control);
    type Output<'a, F: Field> = Result<Option<Box<ProductTrace>>>;

    fn any_field<'a, F: Field>(_: Self::Input<'a, F>) -> Self::Output<'a, F> {
        Ok(None)
    }

    fn prime<'a>((basis, staircase, control): Self::Input<'a, PrimeField>) -> Self::Output<'a, PrimeField> {
        let arity = basis.ring.arity();
        let wanted = staircase.multiples(&[arity - 1], arity);
        Ok(Some(Box::new(ProductTrace::learn(&basis.ring, basis, staircase, &wanted, control)?)))
    }
}

/// The basis by F4 on the generators homogenized under `weights`. The `goal` speaks of those.
pub(crate) fn by_degrees<F: Field>(
    input: Input<F>,
    weights: &[u32],
    goal: Goal,
    control: &Control,
) -> Result<Answer<F>> {
    let order = input.ring.order();
    let _held = control.hold(footprint::of_copies(input.generators))?;
    let (ring, generators) = homogenized(input.ring, input.generators, order.homogenized_by(weights))?;
    input.record(|| Move::Homogenize(ring.order().clone()));
    let output = Input { ring: &ring, generators: &generators, ..input }.run_f4(goal, control)?;
    input.record(|| Move::Dehomogenize(order.clone()));
    Ok(Answer::whole(input.ring, dehomogenized_basis(input.ring, &output.polynomials, control)?, output.check))
}

/// The ring with a homogenizing variable under `order`, and `generators` there. Their basis is found degree by degree,
/// with no swell.
pub(crate) fn homogenized<F: Field>(
    ring: &PolyRing<F>,
    generators: &[Polynomial<F>],
    order: Order,
) -> Result<(PolyRing<F>, Vec<Polynomial<F>>)> {
    let ring = ring.homogenized_under(order)?;
    let generators = generators.iter().map(|f| f.homogenize(&ring)).collect::<Result<_>>()?;
    Ok((ring, generators))
}

/// The reduced basis in `ring`, from that of the homogenized generators.
pub(crate) fn dehomogenized_basis<F: Field>(
    ring: &PolyRing<F>,
    homogeneous: &[Polynomial<F>],
    control: &Control,
) -> Result<Vec<Polynomial<F>>> {
    let _held = control.hold(footprint::of(homogeneous) + footprint::of_copies(homogeneous))?;
    let mut basis: Vec<_> = homogeneous.iter().map(|f| f.dehomogenize(ring)).collect();
    // If no lead loses a factor, then no lead comes to divide another term.
    if homogeneous.iter().all(|f| f.monomial(0)[ring.arity()] == 0) {
        sort_by_lead(&mut basis);
        return Ok(basis);
    }
    inter_reduce(ring, &basis, control)
}

fn inter_reduce<F: Field>(
    ring: &PolyRing<F>,
    basis: &[Polynomial<F>],
    control: &Control,
) -> Result<Vec<Polynomial<F>>> {
    let output = if const { !is_rational::<F>() } && has_matrices(ring.base()) {
        f4::extend(ring, basis, &[], control)?
    } else {
        buchberger::inter_reduce(ring, basis, control)?
    };
    Ok(output.polynomials)
}

#[cfg(test)]
mod tests;
