//! The quotient as a module over the polynomials in `t`, brought down to the one generator 1.
//!
//! The staircase falls into *chains* `m, t*m, t^2*m, ...`, and only `t` times the *top* of a chain has a normal form worth
//! storing. These forms make a square matrix of polynomials in `t`, whose Hermite form is the lex basis in shape position
//! (Berthomieu, Neiger and Safey El Din 2022). It is reached by *exchanges*, as in Pernet and Storjohann (2007): `t` times
//! the top of one chain joins the basis of the quotient, and the top of another leaves it. Many exchanges at once are three
//! products of matrices.
//!
//! With the chains `1, t` and `x`, let `t^2 = x + 1` and `t*x = 2`. Then `t^2` takes the place of `x = t^2 - 1`, and
//! `t^3 = t*x + t = t + 2`. One chain is left, so that is the minimal polynomial.
//!
//! Nothing is random. If no exchange is left while several chains are, Wiedemann's method goes on from there.

use super::{Product, Products};
use crate::algebra::fields::PrimeField;
use crate::algebra::ring::Field;
use crate::algebra::tuned::Task;
use crate::base::control::{Control, Held, work_of};
use crate::base::error::Result;
use crate::linalg::{DenseRow, Multiplier};

/// Below this dimension, an exchange is too short to repay its bookkeeping.
const SMALLEST: usize = 32;
/// Exchanges fill the forms in. Wiedemann's method is faster if fewer than one in this many entries is nonzero.
const SPARSEST: usize = 16;
/// So many chains grow until the others are used up. Many make efficient products, but must be used up in their turn.
const GROWING: [usize; 3] = [16, 4, 1];

pub(super) enum Merged<C> {
    /// The minimal polynomial of `t`, and each variable as a polynomial in `t`, perhaps with zeros at the top.
    Shape { minimal: Vec<C>, variables: Vec<Vec<C>> },
    /// The same products, on a basis of the quotient that starts with 1.
    Partly(Products<C>),
}

/// Merges chains, given `t` times each of so many monomials of the staircase, and then the variables.
pub(super) struct Merge;

impl Task for Merge {
    type Input<'a, F: Field> = (&'a F, Products<F::Elem>, usize, &'a Control);
    type Output<'a, F: Field> = Result<Merged<F::Elem>>;

    fn any_field<'a, F: Field>((_, products, ..): Self::Input<'a, F>) -> Self::Output<'a, F> {
        Ok(Merged::Partly(products))
    }

    fn prime<'a>((field, products, size, control): Self::Input<'a, PrimeField>) -> Self::Output<'a, PrimeField> {
        let Some(multiplier) = Multiplier::new(field.modulus()) else { return Ok(Merged::Partly(products)) };
        let mut forms = 0;
        let mut entries = 0;
        for product in &products.list[..size] {
            if let Product::Outside(places, _) = product {
                forms += 1;
                entries += places.len();
            }
        }
        let is_worthwhile = size >= SMALLEST && SPARSEST * entries >= forms * size;
        if !is_worthwhile && !control.config.eager {
            return Ok(Merged::Partly(products));
        }
        let mut module = Module::new(multiplier, products, size, control)?;
        for growing in GROWING {
            while module.chains.len() > growing && module.exchange(growing)? {}
        }
        if module.chains.len() == 1 { Ok(module.shape()) } else { module.into_products().map(Merged::Partly) }
    }
}

struct Chain {
    length: usize,
    /// The place of its last element.
    top: usize,
    /// The normal form of `t` times that.
    form: DenseRow,
}

/// Which chains grow and which shrink, in pairs.
struct Pivots {
    growing: Vec<usize>,
    shrinking: Vec<usize>,
    /// The inverse of the matrix that the growing chains' forms have at the shrinking chains' tops.
    inverse: Vec<i32>,
}

struct Module<'a> {
    multiplier: Multiplier,
    /// That of 1 first, which never shrinks. The short ones are last.
    chains: Vec<Chain>,
    /// For each place, that of the element before it in its chain, or else one past the last place, where rows are zero.
    previous: Vec<u32>,
    variables: Vec<DenseRow>,
    /// Room for the forms that an exchange makes: of the tops that join the basis times `t`, and of those that leave.
    joining: Vec<DenseRow>,
    leaving: Vec<DenseRow>,
    /// Room for the search for pivots.
    tableau: Vec<DenseRow>,
    control: &'a Control,
    _held: Held,
}

/// The first `count` of `rows`, cut to `length`.
fn slices(rows: &mut [DenseRow], count: usize, length: usize) -> Vec<&mut [i32]> {
    rows[..count].iter_mut().map(|row| &mut row[..length]).collect()
}

