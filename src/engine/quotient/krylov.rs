//! The powers of one variable `t` in the quotient, seen through a random linear form (Wiedemann's method).
//!
//! The form's values on the powers satisfy a recurrence, which Berlekamp and Massey's algorithm finds. If its order is the
//! dimension of the quotient, the powers are a basis, and the ideal is in shape position: nothing is then left to chance.
//!
//! Where [chains can be merged](super::chains), that comes first, and mostly leaves nothing to do.
//!
//! Modulo `t^2 - t - 1`, a form with the values 2 at `1` and 1 at `t` gives `2, 1, 3, 4, 7, ...`. Each term is the sum of
//! the two before it, and that recurrence is the minimal polynomial.

use super::chains::{Merge, Merged};
use super::{Product, Products, Staircase};
use crate::algebra::poly::{PolyRing, Polynomial};
use crate::algebra::ring::{Field, inverse};
use crate::algebra::tuned::{Task, Tuned};
use crate::algebra::univariate::{Dense, Modulus, UnivariateRing};
use crate::base::arith::Rng;
use crate::base::control::{Control, block};
use crate::base::error::Result;
use crate::engine::routes;
use crate::linalg::{Codec, Job, Scalar};

/// A recurrence that has held for this many further terms is taken as complete.
const MARGIN: usize = 24;
/// One more linear form is tried for each time that the bits of the characteristic fit into these.
const RETRY_BITS: u64 = 12;
/// A form is stored densely if more than one in this many of its coefficients is nonzero: zeros cost less than indices.
const DENSE_RATIO: usize = 8;
/// Dense forms are padded to a multiple of this length, so that vector kernels have no remainder to handle.
const PADDING: usize = 16;
/// An estimate of the products of a dot product that make one unit of work.
const PRODUCTS_PER_UNIT: usize = 8;
/// Into how many stretches threads divide a step. More of them share out more evenly.
const STRETCHES: usize = 32;

/// What the powers of `t` show.
pub(crate) struct PowerSequences<F: Field> {
    /// A monic divisor of the minimal polynomial of `t`; all of it, unless the form was unlucky.
    pub minimal: Dense<F>,
    variables: Variables<F>,
    pub is_shape_position: bool,
}

enum Variables<F: Field> {
    /// Each as a polynomial in `t`.
    Polynomials(Vec<Dense<F>>),
    /// The form's values on each variable times the powers of `t`, and last on the powers alone.
    Sequences(Vec<Dense<F>>),
}

impl<F: Field> PowerSequences<F> {
    /// `factor` times each variable, as polynomials in `t` modulo `modulus`, a divisor of `minimal`.
    ///
    /// Outside shape position, the caller must know that the variables are such polynomials.
    pub fn coordinates(
        &self,
        factor: &[F::Elem],
        modulus: &[F::Elem],
        dense: &UnivariateRing<F>,
    ) -> Result<Vec<Dense<F>>> {
        let prepared = Modulus::new(dense, modulus)?;
        let times = |a: Dense<F>, b: &[F::Elem]| prepared.mul(&dense.rem(a, modulus)?, b);
        let factor = dense.rem(factor.to_vec(), modulus)?;
        let sequences = match &self.variables {
            Variables::Polynomials(all) => return all.iter().map(|a| times(a.clone(), &factor)).collect(),
            Variables::Sequences(sequences) => sequences,
        };
        let (variables, unit) = sequences.split_at(sequences.len() - 1);
        let inverse = dense.inv_mod(&self.numerator(&unit[0], dense)?, modulus)?;
        let scale = times(inverse.expect("a shortest recurrence is in lowest terms"), &factor)?;
        variables.iter().map(|sequence| times(self.numerator(sequence, dense)?, &scale)).collect()
    }

