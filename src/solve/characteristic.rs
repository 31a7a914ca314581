//! The characteristic polynomial of a matrix modulo a prime, by Hessenberg's method.

use crate::algebra::fields::PrimeField;
use crate::algebra::ring::{Ring, inverse};
use crate::algebra::tuned::Tuned;
use crate::algebra::univariate::UnivariateRing;
use crate::base::control::Control;
use crate::base::error::Result;

/// The work of one product and sum.
const ENTRY_WORK: usize = 3;

/// Clears all entries below the subdiagonal by a similarity.
fn make_hessenberg(rows: &mut [Vec<u64>], field: &PrimeField, control: &Control) -> Result<()> {
    let size = rows.len();
    let mut ticker = control.ticker();
    for next in 1..size {
        let column = next - 1;
        let Some(found) = (next..size).find(|&row| rows[row][column] != 0) else { continue };
        rows.swap(next, found);
        for row in rows.iter_mut() {
            row.swap(next, found);
        }
        let (above, below) = rows.split_at_mut(next + 1);
        let pivot = &above[next][column..];
        let scale = inverse(field, &pivot[0])?;
        let mut factors = Vec::new();
        for row in below {
            let factor = field.mul(&row[column], &scale);
            if factor != 0 {
                ticker.tick(ENTRY_WORK * pivot.len())?;
                field.tuned().sub_scaled(&mut row[column..], &factor, pivot);
            }
            factors.push(factor);
        }
        for row in rows.iter_mut() {
            ticker.tick(factors.len())?;
            row[next] = field.add(&row[next], &field.tuned().dot(&row[next + 1..], &factors));
        }
    }
    Ok(())
}

/// Its coefficients, constant first.
pub(crate) fn characteristic_polynomial(
    mut rows: Vec<Vec<u64>>,
    dense: &UnivariateRing<PrimeField>,
) -> Result<Vec<u64>> {
    let field = dense.field;
    let _held = dense.control.hold(2 * rows.len().pow(2) * size_of::<u64>())?;
    make_hessenberg(&mut rows, field, dense.control)?;
    // The polynomial of each leading block, expanded along its last column.
    let mut blocks = vec![vec![1]];
    let mut ticker = dense.control.ticker();
    for last in 0..rows.len() {
        let mut polynomial = [&[0], &blocks[last][..]].concat();
        let mut subdiagonal = 1;
        for row in (0..=last).rev() {
            ticker.tick(ENTRY_WORK * row)?;
            polynomial = dense.sub_scaled(polynomial, &field.mul(&rows[row][last], &subdiagonal), &blocks[row]);
            if row > 0 {
                subdiagonal = field.mul(&subdiagonal, &rows[row][row - 1]);
            }
        }
        blocks.push(polynomial);
    }
    Ok(blocks.swap_remove(rows.len()))
}