impl<'a> Module<'a> {
    fn new(multiplier: Multiplier, mut products: Products<u64>, size: usize, control: &'a Control) -> Result<Self> {
        let mut previous = vec![size as u32; size];
        let mut lengths = vec![1; size];
        let mut chains = Vec::new();
        let mut variables = Vec::new();
        let mut top_of_one = 0;
        let mut held = control.hold((2 * GROWING[0] + 3).saturating_mul(DenseRow::bytes(size + 1)))?;
        for (place, product) in products.list.into_iter().enumerate() {
            if place < size
                && let Product::Inside(next) = product
            {
                previous[next] = place as u32;
                lengths[next] = lengths[place] + 1;
                if place == top_of_one {
                    top_of_one = next;
                }
                continue;
            }
            held.add(DenseRow::bytes(size + 1))?;
            let mut form = DenseRow::zero(size + 1);
            match &product {
                Product::Inside(place) => form[*place] = multiplier.one,
                Product::Outside(places, coefficients) => {
                    let entries = &mut *form;
                    for (&place, &coefficient) in places.iter().zip(coefficients) {
                        entries[place as usize] = multiplier.encode(coefficient);
                    }
                }
            }
            products.held.release(product.bytes());
            control.count(size);
            control.check()?;
            if place < size {
                chains.push(Chain { length: lengths[place], top: place, form });
            } else {
                variables.push(form);
            }
        }
        crate::base::sort::by_key(
            &mut chains,
            |chain| if chain.top == top_of_one { 0 } else { !(chain.length as u64) },
        );
        let most = GROWING[0].min(chains.len());
        held.add(most.saturating_mul(DenseRow::bytes(chains.len())))?;
        let room = |length| (0..most).map(|_| DenseRow::zero(length)).collect();
        Ok(Module {
            multiplier,
            previous,
            variables,
            joining: room(size + 1),
            leaving: room(size + 1),
            tableau: room(chains.len()),
            chains,
            control,
            _held: held,
        })
    }

    /// Pairs as many as it can of the first `count` chains with others, by Gauss and Jordan's elimination.
    fn pivots(&mut self, count: usize) -> Result<Pivots> {
        let multiplier = &self.multiplier;
        let chains = &self.chains;
        let others = chains.len() - count;
        // Short chains grow first, so that all are of one length when it is their turn to shrink.
        let mut candidates: Vec<usize> = (0..count).collect();
        crate::base::sort::by_key(&mut candidates, |&chain| chains[chain].length as u64);
        let mut rows = slices(&mut self.tableau, count, DenseRow::padded(chains.len()));
        for (index, (row, &candidate)) in rows.iter_mut().zip(&candidates).enumerate() {
            row.fill(0);
            row[index] = multiplier.one;
            let form = &*chains[candidate].form;
            for (entry, chain) in row[count..].iter_mut().zip(&chains[count..]) {
                *entry = form[chain.top];
            }
        }
        let mut used = Vec::with_capacity(count);
        let mut shrinking = Vec::with_capacity(count);
        for index in 0..count {
            let Some(other) = rows[index][count..][..others].iter().rposition(|&entry| entry != 0) else { continue };
            let column = count + other;
            let pivot = rows[index].to_vec();
            let scale = multiplier.inv(pivot[column])?;
            let mut factors: Vec<i32> = rows.iter().map(|row| multiplier.mul(-row[column], scale)).collect();
            factors[index] = multiplier.sub(scale, multiplier.one);
            multiplier.add_product(&mut rows, &factors, &[&pivot], self.control)?;
            used.push(index);
            shrinking.push(column);
        }
        let mut inverse = Vec::with_capacity(used.len() * used.len());
        for &row in &used {
            inverse.extend(used.iter().map(|&column| rows[row][column]));
        }
        Ok(Pivots { growing: used.iter().map(|&index| candidates[index]).collect(), shrinking, inverse })
    }

    /// Lengthens some of the first `count` chains at the cost of the others. Tells whether that could be done.
    fn exchange(&mut self, count: usize) -> Result<bool> {
        let pivots = self.pivots(count)?;
        if pivots.growing.is_empty() {
            return Ok(false);
        }
        let places: Vec<usize> = pivots.shrinking.iter().map(|&chain| self.chains[chain].top).collect();
        self.multiply_by_t(&pivots.growing)?;
        self.express_leaving(&pivots, &places)?;
        for (&chain, form) in pivots.growing.iter().zip(&mut self.joining) {
            std::mem::swap(&mut self.chains[chain].form, form);
        }
        self.substitute(&pivots.shrinking, &places)?;
        for (pair, &place) in places.iter().enumerate() {
            let shrinking = &mut self.chains[pivots.shrinking[pair]];
            std::mem::swap(&mut shrinking.form, &mut self.leaving[pair]);
            shrinking.top = self.previous[place] as usize;
            shrinking.length -= 1;
            let growing = &mut self.chains[pivots.growing[pair]];
            self.previous[place] = growing.top as u32;
            growing.top = place;
            growing.length += 1;
        }
        self.chains.retain(|chain| chain.length > 0);
        Ok(true)
    }

