//! Learning and replay (Parisse 2013, section 3).
//!
//! A learning run keeps the layout of each matrix, cut down to the targets that gave new rows and the reducers that
//! those reach. A replay fills the layouts with other coefficients: no hashing, no pairs, no reductions to zero. It
//! checks that each matrix gives the recorded leads and no new monomials. All that it finds lies in the ideal, but only
//! the *guard*, one more matrix of all the final pairs, shows that the skipped rows would have reduced to zero. An
//! [`audit`](super::audit) shows the same from the learning run's own matrices.

mod bytes;
mod outline;
mod rest;

use super::audit::{Archive, WholeMatrix};
use super::clusters::Placement;
use super::observer::{Eliminated, Needs, Observer};
use super::randomizer;
use super::sharing::SharedMonomials;
use super::store::Store;
use crate::algebra::fields::PrimeField;
use crate::algebra::poly::{PolyRing, Polynomial};
use crate::algebra::ring::{Field, inverse};
use crate::base::control::{Control, Held, block, total_work};
use crate::base::error::{ErrorKind, Result};
use crate::engine::{Check, Output, footprint, routes};
use crate::linalg::{self, Codec, Job, Layout, Matrix, NONE, Primes, Regime, Scalar, Small, SparseRow};
pub(crate) use outline::TracedMatrix;
pub(crate) use rest::{Rest, Supplier};

/// Whether replays are to check themselves.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Learning {
    Guarded,
    /// The matrices are kept whole, if they are few enough, until [`Trace::end_audits`].
    Audited,
    /// The caller has a check of its own.
    Bare,
}

#[derive(Clone, Debug)]
struct Step {
    layout: Layout,
    regime: Regime,
    placement: Placement,
    /// An estimate of the entries that the sparse regime meets.
    work: usize,
}

#[derive(Clone, Debug, Default)]
pub(crate) struct Trace {
    /// The monomials of each generator.
    inputs: Vec<Vec<Vec<u32>>>,
    steps: Vec<Step>,
    /// The elements of the reduced basis.
    outputs: Vec<(u32, SharedMonomials)>,
    guard: Option<Layout>,
    /// What an audit needs, and the part of `bytes` that it takes.
    archive: Option<(Vec<WholeMatrix>, usize)>,
    truncated: bool,
    /// For each of the outputs, the element that first had its lead.
    origins: Vec<u32>,
    bytes: usize,
}

/// A trace in the making.
pub(super) struct Recording {
    trace: Trace,
    archive: Option<Archive>,
    held: Held,
}

impl Recording {
    pub fn new<F: Field>(generators: &[Polynomial<F>], learning: Learning, control: &Control) -> Result<Self> {
        let monomial = |f: &Polynomial<F>| size_of::<Vec<u32>>() + block(4 * f.ring().arity());
        let bytes = generators.iter().map(|f| f.len().saturating_mul(monomial(f))).sum();
        let held = control.hold(bytes)?;
        let inputs = generators.iter().map(|generator| generator.monomials().map(<[u32]>::to_vec).collect()).collect();
        let trace = Trace { inputs, bytes, ..Trace::default() };
        let archive = (learning == Learning::Audited).then(|| Archive::new(trace.generators() as usize, control));
        Ok(Recording { trace, archive: archive.transpose()?, held })
    }

    pub fn note_minimal(&mut self, elements: Vec<u32>) {
        self.trace.origins = elements;
    }

    /// Records a matrix as it is. If its targets are tails, they come in the reverse order of `placement`.
    fn add(&mut self, store: &Store, layout: Layout, placement: Placement) -> Result<()> {
        let (regime, work) = store.tails.measure(&layout)?;
        self.trace.bytes += layout.bytes() + placement.bytes() + 2 * size_of::<Step>();
        self.trace.steps.push(Step { layout, regime, placement, work });
        self.held.set(self.trace.bytes)
    }

    /// `lists` is the size of what the monomials share.
    pub fn finish(
        mut self,
        elements: &[u32],
        monomials: &[SharedMonomials],
        lists: usize,
        guard: Option<Layout>,
        truncated: bool,
    ) -> Trace {
        let archive = self.archive.map(Archive::finish);
        let archived = archive.as_ref().map_or(0, |(_, bytes)| *bytes);
        if guard.is_none() && archive.is_none() {
            self.trace.drop_needless_steps(elements);
        }
        Trace {
            bytes: self.trace.bytes + lists + archived + guard.as_ref().map_or(0, Layout::bytes),
            outputs: elements.iter().copied().zip(monomials.iter().cloned()).collect(),
            guard,
            archive,
            truncated,
            ..self.trace
        }
    }
}

