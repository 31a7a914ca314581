//! Cyclic products modulo any prime, by number-theoretic transforms over primes of 50 bits.
//!
//! Coefficients come and go as lists of words, equally many for each, so nothing here depends on the type of the field.

mod butterflies;
mod lanes;
mod remainders;
#[cfg(test)]
mod tests;

use std::cell::RefCell;
use std::ops::Range;
use std::sync::Arc;

use num_bigint::BigUint;

use crate::base::arith::{inv_mod, mul_mod};
use crate::base::control::{Control, Held, work_of};
use crate::base::error::{Error, Result};
use butterflies::{GRAIN, Operation, Prime};
use lanes::Kernel;
use remainders::{Remainders, TWO_ADICITY, primes_for, root_of_unity};

/// Coefficients enter in limbs of this many bits, which doubles hold exactly.
const LIMB_BITS: usize = 48;
/// So many coefficients are converted together, within the first cache.
const BATCH: usize = 256;
/// So many coefficients are restored by one job.
const SHARE: usize = 1 << 13;
/// The doubles in a cache line.
const LINE: usize = 8;
/// A thread keeps the plans of its latest field whose tables are within this many bytes.
const KEPT_BYTES: usize = 1 << 17;
/// A transform takes about a nanosecond for this many entries on each level.
const ENTRIES_PER_UNIT: usize = 8;

/// All that is needed for products modulo x^size − 1 over one field.
pub(super) struct Plan {
    p: BigUint,
    pub size: usize,
    kernel: Kernel,
    primes: Vec<Prime>,
    /// For each prime, the powers of 2 that the limbs stand for.
    limb_weights: Vec<f64>,
    /// For each prime, the factor that ends its backward transform.
    scales: Vec<f64>,
    remainders: Remainders,
}

/// The transforms of a polynomial, in one row for each prime of its plan.
pub(super) struct Spectrum {
    buffer: Vec<f64>,
    /// The places of the rows in the buffer. They start on cache lines.
    rows: Range<usize>,
    _held: Held,
}

impl Spectrum {
    fn rows(&self) -> &[f64] {
        &self.buffer[self.rows.clone()]
    }
}

/// The residue of least magnitude.
fn balanced(residue: u64, prime: u64) -> f64 {
    if residue > prime / 2 { -((prime - residue) as f64) } else { residue as f64 }
}

/// The table for transforms of this size.
fn with_roots(prime: u64, size: usize, kernel: Kernel) -> Prime {
    let mut steps = vec![root_of_unity(prime, size)];
    for level in 0..size.ilog2() as usize - 2 {
        steps.push(mul_mod(steps[level], steps[level], prime));
    }
    let bare = Prime { value: prime as f64, roots: Vec::new() };
    let mut roots = vec![0.0; size / 2];
    roots[0] = 1.0;
    for (level, &step) in steps.iter().rev().enumerate() {
        let (known, next) = roots[..2 << level].split_at_mut(1 << level);
        let kernel = if known.len() < GRAIN { Kernel::within(0) } else { kernel };
        kernel.run(&bare, next, Operation::Combine { rows: known, weights: &[balanced(step, prime)] });
    }
    Prime { roots, ..bare }
}

impl Plan {
    /// The plan modulo `p` whose size is the least that is at least `length`.
    pub fn get(p: &BigUint, length: usize, control: &Control) -> Result<Arc<Plan>> {
        thread_local!(static KEPT: RefCell<Vec<Arc<Plan>>> = const { RefCell::new(Vec::new()) });
        if length > 1 << TWO_ADICITY {
            return Err(Error::limit(format!("products are limited to degrees below 2^{TWO_ADICITY}")));
        }
        let size = length.next_power_of_two().max(GRAIN);
        let kernel = Kernel::within(u32::MAX);
        KEPT.with_borrow_mut(|kept| {
            if kept.first().is_some_and(|plan| plan.p != *p || plan.kernel != kernel) {
                kept.clear();
            }
            if let Some(plan) = kept.iter().find(|plan| plan.size == size) {
                return Ok(plan.clone());
            }
            let primes = primes_for(p, size);
            let bytes = primes.len() * size / 2 * size_of::<f64>();
            control.require_room(bytes)?;
            control.count(work_of([primes.len(), size]) / 2);
            let plan = Arc::new(Plan::new(p, size, &primes, kernel));
            if bytes <= KEPT_BYTES {
                kept.push(plan.clone());
            }
            Ok(plan)
        })
    }

    fn new(p: &BigUint, size: usize, primes: &[u64], kernel: Kernel) -> Plan {
        let remainders = Remainders::new(p, primes);
        let mut limb_weights = Vec::new();
        let mut scales = Vec::new();
        for (&prime, &scale) in primes.iter().zip(&remainders.scales) {
            let mut weight = 1;
            for _ in 0..(p.bits() as usize).div_ceil(LIMB_BITS) {
                limb_weights.push(balanced(weight, prime));
                weight = mul_mod(weight, 1 << LIMB_BITS, prime);
            }
            let shrink = inv_mod(size as u64, prime).expect("the prime is odd");
            scales.push(balanced(mul_mod(scale, shrink, prime), prime));
        }
        let primes = primes.iter().map(|&prime| with_roots(prime, size, kernel)).collect();
        Plan { p: p.clone(), size, kernel, primes, limb_weights, scales, remainders }
    }

    /// Rows lie a cache line more than their size apart, so that their entries do not compete for one set of the cache.
    fn stride(&self) -> usize {
        self.size + LINE
    }