    /// Sets `joining` to `t` times the forms of the `growing` chains.
    fn multiply_by_t(&mut self, growing: &[usize]) -> Result<()> {
        let mut products = slices(&mut self.joining, growing.len(), self.chains[0].form.len());
        let mut factors = Vec::with_capacity(growing.len() * self.chains.len());
        for (product, &chain) in products.iter_mut().zip(growing) {
            let form = &*self.chains[chain].form;
            for (entry, &previous) in product.iter_mut().zip(&self.previous) {
                *entry = form[previous as usize];
            }
            factors.extend(self.chains.iter().map(|chain| form[chain.top]));
        }
        self.control.count(work_of([growing.len(), self.previous.len()]) / 2);
        let forms: Vec<&[i32]> = self.chains.iter().map(|chain| &*chain.form).collect();
        self.multiplier.add_product(&mut products, &factors, &forms, self.control)
    }

    /// Sets `leaving` to the elements at `places`, on the basis in which the growing chains have taken those places.
    fn express_leaving(&mut self, pivots: &Pivots, places: &[usize]) -> Result<()> {
        let mut leaving = slices(&mut self.leaving, places.len(), self.chains[0].form.len());
        for row in &mut leaving {
            row.fill(0);
        }
        let factors: Vec<i32> = pivots.inverse.iter().map(|entry| -entry).collect();
        let forms: Vec<&[i32]> = pivots.growing.iter().map(|&chain| &*self.chains[chain].form).collect();
        self.multiplier.add_product(&mut leaving, &factors, &forms, self.control)?;
        for (row, entries) in leaving.iter_mut().zip(pivots.inverse.chunks(places.len())) {
            for (&place, &entry) in places.iter().zip(entries) {
                row[place] = entry;
            }
        }
        Ok(())
    }

    /// Puts `leaving` for the elements at `places`, in the variables and in the forms of all but the `shrinking` chains.
    fn substitute(&mut self, shrinking: &[usize], places: &[usize]) -> Result<()> {
        let most = self.chains.len() + self.variables.len();
        let mut targets = Vec::with_capacity(most);
        let mut factors = Vec::with_capacity(most * places.len());
        let staying = self.chains.iter_mut().enumerate().filter(|(index, _)| !shrinking.contains(index));
        for row in staying.map(|(_, chain)| &mut chain.form).chain(&mut self.variables) {
            let row = &mut **row;
            if places.iter().any(|&place| row[place] != 0) {
                factors.extend(places.iter().map(|&place| std::mem::take(&mut row[place])));
                targets.push(row);
            }
        }
        let leaving: Vec<&[i32]> = self.leaving[..places.len()].iter().map(|row| &**row).collect();
        self.multiplier.add_product(&mut targets, &factors, &leaving, self.control)
    }

    /// What the only chain shows.
    fn shape(&self) -> Merged<u64> {
        let chain = &self.chains[0];
        let mut powers = vec![chain.top; chain.length];
        for exponent in (1..chain.length).rev() {
            powers[exponent - 1] = self.previous[powers[exponent]] as usize;
        }
        let read = |row: &[i32], sign: i32| -> Vec<u64> {
            powers.iter().map(|&place| self.multiplier.decode(sign * row[place])).collect()
        };
        let mut minimal = read(&chain.form, -1);
        minimal.push(1);
        Merged::Shape { minimal, variables: self.variables.iter().map(|row| read(row, 1)).collect() }
    }

    fn into_products(self) -> Result<Products<u64>> {
        let size = self.previous.len();
        let mut held = self.control.hold((size + self.variables.len()) * size_of::<Product<u64>>())?;
        let mut outside = |row: &[i32]| -> Result<Product<u64>> {
            let places: Vec<u32> = (0..size as u32).rev().filter(|&place| row[place as usize] != 0).collect();
            let coefficients = places.iter().map(|&place| self.multiplier.decode(row[place as usize])).collect();
            let product = Product::Outside(places, coefficients);
            held.add(product.bytes())?;
            Ok(product)
        };
        let mut list = vec![Product::Inside(0); size];
        for (place, &previous) in self.previous.iter().enumerate() {
            if let Some(product) = list.get_mut(previous as usize) {
                *product = Product::Inside(place);
            }
        }
        for chain in self.chains {
            list[chain.top] = outside(&chain.form)?;
        }
        for variable in &self.variables {
            list.push(outside(variable)?);
        }
        Ok(Products { list, held })
    }
}