impl Observer for Recording {
    fn needs(&self) -> Needs {
        Needs::UsefulTargets
    }

    /// A generator costs a replay less than an S-polynomial that gives the same.
    fn order_targets(&self, layout: &mut Layout) {
        let inputs = self.trace.generators();
        crate::base::sort::by_key(&mut layout.targets, |row| u64::from(row.tail >= inputs));
        if let Some(archive) = &self.archive {
            archive.note_targets(layout);
        }
    }

    fn stored(&mut self, store: &mut Store, matrix: &mut Eliminated) -> Result<()> {
        self.archive.take_if(|archive| !archive.add(matrix.layout, matrix.placement, store.control));
        let rank = matrix.placement.rows.len();
        if rank == 0 {
            return Ok(());
        }
        let (layout, renamed) = store.tails.pruned(matrix.layout);
        let mut placement = matrix.placement.clone();
        for column in placement.supports.iter_mut().flatten() {
            *column = renamed[*column as usize];
        }
        let mut entries = 0usize;
        for (lead, element) in &mut placement.rows {
            *lead = renamed[*lead as usize];
            entries += element.length as usize;
        }
        let free = layout.columns() - layout.reducers.len();
        self.add(store, layout, placement)?;
        // Among themselves, rows meet in proportion to their density.
        if let Some(step) = self.trace.steps.last_mut() {
            step.work += entries.saturating_mul(entries) / free;
        }
        Ok(())
    }

    fn inter_reduced(&mut self, store: &Store, matrix: &Eliminated) -> Result<()> {
        self.add(store, matrix.layout.clone(), matrix.placement.clone())
    }
}

/// The tail of every element of a run.
type Tails<C> = Vec<Vec<C>>;

impl Trace {
    pub fn bytes(&self) -> usize {
        self.bytes
    }

    /// An estimate of the most bytes that a replay modulo one prime below 2^31 takes, with its result.
    pub fn replay_bytes(&self) -> usize {
        let entries = |step: &Step| step.placement.rows.iter().map(|row| row.1.length as usize).sum::<usize>();
        // The new rows are there as an echelon form and as sparse rows, and each column has its sums.
        const BYTES_PER_ENTRY: usize = 12;
        const BYTES_PER_COLUMN: usize = 32;
        let bytes = |step: &Step| BYTES_PER_ENTRY * entries(step) + BYTES_PER_COLUMN * step.layout.columns();
        let working = self.steps.iter().map(bytes).max();
        let result: usize = self.outputs.iter().map(|output| footprint::of_picked::<PrimeField>(output.1.len())).sum();
        4 * self.steps.iter().map(entries).sum::<usize>() + result.max(working.unwrap_or(0))
    }

    /// An estimate of the entries that [`replay_eight`](Self::replay_eight) meets.
    pub fn work(&self) -> usize {
        total_work(self.steps.iter().map(|step| step.work))
    }

    /// The share of the work that leads up to the first `count` elements of the basis, and not to the others.
    pub fn share_of_work(&self, count: usize) -> f64 {
        let Some((first, others)) = self.origins.split_at_checked(count) else { return 0.0 };
        let mut others = others.to_vec();
        others.sort_unstable();
        let last = first.iter().max().copied().unwrap_or(0);
        let mut start = self.generators();
        let mut share = 0.0;
        for step in &self.steps {
            if start > last {
                break;
            }
            let end = start + step.placement.rows.len() as u32;
            let needed = others.partition_point(|&other| other < end) - others.partition_point(|&other| other < start);
            share += step.work as f64 * (1.0 - needed as f64 / f64::from(end - start));
            start = end;
        }
        share / self.work().max(1) as f64
    }

    /// Empties the matrices that `outputs` owe nothing to, as when only an eliminant is wanted.
    fn drop_needless_steps(&mut self, outputs: &[u32]) {
        let made: usize = self.steps.iter().map(|step| step.placement.rows.len()).sum();
        let mut end = self.generators() as usize + made;
        let mut is_needed = vec![false; end];
        for &element in outputs {
            is_needed[element as usize] = true;
        }
        for step in self.steps.iter_mut().rev() {
            let start = end - step.placement.rows.len();
            if !is_needed[start..end].contains(&true) {
                step.layout = Layout::default();
                step.work = 0;
            }
            for row in step.layout.reducers.iter().chain(&step.layout.targets) {
                is_needed[row.tail as usize] = true;
            }
            end = start;
        }
    }

