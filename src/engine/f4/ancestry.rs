//! Cofactors. A run notes which multiples of earlier elements each new element is the sum of. A member's cofactors then
//! come from handing polynomial weights down that graph, from the member to the generators.
//!
//! If h = y·f - x·g and the member is z·h + f, then h gets the weight z and f the weight 1. Handing down the weight of
//! h leaves the cofactors yz + 1 for f and -xz for g.

use std::sync::Mutex;

use super::observer::{Eliminated, Needs, Observer};
use super::run::Run;
use super::shapes::Shapes;
use super::store::Store;
use super::symbolic::Columns;
use crate::algebra::monomial::{MonomialTable, Packing};
use crate::algebra::poly::{PolyRing, Polynomial};
use crate::algebra::ring::{Field, inverse};
use crate::base::control::{Control, Held, allocated, unpoisoned, work_of};
use crate::base::error::Result;
use crate::engine::{footprint, routes, used_variables};
use crate::linalg::{self, Codec, Job, Layout, Scalar, SparseRow};

/// The rows of one matrix. Its *children* are combinations of them, and are kept with the coefficients.
struct Generation {
    /// The element that each row is a multiple of.
    parents: Vec<u32>,
    /// The monomial that each row has it multiplied by, end to end.
    multipliers: Vec<u64>,
}

impl Generation {
    fn new(shapes: &Shapes, layout: &Layout, columns: &Columns) -> Self {
        let mut parents = Vec::new();
        let mut multipliers = Vec::new();
        let mut multiplier = shapes.packing.one();
        for row in layout.reducers.iter().chain(&layout.targets) {
            shapes.packing.divide(columns.monomial(row.lead), shapes.lead(row.tail), &mut multiplier);
            parents.push(row.tail);
            multipliers.extend_from_slice(&multiplier);
        }
        Generation { parents, multipliers }
    }

    fn bytes(&self) -> usize {
        allocated(&self.parents) + allocated(&self.multipliers)
    }
}

/// The generations of a run. Their children are the elements after the generators, in turn.
struct Ancestry {
    generations: Vec<Generation>,
    held: Held,
}

impl Ancestry {
    /// Completes `inputs`. Returns how each element arose, and the elements of a minimal basis.
    fn of_run(store: &mut Store, inputs: &[u32]) -> Result<(Self, Vec<u32>)> {
        let mut ancestry = Ancestry { generations: Vec::new(), held: store.control.hold(0)? };
        let mut run = Run::new(store, None)?;
        run.watch(&mut ancestry);
        run.add_generators(inputs);
        run.complete()?;
        let basis = run.minimal();
        drop(run);
        Ok((ancestry, basis))
    }
}

impl Observer for Ancestry {
    fn needs(&self) -> Needs {
        Needs::UsefulTargets
    }

    fn stored(&mut self, store: &mut Store, matrix: &mut Eliminated) -> Result<()> {
        if matrix.placement.rows.is_empty() {
            return Ok(());
        }
        store.tails.note_combinations(matrix.layout)?;
        let generation = Generation::new(&store.shapes, matrix.layout, matrix.columns);
        self.held.add(generation.bytes())?;
        self.generations.push(generation);
        Ok(())
    }
}

/// The estimated work of multiplying a monomial of a weight and looking it up.
const WORK_PER_TERM: usize = 10;
/// The estimated work of a descent, for each column index of the members' matrix.
const WORK_PER_INDEX: usize = 100;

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
        from: &Generation,
        child: &SparseRow<S::Coef>,
        weight: &Terms<S::Coef>,
        end: usize,
    ) -> Result<()> {
        if weight.1.is_empty() {
            return Ok(());
        }
        let scalar = self.scalar;
        let words = self.packing.words();
        let mut ticker = self.control.ticker();
        let mut product = self.packing.one();
        for (&index, factor) in child.columns.iter().zip(&child.coefficients) {
            let parent = from.parents[index as usize] as usize;
            let multiplier = &from.multipliers[index as usize * words..];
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
            let bytes =
                sum.bytes.max(sum.monomials.bytes() + allocated(&sum.sums) + digits.saturating_mul(sum.sums.len()));
            self.held.add(bytes - std::mem::replace(&mut sum.bytes, bytes))?;
            ticker.tick(weight.1.len().saturating_mul(WORK_PER_TERM + scalar.cost(factor)))?;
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
    routes::cofactors(ring.base(), Cofactors { ring, generators, members, lineage, control })
}

pub(in crate::engine) struct Cofactors<'a, F: Field> {
    ring: &'a PolyRing<F>,
    generators: &'a [Polynomial<F>],
    members: &'a [Polynomial<F>],
    lineage: Lineage,
    control: &'a Control,
}

