//! The monic polynomials of a run: their coefficients beside their shapes, and the way in and out.

use std::ops::Range;
use std::sync::Arc;

use super::clusters::Placement;
use super::shapes::{Element, Shapes};
use super::symbolic::{Builder, Columns};
use crate::control::{Control, Held, block};
use crate::engine::footprint;
use crate::error::Result;
use crate::linalg::{Codec, Layout, Matrix, Scalar, SparseRow};
use crate::monomial::Packing;
use crate::poly::{PolyRing, Polynomial};
use crate::ring::Field;

pub(in crate::engine) struct Store<'a, S: Scalar> {
    pub scalar: &'a S,
    pub shapes: Shapes<'a>,
    pub tails: Vec<Vec<S::Coef>>,
    control: &'a Control,
    held_by_shapes: Held,
    held_by_tails: Held,
    held_by_outlines: Held,
}

impl<'a, S: Scalar> Store<'a, S> {
    pub fn new(scalar: &'a S, packing: &'a Packing, control: &'a Control) -> Result<Self> {
        Ok(Store {
            scalar,
            shapes: Shapes::new(packing),
            tails: Vec::new(),
            control,
            held_by_shapes: control.hold(0)?,
            held_by_tails: control.hold(0)?,
            held_by_outlines: control.hold(0)?,
        })
    }

    pub fn matrix<'m>(&'m self, layout: &'m Layout) -> Matrix<'m, S::Coef> {
        Matrix { layout, tails: &self.tails }
    }

