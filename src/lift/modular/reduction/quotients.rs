//! Reduction to zero by reconstructing the quotients, with a bound on their height (Parisse 2013, section 4).
//!
//! Modulo each prime, a target `T` is `sum q_j R_j` over the reducers. For any `d > 0`, let `n_j` be an integer that is
//! `d q_j` modulo all the primes. Then `d T - sum n_j R_j` is a multiple of their product, so it is zero if its entries
//! are provably smaller than that. How `d` was guessed does not matter.

use std::array::from_fn;
use std::collections::BTreeMap;
use std::sync::{Arc, Mutex};

use num_bigint::BigUint;
use num_traits::One;

use super::matrix::IntegerMatrix;
use crate::base::arith::{Crt, Residues, Rng, reconstruct};
use crate::base::control::{Control, Held, allocated, block, unpoisoned, work_of};
use crate::base::error::Result;
use crate::lift::modular::element::euclid_work;
use crate::linalg::{self, Arithmetic, Matrix, Primes, Row, Small, SparseRow};

/// How many targets go through the reducers of one batch of primes together, while those are in the cache.
const CHUNK: usize = 16;
/// A numerator within this many bits of the modulus looks random, as it does when its denominator lacks a factor.
const RANDOM_MARGIN: u64 = 16;
/// The weights of a probe go up to this.
const PROBE_WEIGHTS: u32 = 61;
/// The work of taking in one quotient modulo eight primes.
const QUOTIENT_WORK: usize = 20;

/// The matrix modulo eight primes.
struct Batch {
    primes: [u32; 8],
    /// The arithmetic of all eight together, if the machine has vectors.
    lanes: Option<Primes>,
    tails: Vec<Vec<[i32; 8]>>,
    /// The inverse of each polynomial's leading coefficient.
    inverses: Vec<[i32; 8]>,
    _held: Held,
}

impl Batch {
    fn new(matrix: &IntegerMatrix, primes: [u32; 8], control: &Control) -> Result<Self> {
        let tail_bytes =
            |terms: &Vec<u64>| block(terms.len() * size_of::<[i32; 8]>()) + size_of::<(Vec<u32>, [u64; 8])>();
        let _held = control.hold(matrix.pattern.terms.iter().map(tail_bytes).sum())?;
        let mut residues = primes.map(Residues::new);
        let mut inverses = vec![[0; 8]; matrix.integers.len()];
        let tails = matrix.pattern.fill([0; 8], |source| {
            control.count(work_of([8, matrix.integers[source].len(), 5 + matrix.heights[source] as usize / 64]));
            control.check()?;
            let lanes: [_; 8] = from_fn(|lane| matrix.monic(source, primes[lane], &mut residues[lane]));
            inverses[source] = lanes.each_ref().map(|lane| lane.0);
            Ok((0..lanes[0].1.len()).map(|term| lanes.each_ref().map(|lane| lane.1[term])).collect())
        })?;
        Ok(Batch { primes, lanes: Primes::new(primes), tails, inverses, _held })
    }

    /// A multiple of a monic polynomial, as one of the integer polynomial `source`.
    fn rescale(&self, multiple: &[i32; 8], source: usize) -> [u32; 8] {
        let inverse = &self.inverses[source];
        let product = match &self.lanes {
            Some(lanes) => lanes.mul(multiple, inverse),
            None => from_fn(|lane| Small::<i32>::new(self.primes[lane].into()).mul(&multiple[lane], &inverse[lane])),
        };
        from_fn(|lane| (product[lane] + (product[lane] >> 31 & self.primes[lane] as i32)) as u32)
    }

    /// The multiple of each monic reducer that each monic target takes, unless one of them leaves a remainder.
    fn divide(
        &self,
        matrix: &IntegerMatrix,
        targets: &[Row],
        control: &Control,
    ) -> Result<Option<Vec<SparseRow<[i32; 8]>>>> {
        let layout = &matrix.pattern.layout;
        if let Some(lanes) = &self.lanes {
            return linalg::exact_quotients(lanes, Matrix { layout, tails: &self.tails }, targets, control);
        }
        let mut merged = vec![BTreeMap::<u32, [i32; 8]>::new(); targets.len()];
        for (lane, &prime) in self.primes.iter().enumerate() {
            let tails: Vec<Vec<i32>> = self.tails.iter().map(|tail| tail.iter().map(|c| c[lane]).collect()).collect();
            let scalar = Small::<i32>::new(prime.into());
            let image = Matrix { layout, tails: &tails };
            let Some(rows) = linalg::exact_quotients(&scalar, image, targets, control)? else { return Ok(None) };
            for (merged, row) in merged.iter_mut().zip(rows) {
                for (reducer, value) in row.columns.into_iter().zip(row.coefficients) {
                    merged.entry(reducer).or_default()[lane] = value;
                }
            }
        }
        let row = |merged: BTreeMap<u32, [i32; 8]>| {
            let (columns, coefficients) = merged.into_iter().unzip();
            SparseRow { columns, coefficients }
        };
        Ok(Some(merged.into_iter().map(row).collect()))
    }
}

