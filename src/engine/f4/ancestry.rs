//! Cofactors. A run notes which multiples of earlier elements each new element is the sum of. A member's cofactors then
//! come from handing polynomial weights down that graph, from the member to the generators.

use std::sync::Mutex;

use super::run::Run;
use super::shapes::Shapes;
use super::symbolic::Columns;
use crate::control::{Control, Held, allocated, unpoisoned};
use crate::engine::{footprint, used_variables};
use crate::error::Result;
use crate::linalg::{self, Codec, Job, Layout, Matrix, Scalar, SparseRow, dispatch};
use crate::monomial::{MonomialTable, Packing};
use crate::poly::{PolyRing, Polynomial};
use crate::ring::{Field, inverse};

/// One matrix: its rows, and what they were combined into.
struct Generation<C> {
    /// The element that each row is a multiple of.
    parents: Vec<u32>,
    /// The monomial that each row has it multiplied by, end to end.
    multipliers: Vec<u64>,
    children: Vec<SparseRow<C>>,
}

impl<C> Generation<C> {
    fn new(shapes: &Shapes, layout: &Layout, columns: &Columns, children: Vec<SparseRow<C>>) -> Self {
        let (mut parents, mut multipliers, mut multiplier) = (Vec::new(), Vec::new(), shapes.packing.one());
        for row in layout.reducers.iter().chain(&layout.targets) {
            shapes.packing.divide(columns.monomial(row.lead), shapes.lead(row.tail), &mut multiplier);
            parents.push(row.tail);
            multipliers.extend_from_slice(&multiplier);
        }
        Generation { parents, multipliers, children }
    }

    fn bytes(&self, scalar: &impl Scalar<Coef = C>) -> usize {
        let children: usize = self.children.iter().map(|row| row.bytes(scalar)).sum();
        allocated(&self.parents) + allocated(&self.multipliers) + children
    }
}

/// The generations of a run. Their children are the elements after the generators, in turn.
pub(super) struct Ancestry<C> {
    generations: Vec<Generation<C>>,
    held: Held,
}

impl<C> Ancestry<C> {
    /// Notes a matrix whose targets are the useful ones.
    pub fn add<S: Scalar<Coef = C>>(
        &mut self,
        scalar: &S,
        shapes: &Shapes,
        matrix: Matrix<C>,
        columns: &Columns,
        control: &Control,
    ) -> Result<()> {
        let children = linalg::combinations(scalar, matrix, true, control)?;
        let generation = Generation::new(shapes, matrix.layout, columns, children);
        self.held.add(generation.bytes(scalar))?;
        self.generations.push(generation);
        Ok(())
    }
}

/// Minus a polynomial, which is being added up.
struct Weight<S: Scalar> {
    monomials: MonomialTable,
    sums: Vec<S::Sum>,
    /// What the ledger has for it.
    bytes: usize,
}

/// The weight of each element that has one so far.
struct Descent<'a, S: Scalar> {
    scalar: &'a S,
    packing: &'a Packing,
    weights: Vec<Option<Weight<S>>>,
    control: &'a Control,
    held: Held,
}

/// Packed monomials, end to end, and their coefficients.
type Terms<C> = (Vec<u64>, Vec<C>);

impl<S: Scalar> Descent<'_, S> {
    fn take(&mut self, element: usize) -> Terms<S::Coef> {
        let mut terms = (Vec::new(), Vec::new());
        let Some(Weight { monomials, sums, bytes }) = self.weights[element].take() else { return terms };
        self.held.release(bytes);
        for (id, mut sum) in (0..).zip(sums) {
            let value = self.scalar.settle(&mut sum);
            if !self.scalar.is_zero(&value) {
                terms.0.extend_from_slice(monomials.get(id));
                terms.1.push(self.scalar.neg(&value));
            }
        }
        terms
    }

    /// Passes the weight of one child on to its parents that are older than `end`.
    fn hand_down(
        &mut self,
        from: &Generation<S::Coef>,
        child: usize,
        weight: &Terms<S::Coef>,
        end: usize,
    ) -> Result<()> {
        let (scalar, words, row) = (self.scalar, self.packing.words(), &from.children[child]);
        let (mut ticker, mut product) = (self.control.ticker(), self.packing.one());
        for (&index, factor) in row.columns.iter().zip(&row.coefficients).filter(|_| !weight.1.is_empty()) {
            let (parent, multiplier) =
                (from.parents[index as usize] as usize, &from.multipliers[index as usize * words..]);
            let Some(slot) = self.weights[..end].get_mut(parent) else { continue };
            let sum =
                slot.get_or_insert_with(|| Weight { monomials: MonomialTable::new(words), sums: Vec::new(), bytes: 0 });
            for (monomial, coefficient) in weight.0.chunks_exact(words).zip(&weight.1) {
                self.packing.multiply(monomial, multiplier, &mut product)?;
                let id = sum.monomials.insert(&product) as usize;
                sum.sums.resize_with(sum.monomials.len(), || scalar.load(&scalar.zero()));
                scalar.sub_product(&mut sum.sums[id], factor, coefficient);
            }
            let digits = scalar.bytes(std::slice::from_ref(factor)) - size_of::<S::Coef>();
            let bytes = sum.bytes.max(sum.monomials.bytes() + allocated(&sum.sums) + digits * sum.sums.len());
            self.held.add(bytes - std::mem::replace(&mut sum.bytes, bytes))?;
            ticker.tick(weight.1.len().saturating_mul(10 + scalar.cost(factor)))?;
        }
        Ok(())
    }
}

