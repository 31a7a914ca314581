//! Which variables the form of the generators shows to be no zero divisors. Only those may be cancelled.

use super::{Binomial, factors, support};

/// For each variable `x`, whether it is certain that `f` lies in the ideal whenever `x*f` does.
pub(super) fn variables(generators: &[Binomial], arity: usize) -> Vec<bool> {
    let core = without_definitions(generators, arity);
    let is_unit = units(generators, arity);
    // The quotient is then a polynomial ring over a ring in which all variables are units, and each defined variable is
    // a term in it.
    let is_saturated = core.iter().all(|generator| occurrences(generator).all(|variable| is_unit[variable]));
    if is_saturated { vec![true; arity] } else { is_unit }
}

/// The variables of the lead, and then those of the tail.
fn occurrences(binomial: &Binomial) -> impl Iterator<Item = usize> {
    support(&binomial.lead).chain(binomial.tail.iter().flat_map(|tail| support(tail)))
}

/// What is left after dropping, again and again, an equation between a term and a variable that occurs nowhere else.
fn without_definitions(generators: &[Binomial], arity: usize) -> Vec<&Binomial> {
    let mut counts = vec![0_usize; arity];
    for variable in generators.iter().flat_map(occurrences) {
        counts[variable] += 1;
    }
    let mut rest: Vec<&Binomial> = generators.iter().collect();
    // Each definition uses up a variable.
    if rest.len() > arity {
        return rest;
    }
    while let Some(place) = rest.iter().position(|generator| is_definition(generator, &counts)) {
        for variable in occurrences(rest.swap_remove(place)) {
            counts[variable] -= 1;
        }
    }
    rest
}

fn is_definition(binomial: &Binomial, counts: &[usize]) -> bool {
    let is_lone_variable = |monomial: &[u32]| {
        let mut factors = factors(monomial);
        matches!((factors.next(), factors.next()), (Some((variable, 1)), None) if counts[variable as usize] == 1)
    };
    binomial.tail.as_ref().is_some_and(|tail| is_lone_variable(&binomial.lead) || is_lone_variable(tail))
}

/// If one side of an equation is a unit, so is each variable of the other.
fn units(generators: &[Binomial], arity: usize) -> Vec<bool> {
    let mut is_unit = vec![false; arity];
    let mut has_grown = true;
    while std::mem::take(&mut has_grown) {
        for generator in generators {
            let Some(tail) = &generator.tail else { continue };
            if [&generator.lead, tail].iter().any(|side| support(side).all(|variable| is_unit[variable])) {
                for variable in occurrences(generator) {
                    has_grown |= !std::mem::replace(&mut is_unit[variable], true);
                }
            }
        }
    }
    is_unit
}