/// The batches so far, which all threads share.
struct SharedBatches<'a> {
    matrix: &'a IntegerMatrix,
    state: Mutex<(Rng, Vec<Arc<Batch>>)>,
}

impl SharedBatches<'_> {
    fn get(&self, index: usize, control: &Control) -> Result<Arc<Batch>> {
        let (rng, batches) = &mut *unpoisoned(self.state.lock());
        while batches.len() <= index {
            let mut primes = [0; 8];
            for lane in 0..8 {
                let is_new = |p: &u32| !primes.contains(p) && !batches.iter().any(|batch| batch.primes.contains(p));
                primes[lane] = std::iter::repeat_with(|| self.matrix.prime(rng)).find(is_new).unwrap_or(0);
            }
            batches.push(Arc::new(Batch::new(self.matrix, primes, control)?));
        }
        Ok(batches[index].clone())
    }
}

/// The quotients of one monic target, as multiples of the integer rows.
struct Quotients {
    target: Row,
    /// The reducers that it takes modulo any prime, in increasing order.
    reducers: Vec<u32>,
    /// For each batch, the quotient of each of those.
    residues: Vec<Vec<[u32; 8]>>,
}

impl Quotients {
    fn bytes(&self) -> usize {
        allocated(&self.reducers) + allocated(&self.residues) + self.residues.iter().map(allocated).sum::<usize>()
    }

    /// Takes in the next batch of primes.
    fn absorb(&mut self, matrix: &IntegerMatrix, batch: &Batch, row: &SparseRow<[i32; 8]>) {
        if self.reducers != row.columns {
            self.widen(&row.columns);
        }
        let mut residues = vec![[0; 8]; self.reducers.len()];
        let mut places = self.reducers.iter().zip(&mut residues);
        for (&reducer, multiple) in row.columns.iter().zip(&row.coefficients) {
            let (_, residue) = places.find(|place| *place.0 == reducer).expect("each reducer has a place");
            *residue = batch.rescale(multiple, matrix.source(matrix.pattern.layout.reducers[reducer as usize]));
        }
        self.residues.push(residues);
    }

    /// Makes room for `reducers`. The quotients of the new ones vanished modulo all primes so far.
    fn widen(&mut self, reducers: &[u32]) {
        let mut union = [&self.reducers, reducers].concat();
        union.sort_unstable();
        union.dedup();
        for residues in &mut self.residues {
            let known = |reducer| self.reducers.binary_search(reducer).map_or([0; 8], |place| residues[place]);
            *residues = union.iter().map(known).collect();
        }
        self.reducers = union;
    }

    /// A combination of the quotients modulo each of `primes`, which probably has their common denominator.
    fn probe(&self, primes: &[u32]) -> Vec<u32> {
        let mut probe = Vec::with_capacity(primes.len());
        for (residues, primes) in self.residues.iter().zip(primes.chunks(8)) {
            let mut sums = [0u64; 8];
            for (reducer, residues) in self.reducers.iter().zip(residues) {
                let weight = u64::from(1 + reducer % PROBE_WEIGHTS);
                sums = from_fn(|lane| sums[lane] + weight * u64::from(residues[lane]));
            }
            probe.extend(sums.iter().zip(primes).map(|(sum, &prime)| (sum % u64::from(prime)) as u32));
        }
        probe
    }

