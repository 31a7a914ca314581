//! The functions along a line on which one parameter moves.

use super::nodes::Nodes;
use super::{Sampler, Values};
use crate::algebra::ring::Field;
use crate::algebra::tuned::Tuned;
use crate::algebra::univariate::{Dense, UnivariateRing};
use crate::base::arith::Rng;
use crate::base::control::{Control, work_of};
use crate::base::error::Result;

/// How often the unlucky nodes of a line are drawn again, before the line itself is taken to be unlucky.
const REDRAWS: usize = 6;
/// A fraction is believed once so many nodes agree with it beyond those that determine it.
const SPARE_NODES: usize = 2;
/// The counted work of a dot product, besides its entries.
const DOT_WORK: usize = 20;

/// A random element that is none of `nodes`, which must be few for the field.
pub(super) fn new_node<E: Field>(field: &E, nodes: &[E::Elem], rng: &mut Rng) -> E::Elem {
    loop {
        let node = field.tuned().draw_element(rng);
        if !nodes.contains(&node) {
            return node;
        }
    }
}

pub(super) struct Line<'a, E: Field> {
    pub through: &'a [E::Elem],
    pub parameter: usize,
}

impl<E: Field> Line<'_, E> {
    pub fn point(&self, node: &E::Elem) -> Values<E> {
        let mut point = self.through.to_vec();
        point[self.parameter] = node.clone();
        point
    }

    /// The values at all `nodes`, given those that were `found`. Nodes without any are replaced.
    pub fn complete(
        &self,
        field: &E,
        nodes: &mut [E::Elem],
        mut found: Vec<Option<Values<E>>>,
        (sampler, rng): (Sampler<E>, &mut Rng),
        control: &Control,
    ) -> Result<Option<Vec<Values<E>>>> {
        for _ in 0..REDRAWS {
            let missing: Vec<usize> = (0..nodes.len()).filter(|&place| found[place].is_none()).collect();
            if missing.is_empty() {
                break;
            }
            for &place in &missing {
                nodes[place] = new_node(field, nodes, rng);
            }
            let points: Vec<_> = missing.iter().map(|&place| self.point(&nodes[place])).collect();
            for (&place, values) in missing.iter().zip(sampler(&points, control)?) {
                found[place] = values;
            }
        }
        Ok(found.into_iter().collect())
    }
}

/// The degree of the numerator and the monic denominator of a nonzero function, if the nodes are enough to show them.
pub(super) fn fraction<E: Field>(
    nodes: &Nodes<E>,
    values: &[E::Elem],
    dense: &UnivariateRing<E>,
) -> Result<Option<(usize, Dense<E>)>> {
    // Each remainder of Euclid's algorithm, over its cofactor, has the right values.
    let mut earlier = (nodes.vanishing.clone(), Vec::new());
    let mut later = (nodes.polynomial(values, dense), vec![dense.field.one()]);
    dense.control.count(work_of([values.len(), DOT_WORK + values.len()]));
    while !later.0.is_empty() {
        if later.0.len() + later.1.len() + SPARE_NODES <= values.len() + 1 {
            return Ok(Some((later.0.len() - 1, dense.monic(&later.1)?)));
        }
        let (quotient, remainder) = dense.div_rem(earlier.0, &later.0)?;
        let cofactor = dense.sub(earlier.1, &dense.mul(&quotient, &later.1)?);
        earlier = std::mem::replace(&mut later, (remainder, cofactor));
    }
    Ok(None)
}

/// The degrees in one parameter of some functions with one denominator.
#[derive(Clone, Debug)]
pub(super) struct Degrees {
    pub denominator: usize,
    pub numerators: Vec<usize>,
}

impl Degrees {
    /// The function with the least numerator, which shows the denominator soonest.
    fn pilot(&self) -> usize {
        (0..self.numerators.len()).min_by_key(|&member| self.numerators[member]).unwrap_or(0)
    }

    fn nodes_for_denominator(&self) -> usize {
        self.numerators[self.pilot()] + self.denominator + 1
    }

