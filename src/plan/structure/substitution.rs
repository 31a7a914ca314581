//! Takes out the variables that generators define.
//!
//! A generator `x - v` whose lead is `x` is a *definition*. Putting its value `v` for `x` everywhere else leaves a *core*
//! without `x`, and the basis of the core with the definitions is a basis of the whole. Substituting often uncovers
//! further definitions:
//!
//! ```text
//! a - 2,  a*b - c,  b*c - 8     a = 2 makes the second 2b - c, so b = c/2, and the core is c^2/2 - 8
//! ```

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use super::Supports;
use super::evaluation::Evaluation;
use super::supports::degree;
use crate::algebra::poly::{PolyRing, Polynomial};
use crate::algebra::ring::Field;
use crate::base::control::{Control, Held};
use crate::base::error::Result;
use crate::engine::footprint;

/// Which definitions are used.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Boldness {
    /// Those that raise no degree and expand no product.
    Harmless,
    All,
}

pub(crate) struct Substituted<F: Field> {
    /// Variables with their values, in which no such variable occurs.
    pub definitions: Vec<(usize, Polynomial<F>)>,
    /// The other generators, free of those variables. For the unit ideal this may be just a constant.
    pub core: Vec<Polynomial<F>>,
    _held: Held,
}

/// How the variables are used, which decides what is harmless to substitute.
struct Uses {
    /// For each variable, the generators that it occurs in, or did so once.
    users: Vec<Vec<usize>>,
    /// For each variable, whether it occurs in a term of degree 2 or more.
    is_in_product: Vec<bool>,
}

impl Uses {
    fn of(supports: &Supports) -> Self {
        let mut uses = Uses { users: vec![Vec::new(); supports.arity], is_in_product: vec![false; supports.arity] };
        for generator in 0..supports.len() {
            for monomial in supports.monomials(generator) {
                for &(variable, _) in monomial {
                    uses.note(variable as usize, generator, degree(monomial) > 1);
                }
            }
        }
        uses
    }

    fn note(&mut self, variable: usize, generator: usize, is_in_product: bool) {
        self.is_in_product[variable] |= is_in_product;
        if self.users[variable].last() != Some(&generator) {
            self.users[variable].push(generator);
        }
    }

    /// For a definition of `variable` with so many terms, its own included.
    fn is_harmless(&self, variable: usize, terms: usize, is_linear: bool) -> bool {
        let is_used_elsewhere = self.users[variable].len() > 1;
        !is_used_elsewhere || (is_linear && (terms <= 2 || !self.is_in_product[variable]))
    }
}

/// Whether harmless substitution has something to start with.
pub(crate) fn has_harmless_definition(supports: &Supports) -> bool {
    if supports.linear_leads() == 0 {
        return false;
    }
    let uses = Uses::of(supports);
    (0..supports.len()).any(|generator| {
        let mut monomials = supports.monomials(generator);
        let &[(variable, 1)] = supports.lead(generator) else { return false };
        uses.is_harmless(variable as usize, monomials.len(), monomials.all(|monomial| degree(monomial) <= 1))
    })
}

/// The order in which generators are taken. One with a single undefined variable goes first, since it may give a
/// constant. The others go from the smallest variables up, so that each value is built from finished ones.
struct Agenda {
    waiting: BinaryHeap<(bool, usize, Reverse<usize>)>,
    is_waiting: Vec<bool>,
    /// For each generator, about how many undefined variables it has, and the place of its largest.
    open: Vec<usize>,
    largest: Vec<usize>,
}

impl Agenda {
    fn new(uses: &Uses, generators: usize) -> Self {
        let mut open = vec![0; generators];
        let mut largest = vec![usize::MAX; generators];
        for (variable, users) in uses.users.iter().enumerate().rev() {
            for &generator in users {
                open[generator] += 1;
                largest[generator] = variable;
            }
        }
        let mut agenda = Agenda { waiting: BinaryHeap::new(), is_waiting: vec![false; generators], open, largest };
        for generator in 0..generators {
            agenda.add(generator);
        }
        agenda
    }

    fn add(&mut self, generator: usize) {
        let is_urgent = self.open[generator] <= 1;
        if is_urgent || !self.is_waiting[generator] {
            self.is_waiting[generator] = true;
            self.waiting.push((is_urgent, self.largest[generator], Reverse(generator)));
        }
    }

    fn note_definition(&mut self, users: &[usize]) {
        for &generator in users {
            self.open[generator] = self.open[generator].saturating_sub(1);
            self.add(generator);
        }
    }

    fn next(&mut self) -> Option<usize> {
        loop {
            let (_, _, Reverse(generator)) = self.waiting.pop()?;
            if std::mem::take(&mut self.is_waiting[generator]) {
                return Some(generator);
            }
        }
    }
}

/// The values so far. One is *stale* if a variable in it has since been defined, and is brought up to date when needed.
struct Values<'a, F: Field> {
    ring: &'a PolyRing<F>,
    values: Vec<Option<Polynomial<F>>>,
    held: Held,
    control: &'a Control,
}

