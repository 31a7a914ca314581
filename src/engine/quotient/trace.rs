//! The making of [`Products`], recorded modulo one prime so that the others do no work on monomials.

use super::staircase::Location;
use super::{Product, Products, Staircase};
use crate::algebra::fields::PrimeField;
use crate::algebra::poly::{PolyRing, Polynomial, Support};
use crate::base::control::{Control, Held, allocated, work_of};
use crate::base::error::Result;
use crate::engine::f4::Pattern;
use crate::linalg::{self, Codec, Job, Matrix, SparseRow, dispatch};

type Image = Polynomial<PrimeField>;

/// Where a product comes from.
enum Source {
    Inside(usize),
    /// It leads this element of the basis, whose other terms have these places.
    Lead(usize, Vec<u32>),
    /// It is a target of the border's matrix.
    Border,
}

/// The matrix that reduces the products which are proper multiples of leads.
struct Border {
    pattern: Pattern,
    /// For each target, which product it is.
    slots: Vec<usize>,
    /// For each column without a reducer, its place on the staircase.
    places: Vec<u32>,
    /// For each tail, whether a reducer has it.
    is_used: Vec<bool>,
}

pub(crate) struct ProductTrace {
    /// The dimension of the quotient.
    pub size: usize,
    /// The monomials of the basis. The trace fits any reduced basis that has just these.
    supports: Vec<Support>,
    sources: Vec<Source>,
    border: Option<Border>,
    _held: Held,
}

impl ProductTrace {
    /// For what [`Staircase::products`] would give.
    pub fn learn(
        ring: &PolyRing<PrimeField>,
        basis: &[Image],
        staircase: &Staircase,
        wanted: &[(usize, usize)],
        control: &Control,
    ) -> Result<Self> {
        let terms: usize = basis.iter().map(Polynomial::len).sum();
        let mut held = control.hold(4 * terms + wanted.len() * size_of::<Source>())?;
        let mut sources = Vec::with_capacity(wanted.len());
        let mut slots = Vec::new();
        let mut monomials = Vec::new();
        for &(variable, place) in wanted {
            control.check()?;
            sources.push(match staircase.locate(variable, place) {
                Location::Inside(place) => Source::Inside(place),
                Location::Lead(index) => {
                    let tail = basis[index].monomials().skip(1);
                    let places: Vec<u32> = tail.map(|monomial| staircase.place(monomial) as u32).collect();
                    control.count(work_of([places.len(), ring.arity()]));
                    held.add(allocated(&places))?;
                    Source::Lead(index, places)
                }
                Location::Beyond(monomial) => {
                    slots.push(sources.len());
                    monomials.push(Polynomial::from_sorted(ring, vec![1], monomial));
                    Source::Border
                }
            });
        }
        let mut border = None;
        if !monomials.is_empty() {
            let pattern = Pattern::new(ring, basis, &monomials, false, control)?;
            let layout = &pattern.layout;
            let slots =
                layout.targets.iter().map(|row| slots[pattern.sources[row.tail as usize] - basis.len()]).collect();
            let mut is_used = vec![false; pattern.sources.len()];
            let mut is_free = vec![true; layout.columns()];
            for row in &layout.reducers {
                is_used[row.tail as usize] = true;
                is_free[row.lead as usize] = false;
            }
            let (list, picks) = &pattern.free;
            let mut places = vec![0; layout.columns()];
            for column in (0..layout.columns()).filter(|&column| is_free[column]) {
                places[column] = staircase.place(list.exponents(picks[column] as usize)) as u32;
            }
            held.add(pattern.bytes() + allocated(&places))?;
            border = Some(Border { pattern, slots, places, is_used });
        }
        let supports = basis.iter().map(|f| f.support().clone()).collect();
        Ok(ProductTrace { size: staircase.len(), supports, sources, border, _held: held })
    }

    /// The products for another reduced basis, if it has the recorded monomials.
    pub fn replay(&self, field: &PrimeField, basis: &[Image], control: &Control) -> Result<Option<Products<u64>>> {
        let fits = |(f, support): (&Image, &Support)| f.support().is_same(support);
        if basis.len() != self.supports.len() || !basis.iter().zip(&self.supports).all(fits) {
            return Ok(None);
        }
        let mut held = control.hold(self.sources.len() * size_of::<Product<u64>>())?;
        let mut list = Vec::with_capacity(self.sources.len());
        for source in &self.sources {
            let product = match source {
                Source::Inside(place) => Product::Inside(*place),
                Source::Lead(index, places) => {
                    control.count(places.len());
                    let tail = &basis[*index].coefficients()[1..];
                    Product::Outside(places.clone(), tail.iter().map(|c| field.modulus() - c).collect())
                }
                // This holds the slot until the matrix has given the normal form.
                Source::Border => Product::Inside(0),
            };
            held.add(product.bytes())?;
            list.push(product);
        }
        let mut products = Products { list, held };
        if let Some(border) = &self.border {
            dispatch(field, Reduce { border, basis, products: &mut products, control })?;
        }
        Ok(Some(products))
    }
}

struct Reduce<'a> {
    border: &'a Border,
    basis: &'a [Image],
    products: &'a mut Products<u64>,
    control: &'a Control,
}

impl Job<PrimeField> for Reduce<'_> {
    type Output = Result<()>;

    fn run<S: Codec<PrimeField>>(self, scalar: &S) -> Result<()> {
        let Reduce { border: Border { pattern, slots, places, is_used }, basis, products, control } = self;
        let mut held = control.hold(0)?;
        let mut tails = vec![Vec::new(); is_used.len()];
        for tail in (0..is_used.len()).filter(|&tail| is_used[tail]) {
            let coefficients = basis[pattern.sources[tail]].coefficients();
            let entry =
                |&term: &u64| if term == 0 { scalar.zero() } else { scalar.encode(&coefficients[term as usize]) };
            tails[tail] = pattern.terms[tail].iter().map(entry).collect();
            control.count(tails[tail].len());
            held.add(allocated(&tails[tail]))?;
        }
        let rows = linalg::remainders(scalar, Matrix { layout: &pattern.layout, tails: &tails }, control)?;
        let _rows = SparseRow::hold(&rows, scalar, control)?;
        for (&slot, row) in slots.iter().zip(&rows) {
            let places = row.columns.iter().map(|&column| places[column as usize]).collect();
            products.list[slot] = Product::Outside(places, row.coefficients.iter().map(|c| scalar.decode(c)).collect());
            products.held.add(products.list[slot].bytes())?;
        }
        Ok(())
    }
}