    /// How many elements the generators are.
    fn generators(&self) -> u32 {
        self.inputs.iter().filter(|monomials| !monomials.is_empty()).count() as u32
    }

    /// The basis for other generators, or `None` if they do not fit.
    #[inline(never)]
    pub fn replay<F: Field>(
        &self,
        ring: &PolyRing<F>,
        generators: &[Polynomial<F>],
        control: &Control,
    ) -> Result<Option<Output<F>>> {
        routes::replay(ring.base(), Replay { trace: self, ring, generators, control })
    }

    pub fn can_be_audited(&self) -> bool {
        self.archive.is_some()
    }

    /// The basis modulo an odd prime below 2^31, or `None` unless a whole run there takes the course of the trace.
    pub fn audit(
        &self,
        ring: &PolyRing<PrimeField>,
        generators: &[Polynomial<PrimeField>],
        control: &Control,
    ) -> Result<Option<Output<PrimeField>>> {
        let Some((matrices, _)) = &self.archive else { return Ok(None) };
        let prime = ring.base().modulus();
        let scalar = Small::<i32>::new(prime);
        let Some(inputs) = self.align(&scalar, generators) else { return Ok(None) };
        let mut held = control.hold(0)?;
        let whole = &Rest::default();
        let Some(tails) = self.fill(&scalar, inputs, whole, &mut held, control)? else { return Ok(None) };
        let mut rng = control.rng();
        for matrix in matrices {
            if !matrix.is_spanned(prime, &tails, &mut rng, control)? {
                return Ok(None);
            }
        }
        self.output(ring, &tails, whole, Check::Probabilistic, |&entry| scalar.residue(entry), &mut held).map(Some)
    }

    /// Gives up all that only audits need.
    pub fn end_audits(&mut self) {
        if let Some((_, bytes)) = self.archive.take() {
            self.bytes -= bytes;
            let outputs: Vec<u32> = self.outputs.iter().map(|output| output.0).collect();
            self.drop_needless_steps(&outputs);
        }
    }

    /// An unguarded replay modulo eight primes below 2^31 at once; `None` if any does not fit, or the machine cannot.
    fn replay_eight(
        &self,
        systems: &[(PolyRing<PrimeField>, Vec<Polynomial<PrimeField>>); 8],
        part: (&Rest, Supplier),
        control: &Control,
    ) -> Result<Option<Vec<Output<PrimeField>>>> {
        let Some(primes) = Primes::new(systems.each_ref().map(|(ring, _)| ring.base().modulus() as u32)) else {
            return Ok(None);
        };
        let aligned = systems.iter().map(|system| self.given_tails(system, part));
        let Some(aligned) = aligned.collect::<Option<Vec<_>>>() else { return Ok(None) };
        let zip = |input: usize| {
            (0..aligned[0][input].len()).map(|term| std::array::from_fn(|lane| aligned[lane][input][term])).collect()
        };
        let mut held = control.hold(0)?;
        let tails = match self.fill(&primes, (0..aligned[0].len()).map(zip).collect(), part.0, &mut held, control) {
            // Some lane met a zero divisor.
            Err(error) if error.kind() == ErrorKind::InvalidInput => None,
            outcome => outcome?,
        };
        let Some(tails) = tails else { return Ok(None) };
        let output = |lane: usize| {
            let decode = |entry: &[i32; 8]| primes.lanes[lane].residue(entry[lane]);
            self.output(&systems[lane].0, &tails, part.0, Check::Probabilistic, decode, &mut held)
        };
        (0..8).map(output).collect::<Result<_>>().map(Some)
    }

    /// The monic generators' tails on the recorded monomials.
    fn align<F: Field, S: Codec<F>>(&self, scalar: &S, generators: &[Polynomial<F>]) -> Option<Tails<S::Coef>> {
        if generators.len() != self.inputs.len() {
            return None;
        }
        let pairs = generators.iter().zip(&self.inputs).filter(|(new, old)| !new.is_zero() || !old.is_empty());
        let align = |(generator, monomials): (&Polynomial<F>, &Vec<Vec<u32>>)| {
            let field = generator.ring().base();
            let mut terms = generator.terms().peekable();
            let scale =
                inverse(field, terms.next_if(|term| monomials.first().is_some_and(|lead| lead == term.1))?.0).ok()?;
            let coefficient = |monomial: &Vec<u32>| match terms.next_if(|term| term.1 == monomial) {
                Some((coefficient, _)) => scalar.encode(&field.mul(coefficient, &scale)),
                None => scalar.zero(),
            };
            let tail = monomials[1..].iter().map(coefficient).collect();
            terms.next().is_none().then_some(tail)
        };
        pairs.map(align).collect()
    }

