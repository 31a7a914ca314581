//! The powers of any linear form in the quotient by a basis modulo a prime.

use crate::algebra::fields::PrimeField;
use crate::algebra::poly::{PolyRing, Polynomial};
use crate::algebra::ring::Ring;
use crate::base::arith::Rng;
use crate::base::control::Control;
use crate::base::error::Result;
use crate::engine::quotient::{PowerSequences, Product, ProductTrace, Products, Staircase, sequences_of};

/// The units of work in adding one entry of a matrix to another.
const ENTRY_WORK: usize = 4;

/// The matrices of multiplication by some of the variables.
pub(super) struct Multiplications {
    field: PrimeField,
    /// The dimension of the quotient.
    size: usize,
    variables: Vec<usize>,
    /// Those variables times the first monomial of the staircase, then times the second, and so on. Last, all variables.
    products: Products<u64>,
}

impl Multiplications {
    /// For the reduced basis of a zero-dimensional ideal.
    pub fn new(
        ring: &PolyRing<PrimeField>,
        basis: &[Polynomial<PrimeField>],
        variables: Vec<usize>,
        control: &Control,
    ) -> Result<Self> {
        let staircase = Staircase::new(ring, basis, control)?;
        let products = staircase.products(ring, basis, &staircase.multiples(&variables, ring.arity()), control)?;
        Ok(Multiplications { field: *ring.base(), size: staircase.len(), variables, products })
    }

    /// The same by a `trace` for these variables, if there is one and it fits.
    pub fn replayed(
        trace: Option<&ProductTrace>,
        ring: &PolyRing<PrimeField>,
        basis: &[Polynomial<PrimeField>],
        variables: Vec<usize>,
        control: &Control,
    ) -> Result<Self> {
        if let Some(trace) = trace
            && let Some(products) = trace.replay(ring.base(), basis, control)?
        {
            return Ok(Multiplications { field: *ring.base(), size: trace.size, variables, products });
        }
        Self::new(ring, basis, variables, control)
    }

    /// The powers of the only variable that has a matrix.
    pub fn into_powers(self, rng: &mut Rng, control: &Control) -> Result<PowerSequences<PrimeField>> {
        sequences_of(&self.field, self.products, self.size, rng, control)
    }

    pub fn field(&self) -> &PrimeField {
        &self.field
    }

    pub fn size(&self) -> usize {
        self.size
    }

    /// The powers of the form with these coefficients, which are zero but for the variables that have a matrix.
    pub fn powers(&self, form: &[i64], rng: &mut Rng, control: &Control) -> Result<PowerSequences<PrimeField>> {
        let scales: Vec<u64> = self.variables.iter().map(|&v| self.field.integer(&form[v].into())).collect();
        let (rows, coordinates) = self.products.list.split_at(self.size * scales.len());
        let mut held = control.hold(self.products.list.len() * size_of::<Product<u64>>())?;
        let mut list = Vec::with_capacity(self.size + coordinates.len());
        let mut sums = vec![0; self.size];
        for products in rows.chunks(scales.len()) {
            let product = self.combination(&scales, products, &mut sums, control)?;
            held.add(product.bytes())?;
            list.push(product);
        }
        held.add(coordinates.iter().map(Product::bytes).sum())?;
        list.extend_from_slice(coordinates);
        sequences_of(&self.field, Products { list, held }, self.size, rng, control)
    }

    /// The sum of `products` times `scales`. `sums` is zero before and after.
    fn combination(
        &self,
        scales: &[u64],
        products: &[Product<u64>],
        sums: &mut [u64],
        control: &Control,
    ) -> Result<Product<u64>> {
        let field = &self.field;
        let mut entries = 0;
        for (scale, product) in scales.iter().zip(products) {
            match product {
                Product::Inside(place) => sums[*place] = field.add(&sums[*place], scale),
                Product::Outside(places, row) => {
                    for (&place, coefficient) in places.iter().zip(row) {
                        let sum = &mut sums[place as usize];
                        *sum = field.add(sum, &field.mul(scale, coefficient));
                    }
                    entries += row.len();
                }
            }
        }
        control.count(ENTRY_WORK * entries + sums.len());
        control.check()?;
        let places: Vec<u32> = (0..sums.len() as u32).rev().filter(|&place| sums[place as usize] != 0).collect();
        let row = places.iter().map(|&place| std::mem::take(&mut sums[place as usize])).collect();
        Ok(Product::Outside(places, row))
    }
}