    fn push_tail(&mut self, tail: Vec<S::Coef>) -> Result<()> {
        self.held_by_shapes.set(self.shapes.bytes())?;
        self.held_by_tails.add(block(self.scalar.bytes(&tail)))?;
        self.held_by_tails.reserve(&mut self.tails, 1)?;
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

    /// Like [`import_all`](Self::import_all) for nonzero polynomials, which share supports where they can.
    pub fn import_clustered<F: Field>(&mut self, polynomials: &[Polynomial<F>]) -> Result<Vec<u32>>
    where
        S: Codec<F>,
    {
        if polynomials.iter().map(Polynomial::len).sum::<usize>() <= 16 * polynomials.len() {
            return self.import_all(polynomials);
        }
        let (scalar, packing, mut words) = (self.scalar, self.shapes.packing, Vec::new());
        let (mut builder, mut rows) = (Builder::new(&self.shapes, self.control)?, Vec::new());
        let mut held = self.control.hold(0)?;
        for (index, polynomial) in polynomials.iter().enumerate() {
            self.control.check()?;
            let inverse = scalar.inv(&scalar.encode(&polynomial.coefficients()[0]))?;
            let mut row = SparseRow::with_capacity(polynomial.len());
            for (coefficient, monomial) in polynomial.terms() {
                words.clear();
                packing.pack(monomial, &mut words)?;
                row.push(builder.monomial(&words), scalar.mul(&scalar.encode(coefficient), &inverse));
            }
            builder.account()?;
            held.add(row.bytes(scalar))?;
            rows.push((index, row));
        }
        let columns = builder.finish(|_| None)?.1;
        let column_of = columns.by_number();
        rows.iter_mut().flat_map(|row| &mut row.1.columns).for_each(|id| *id = column_of[*id as usize]);
        rows.sort_by_key(|row| row.1.columns[0]);
        let (indices, rows): (Vec<_>, _) = rows.into_iter().unzip();
        let mut elements = vec![0; indices.len()];
        drop(held);
        indices.into_iter().zip(self.absorb(rows, &columns)?.0).for_each(|(index, element)| elements[index] = element);
        Ok(elements)
    }

    /// Adds a nonzero polynomial, made monic, and returns its number.
    pub fn import<F: Field>(&mut self, polynomial: &Polynomial<F>) -> Result<u32>
    where
        S: Codec<F>,
    {
        self.control.check()?;
        let (scalar, packing, mut words) = (self.scalar, self.shapes.packing, Vec::new());
        self.shapes.reserve(polynomial.len(), &mut self.held_by_shapes)?;
        let _held = self.control.hold(8 * packing.words() * polynomial.len())?;
        words.reserve_exact(packing.words() * polynomial.len());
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

    /// Adds monic rows that come by increasing leading column, and returns their numbers and where they went.
    #[inline(never)]
    pub fn absorb(&mut self, rows: Vec<SparseRow<S::Coef>>, columns: &Columns) -> Result<(Range<u32>, Placement)> {
        let mut held = SparseRow::hold(&rows, self.scalar, self.control)?;
        let supports: Vec<&[u32]> = rows.iter().map(|row| &row.columns[..]).collect();
        let placement = Placement::new(&supports, columns.len(), self.control)?;
        held.add(placement.bytes())?;
        self.shapes.reserve(placement.supports.iter().map(Vec::len).sum(), &mut self.held_by_shapes)?;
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
        // Each row gave way to its tail, which is about as large.
        held.set(placement.bytes())?;
        tails.into_iter().try_for_each(|tail| self.push_tail(tail))?;
        Ok((first_element..self.shapes.len() as u32, placement))
    }

    /// The monomials of `elements`, with one shared list for each cluster: its support, then its members' leads.
    pub fn outlines(&mut self, elements: &[u32], arity: usize) -> Result<Vec<Outline>> {
        let (shapes, packing) = (&self.shapes, self.shapes.packing);
        let mut members = vec![0; shapes.clusters()];
        for &element in elements {
            members[shapes.element(element).cluster as usize] += 1;
        }
        let mut lists: Vec<(Vec<u32>, u32)> = vec![Default::default(); shapes.clusters()];
        let mut places = Vec::with_capacity(elements.len());
        for &element in elements {
            let Element { cluster, length } = shapes.element(element);
            let ((list, count), support) =
                (&mut lists[cluster as usize], shapes.support(cluster).chunks_exact(packing.words()));
            let end = support.len() as u32;
            if *count == 0 {
                self.control.check()?;
                *count = end;
                let exponents = (support.len() + members[cluster as usize]) * arity;
                self.held_by_outlines.add(block(4 * exponents) + block(size_of::<Vec<u32>>()))?;
                list.reserve_exact(exponents);
                support.for_each(|monomial| packing.unpack(monomial, list));
            }
            packing.unpack(shapes.lead(element), list);
            places.push((cluster, *count, end - length, length));
            *count += 1;
        }
        let share = |(list, count): (Vec<u32>, u32)| (count > 0).then(|| Arc::new(list));
        let lists: Vec<_> = lists.into_iter().map(share).collect();
        let outline = |(cluster, lead, first, length): (u32, _, _, _)| Outline {
            list: lists[cluster as usize].clone().unwrap_or_default(),
            lead,
            first,
            length,
        };
        Ok(places.into_iter().map(outline).collect())
    }

    /// The bytes of the lists that the [`outlines`](Self::outlines) share.
    pub fn outline_bytes(&self) -> usize {
        self.held_by_outlines.bytes()
    }

    /// Turns `elements`, which are distinct, into polynomials.
    pub fn export<F: Field>(
        mut self,
        ring: &PolyRing<F>,
        elements: &[u32],
        outlines: &[Outline],
    ) -> Result<Vec<Polynomial<F>>>
    where
        S: Codec<F>,
    {
        let tails: Vec<_> = elements.iter().map(|&element| std::mem::take(&mut self.tails[element as usize])).collect();
        self.tails = Vec::new();
        let (scalar, terms) = (self.scalar, tails.iter().map(Vec::len).sum());
        let bytes = |tail: &Vec<S::Coef>| block(scalar.bytes(tail)) + footprint::of_picked::<F>(1 + tail.len());
        self.held_by_tails.set(tails.iter().map(bytes).sum())?;
        self.control.map(terms, outlines.iter().zip(tails), |(outline, tail)| {
            Ok(outline.polynomial(ring, tail.iter().map(|coefficient| scalar.decode(coefficient))))
        })
    }
}

/// The monomials of one element, as places in a shared list of exponent vectors.
#[derive(Clone, Debug)]
pub(in crate::engine) struct Outline {
    list: Arc<Vec<u32>>,
    lead: u32,
    /// Where the tail starts.
    first: u32,
    /// The length of the tail.
    length: u32,
}

impl Outline {
    /// The number of monomials.
    pub fn len(&self) -> usize {
        1 + self.length as usize
    }

    /// The monic polynomial with this tail, less its zeros.
    pub fn polynomial<F: Field>(
        &self,
        ring: &PolyRing<F>,
        tail: impl ExactSizeIterator<Item = F::Elem>,
    ) -> Polynomial<F> {
        let (mut coefficients, mut picks) = (Vec::with_capacity(tail.len() + 1), Vec::with_capacity(tail.len() + 1));
        coefficients.push(ring.base().one());
        picks.push(self.lead);
        for (pick, coefficient) in (self.first..).zip(tail).filter(|term| !ring.base().is_zero(&term.1)) {
            coefficients.push(coefficient);
            picks.push(pick);
        }
        Polynomial::from_shared(ring, coefficients, self.list.clone(), picks)
    }
}