    /// In shape position, the solution at each of some `roots` of `minimal`.
    pub fn points_at(&self, roots: &[F::Elem], dense: &UnivariateRing<F>) -> Result<Vec<Vec<F::Elem>>> {
        let mut points = vec![Vec::new(); roots.len()];
        let (Variables::Polynomials(all) | Variables::Sequences(all)) = &self.variables;
        let are_sequences = matches!(self.variables, Variables::Sequences(_));
        for a in all {
            let polynomial = if are_sequences { &self.numerator(a, dense)? } else { a };
            for (point, value) in points.iter_mut().zip(dense.evaluate_many(polynomial, roots)?) {
                point.push(value);
            }
        }
        if are_sequences {
            for point in &mut points {
                let scale = inverse(dense.field, &point.pop().expect("the last sequence is that of 1"))?;
                for value in point {
                    *value = dense.field.mul(value, &scale);
                }
            }
        }
        Ok(points)
    }

    /// Each sequence expands a fraction over the minimal polynomial, and the numerators are as the variables.
    fn numerator(&self, sequence: &[F::Elem], dense: &UnivariateRing<F>) -> Result<Dense<F>> {
        let degree = self.minimal.len() - 1;
        let reversed = dense.trim(sequence[..degree].iter().rev().cloned().collect());
        Ok(dense.mul(&self.minimal, &reversed)?.into_iter().skip(degree).collect())
    }
}

/// The powers of the last variable in the quotient by a reduced basis, which is not the unit ideal, if they are seen to
/// span it.
#[inline(never)]
pub(crate) fn shape_powers<F: Field>(
    ring: &PolyRing<F>,
    basis: &[Polynomial<F>],
    staircase: &Staircase,
    control: &Control,
) -> Result<Option<PowerSequences<F>>> {
    let wanted = staircase.multiples(&[ring.arity() - 1], ring.arity());
    let mut rng = control.rng();
    // Over a tiny field one form is often unlucky.
    let tries = 1 + RETRY_BITS / ring.base().characteristic().bits().max(2);
    for _ in 0..tries {
        let products = staircase.products(ring, basis, &wanted, control)?;
        let powers = sequences_of(ring.base(), products, staircase.len(), &mut rng, control)?;
        if powers.is_shape_position {
            return Ok(Some(powers));
        }
    }
    Ok(None)
}

/// The powers of any `t`, from its `products` with the `size` monomials of the staircase, which the variables follow.
pub(crate) fn sequences_of<F: Field>(
    field: &F,
    products: Products<F::Elem>,
    size: usize,
    rng: &mut Rng,
    control: &Control,
) -> Result<PowerSequences<F>> {
    match Merge::over::<F>((field, products, size, control))? {
        Merged::Shape { minimal, variables } => {
            let dense = UnivariateRing { field, control };
            let variables = Variables::Polynomials(variables.into_iter().map(|a| dense.trim(a)).collect());
            Ok(PowerSequences { minimal, variables, is_shape_position: true })
        }
        Merged::Partly(products) => routes::krylov(field, Krylov { field, products, size, rng, control }),
    }
}

/// A linear form on coordinates.
enum Form<C> {
    Pick(usize),
    /// The first so many coefficients.
    Dense(Vec<C>),
    Sparse(Vec<u32>, Vec<C>),
}

impl<C: Clone> Form<C> {
    fn work(&self) -> usize {
        match self {
            Form::Pick(_) => 1,
            Form::Dense(row) | Form::Sparse(_, row) => row.len(),
        }
    }

    /// The bytes that it owns, if a coefficient takes `entry`.
    fn bytes(&self, entry: usize) -> usize {
        match self {
            Form::Pick(_) => 0,
            Form::Dense(row) => block(entry * row.len()),
            Form::Sparse(places, row) => block(4 * places.len()) + block(entry * row.len()),
        }
    }

    #[inline]
    fn apply<S: Scalar<Coef = C>>(&self, scalar: &S, vector: &[C]) -> C {
        match self {
            Form::Pick(place) => vector[*place].clone(),
            Form::Dense(row) => scalar.dot(row, &vector[..row.len()]),
            Form::Sparse(places, row) => {
                let mut sum = scalar.load(&scalar.zero());
                for (&place, c) in places.iter().zip(row) {
                    scalar.sub_product(&mut sum, c, &vector[place as usize]);
                }
                scalar.neg(&scalar.settle(&mut sum))
            }
        }
    }
}

