//! The change of order of Faugère, Gianni, Lazard and Mora (1993), for any zero-dimensional ideal and any order.
//!
//! Monomials are taken in the new order. One whose normal form depends on those of the earlier ones leads a new element.
//!
//! For `x - y, y^2 - 2`, with `x` last in the new order: `1` and `x` have the independent forms `1` and `y`. The form of
//! `x^2` is `2`, which gives `x^2 - 2`. That of `y` is the form of `x`, which gives `y - x`.

use super::{Product, Products, Staircase, shape_powers};
use crate::algebra::monomial::{MonomialOrder, Order, divides};
use crate::algebra::poly::{PolyRing, Polynomial};
use crate::algebra::ring::Field;
use crate::algebra::univariate::UnivariateRing;
use crate::base::control::{Control, Held, block};
use crate::base::error::Result;
use crate::engine::{footprint, routes};
use crate::linalg::{Codec, Job, Scalar, SparseRow};

/// Up to this many monomials, the general method is used without a try for shape position.
const SHORT_STAIRCASE: usize = 8;

/// The reduced basis in `target`, which differs from `ring` in its order, of the zero-dimensional ideal with this one.
#[inline(never)]
pub(crate) fn change_order<F: Field>(
    ring: &PolyRing<F>,
    basis: &[Polynomial<F>],
    staircase: &Staircase,
    target: &PolyRing<F>,
    control: &Control,
) -> Result<Vec<Polynomial<F>>> {
    if *target.order() == Order::lex()
        && staircase.len() > SHORT_STAIRCASE
        && ring.base().characteristic().bits() > 0
        && let Some(powers) = shape_powers(ring, basis, staircase, control)?
    {
        return shape_basis(&powers, target, control);
    }
    by_dependencies(ring, basis, staircase, target, control)
}

/// The same by the general method.
pub(crate) fn by_dependencies<F: Field>(
    ring: &PolyRing<F>,
    basis: &[Polynomial<F>],
    staircase: &Staircase,
    target: &PolyRing<F>,
    control: &Control,
) -> Result<Vec<Polynomial<F>>> {
    let wanted = (0..ring.arity()).flat_map(|variable| (0..staircase.len()).map(move |place| (variable, place)));
    let products = staircase.products(ring, basis, &wanted.collect::<Vec<_>>(), control)?;
    routes::fglm(ring.base(), Fglm { target, products, size: staircase.len(), control })
}

/// The lex basis in `ring` that the powers of its last variable give, in shape position.
pub(crate) fn shape_basis<F: Field>(
    powers: &super::PowerSequences<F>,
    ring: &PolyRing<F>,
    control: &Control,
) -> Result<Vec<Polynomial<F>>> {
    let dense = UnivariateRing { field: ring.base(), control };
    let last = ring.arity() - 1;
    // Each variable has its sequence, its dense polynomial and its element of the basis.
    let dense_bytes = footprint::of_coefficients(ring.base(), &powers.minimal);
    let element_bytes = footprint::of_unshared(ring, powers.minimal.len());
    let _held = control.hold((ring.arity() + 2).saturating_mul(3 * dense_bytes + element_bytes))?;
    let coordinates = powers.coordinates(&[ring.base().one()], &powers.minimal, &dense)?;
    let linear = (0..last).rev().map(|v| ring.variable_at(v) - dense.export(&coordinates[v], ring, last));
    Ok([dense.export(&powers.minimal, ring, last)].into_iter().chain(linear).collect())
}

/// Normal forms in semi-echelon form. Columns from `size` on tell which of the new staircase's monomials they combine.
struct Span<'a, S: Scalar> {
    scalar: &'a S,
    size: usize,
    sums: Vec<S::Sum>,
    /// For each column, the rest of the monic row that leads there.
    pivots: Vec<Option<SparseRow<S::Coef>>>,
    control: &'a Control,
    held: Held,
}

impl<S: Scalar> Span<'_, S> {
    /// Empties the sums in `columns` into a row.
    fn drain(&mut self, columns: std::ops::Range<usize>) -> SparseRow<S::Coef> {
        let mut row = SparseRow::with_capacity(0);
        for column in columns {
            let value = self.scalar.settle(&mut self.sums[column]);
            if !self.scalar.is_zero(&value) {
                row.push(column as u32, value);
            }
        }
        row
    }

    /// `form` times the variable whose matrix has these rows.
    #[inline(never)]
    fn multiply(&mut self, form: &SparseRow<S::Coef>, matrix: &[SparseRow<S::Coef>]) -> Result<SparseRow<S::Coef>> {
        let mut ticker = self.control.ticker();
        for (&place, factor) in form.columns.iter().zip(&form.coefficients) {
            let row = &matrix[place as usize];
            ticker.tick(row.len().saturating_mul(self.scalar.cost(factor)))?;
            self.scalar.sub_row(&mut self.sums, &self.scalar.neg(factor), &row.columns, &row.coefficients);
        }
        Ok(self.drain(0..self.size))
    }

    /// Adds `form` as that of the `rank`th monomial, or returns the multiples of the earlier ones that cancel it.
    #[inline(never)]
    fn insert(&mut self, form: &SparseRow<S::Coef>, rank: usize) -> Result<Option<SparseRow<S::Coef>>> {
        let scalar = self.scalar;
        let mut ticker = self.control.ticker();
        for (&column, c) in form.columns.iter().zip(&form.coefficients) {
            self.sums[column as usize] = scalar.load(c);
        }
        for column in form.columns.first().map_or(self.size, |&first| first as usize)..self.size {
            let value = scalar.settle(&mut self.sums[column]);
            if scalar.is_zero(&value) {
                continue;
            }
            let Some(pivot) = &self.pivots[column] else {
                let mut row = self.drain(column + 1..self.size + rank);
                let inverse = scalar.inv(&value)?;
                row.push((self.size + rank) as u32, scalar.one());
                for c in &mut row.coefficients {
                    *c = scalar.mul(c, &inverse);
                }
                self.held.add(row.bytes(scalar))?;
                self.pivots[column] = Some(row);
                return Ok(None);
            };
            ticker.tick(pivot.len().saturating_mul(scalar.cost(&value)))?;
            scalar.sub_row(&mut self.sums, &value, &pivot.columns, &pivot.coefficients);
        }
        Ok(Some(self.drain(self.size..self.size + rank)))
    }
}