    fn nodes_for_numerators(&self) -> usize {
        self.numerators.iter().max().map_or(1, |degree| degree + 1)
    }

    /// How many nodes determine all the functions on a line.
    pub fn nodes(&self) -> usize {
        self.nodes_for_denominator().max(self.nodes_for_numerators())
    }

    /// How many coefficients the denominator has on a line, and then each numerator.
    pub fn lengths(&self) -> impl Iterator<Item = usize> {
        [&self.denominator].into_iter().chain(&self.numerators).map(|degree| degree + 1)
    }
}

/// Finds functions of known degrees from their values at fixed nodes.
///
/// Let `w` be the leading coefficients of Lagrange's polynomials, so that `Σ w·P(node)` is zero for each `P` of low
/// degree. For `f = N / D`, taking `P = N·t^j` shows that `D` is a recurrence for the sums `Σ w·f(node)·node^j`.
pub(super) struct Decoder<'a, E: Field> {
    degrees: &'a Degrees,
    pilot: usize,
    /// The `w·node^j`.
    weights: Vec<Values<E>>,
    /// The powers of each node that a denominator has.
    powers: Vec<Values<E>>,
    for_numerators: Nodes<E>,
}

impl<'a, E: Field> Decoder<'a, E> {
    pub fn new(field: &E, nodes: &[E::Elem], degrees: &'a Degrees, control: &Control) -> Result<Self> {
        let first = &nodes[..degrees.nodes_for_denominator()];
        let leading = Nodes::new(field, first, control)?.lagrange.pop();
        let times_nodes = |row: &Values<E>| Some(row.iter().zip(first).map(|(a, node)| field.mul(a, node)).collect());
        let weights = std::iter::successors(leading, times_nodes).take(2 * degrees.denominator).collect();

        let first = &nodes[..degrees.nodes_for_numerators()];
        let powers_of = |node| {
            let all = std::iter::successors(Some(field.one()), |power| Some(field.mul(power, node)));
            all.take(degrees.denominator + 1).collect()
        };
        let powers = first.iter().map(powers_of).collect();
        Ok(Decoder {
            degrees,
            pilot: degrees.pilot(),
            weights,
            powers,
            for_numerators: Nodes::new(field, first, control)?,
        })
    }

    /// The coefficients of the denominator and of each numerator, end to end. `samples` has the values of all functions at
    /// each node, and ours are the `members`. The denominator is scaled to have the value `wanted` at `anchor`.
    pub fn decode(
        &self,
        samples: &[Values<E>],
        members: &[usize],
        [anchor, wanted]: [&E::Elem; 2],
        dense: &UnivariateRing<E>,
    ) -> Result<Option<Values<E>>> {
        let field = dense.field;
        let mut denominator = vec![field.one()];
        if let Some(first) = self.weights.first() {
            let values: Values<E> = samples[..first.len()].iter().map(|at| at[members[self.pilot]].clone()).collect();
            let sums: Values<E> = self.weights.iter().map(|row| field.tuned().dot(row, &values)).collect();
            denominator = dense.minimal_recurrence(&sums)?;
        }
        let scale = field.inv(&dense.evaluate(&denominator, anchor)).filter(|_| !field.is_zero(wanted));
        let (Some(scale), true) = (scale, denominator.len() == self.degrees.denominator + 1) else { return Ok(None) };

        let mut all = dense.scale(&denominator, &field.mul(&scale, wanted));
        let below: Values<E> = self.powers.iter().map(|powers| field.tuned().dot(powers, &all)).collect();
        let mut values = Vec::with_capacity(below.len());
        for (&member, degree) in members.iter().zip(&self.degrees.numerators) {
            values.clear();
            values.extend(samples.iter().zip(&below).map(|(at, below)| field.mul(&at[member], below)));
            all.extend(self.for_numerators.coefficients(field, &values).take(degree + 1));
        }
        dense.control.count(work_of([all.len(), DOT_WORK + below.len()]));
        Ok(Some(all))
    }
}
