//! The signature-based algorithm of Gao, Volny and Wang, in the matrix form of Sun, Lin and Wang (2015).
//!
//! A step takes J-pairs of one degree. Reducers whose signatures are below all of theirs stay sparse. The other rows are
//! sorted by signature, and each is reduced only by those before it.
//!
//! A row whose degree falls becomes a new generator, whose family is the least, and its old signature becomes that of a
//! syzygy. Its lead is new, so this happens finitely often. The order must be graded.
//!
//! Without regularity a signed basis can far outgrow the basis. The run then starts again from the minimal members,
//! under Schreyer's order.

mod finish;
mod matrices;
mod pairs;
mod signatures;

use super::boolean::{self, Boolean};
use super::f4::{self, Columns, Store};
use super::{Check, Output, used_variables};
use crate::algebra::monomial::{Packed, Packing};
use crate::algebra::poly::{PolyRing, Polynomial};
use crate::algebra::ring::Field;
use crate::base::config::Progress;
use crate::base::control::{Control, allocated};
use crate::base::error::Result;
use crate::base::sort;
use crate::engine::routes;
use crate::linalg::{Codec, Job, Layout};
use finish::Finish;
use matrices::{Matrices, Outcome};
use pairs::JPairs;
use signatures::{FAMILY_BYTES, Signature, Signed};

/// A step takes whole families until it has this many J-pairs, and one more for every four members. More would make more
/// reducers dense; fewer would let falls in degree trickle in, each of which disturbs the older families.
const BATCH: usize = 2000;

/// The reduced basis of the ideal of `generators`.
#[inline(never)]
pub(crate) fn basis<F: Field>(
    ring: &PolyRing<F>,
    generators: &[Polynomial<F>],
    control: &Control,
) -> Result<Output<F>> {
    if let Some(outcome) = boolean::try_basis(ring, generators, complete_boolean, control) {
        return outcome;
    }
    let (basis, truncated) = routes::gvw(ring.base(), BasisJob { ring, generators, control })?;
    Ok(Output { truncated, ..f4::extend(ring, &basis, &[], control)? })
}

fn complete_boolean(system: &Boolean, store: &mut boolean::Store) -> Result<(Vec<u32>, Check)> {
    let control = store.control;
    let inputs = system.generators.iter().map(|generator| store.import(generator)).collect::<Result<_>>()?;
    let (elements, _) = complete(store.packing, store, inputs, control)?;
    Ok((elements, Check::Certified))
}

pub(in crate::engine) struct BasisJob<'a, F: Field> {
    ring: &'a PolyRing<F>,
    generators: &'a [Polynomial<F>],
    control: &'a Control,
}

impl<F: Field> Job<F> for BasisJob<'_, F> {
    type Output = Result<(Vec<Polynomial<F>>, bool)>;

    fn run<S: Codec<F>>(self, scalar: &S) -> Self::Output {
        let BasisJob { ring, generators, control } = self;
        Packing::widening(ring.order(), &used_variables(ring, generators), |packing| {
            let mut store = Store::new(scalar, packing, control)?;
            let inputs = store.import_all(generators)?;
            let (elements, truncated) = complete(packing, &mut store.erased(), inputs, control)?;
            let monomials = store.erased().share_monomials(&elements, ring.arity())?;
            Ok((store.export(ring, &elements, &monomials)?, truncated))
        })
    }
}

/// The elements of a minimal basis, and whether the degree limit left something out.
fn complete(
    packing: &Packing,
    store: &mut dyn Matrices,
    mut inputs: Vec<u32>,
    control: &Control,
) -> Result<(Vec<u32>, bool)> {
    let limit = control.config.max_degree.unwrap_or(u64::MAX);
    let count = inputs.len();
    inputs.retain(|&input| packing.degree(store.lead(input)) <= limit);
    let input_degree = inputs.iter().map(|&input| packing.degree(store.lead(input))).max().unwrap_or(0);
    let mut generators = inputs.clone();
    let mut is_schreyer = false;
    loop {
        let signed = Signed::new(packing, store.is_boolean(), std::mem::replace(&mut is_schreyer, true));
        let pairs = JPairs::new(packing);
        let mut run =
            Run { packing, store: &mut *store, signed, pairs, elements: Vec::new(), is_regular: true, control };
        run.add_generators(generators)?;
        let end = run.complete(limit, input_degree)?;
        generators = run.signed.minimal(0).map(|member| run.elements[member]).collect();
        match end {
            End::Basis { truncated } => return Ok((generators, (truncated || inputs.len() < count) && !run.is_unit())),
            End::Bloated => generators.extend(&inputs),
        }
        generators.sort_unstable();
        generators.dedup();
    }
}

