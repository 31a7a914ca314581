//! The monic polynomials of a run: their coefficients beside their shapes, and the way in and out.

use std::ops::Range;

use super::clusters::Placement;
use super::coefficients::{Coefficients, Tails};
use super::shapes::{Element, Shapes};
use super::sharing::{SharedMonomials, share};
use super::symbolic::{Builder, Columns};
use crate::algebra::monomial::{MonomialView, Packing};
use crate::algebra::poly::{PolyRing, Polynomial};
use crate::algebra::ring::Field;
use crate::base::control::{Control, Held, allocated, block};
use crate::base::error::Result;
use crate::base::sort;
use crate::engine::footprint;
use crate::linalg::{Codec, Scalar, SparseRow};

/// Polynomials with no more terms than this on average gain too little from clusters to pay for hashing them.
const SHORT: usize = 16;
/// The estimated work of packing a term, and of hashing it or scaling its coefficient.
const WORK_PER_TERM: usize = 30;

/// Polynomials come and go through a `Store<Tails<S>>`. A reference to that coerces to one to a plain `Store`, which
/// does not know the arithmetic and is all that a run sees.
pub(in crate::engine) struct Store<'a, C: ?Sized = dyn Coefficients + 'a> {
    pub shapes: Shapes<'a>,
    pub control: &'a Control,
    held_by_shapes: Held,
    held_by_lists: Held,
    pub tails: C,
}

impl<'a, S: Scalar> Store<'a, Tails<'a, S>> {
    pub fn new(scalar: &'a S, packing: &'a Packing, control: &'a Control) -> Result<Self> {
        Ok(Store {
            shapes: Shapes::new(packing),
            control,
            held_by_shapes: control.hold(0)?,
            held_by_lists: control.hold(0)?,
            tails: Tails::new(scalar, control)?,
        })
    }

    /// The same store, without the type of its coefficients.
    pub fn erased(&mut self) -> &mut Store<'a> {
        self
    }

    /// The coefficients of the monic multiple of a nonzero polynomial, from the term `first` on.
    fn monic<F: Field>(&self, polynomial: &Polynomial<F>, first: usize) -> Result<Vec<S::Coef>>
    where
        S: Codec<F>,
    {
        let scalar = self.tails.scalar;
        let coefficients = polynomial.coefficients();
        let inverse = scalar.inv(&scalar.encode(&coefficients[0]))?;
        Ok(coefficients[first..].iter().map(|c| scalar.mul(&scalar.encode(c), &inverse)).collect())
    }

    /// Adds the nonzero ones of `polynomials`, made monic, and returns their numbers.
    pub fn import_all<F: Field>(&mut self, polynomials: &[Polynomial<F>]) -> Result<Vec<u32>>
    where
        S: Codec<F>,
    {
        let mut elements = Vec::new();
        for polynomial in polynomials {
            if !polynomial.is_zero() {
                elements.push(self.erased().add_shape(polynomial.len(), &|term| polynomial.support().get(term))?);
                let tail = self.monic(polynomial, 1)?;
                self.tails.push(tail)?;
            }
        }
        Ok(elements)
    }

    /// Like [`import_all`](Self::import_all) for nonzero polynomials, which share supports where they can.
    pub fn import_clustered<F: Field>(&mut self, polynomials: &[Polynomial<F>]) -> Result<Vec<u32>>
    where
        S: Codec<F>,
    {
        let lengths: Vec<usize> = polynomials.iter().map(Polynomial::len).collect();
        if lengths.iter().sum::<usize>() <= SHORT * polynomials.len() {
            return self.import_all(polynomials);
        }
        let mut held = self.control.hold(0)?;
        let monomial = |index: usize, term: usize| polynomials[index].support().get(term);
        let (supports, columns) = self.erased().lay_out(&lengths, &monomial, &mut held)?;
        let mut indices = Vec::with_capacity(supports.len());
        let mut rows = Vec::with_capacity(supports.len());
        for (index, columns) in supports {
            self.control.check()?;
            let coefficients = self.monic(&polynomials[index], 0)?;
            held.add(self.tails.scalar.bytes(&coefficients))?;
            indices.push(index);
            rows.push(SparseRow { columns, coefficients });
        }
        drop(held);
        self.tails.set_pending(rows)?;
        let (new, _) = self.erased().absorb(&columns)?;
        let mut elements = vec![0; indices.len()];
        for (index, element) in indices.into_iter().zip(new) {
            elements[index] = element;
        }
        Ok(elements)
    }

    /// The same for the elements of a run, among which a lead can repeat. Each stretch of falling leads came from one matrix.
    pub fn import_each<F: Field>(&mut self, polynomials: &[Polynomial<F>]) -> Result<Vec<u32>>
    where
        S: Codec<F>,
    {
        let falls =
            |f: &Polynomial<F>, g: &Polynomial<F>| f.ring().compare(f.support().get(0), g.support().get(0)).is_gt();
        let mut elements = Vec::new();
        for stretch in polynomials.chunk_by(falls) {
            elements.extend(self.import_clustered(stretch)?);
        }
        Ok(elements)
    }

    /// Turns `elements`, which are distinct, into polynomials.
    pub fn export<F: Field>(
        mut self,
        ring: &PolyRing<F>,
        elements: &[u32],
        monomials: &[SharedMonomials],
    ) -> Result<Vec<Polynomial<F>>>
    where
        S: Codec<F>,
    {
        let scalar = self.tails.scalar;
        let mut tails = Vec::with_capacity(elements.len());
        let mut terms = 0;
        let mut bytes = 0;
        for &element in elements {
            let tail = std::mem::take(&mut self.tails.all[element as usize]);
            terms += tail.len();
            bytes += block(scalar.bytes(&tail)) + footprint::of_picked::<F>(1 + tail.len());
            tails.push(tail);
        }
        self.tails.all = Vec::new();
        self.tails.held.set(bytes)?;
        self.control.map(terms, monomials.iter().zip(tails), |(shared, tail)| {
            Ok(shared.polynomial(ring, tail.iter().map(|coefficient| scalar.decode(coefficient))))
        })
    }
}