impl<F: Field> Values<'_, F> {
    fn defined_in(&self, f: &Polynomial<F>) -> Vec<usize> {
        self.control.count(10 * f.len());
        let mut variables = variables_of(f);
        variables.retain(|&variable| self.values[variable].is_some());
        variables
    }

    fn set(&mut self, variable: usize, value: Polynomial<F>) -> Result<()> {
        self.held.add(footprint::of([&value]))?;
        if let Some(old) = self.values[variable].replace(value) {
            self.held.release(footprint::of([&old]));
        }
        Ok(())
    }

    fn evaluate(&self, f: &Polynomial<F>) -> Result<Polynomial<F>> {
        Evaluation { ring: self.ring, values: &self.values, control: self.control }.of(f)
    }

    /// Leaves none of `variables` stale. A value has only smaller variables, so the search ends.
    fn refresh(&mut self, variables: Vec<usize>) -> Result<()> {
        // The flag tells that the values below it are fresh.
        let mut stack: Vec<(usize, bool)> = variables.into_iter().map(|variable| (variable, false)).collect();
        while let Some((variable, is_ready)) = stack.pop() {
            let Some(value) = &self.values[variable] else { continue };
            let inner = self.defined_in(value);
            if inner.is_empty() {
                continue;
            }
            if is_ready {
                self.set(variable, self.evaluate(value)?)?;
            } else {
                stack.push((variable, true));
                stack.extend(inner.into_iter().map(|variable| (variable, false)));
            }
        }
        Ok(())
    }

    /// `f` without any defined variable.
    fn apply(&mut self, f: Polynomial<F>) -> Result<Polynomial<F>> {
        let defined = self.defined_in(&f);
        if defined.is_empty() {
            return Ok(f);
        }
        self.refresh(defined)?;
        self.evaluate(&f)
    }
}

/// In increasing order.
fn variables_of<F: Field>(f: &Polynomial<F>) -> Vec<usize> {
    let mut variables = Vec::new();
    for term in 0..f.len() {
        variables.extend(f.factors(term).map(|(variable, _)| variable as usize));
    }
    variables.sort_unstable();
    variables.dedup();
    variables
}

/// The variable that is the lead of `f`, if one is.
fn linear_lead<F: Field>(f: &Polynomial<F>) -> Option<usize> {
    let mut factors = f.factors(0);
    match (factors.next(), factors.next()) {
        (Some((variable, 1)), None) => Some(variable as usize),
        _ => None,
    }
}

pub(crate) fn substitute<F: Field>(
    ring: &PolyRing<F>,
    generators: &[Polynomial<F>],
    boldness: Boldness,
    control: &Control,
) -> Result<Substituted<F>> {
    let mut uses = Uses::of(&Supports::of(ring.arity(), generators));
    let mut core: Vec<_> = generators.iter().filter(|f| !f.is_zero()).cloned().map(Some).collect();
    let mut held_by_core = control.hold(footprint::of(core.iter().flatten()))?;
    let mut agenda = Agenda::new(&uses, core.len());
    let mut values = Values { ring, values: vec![None; ring.arity()], held: control.hold(0)?, control };

    while let Some(generator) = agenda.next() {
        control.check()?;
        let Some(f) = core[generator].take() else { continue };
        held_by_core.release(footprint::of([&f]));
        let earlier_variables = variables_of(&f);
        let f = values.apply(f)?;
        if f.is_zero() {
            continue;
        }
        if f.is_constant() {
            return Ok(Substituted { definitions: Vec::new(), core: vec![f], _held: held_by_core });
        }
        let is_linear = f.degree() == Some(1);
        let variables = variables_of(&f);
        for &variable in variables.iter().filter(|variable| earlier_variables.binary_search(variable).is_err()) {
            uses.note(variable, generator, !is_linear);
        }
        match linear_lead(&f) {
            Some(variable) if boldness == Boldness::All || uses.is_harmless(variable, f.len(), is_linear) => {
                values.set(variable, ring.variable_at(variable).checked_sub(&f.monic())?)?;
                agenda.note_definition(&uses.users[variable]);
                // The value's variables take over the uses of the one that goes.
                for &other in &variables {
                    uses.is_in_product[other] |= uses.is_in_product[variable];
                }
            }
            _ => {
                held_by_core.add(footprint::of([&f]))?;
                core[generator] = Some(f);
            }
        }
    }

    values.refresh((0..ring.arity()).collect())?;
    let Values { values, mut held, .. } = values;
    let definitions = values.into_iter().enumerate().filter_map(|(variable, value)| Some((variable, value?))).collect();
    let bytes_of_core = held_by_core.bytes();
    drop(held_by_core);
    held.add(bytes_of_core)?;
    Ok(Substituted { definitions, core: core.into_iter().flatten().collect(), _held: held })
}