    /// Appends the rows of each matrix to `tails`, and enters them in `held`. Those that `rest` has supplied stand at
    /// the end of `tails`, and are moved to their places.
    #[inline(never)]
    fn fill<S: Scalar>(
        &self,
        scalar: &S,
        mut tails: Tails<S::Coef>,
        rest: &Rest,
        held: &mut Held,
        control: &Control,
    ) -> Result<Option<Tails<S::Coef>>> {
        held.add(tails.iter().map(|tail| size_of::<Vec<S::Coef>>() + block(scalar.bytes(tail))).sum())?;
        let supplied = tails.split_off(tails.len() - rest.supplied_rows().len());
        let mut supplied = rest.supplied_rows().zip(supplied).peekable();
        for (step, Step { layout, regime, placement, .. }) in self.steps.iter().enumerate() {
            control.check()?;
            if layout.targets.is_empty() || rest.skips(step) {
                // No later step looks at the other elements, but they keep their numbers.
                tails.resize(tails.len() + placement.rows.len(), Vec::new());
                while let Some((row, tail)) = supplied.next_if(|(row, _)| *row < tails.len()) {
                    tails[row] = tail;
                }
                continue;
            }
            let matrix = Matrix { layout, tails: &tails };
            let rows = if layout.targets[0].lead == NONE {
                let mut rows = regime.remainders(scalar, matrix, control)?;
                rows.reverse();
                for (row, &(lead, _)) in rows.iter_mut().zip(&placement.rows) {
                    row.prepend(lead, scalar.one());
                }
                rows
            } else {
                regime.echelonize(scalar, matrix, None, control)?.rows
            };
            if rows.len() != placement.rows.len() {
                return Ok(None);
            }
            let mut held_by_rows = SparseRow::hold(&rows, scalar, control)?;
            held.reserve(&mut tails, rows.len())?;
            for (index, row) in rows.into_iter().enumerate() {
                let Some(tail) = placement.tail(scalar, index, &row) else { return Ok(None) };
                held_by_rows.release(row.bytes(scalar));
                held.add(block(scalar.bytes(&tail)))?;
                tails.push(tail);
            }
        }
        Ok(Some(tails))
    }

    fn output<F: Field, C>(
        &self,
        ring: &PolyRing<F>,
        tails: &Tails<C>,
        rest: &Rest,
        check: Check,
        decode: impl Fn(&C) -> F::Elem,
        held: &mut Held,
    ) -> Result<Output<F>> {
        let mut polynomials = Vec::with_capacity(self.outputs.len());
        for (number, (element, shared)) in self.outputs.iter().enumerate() {
            let tail = if number < rest.finished { &[] } else { &tails[*element as usize][..] };
            let polynomial = shared.polynomial(ring, tail.iter().map(&decode));
            held.add(footprint::of_clones([&polynomial]))?;
            polynomials.push(polynomial);
        }
        Ok(Output { polynomials, truncated: self.truncated, check })
    }
}

pub(in crate::engine) struct Replay<'a, F: Field> {
    trace: &'a Trace,
    ring: &'a PolyRing<F>,
    generators: &'a [Polynomial<F>],
    control: &'a Control,
}

impl<F: Field> Job<F> for Replay<'_, F> {
    type Output = Result<Option<Output<F>>>;

    fn run<S: Codec<F>>(self, scalar: &S) -> Self::Output {
        let Replay { trace, ring, generators, control } = self;
        let Some(inputs) = trace.align(scalar, generators) else { return Ok(None) };
        let mut held = control.hold(0)?;
        let whole = &Rest::default();
        let Some(tails) = trace.fill(scalar, inputs, whole, &mut held, control)? else { return Ok(None) };
        let mut check = Check::Probabilistic;
        if let Some(layout) = &trace.guard {
            let mut randomizer = randomizer(scalar, control);
            if !linalg::echelonize(scalar, Matrix { layout, tails: &tails }, randomizer.as_mut(), control)?
                .rows
                .is_empty()
            {
                return Ok(None);
            }
            check = Check::of(randomizer.as_ref());
        }
        trace.output(ring, &tails, whole, check, |coefficient| scalar.decode(coefficient), &mut held).map(Some)
    }
}
