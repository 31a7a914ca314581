//! The monic polynomials of a run: their coefficients beside their shapes, and the way in and out.

use std::ops::Range;
use std::sync::Arc;

use super::clusters::Placement;
use super::shapes::{Element, Shapes};
use super::symbolic::Columns;
use crate::control::{Control, Held};
use crate::error::Result;
use crate::linalg::{Codec, Layout, Matrix, Scalar, SparseRow};
use crate::monomial::Packing;
use crate::poly::{PolyRing, Polynomial};
use crate::ring::Field;

pub(super) struct Store<'a, S: Scalar> {
    pub scalar: &'a S,
    pub shapes: Shapes<'a>,
    pub tails: Vec<Vec<S::Coef>>,
    control: &'a Control,
    held_by_shapes: Held,
    held_by_tails: Held,
}

impl<'a, S: Scalar> Store<'a, S> {
    pub fn new(scalar: &'a S, packing: &'a Packing, control: &'a Control) -> Result<Self> {
        let (held_by_shapes, held_by_tails) = (control.hold(0)?, control.hold(0)?);
        Ok(Store { scalar, shapes: Shapes::new(packing), tails: Vec::new(), control, held_by_shapes, held_by_tails })
    }

    pub fn matrix<'m>(&'m self, layout: &'m Layout) -> Matrix<'m, S::Coef> {
        Matrix { layout, tails: &self.tails }
    }

    fn push_tail(&mut self, tail: Vec<S::Coef>) -> Result<()> {
        self.held_by_shapes.set(self.shapes.bytes())?;
        self.held_by_tails.add(self.scalar.bytes(&tail))?;
        self.tails.push(tail);
        Ok(())
    }

    /// Adds the nonzero ones of `polynomials`, made monic, and returns their numbers.
    pub fn import_all<F: Field>(&mut self, polynomials: &[Polynomial<F>]) -> Result<Vec<u32>>
    where
        S: Codec<F>,
    {
        polynomials
            .iter()
            .filter(|polynomial| !polynomial.is_zero())
            .map(|polynomial| self.import(polynomial))
            .collect()
    }

    /// Adds a nonzero polynomial, made monic, and returns its number.
    pub fn import<F: Field>(&mut self, polynomial: &Polynomial<F>) -> Result<u32>
    where
        S: Codec<F>,
    {
        self.control.check()?;
        let (scalar, packing, mut words) = (self.scalar, self.shapes.packing, Vec::new());
        polynomial.monomials().try_for_each(|monomial| packing.pack(monomial, &mut words))?;
        let (lead, support) = words.split_at(packing.words());
        let cluster = self.shapes.add_cluster([support]);
        let element = self.shapes.add_element(lead, Element { cluster, length: polynomial.len() as u32 - 1 });
        let inverse = scalar.inv(&scalar.encode(&polynomial.coefficients()[0]))?;
        self.push_tail(
            polynomial.coefficients()[1..].iter().map(|c| scalar.mul(&scalar.encode(c), &inverse)).collect(),
        )?;
        Ok(element)
    }

    /// Adds monic rows that come by increasing leading column, and returns their numbers.
    pub fn absorb(&mut self, rows: Vec<SparseRow<S::Coef>>, columns: &Columns) -> Result<Range<u32>> {
        let supports: Vec<&[u32]> = rows.iter().map(|row| &row.columns[..]).collect();
        let placement = Placement::new(&supports, columns.len(), self.control)?;
        let (first_element, first_cluster) = (self.shapes.len() as u32, self.shapes.clusters() as u32);
        for support in &placement.supports {
            self.shapes.add_cluster(support.iter().map(|&column| columns.monomial(column)));
        }
        for &(lead, Element { cluster, length }) in &placement.rows {
            self.shapes.add_element(columns.monomial(lead), Element { cluster: first_cluster + cluster, length });
        }
        let (scalar, work) = (self.scalar, rows.iter().map(SparseRow::len).sum());
        let tails = self.control.map(work, rows.into_iter().enumerate(), |(index, row)| {
            Ok(placement.tail(scalar, index, &row).expect("the placement was made for these rows"))
        })?;
        tails.into_iter().try_for_each(|tail| self.push_tail(tail))?;
        Ok(first_element..self.shapes.len() as u32)
    }

    /// Turns `elements`, which are distinct, into polynomials that share one list of monomials for each cluster.
    pub fn export<F: Field>(mut self, ring: &PolyRing<F>, elements: &[u32]) -> Result<Vec<Polynomial<F>>>
    where
        S: Codec<F>,
    {
        let (scalar, shapes, packing) = (self.scalar, &self.shapes, self.shapes.packing);
        let tails: Vec<_> = elements.iter().map(|&element| std::mem::take(&mut self.tails[element as usize])).collect();
        self.tails = Vec::new();
        let terms: usize = tails.iter().map(Vec::len).sum();
        self.held_by_tails.set(terms * (4 + size_of::<F::Elem>()))?;
        // A cluster's list is its support followed by the leads of its members.
        let mut lists: Vec<(Vec<u32>, u32)> = vec![Default::default(); shapes.clusters()];
        let mut lead_picks = Vec::with_capacity(elements.len());
        for &element in elements {
            let cluster = shapes.element(element).cluster;
            let ((list, count), support) =
                (&mut lists[cluster as usize], shapes.support(cluster).chunks_exact(packing.words()));
            if *count == 0 {
                self.control.check()?;
                self.held_by_tails.add(4 * support.len() * ring.arity())?;
                list.reserve((support.len() + 1) * ring.arity());
                *count = support.len() as u32;
                support.for_each(|monomial| packing.unpack(monomial, list));
            }
            packing.unpack(shapes.lead(element), list);
            lead_picks.push(*count);
            *count += 1;
        }
        let lists: Vec<_> = lists.into_iter().map(|(list, count)| (count > 0).then(|| Arc::new(list))).collect();
        self.control.map(terms, elements.iter().zip(tails).zip(lead_picks), |((&element, tail), lead)| {
            let cluster = shapes.element(element).cluster;
            let first = (shapes.support(cluster).len() / packing.words() - tail.len()) as u32;
            let count = 1 + tail.iter().filter(|coefficient| !scalar.is_zero(coefficient)).count();
            let (mut coefficients, mut picks) = (Vec::with_capacity(count), Vec::with_capacity(count));
            coefficients.push(ring.base().one());
            picks.push(lead);
            for (pick, coefficient) in (first..).zip(&tail).filter(|term| !scalar.is_zero(term.1)) {
                coefficients.push(scalar.decode(coefficient));
                picks.push(pick);
            }
            Ok(Polynomial::from_shared(ring, coefficients, lists[cluster as usize].clone().unwrap_or_default(), picks))
        })
    }
}
