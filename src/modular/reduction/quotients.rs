//! Reduction to zero by reconstructing the quotients, with a bound on their height (Parisse 2013, section 4).
//!
//! Modulo each prime, a target `T` is `sum q_j R_j` over the reducers. For any `d > 0`, let `n_j` be an integer that is
//! `d q_j` modulo all the primes. Then `d T - sum n_j R_j` is a multiple of their product, so it is zero if its entries
//! are provably smaller than that. How `d` was guessed does not matter.

use std::sync::{Arc, Mutex};

use num_bigint::BigUint;
use num_traits::One;

use super::matrix::IntegerMatrix;
use crate::arith::{Crt, Residues, Rng, reconstruct};
use crate::control::{Control, Held, allocated, block, unpoisoned, work_of};
use crate::error::Result;
use crate::linalg::{self, Matrix, Primes, Row, Small, SparseRow};
use crate::modular::element::euclid_work;

/// How many targets go through the reducers of one batch of primes together, while those are in the cache.
const CHUNK: usize = 16;
/// A numerator within this many bits of the modulus looks random, as it does when its denominator lacks a factor.
const RANDOM_MARGIN: u64 = 16;
/// The work of taking in one quotient modulo eight primes.
const QUOTIENT_WORK: usize = 100;

/// The matrix modulo eight primes.
struct Batch {
    primes: [u32; 8],
    tails: Vec<Vec<[i32; 8]>>,
    /// The inverse of each polynomial's leading coefficient.
    inverses: Vec<[u64; 8]>,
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
            let lanes: [_; 8] = std::array::from_fn(|lane| matrix.monic(source, primes[lane], &mut residues[lane]));
            inverses[source] = lanes.each_ref().map(|lane| lane.0);
            Ok((0..lanes[0].1.len()).map(|term| lanes.each_ref().map(|lane| lane.1[term])).collect())
        })?;
        Ok(Batch { primes, tails, inverses, _held })
    }

    /// The multiple of each monic reducer that each monic target takes, unless one of them leaves a remainder.
    fn divide(
        &self,
        matrix: &IntegerMatrix,
        targets: &[Row],
        control: &Control,
    ) -> Result<Option<Vec<SparseRow<[i32; 8]>>>> {
        let layout = &matrix.pattern.layout;
        if let Some(primes) = Primes::new(self.primes) {
            return linalg::exact_quotients(&primes, Matrix { layout, tails: &self.tails }, targets, control);
        }
        let mut merged = vec![SparseRow::with_capacity(0); targets.len()];
        for (lane, &prime) in self.primes.iter().enumerate() {
            let tails: Vec<Vec<i32>> = self.tails.iter().map(|tail| tail.iter().map(|c| c[lane]).collect()).collect();
            let scalar = Small::<i32>::new(prime.into());
            let image = Matrix { layout, tails: &tails };
            let Some(rows) = linalg::exact_quotients(&scalar, image, targets, control)? else { return Ok(None) };
            for (merged, row) in merged.iter_mut().zip(rows) {
                for (reducer, value) in row.columns.into_iter().zip(row.coefficients) {
                    merged.push(reducer, std::array::from_fn(|other| if other == lane { value } else { 0 }));
                }
            }
        }
        Ok(Some(merged))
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

/// The quotients of one target, as multiples of the integer rows.
struct Quotients {
    target: Row,
    /// Increasing reducers, each with its quotient modulo each prime.
    residues: Vec<(u32, Vec<u32>)>,
}

impl Quotients {
    fn bytes(&self) -> usize {
        allocated(&self.residues) + self.residues.iter().map(|(_, residues)| allocated(residues)).sum::<usize>()
    }

    /// Takes in the batch of primes that has the number `index`.
    fn absorb(&mut self, matrix: &IntegerMatrix, index: usize, batch: &Batch, row: &SparseRow<[i32; 8]>) {
        let scalars = batch.primes.map(|prime| Small::<i32>::new(prime.into()));
        let lead =
            batch.primes.map(|p| crate::arith::residue(&matrix.integers[matrix.source(self.target)][0], p.into()));
        for (_, residues) in &mut self.residues {
            residues.extend([0; 8]);
        }
        let mut place = 0;
        for (&reducer, values) in row.columns.iter().zip(&row.coefficients) {
            if self.residues.get(place).is_none_or(|known| known.0 != reducer) {
                place = self.residues.binary_search_by_key(&reducer, |known| known.0).unwrap_or_else(|place| {
                    self.residues.insert(place, (reducer, vec![0; 8 * index + 8]));
                    place
                });
            }
            let inverses = &batch.inverses[matrix.source(matrix.pattern.layout.reducers[reducer as usize])];
            for (lane, (residue, scalar)) in self.residues[place].1[8 * index..].iter_mut().zip(&scalars).enumerate() {
                let scaled = scalar.balance(i64::from(values[lane]) * inverses[lane] as i64);
                *residue += scalar.residue(scalar.balance(i64::from(scaled) * lead[lane] as i64)) as u32;
            }
            place += 1;
        }
    }

    /// Whether the primes of `crt` are enough to prove the identity.
    fn are_enough(&self, matrix: &IntegerMatrix, crt: &Crt, control: &Control) -> Result<bool> {
        let height = |row: Row| matrix.heights[matrix.source(row)];
        // Each of the products in an entry must stay below 2^room, and then so does their sum below the modulus.
        let room = crt.modulus().bits().saturating_sub(3 + u64::from((self.residues.len() + 1).ilog2()));
        let probe = |prime: usize| {
            let terms = self.residues.iter().map(|(reducer, all)| u64::from(all[prime]) * u64::from(1 + reducer % 61));
            (terms.sum::<u64>() % u64::from(crt.primes()[prime])) as u32
        };
        let mut pending = Some(crt.combine(&crt.weights(&BigUint::one()), probe));
        let mut denominator = BigUint::one();
        let mut ticker = control.ticker();
        let mut is_probe = true;
        while let Some(value) = pending.take() {
            ticker.tick(euclid_work(crt.modulus().bits()))?;
            match reconstruct(&crate::arith::least_residue(&value, crt.modulus()), crt.modulus()) {
                Some((_, extra)) if std::mem::take(&mut is_probe) || !extra.is_one() => denominator *= extra,
                _ => return Ok(false),
            }
            if denominator.bits() + height(self.target) > room {
                return Ok(false);
            }
            let weights = crt.weights(&denominator);
            for (reducer, residues) in self.residues.iter().rev() {
                ticker.tick(Crt::work_of_a_value(residues.len()))?;
                let numerator = crt.combine(&weights, |prime| residues[prime]);
                if numerator.bits() + height(matrix.pattern.layout.reducers[*reducer as usize]) > room {
                    // Either the probe missed a factor of the denominator, or there are too few primes.
                    if numerator.bits() + RANDOM_MARGIN < crt.modulus().bits() {
                        return Ok(false);
                    }
                    pending = Some(numerator);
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
    let mut open: Vec<_> = targets.iter().map(|&target| Quotients { target, residues: Vec::new() }).collect();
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
                quotients.absorb(matrix, index, &batch, &row);
                held.add(quotients.bytes() - before)?;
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

pub(in crate::modular) fn vanish(matrix: &IntegerMatrix, control: &Control) -> Result<bool> {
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
