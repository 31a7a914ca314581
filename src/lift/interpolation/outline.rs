//! What one line in each direction shows of the functions: their degrees, and which of them share a denominator.
//!
//! It holds for almost every prime, so it is found once.

use super::line::{Degrees, Line, fraction, new_node};
use super::nodes::Nodes;
use super::{Sampler, Values, random_point};
use crate::algebra::ring::Field;
use crate::algebra::tuned::Tuned;
use crate::algebra::univariate::{Dense, UnivariateRing};
use crate::base::arith::Rng;
use crate::base::control::{Control, work_of};
use crate::base::error::{Error, Result};

/// The nodes on a line at first. They are doubled until all functions show.
const FEWEST_NODES: usize = 8;
/// Work on a line is quadratic in its nodes. Degrees that need more than these are left to exact arithmetic.
const MOST_NODES: usize = 2048;
/// The counted work of finding a fraction, for each node and each node again.
const FRACTION_WORK: usize = 20;

/// Functions with one denominator.
#[derive(Debug)]
pub(super) struct Family {
    pub members: Vec<usize>,
    /// For each parameter.
    pub degrees: Vec<Degrees>,
}

#[derive(Debug)]
pub(crate) struct Outline {
    pub(super) families: Vec<Family>,
    pub(super) functions: usize,
    /// The parameters in the sequence of their interpolation. The last costs least for each of its degrees.
    pub(super) sequence: Vec<usize>,
    /// If all functions are homogeneous, one parameter is held fixed and left out of the sequence.
    pub(super) homogenizing: Option<usize>,
}

/// For each function, the degree of its numerator on a line, and its monic denominator there.
type Section<E> = Vec<(usize, Dense<E>)>;

impl Outline {
    /// For nonzero functions of at least one parameter. `None` if the points were unlucky.
    pub fn find<E: Field>(
        field: &E,
        parameters: usize,
        sampler: Sampler<E>,
        rng: &mut Rng,
        control: &Control,
    ) -> Result<Option<Self>> {
        let anchor = random_point(field, parameters, rng);
        let mut sections = Vec::new();
        for parameter in 0..parameters {
            let Some(section) = section(field, &Line { through: &anchor, parameter }, sampler, rng, control)? else {
                return Ok(None);
            };
            sections.push(section);
        }
        let families = families::<E>(&sections, control)?;
        let mut sequence: Vec<usize> = (0..parameters).collect();
        let nodes = |&parameter: &usize| families.iter().map(|family| family.degrees[parameter].nodes() as u64).max();
        crate::base::sort::by_key(&mut sequence, |parameter| nodes(parameter).unwrap_or(0));
        let homogenizing =
            if are_homogeneous(field, parameters, sampler, rng, control)? { sequence.pop() } else { None };
        Ok(Some(Outline { families, functions: sections[0].len(), sequence, homogenizing }))
    }

    /// For each function, the number of its denominator.
    pub fn denominator_of(&self) -> Vec<usize> {
        let mut numbers = vec![0; self.functions];
        for (number, family) in self.families.iter().enumerate() {
            for &member in &family.members {
                numbers[member] = number;
            }
        }
        numbers
    }

    pub fn denominators(&self) -> usize {
        self.families.len()
    }
}

fn section<E: Field>(
    field: &E,
    line: &Line<E>,
    sampler: Sampler<E>,
    rng: &mut Rng,
    control: &Control,
) -> Result<Option<Section<E>>> {
    let dense = &UnivariateRing { field, control };
    let mut nodes = Vec::new();
    let mut samples: Vec<Values<E>> = Vec::new();
    let mut fractions = Vec::new();
    let mut held = control.hold(0)?;
    while nodes.is_empty() || fractions.contains(&None) {
        if nodes.len() >= MOST_NODES {
            return Err(Error::dead_end("the degrees in the parameters are too high to interpolate"));
        }
        let known = nodes.len();
        while nodes.len() < (2 * known).max(FEWEST_NODES) {
            nodes.push(new_node(field, &nodes, rng));
        }
        let points: Vec<_> = nodes[known..].iter().map(|node| line.point(node)).collect();
        let found = samples.into_iter().map(Some).chain(sampler(&points, control)?).collect();
        let Some(complete) = line.complete(field, &mut nodes, found, (sampler, rng), control)? else { return Ok(None) };
        samples = complete;
        held.set(2 * samples.len() * size_of_val(&samples[0][..]))?;
        fractions.resize(samples[0].len(), None);

        let open: Vec<_> = fractions.iter_mut().enumerate().filter(|(_, fraction)| fraction.is_none()).collect();
        if open.iter().any(|&(function, _)| samples.iter().all(|at| field.is_zero(&at[function]))) {
            return Ok(None);
        }
        let lagrange = Nodes::new(field, &nodes, control)?;
        let team = control.with(|config| {
            config.threads = control.threads(work_of([FRACTION_WORK, open.len(), nodes.len(), nodes.len()]))
        });
        team.map(usize::MAX, open, |(function, found)| {
            let values: Values<E> = samples.iter().map(|at| at[function].clone()).collect();
            *found = fraction(&lagrange, &values, dense)?;
            Ok(())
        })?;
    }
    Ok(fractions.into_iter().collect())
}

/// Denominators that agree on a line in each direction through a random point are almost surely the same.
fn families<E: Field>(sections: &[Section<E>], control: &Control) -> Result<Vec<Family>> {
    let mut groups: Vec<Vec<usize>> = Vec::new();
    let mut ticker = control.ticker();
    for function in 0..sections[0].len() {
        ticker.tick(groups.len())?;
        let agrees =
            |group: &&mut Vec<usize>| sections.iter().all(|section| section[group[0]].1 == section[function].1);
        match groups.iter_mut().find(agrees) {
            Some(group) => group.push(function),
            None => groups.push(vec![function]),
        }
    }
    let family = |members: Vec<usize>| {
        let degrees = |section: &Section<E>| Degrees {
            denominator: section[members[0]].1.len() - 1,
            numerators: members.iter().map(|&member| section[member].0).collect(),
        };
        Family { degrees: sections.iter().map(degrees).collect(), members }
    };
    Ok(groups.into_iter().map(family).collect())
}

/// A function is homogeneous if scaling its argument multiplies it by the same factor at any two points.
fn are_homogeneous<E: Field>(
    field: &E,
    parameters: usize,
    sampler: Sampler<E>,
    rng: &mut Rng,
    control: &Control,
) -> Result<bool> {
    let scale = field.tuned().draw_element(rng);
    let [a, b] = [(); 2].map(|()| random_point(field, parameters, rng));
    let [scaled_a, scaled_b] = [&a, &b].map(|point| point.iter().map(|x| field.mul(x, &scale)).collect());
    let samples = sampler(&[a, scaled_a, b, scaled_b], control)?;
    let [Some(a), Some(scaled_a), Some(b), Some(scaled_b)] = &samples[..] else { return Ok(false) };
    Ok((0..a.len()).all(|f| field.mul(&scaled_a[f], &b[f]) == field.mul(&scaled_b[f], &a[f])))
}