enum End {
    Basis {
        truncated: bool,
    },
    /// Most members have leads that are not minimal, and some minimal lead is new.
    Bloated,
}

/// A multiple of a member.
struct Multiple {
    signature: Signature,
    member: usize,
    lead: Packed,
}

/// A row of the dense part, and whether it is a J-pair.
type Target = (Multiple, bool);

/// The oldest member with a multiple that leads in `monomial` and may reduce all of `batch`; failing that, the one
/// of least signature that may reduce some of it and that the criteria let through.
fn reducer(signed: &Signed, pairs: &JPairs, monomial: &[u64], degree: u64, batch: &[Multiple]) -> Option<usize> {
    let mut best = None;
    if signed.packing.degree(monomial) < degree {
        return signed.leads.find(monomial, 0, |member| !pairs.is_reducible(member));
    }
    let least = &batch[0].signature;
    let most = &batch[batch.len() - 1].signature;
    let below_all = signed.leads.find(monomial, 0, |member| {
        if pairs.is_reducible(member) || (!signed.is_schreyer && signed.signatures[member].family < most.family) {
            return false;
        }
        let signature = signed.of_multiple(member, monomial);
        let is_better = best.is_none_or(|best| signed.compare_members(member, best).is_lt());
        if signed.compare(&signature, least).is_lt() {
            return true;
        }
        if is_better && signed.compare(&signature, most).is_lt() && !signed.is_useless(member, &signature) {
            best = Some(member);
        }
        false
    });
    below_all.or(best)
}

struct Run<'a> {
    packing: &'a Packing,
    store: &'a mut dyn Matrices,
    signed: Signed<'a>,
    pairs: JPairs<'a>,
    /// The element of the store behind each member.
    elements: Vec<u32>,
    /// Whether no row has yet fallen in degree or reduced to zero.
    is_regular: bool,
    control: &'a Control,
}