/// The number of a polynomial, and the columns of its terms.
type NumberedRow = (usize, Vec<u32>);

impl Store<'_> {
    /// Adds the monomials of a polynomial with so many terms, as a cluster of its own, and returns its number.
    fn add_shape<'m>(&mut self, terms: usize, monomial: &dyn Fn(usize) -> MonomialView<'m>) -> Result<u32> {
        self.control.count(WORK_PER_TERM * terms);
        self.control.check()?;
        let packing = self.shapes.packing;
        self.shapes.reserve(terms, &mut self.held_by_shapes)?;
        let _held = self.control.hold(terms.saturating_mul(8 * packing.words()))?;
        let mut words = Vec::with_capacity(packing.words() * terms);
        for term in 0..terms {
            packing.pack_view(monomial(term), &mut words)?;
        }
        let (lead, support) = words.split_at(packing.words());
        let cluster = self.shapes.add_cluster([support]);
        let element = self.shapes.add_element(lead, Element { cluster, length: terms as u32 - 1 });
        self.held_by_shapes.set(self.shapes.bytes())?;
        Ok(element)
    }

    /// Polynomials with these numbers of terms as the rows of one matrix, by increasing leading column.
    fn lay_out<'m>(
        &self,
        lengths: &[usize],
        monomial: &dyn Fn(usize, usize) -> MonomialView<'m>,
        held: &mut Held,
    ) -> Result<(Vec<NumberedRow>, Columns)> {
        let mut builder = Builder::new(&self.shapes, self.control)?;
        let mut rows = Vec::with_capacity(lengths.len());
        let mut words = Vec::new();
        for (index, &terms) in lengths.iter().enumerate() {
            self.control.count(WORK_PER_TERM * terms);
            self.control.check()?;
            let mut ids = Vec::with_capacity(terms);
            for term in 0..terms {
                words.clear();
                self.shapes.packing.pack_view(monomial(index, term), &mut words)?;
                ids.push(builder.monomial(&words));
            }
            builder.account()?;
            held.add(allocated(&ids))?;
            rows.push((index, ids));
        }
        let (_, columns) = builder.finish(&|_| None)?;
        let column_of = columns.by_number();
        for (_, ids) in &mut rows {
            for id in ids {
                *id = column_of[*id as usize];
            }
        }
        sort::by_key(&mut rows, |(_, columns)| columns[0].into());
        Ok((rows, columns))
    }

    /// Adds the pending rows, which are monic and come by increasing leading column. Returns their numbers and where
    /// they went.
    pub fn absorb(&mut self, columns: &Columns) -> Result<(Range<u32>, Placement)> {
        let placement = Placement::new(&self.tails.pending(), columns.len(), self.control)?;
        let _held = self.control.hold(placement.bytes())?;
        self.shapes.reserve(placement.supports.iter().map(Vec::len).sum(), &mut self.held_by_shapes)?;
        let first_element = self.shapes.len() as u32;
        let first_cluster = self.shapes.clusters() as u32;
        for support in &placement.supports {
            self.shapes.add_cluster(support.iter().map(|&column| columns.monomial(column)));
        }
        for &(lead, Element { cluster, length }) in &placement.rows {
            self.shapes.add_element(columns.monomial(lead), Element { cluster: first_cluster + cluster, length });
        }
        self.held_by_shapes.set(self.shapes.bytes())?;
        self.tails.store_pending(&placement)?;
        Ok((first_element..self.shapes.len() as u32, placement))
    }

    /// The monomials of `elements`, in lists that they share.
    pub fn share_monomials(&mut self, elements: &[u32], arity: usize) -> Result<Vec<SharedMonomials>> {
        share(&self.shapes, elements, arity, &mut self.held_by_lists, self.control)
    }

    /// The bytes of the lists that [`share_monomials`](Self::share_monomials) made.
    pub fn shared_bytes(&self) -> usize {
        self.held_by_lists.bytes()
    }
}
