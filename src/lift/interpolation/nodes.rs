//! Lagrange's polynomials for some distinct nodes, and the two linear systems that they solve.

use super::Values;
use crate::algebra::ring::{Field, inverse};
use crate::algebra::tuned::Tuned;
use crate::algebra::univariate::{Dense, UnivariateRing};
use crate::base::control::{Control, Held, work_of};
use crate::base::error::Result;
use crate::linalg::{Codec, Job, dispatch};

/// The counted work of one coefficient of a Lagrange polynomial.
const COEFFICIENT_WORK: usize = 15;
/// How many products of a long dot product make one unit of work.
const PRODUCTS_PER_UNIT: usize = 4;

/// The product of the `t - node`.
fn vanishing<E: Field>(field: &E, nodes: &[E::Elem], control: &Control) -> Result<Dense<E>> {
    let mut product = vec![field.one()];
    let mut ticker = control.ticker();
    for node in nodes {
        ticker.tick(product.len())?;
        let mut shifted = [&[field.zero()], &product[..]].concat();
        field.tuned().sub_scaled(&mut shifted, node, &product);
        product = shifted;
    }
    Ok(product)
}

/// `vanishing / (t - node)`, and the inverse of its value at the node.
fn cofactor<E: Field>(field: &E, vanishing: &[E::Elem], node: &E::Elem) -> Result<(Dense<E>, E::Elem)> {
    let mut quotient = vanishing[1..].to_vec();
    let mut value = field.one();
    for power in (0..quotient.len() - 1).rev() {
        quotient[power] = field.add(&quotient[power], &field.mul(&quotient[power + 1], node));
        value = field.add(&quotient[power], &field.mul(&value, node));
    }
    Ok((quotient, inverse(field, &value)?))
}

pub(crate) struct Nodes<E: Field> {
    pub(super) vanishing: Dense<E>,
    /// For each power, its coefficient in the Lagrange polynomial of each node.
    pub(super) lagrange: Vec<Values<E>>,
    _held: Held,
}

impl<E: Field> Nodes<E> {
    pub fn new(field: &E, nodes: &[E::Elem], control: &Control) -> Result<Self> {
        let _held = control.hold(nodes.len() * size_of_val(nodes))?;
        let vanishing = vanishing(field, nodes, control)?;
        let mut lagrange = vec![Vec::new(); nodes.len()];
        let mut ticker = control.ticker();
        for node in nodes {
            ticker.tick(COEFFICIENT_WORK * nodes.len())?;
            let (cofactor, scale) = cofactor(field, &vanishing, node)?;
            for (row, coefficient) in lagrange.iter_mut().zip(&cofactor) {
                row.push(field.mul(coefficient, &scale));
            }
        }
        Ok(Nodes { vanishing, lagrange, _held })
    }

    /// The coefficients of the polynomial with these values, from the constant on.
    pub fn coefficients(&self, field: &E, values: &[E::Elem]) -> impl Iterator<Item = E::Elem> {
        self.lagrange.iter().map(move |row| field.tuned().dot(row, values))
    }

    /// That polynomial.
    pub(super) fn polynomial(&self, values: &[E::Elem], dense: &UnivariateRing<E>) -> Dense<E> {
        dense.trim(self.coefficients(dense.field, values).collect())
    }
}

/// For each node `t`, the `c[t]` that solve `Σ c[t] nodes[t]^i = column[i - 1]` for each column. No node is zero.
pub(super) fn solve_transposed<E: Field>(
    field: &E,
    nodes: &[E::Elem],
    columns: Vec<Values<E>>,
    control: &Control,
) -> Result<Vec<Values<E>>> {
    dispatch(field, Transposed { field, nodes, columns, control })
}

struct Transposed<'a, E: Field> {
    field: &'a E,
    nodes: &'a [E::Elem],
    columns: Vec<Values<E>>,
    control: &'a Control,
}

impl<E: Field> Job<E> for Transposed<'_, E> {
    type Output = Result<Vec<Values<E>>>;

    fn run<S: Codec<E>>(self, scalar: &S) -> Self::Output {
        let Transposed { field, nodes, columns, control } = self;
        let encode = |values: Values<E>| values.iter().map(|a| scalar.encode(a)).collect::<Vec<_>>();
        let columns: Vec<_> = columns.into_iter().map(encode).collect();
        let vanishing = vanishing(field, nodes, control)?;
        let per_entry = COEFFICIENT_WORK + work_of([columns.len(), scalar.cost(&scalar.one())]) / PRODUCTS_PER_UNIT;
        control.map(work_of([nodes.len(), nodes.len(), per_entry]), nodes, |node| {
            let (cofactor, scale) = cofactor(field, &vanishing, node)?;
            let cofactor = encode(cofactor);
            let scale = scalar.encode(&field.mul(&scale, &inverse(field, node)?));
            Ok(columns
                .iter()
                .map(|column| scalar.decode(&scalar.mul(&scalar.dot(&cofactor, column), &scale)))
                .collect())
        })
    }
}