/// A monomial, with the variable and the place on the new staircase that it is the product of, unless it is 1.
type Candidate = (Vec<u32>, Option<(usize, usize)>);

/// Adds each variable times `monomial`, which has the place `parent`, to candidates in decreasing order.
fn enqueue_multiples(
    waiting: &mut Vec<Candidate>,
    monomial: &[u32],
    parent: usize,
    order: &Order,
    held: &mut Held,
) -> Result<()> {
    for variable in 0..monomial.len() {
        let mut product = monomial.to_vec();
        product[variable] += 1;
        if let Err(place) = waiting.binary_search_by(|other| order.compare(&product, &other.0)) {
            held.add(block(4 * monomial.len()))?;
            held.reserve(waiting, 1)?;
            waiting.insert(place, (product, Some((variable, parent))));
        }
    }
    Ok(())
}

pub(in crate::engine) struct Fglm<'a, F: Field> {
    target: &'a PolyRing<F>,
    /// For each variable in turn, its product with each monomial of the old staircase.
    products: Products<F::Elem>,
    size: usize,
    control: &'a Control,
}

impl<F: Field> Job<F> for Fglm<'_, F> {
    type Output = Result<Vec<Polynomial<F>>>;

    fn run<S: Codec<F>>(self, scalar: &S) -> Self::Output {
        let Fglm { target, products, size, control } = self;
        let unit = |place: usize| SparseRow { columns: vec![place as u32], coefficients: vec![scalar.one()] };
        let row = |product| match product {
            Product::Inside(place) => unit(place),
            Product::Outside(columns, row) => {
                SparseRow { columns, coefficients: row.iter().map(|c| scalar.encode(c)).collect() }
            }
        };
        let mut held_by_products = products.held;
        let mut held = control.hold(size * (2 * size_of::<S::Sum>() + size_of::<SparseRow<S::Coef>>()))?;
        let mut matrices = Vec::with_capacity(products.list.len());
        for product in products.list {
            held_by_products.release(product.bytes());
            let row = row(product);
            held.add(row.bytes(scalar))?;
            matrices.push(row);
        }
        drop(held_by_products);
        let exponents = block(4 * target.arity());
        let sums = vec![scalar.load(&scalar.zero()); 2 * size];
        let pivots = vec![None; size];
        let mut span = Span { scalar, size, sums, pivots, control, held: control.hold(0)? };
        let mut staircase = Vec::<(Vec<u32>, SparseRow<S::Coef>)>::new();
        let mut basis = Vec::<Polynomial<F>>::new();
        let mut waiting: Vec<Candidate> = vec![(vec![0; target.arity()], None)];
        while let Some((monomial, origin)) = waiting.pop() {
            control.check()?;
            held.release(exponents);
            if basis.iter().any(|f| divides(f.monomial(0), &monomial)) {
                continue;
            }
            let form = match origin {
                Some((variable, parent)) => {
                    span.multiply(&staircase[parent].1, &matrices[variable * size..][..size])?
                }
                None if size == 0 => SparseRow::with_capacity(0),
                None => unit(0),
            };
            if let Some(relation) = span.insert(&form, staircase.len())? {
                let tail = relation.columns.iter().rev().flat_map(|&column| &staircase[column as usize - size].0);
                let coefficients = relation.coefficients.iter().rev().map(|c| scalar.decode(c));
                let coefficients = [target.base().one()].into_iter().chain(coefficients).collect();
                held.add(footprint::of_unshared(target, 1 + relation.len()))?;
                let mut all = Vec::with_capacity((1 + relation.len()) * target.arity());
                all.extend(monomial.iter().chain(tail));
                basis.push(Polynomial::from_sorted(target, coefficients, all));
                continue;
            }
            enqueue_multiples(&mut waiting, &monomial, staircase.len(), target.order(), &mut held)?;
            held.add(exponents + form.bytes(scalar))?;
            held.reserve(&mut staircase, 1)?;
            staircase.push((monomial, form));
        }
        Ok(basis)
    }
}