    fn row<'a>(&self, spectrum: &'a Spectrum, index: usize) -> &'a [f64] {
        &spectrum.rows()[index * self.stride()..][..self.size]
    }

    /// The spectrum of zero. Its entry in the ledger also covers the tables, and the words that come and go.
    pub fn zero(&self, control: &Control) -> Result<Spectrum> {
        let length = self.primes.len() * self.stride();
        let held = control.hold(2 * length * size_of::<f64>())?;
        let buffer = vec![0.0; length + LINE];
        let start = buffer.as_ptr().addr().wrapping_neg() / size_of::<f64>() % LINE;
        Ok(Spectrum { buffer, rows: start..start + length, _held: held })
    }

    /// Runs a job that passes this often over each row.
    fn for_each_row(
        &self,
        spectrum: &mut Spectrum,
        passes: u32,
        control: &Control,
        job: &(dyn Fn(usize, &mut [f64]) + Sync),
    ) -> Result<()> {
        let work = work_of([self.size, passes as usize]) / ENTRIES_PER_UNIT;
        let rows = spectrum.buffer[spectrum.rows.clone()].chunks_exact_mut(self.stride());
        let run = |(index, row): (usize, &mut [f64])| {
            job(index, &mut row[..self.size]);
            control.count(work);
            control.check()
        };
        if control.threads(work_of([work, rows.len()])) > 1 {
            return control.map(work_of([work, rows.len()]), rows.enumerate(), run).map(drop);
        }
        let mut ticker = control.ticker();
        for (index, row) in rows.enumerate() {
            job(index, &mut row[..self.size]);
            ticker.tick(work)?;
        }
        Ok(())
    }

    /// The spectrum of at most `size` coefficients.
    pub fn forward(&self, words: &[u64], control: &Control) -> Result<Spectrum> {
        let width = self.remainders.width();
        let limb_count = self.limb_weights.len() / self.primes.len();
        let mut spectrum = self.zero(control)?;
        let mut ticker = control.ticker();
        let mut limbs = Vec::new();
        for (batch, words) in words.chunks(BATCH * width).enumerate() {
            let length = (words.len() / width).next_multiple_of(GRAIN);
            limbs.clear();
            limbs.resize(limb_count * length, 0.0);
            for (limb, row) in limbs.chunks_exact_mut(length).enumerate() {
                cut_limbs(words, width, limb * LIMB_BITS, row);
            }
            let rows = spectrum.buffer[spectrum.rows.clone()].chunks_exact_mut(self.stride());
            for ((row, prime), weights) in rows.zip(&self.primes).zip(self.limb_weights.chunks_exact(limb_count)) {
                let entries = &mut row[batch * BATCH..][..length];
                self.kernel.run(prime, entries, Operation::Combine { rows: &limbs, weights });
            }
            ticker.tick(limbs.len() + work_of([limbs.len(), self.primes.len()]) / ENTRIES_PER_UNIT)?;
        }
        self.for_each_row(&mut spectrum, self.size.ilog2(), control, &|index, row| {
            self.kernel.run(&self.primes[index], row, Operation::Forward);
        })?;
        Ok(spectrum)
    }

    /// The product of two results of [`forward`](Self::forward), or the square of the first.
    pub fn multiply(&self, mut a: Spectrum, b: Option<&Spectrum>, control: &Control) -> Result<Spectrum> {
        self.for_each_row(&mut a, 2, control, &|index, row| {
            let operation = b.map_or(Operation::Square, |b| Operation::Multiply(self.row(b, index)));
            self.kernel.run(&self.primes[index], row, operation);
        })?;
        Ok(a)
    }

    /// `a[0] b[0] + a[1] b[1]`, for results of [`forward`](Self::forward).
    pub fn dot(&self, a: [&Spectrum; 2], b: [&Spectrum; 2], control: &Control) -> Result<Spectrum> {
        let mut sum = self.zero(control)?;
        self.for_each_row(&mut sum, 4, control, &|index, row| {
            for (a, b) in a.into_iter().zip(b) {
                let operation = Operation::AddProduct(self.row(a, index), self.row(b, index));
                self.kernel.run(&self.primes[index], row, operation);
            }
        })?;
        Ok(sum)
    }

    /// Some coefficients of a product or a sum of two.
    pub fn backward(&self, mut product: Spectrum, wanted: Range<usize>, control: &Control) -> Result<Vec<u64>> {
        self.for_each_row(&mut product, self.size.ilog2(), control, &|index, row| {
            self.kernel.run(&self.primes[index], row, Operation::Backward(self.scales[index]));
        })?;
        let width = self.remainders.width();
        let work_per_word = self.primes.len() / 2 + 2;
        let mut words = vec![0; wanted.len() * width];
        let restore = |(share, out): (usize, &mut [u64])| {
            self.remainders.restore(product.rows(), self.stride(), self.size, wanted.start + share * SHARE, out);
            control.count(work_of([out.len(), work_per_word]));
            control.check()
        };
        if wanted.len() <= SHARE {
            restore((0, &mut words))?;
        } else {
            control.map(work_of([words.len(), work_per_word]), words.chunks_mut(SHARE * width).enumerate(), restore)?;
        }
        Ok(words)
    }
}

/// Of each element of `width` words, the limb that starts at `bit`.
fn cut_limbs(words: &[u64], width: usize, bit: usize, limbs: &mut [f64]) {
    let place = bit / 64;
    for (limb, element) in limbs.iter_mut().zip(words.chunks_exact(width)) {
        let next = element.get(place + 1).copied().unwrap_or(0);
        let window = (u128::from(next) << 64 | u128::from(element[place])) >> (bit % 64);
        *limb = (window as i64 & ((1 << LIMB_BITS) - 1)) as f64;
    }
}