pub(in crate::engine) struct Krylov<'a, F: Field> {
    field: &'a F,
    /// `t` times each monomial of the staircase, and then each variable.
    products: Products<F::Elem>,
    size: usize,
    rng: &'a mut Rng,
    control: &'a Control,
}

impl<F: Field> Job<F> for Krylov<'_, F> {
    type Output = Result<PowerSequences<F>>;

    fn run<S: Codec<F>>(self, scalar: &S) -> Self::Output {
        let Krylov { field, products, size, rng, control } = self;
        let form = |product: Product<F::Elem>| match product {
            Product::Inside(place) => Form::Pick(place),
            Product::Outside(places, row)
                if places.first().is_some_and(|&top| DENSE_RATIO * row.len() > top as usize) =>
            {
                let mut dense = vec![scalar.zero(); (places[0] as usize + 1).next_multiple_of(PADDING).min(size)];
                for (&place, c) in places.iter().zip(&row) {
                    dense[place as usize] = scalar.encode(c);
                }
                Form::Dense(dense)
            }
            Product::Outside(places, row) => Form::Sparse(places, row.iter().map(|c| scalar.encode(c)).collect()),
        };
        let entry = scalar.bytes(&[scalar.one()]);
        let mut held_by_products = products.held;
        let mut held = control.hold((products.list.len() + 1) * size_of::<Form<S::Coef>>())?;
        let mut forms = Vec::with_capacity(products.list.len() + 1);
        for product in products.list {
            held_by_products.release(product.bytes());
            let form = form(product);
            held.add(form.bytes(entry))?;
            forms.push(form);
        }
        forms.push(Form::Pick(0));
        drop(held_by_products);
        let (step, probes) = forms.split_at(size);
        let work: usize = step.iter().map(Form::work).sum();
        // The sequences, which may be half empty, and the two vectors and three polynomials of the iteration.
        held.add(size * (2 * probes.len() + 7) * entry.max(size_of::<F::Elem>()))?;
        let mut vector: Vec<_> = (0..size).map(|_| scalar.encode(&field.tuned().draw_element(rng))).collect();
        let dense = UnivariateRing { field, control };
        let mut minimal = Vec::new();
        // The recurrence is sought each time that the terms have doubled, and last with all that can be needed.
        let mut halvings = (size / MARGIN).max(1).ilog2();
        let mut sequences = vec![Vec::new(); probes.len()];
        let mut next = vector.clone();
        // The long forms are at the top of the staircase, so threads take many short stretches.
        let share = if control.threads(work / PRODUCTS_PER_UNIT) > 1 { size.div_ceil(STRETCHES) } else { size };
        for count in 1..=2 * size {
            let skip = if count > size { probes.len() - 1 } else { 0 };
            for (sequence, probe) in sequences.iter_mut().zip(probes).skip(skip) {
                sequence.push(scalar.decode(&probe.apply(scalar, &vector)));
            }
            if count == (2 * size) >> halvings {
                minimal = dense.minimal_recurrence(&sequences[probes.len() - 1])?;
                if halvings == 0 || count >= 2 * minimal.len() + MARGIN {
                    break;
                }
                halvings -= 1;
            }
            control.map(
                work / PRODUCTS_PER_UNIT,
                next.chunks_mut(share).zip(step.chunks(share)).rev(),
                |(values, forms)| {
                    for (value, form) in values.iter_mut().zip(forms) {
                        *value = form.apply(scalar, &vector);
                    }
                    Ok(())
                },
            )?;
            std::mem::swap(&mut vector, &mut next);
        }
        Ok(PowerSequences {
            is_shape_position: minimal.len() == size + 1,
            minimal,
            variables: Variables::Sequences(sequences),
        })
    }
}
