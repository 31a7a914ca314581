//! Finds which subsets of some numbers have sums that are all but integers, by exact lattice reduction.

use num_bigint::BigInt;
use num_integer::Integer;
use num_traits::{One, Zero};

use crate::base::control::Control;
use crate::base::error::Result;

/// A lattice that holds, for each wanted subset, its indicator vector followed by the errors of its sums.
pub(super) struct Knapsack {
    count: usize,
    /// The indicators are scaled by `count + 1`, which also bounds each error.
    rows: Vec<Vec<BigInt>>,
}

impl Knapsack {
    pub fn new(count: usize) -> Self {
        Knapsack {
            count,
            rows: (0..count).map(|i| (0..count).map(|j| if i == j { count + 1 } else { 0 }.into()).collect()).collect(),
        }
    }

    /// The sets of numbers that no vector tells apart, once they are no more than the dimension. Each wanted subset is a
    /// union of them.
    pub fn classes(&self) -> Option<Vec<Vec<usize>>> {
        let mut classes: Vec<Vec<usize>> = Vec::new();
        for column in 0..self.count {
            match classes.iter_mut().find(|class| self.rows.iter().all(|row| row[class[0]] == row[column])) {
                Some(class) => class.push(column),
                None => classes.push(vec![column]),
            }
        }
        (classes.len() <= self.rows.len()).then_some(classes)
    }

    /// `numbers` are `2^bits` times fractions, rounded, whose wanted sums are within `2^-bits` of an integer.
    pub fn require_integer_sum(&mut self, numbers: &[BigInt], bits: u64, control: &Control) -> Result<()> {
        let (scale, length) = (self.count + 1, self.rows[0].len() + 1);
        for row in &mut self.rows {
            row.push(row.iter().zip(numbers).map(|(a, b)| a * b).sum::<BigInt>() / scale);
        }
        self.rows.insert(0, (1..=length).map(|place| BigInt::from(u8::from(place == length)) << bits).collect());
        let (determinants, bound) = (reduce(&mut self.rows, control)?, scale * scale * length);
        // A short vector cannot involve a last row that sticks out further than its length.
        while self.rows.len() > 1 && determinants[self.rows.len()] > &determinants[self.rows.len() - 1] * bound {
            self.rows.pop();
        }
        Ok(())
    }
}

/// The reduction of Lenstra, Lenstra and Lovász, in de Weger's integer form. Returns the Gram determinants of each prefix.
fn reduce(rows: &mut [Vec<BigInt>], control: &Control) -> Result<Vec<BigInt>> {
    let (mut d, mut lambda, mut k) = (vec![BigInt::one()], Vec::<Vec<BigInt>>::new(), 0usize);
    while k < rows.len() {
        control.check()?;
        if k == lambda.len() {
            lambda.push(Vec::new());
            for j in 0..=k {
                let product = rows[k].iter().zip(&rows[j]).map(|(a, b)| a * b).sum::<BigInt>();
                let value = (0..j).fold(product, |u, i| (u * &d[i + 1] - &lambda[k][i] * &lambda[j][i]) / &d[i]);
                if j < k { lambda[k].push(value) } else { d.push(value) }
            }
        }
        let mut shorten = |j: usize, lambda: &mut [Vec<BigInt>]| {
            if lambda[k][j].bits() + 2 <= d[j + 1].bits() {
                return;
            }
            let factor: BigInt = (&lambda[k][j] * 2u32 + &d[j + 1]).div_floor(&(&d[j + 1] * 2u32));
            for lists in [&mut *rows, &mut *lambda].into_iter().filter(|_| !factor.is_zero()) {
                let (before, own) = lists.split_at_mut(k);
                own[0].iter_mut().zip(&before[j]).for_each(|(a, b)| *a -= &factor * b);
            }
            lambda[k][j] -= factor * &d[j + 1];
        };
        if k > 0 {
            shorten(k - 1, &mut lambda);
        }
        let swapped = (k > 0).then(|| (&d[k + 1] * &d[k - 1] + lambda[k][k - 1].pow(2)) / &d[k]);
        let Some(smaller) = swapped.filter(|smaller| smaller * 4 < &d[k] * 3) else {
            (0..k.saturating_sub(1)).rev().for_each(|j| shorten(j, &mut lambda));
            k += 1;
            continue;
        };
        rows.swap(k - 1, k);
        let pivot = lambda[k].pop().unwrap_or_default();
        lambda.swap(k - 1, k);
        for later in &mut lambda[k + 1..] {
            let old = std::mem::take(&mut later[k]);
            later[k] = (&d[k + 1] * &later[k - 1] - &pivot * &old) / &d[k];
            later[k - 1] = (&smaller * old + &pivot * &later[k]) / &d[k + 1];
        }
        lambda[k].push(pivot);
        (d[k], k) = (smaller, k - 1);
    }
    Ok(d)
}