impl Run<'_> {
    fn complete(&mut self, limit: u64, input_degree: u64) -> Result<End> {
        let is_boolean = self.store.is_boolean();
        let control = self.control;
        let first = self.elements.len();
        let mut finish = Finish::new(self.packing, is_boolean, input_degree)?;
        let mut held = control.hold(0)?;
        let mut last = 0;
        let mut truncated = false;
        while !self.is_unit()
            && let Some(degree) = self.pairs.next_degree(&self.signed, is_boolean, control)?
        {
            held.set(self.signed.bytes() + self.pairs.bytes())?;
            if std::mem::replace(&mut last, degree) < degree && finish.is_reached(&self.signed, degree, control)? {
                break;
            }
            let batch = self.select(degree)?;
            if degree > limit {
                truncated |= !batch.is_empty();
            } else if !batch.is_empty() {
                self.step(degree, batch)?;
                // A Boolean system usually collapses soon after its degrees fall, so it is given more room.
                let room = if is_boolean { 16 } else { 2 };
                let is_bloated = || self.elements.len() > room * self.signed.minimal(0).count() + first / 2 + 20;
                if !self.is_regular && !self.is_unit() && is_bloated() && self.signed.minimal(first).next().is_some() {
                    return Ok(End::Bloated);
                }
            }
        }
        Ok(End::Basis { truncated })
    }

    fn is_unit(&self) -> bool {
        self.elements.last().is_some_and(|&last| self.packing.degree(self.store.lead(last)) == 0)
    }

    fn add(&mut self, element: u32, signature: Signature) {
        self.signed.push(self.store.lead(element), signature);
        self.elements.push(element);
    }

    /// The least lead gets the least family.
    fn add_generators(&mut self, mut elements: Vec<u32>) -> Result<()> {
        self.control.require_room(elements.len().saturating_mul(FAMILY_BYTES))?;
        sort::by(&mut elements, |&a, &b| self.packing.compare(self.store.lead(b), self.store.lead(a)));
        for element in elements {
            let signature = self.signed.new_family(self.store.lead(element));
            self.add(element, signature);
        }
        Ok(())
    }

    /// The next J-pairs that pass both criteria, one for each signature, in increasing order.
    fn select(&mut self, degree: u64) -> Result<Vec<Multiple>> {
        let mut batch = Vec::new();
        let mut ticker = self.control.ticker();
        while (self.signed.is_schreyer || batch.len() < BATCH + self.elements.len() / 4)
            && let Some(family) = self.pairs.pop(degree)
        {
            for (member, lead) in family {
                ticker.tick(200 + self.elements.len() / 8)?;
                let signature = self.signed.of_multiple(member, &lead);
                if !self.signed.is_useless(member, &signature) {
                    batch.push(Multiple { signature, member, lead });
                }
            }
        }
        sort::by(&mut batch, |a, b| self.signed.compare(&a.signature, &b.signature));
        batch.dedup_by(|a, b| a.signature == b.signature);
        Ok(batch)
    }

    /// The matrix of `batch`, and its targets in increasing order of signature.
    fn preprocess(&self, degree: u64, batch: Vec<Multiple>) -> Result<(Layout, Columns, Vec<Target>)> {
        let targets: Vec<_> = batch.iter().map(|pair| (self.elements[pair.member], pair.lead.clone())).collect();
        let signed = &self.signed;
        let pairs = &self.pairs;
        let elements = &self.elements;
        let packing = self.packing;
        let reducer =
            |monomial: &[u64]| reducer(signed, pairs, monomial, degree, &batch).map(|member| elements[member]);
        let (mut layout, columns) = self.store.preprocess(&targets, &reducer, self.control)?;
        let mut member_of = vec![0; elements.iter().max().map_or(0, |&last| last as usize + 1)];
        for (member, &element) in elements.iter().enumerate() {
            member_of[element as usize] = member;
        }
        let least = batch[0].signature.clone();
        let mut rows: Vec<_> = layout.targets.drain(..).zip(batch).map(|(row, pair)| (row, (pair, true))).collect();
        let mut promoted = Vec::new();
        for &row in layout.reducers.iter().take_while(|row| packing.degree(columns.monomial(row.lead)) == degree) {
            let member = member_of[row.tail as usize];
            let lead = columns.monomial(row.lead);
            let signature = signed.of_multiple(member, lead);
            if signed.compare(&signature, &least).is_ge() {
                promoted.push(row.lead);
                rows.push((row, (Multiple { signature, member, lead: lead.into() }, false)));
            }
        }
        layout.remove_reducers(&promoted);
        sort::by(&mut rows, |a, b| signed.compare(&a.1.0.signature, &b.1.0.signature));
        rows.dedup_by(|a, b| a.1.0.signature == b.1.0.signature);
        let multiples;
        (layout.targets, multiples) = rows.into_iter().unzip();
        Ok((layout, columns, multiples))
    }

    fn step(&mut self, degree: u64, batch: Vec<Multiple>) -> Result<()> {
        let pairs = batch.len();
        let (layout, columns, rows) = self.preprocess(degree, batch)?;
        let _held = self.control.hold(allocated(&rows))?;
        let has_changed = |row: usize, column: u32| columns.monomial(column) != &rows[row].0.lead[..];
        let outcomes = self.store.eliminate(&layout, &columns, &has_changed, self.control)?;
        let mut fallen = Vec::new();
        let mut zeros = 0;
        let before = self.elements.len();
        for ((Multiple { signature, member, lead }, is_pair), outcome) in rows.into_iter().zip(outcomes) {
            match outcome {
                Outcome::Stored(element) if self.packing.degree(self.store.lead(element)) == degree => {
                    self.add(element, signature)
                }
                Outcome::Stored(element) => {
                    self.signed.push_syzygy(&signature);
                    fallen.push(element);
                }
                Outcome::Zero => {
                    self.signed.push_syzygy(&signature);
                    zeros += 1;
                }
                // Its partner was left out. The least J-pair of a step never is, so it has its turn later.
                Outcome::Dropped if is_pair => self.pairs.push(&self.signed, member, lead),
                Outcome::Dropped => {}
            }
        }

        self.is_regular &= fallen.is_empty() && zeros == 0;
        self.add_generators(fallen)?;
        let rows = layout.reducers.len() + layout.targets.len();
        let rank = self.elements.len() - before;
        self.control.report(Progress::Step { degree, pairs, rows, columns: columns.len(), rank, zeros });
        Ok(())
    }
}