/// What is asked about each member.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Lineage {
    Cofactors,
    /// 1 in place of the cofactor of each generator that takes part, which costs no polynomial arithmetic.
    Support,
}

/// For each of the nonzero `members`: one cofactor for each generator, or `None` if it is not in their ideal.
#[inline(never)]
pub(crate) fn cofactors<F: Field>(
    ring: &PolyRing<F>,
    generators: &[Polynomial<F>],
    members: &[Polynomial<F>],
    lineage: Lineage,
    control: &Control,
) -> Result<Vec<Option<Vec<Polynomial<F>>>>> {
    dispatch(ring.base(), Cofactors { ring, generators, members, lineage, control })
}

struct Cofactors<'a, F: Field> {
    ring: &'a PolyRing<F>,
    generators: &'a [Polynomial<F>],
    members: &'a [Polynomial<F>],
    lineage: Lineage,
    control: &'a Control,
}

/// The weights of the first `inputs` elements, when the `child`th of `last` has the weight -1.
#[inline(never)]
fn descend<S: Scalar>(
    mut descent: Descent<S>,
    ancestry: &Ancestry<S::Coef>,
    (last, child): (&Generation<S::Coef>, usize),
    lineage: Lineage,
) -> Result<Vec<Terms<S::Coef>>> {
    let (scalar, mut element) = (descent.scalar, descent.weights.len());
    let unit = (descent.packing.one().to_vec(), vec![scalar.neg(&scalar.one())]);
    let take = |descent: &mut Descent<S>, element: usize| match lineage {
        Lineage::Support if descent.weights[element].is_some() => unit.clone(),
        _ => descent.take(element),
    };
    descent.hand_down(last, child, &unit, element)?;
    for generation in ancestry.generations.iter().rev() {
        for child in (0..generation.children.len()).rev() {
            element -= 1;
            let weight = take(&mut descent, element);
            descent.hand_down(generation, child, &weight, element)?;
        }
    }
    Ok((0..element).map(|input| take(&mut descent, input)).collect())
}

impl<F: Field> Cofactors<'_, F> {
    /// Undoes the scaling of generators and member to monic ones.
    fn export<S: Codec<F>>(
        &self,
        scalar: &S,
        packing: &Packing,
        weights: Vec<Terms<S::Coef>>,
        member: &Polynomial<F>,
    ) -> Result<Vec<Polynomial<F>>> {
        let (field, mut weights) = (self.ring.base(), weights.into_iter());
        let mut held = self.control.hold(0)?;
        let cofactor = |generator: &Polynomial<F>| {
            let Some(lead) = generator.coefficients().first() else { return Ok(self.ring.zero()) };
            let (scale, mut exponents) = (field.mul(&inverse(field, lead)?, &member.coefficients()[0]), Vec::new());
            let (monomials, coefficients) = weights.next().unwrap_or_default();
            // Sorting the terms takes a second copy.
            let bytes = footprint::of_unshared(self.ring, coefficients.len());
            held.add(2 * bytes)?;
            held.release(bytes);
            exponents.reserve_exact(coefficients.len() * self.ring.arity());
            monomials.chunks_exact(packing.words()).for_each(|monomial| packing.unpack(monomial, &mut exponents));
            let coefficients = coefficients.iter().map(|c| field.mul(&scalar.decode(c), &scale)).collect();
            Ok(self.ring.collect_canonical(coefficients, exponents))
        };
        self.generators.iter().map(cofactor).collect()
    }
}

impl<F: Field> Job<F> for Cofactors<'_, F> {
    type Output = Result<Vec<Option<Vec<Polynomial<F>>>>>;

    fn run<S: Codec<F>>(self, scalar: &S) -> Self::Output {
        let Cofactors { ring, generators, members, lineage, control } = self;
        Packing::widening(ring.order(), &used_variables(ring, generators.iter().chain(members)), |packing| {
            let mut run = Run::new(scalar, packing, None, control)?;
            run.ancestry = Some(Ancestry { generations: Vec::new(), held: control.hold(0)? });
            run.store.import_all(generators)?.into_iter().for_each(|element| run.add_generator(element));
            run.complete()?;
            let (basis, elements) = (run.minimal(), run.store.shapes.len());
            let targets = run.store.import_all(members)?;
            let (layout, columns) = run.test_matrix(&basis, &targets, false)?;
            let matrix = run.store.matrix(&layout);
            let (remainders, sums) =
                (linalg::remainders(scalar, matrix, control)?, linalg::combinations(scalar, matrix, false, control)?);
            let (last, ancestry) = (Generation::new(&run.store.shapes, &layout, &columns, sums), run.ancestry.take());
            let _remainders = SparseRow::hold(&remainders, scalar, control)?;
            let held_by_answers = Mutex::new(control.hold(last.bytes(scalar))?);
            let work = layout.indices.len().saturating_mul(100 * members.len());
            let mut found = control.map(work, layout.targets.iter().enumerate(), |(child, target)| {
                let index = target.tail as usize - elements;
                let Some(ancestry) = ancestry.as_ref().filter(|_| remainders[child].len() == 0) else {
                    return Ok((index, None));
                };
                let (weights, held) = ((0..elements).map(|_| None).collect(), control.hold(0)?);
                let weights =
                    descend(Descent { scalar, packing, weights, control, held }, ancestry, (&last, child), lineage)?;
                let cofactors = self.export(scalar, packing, weights, &members[index])?;
                unpoisoned(held_by_answers.lock()).add(footprint::of_copies(&cofactors))?;
                Ok((index, Some(cofactors)))
            })?;
            found.sort_by_key(|answer| answer.0);
            Ok(found.into_iter().map(|answer| answer.1).collect())
        })
    }
}