/// The weights of the first `inputs` elements, when `child`, of the generation `last`, has the weight -1.
#[inline(never)]
fn descend<S: Scalar>(
    mut descent: Descent<S>,
    ancestry: &Ancestry,
    combinations: &[Vec<SparseRow<S::Coef>>],
    (last, child): (&Generation, &SparseRow<S::Coef>),
    lineage: Lineage,
) -> Result<Vec<Terms<S::Coef>>> {
    let scalar = descent.scalar;
    let mut element = descent.weights.len();
    let unit = (descent.packing.one().to_vec(), vec![scalar.neg(&scalar.one())]);
    let take = |descent: &mut Descent<S>, element: usize| match lineage {
        Lineage::Support if descent.weights[element].is_some() => unit.clone(),
        _ => descent.take(element),
    };
    descent.hand_down(last, child, &unit, element)?;
    for (generation, children) in ancestry.generations.iter().zip(combinations).rev() {
        for child in children.iter().rev() {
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
        let field = self.ring.base();
        let mut weights = weights.into_iter();
        let mut held = self.control.hold(0)?;
        let cofactor = |generator: &Polynomial<F>| {
            let Some(lead) = generator.coefficients().first() else { return Ok(self.ring.zero()) };
            let scale = field.mul(&inverse(field, lead)?, &member.coefficients()[0]);
            let mut exponents = Vec::new();
            let (monomials, coefficients) = weights.next().unwrap_or_default();
            // Sorting the terms takes a second copy.
            let bytes = footprint::of_unshared(self.ring, coefficients.len());
            held.add(2 * bytes)?;
            held.release(bytes);
            exponents.reserve_exact(coefficients.len() * self.ring.arity());
            for monomial in monomials.chunks_exact(packing.words()) {
                packing.unpack(monomial, &mut exponents);
            }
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
            let mut store = Store::new(scalar, packing, control)?;
            let inputs = store.import_all(generators)?;
            let (ancestry, basis) = Ancestry::of_run(&mut store, &inputs)?;
            let elements = store.shapes.len();
            let targets = store.import_all(members)?;
            let (layout, columns) = Run::new(&mut store, None)?.test_matrix(&basis, &targets, false)?;
            let matrix = store.tails.matrix(&layout);
            let remainders = linalg::remainders(scalar, matrix, control)?;
            let _remainders = SparseRow::hold(&remainders, scalar, control)?;
            let sums = linalg::combinations(scalar, matrix, false, control)?;
            let _sums = SparseRow::hold(&sums, scalar, control)?;
            let last = Generation::new(&store.shapes, &layout, &columns);
            let held_by_answers = Mutex::new(control.hold(last.bytes())?);
            let work = work_of([WORK_PER_INDEX, layout.indices.len(), members.len()]);
            let member_of = |child: usize| layout.targets[child].tail as usize - elements;
            let mut children: Vec<usize> = (0..layout.targets.len()).collect();
            crate::base::sort::by_key(&mut children, |&child| member_of(child) as u64);
            control.map(work, children, |child| {
                if remainders[child].len() > 0 {
                    return Ok(None);
                }
                let weights = (0..elements).map(|_| None).collect();
                let descent = Descent { scalar, packing, weights, control, held: control.hold(0)? };
                let weights = descend(descent, &ancestry, &store.tails.combinations, (&last, &sums[child]), lineage)?;
                let cofactors = self.export(scalar, packing, weights, &members[member_of(child)])?;
                unpoisoned(held_by_answers.lock()).add(footprint::of_copies(&cofactors))?;
                Ok(Some(cofactors))
            })
        })
    }
}