    /// Whether the primes of `crt` are enough to prove the identity.
    fn are_enough(&self, matrix: &IntegerMatrix, crt: &Crt, control: &Control) -> Result<bool> {
        let height = |row: Row| matrix.heights[matrix.source(row)];
        // Each of the products in an entry must stay below 2^room, and then so does their sum below the modulus.
        let room = crt.modulus().bits().saturating_sub(3 + u64::from((self.reducers.len() + 1).ilog2()));
        // This makes them the quotients of the integer target, or all of them minus that.
        let lead = matrix.integers[matrix.source(self.target)][0].magnitude();
        let probe = self.probe(crt.primes());
        let mut pending = Some(crt.combine(&crt.weights(lead), |prime| probe[prime]));
        let mut denominator = BigUint::one();
        let mut ticker = control.ticker();
        let mut is_probe = true;
        while let Some(value) = pending.take() {
            ticker.tick(euclid_work(crt.modulus().bits()))?;
            match reconstruct(&crate::base::arith::least_residue(&value, crt.modulus()), crt.modulus()) {
                Some((_, extra)) if std::mem::take(&mut is_probe) || !extra.is_one() => denominator *= extra,
                _ => return Ok(false),
            }
            if denominator.bits() + height(self.target) > room {
                return Ok(false);
            }
            let weights = crt.weights(&(&denominator * lead));
            for (place, reducer) in self.reducers.iter().enumerate().rev() {
                ticker.tick(Crt::work_of_a_value(crt.primes().len()))?;
                let residues = |prime: usize| self.residues[prime / 8][place][prime % 8];
                let bits = crt.bits(&weights, residues);
                if bits + height(matrix.pattern.layout.reducers[*reducer as usize]) > room {
                    // Either the probe missed a factor of the denominator, or there are too few primes.
                    if bits + RANDOM_MARGIN < crt.modulus().bits() {
                        return Ok(false);
                    }
                    pending = Some(crt.combine(&weights, residues));
                    break;
                }
            }
        }
        Ok(true)
    }
}

/// Proves `targets`, starting with about as many batches as the last ones took.
fn prove_chunk(batches: &SharedBatches, targets: &[Row], wanted: &mut usize, control: &Control) -> Result<bool> {
    let matrix = batches.matrix;
    let mut open: Vec<_> =
        targets.iter().map(|&target| Quotients { target, reducers: Vec::new(), residues: Vec::new() }).collect();
    let mut primes = Vec::new();
    let mut held = control.hold(0)?;
    let mut goal = *wanted - *wanted / 4;
    while !open.is_empty() {
        let targets: Vec<Row> = open.iter().map(|quotients| quotients.target).collect();
        for index in primes.len() / 8..goal {
            let batch = batches.get(index, control)?;
            let Some(rows) = batch.divide(matrix, &targets, control)? else { return Ok(false) };
            for (quotients, row) in open.iter_mut().zip(rows) {
                control.count(work_of([QUOTIENT_WORK, row.len()]));
                let before = quotients.bytes();
                quotients.absorb(matrix, &batch, &row);
                held.add(quotients.bytes().saturating_sub(before))?;
            }
            primes.extend(batch.primes);
        }
        let _held = control.hold(Crt::bytes(primes.len()))?;
        control.count(Crt::work_of_setup(primes.len()));
        let crt = Crt::new(&primes);
        let enough = open.iter().map(|quotients| quotients.are_enough(matrix, &crt, control));
        let mut enough = enough.collect::<Result<Vec<_>>>()?.into_iter();
        open.retain(|_| enough.next() == Some(false));
        held.set(open.iter().map(Quotients::bytes).sum())?;
        *wanted = goal;
        goal = goal + 1 + goal / 8;
    }
    Ok(true)
}

pub(in crate::lift::modular) fn vanish(matrix: &IntegerMatrix, control: &Control) -> Result<bool> {
    let layout = &matrix.pattern.layout;
    let batches = SharedBatches { matrix, state: Mutex::new((matrix.rng.clone(), Vec::new())) };
    // A target meets few of the entries, so this bound serves only to ask for threads, and each chunk counts its work.
    let bound = work_of([super::ENTRY_WORK, layout.targets.len(), layout.indices.len()]);
    let work = if control.threads(bound) > 1 { usize::MAX } else { 0 };
    // A thread that has found a remainder has no more to do.
    let verdicts = control.map_with(
        work,
        layout.targets.chunks(CHUNK),
        || (true, 1),
        |(holds, wanted), targets| {
            *holds = *holds && prove_chunk(&batches, targets, wanted, control)?;
            Ok(*holds)
        },
    )?;
    Ok(!verdicts.contains(&false))
}
