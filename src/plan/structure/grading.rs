//! Positive weights under which every generator is homogeneous.
//!
//! Two terms of one generator give a linear equation on the weights. For `x - s^2*t` and `y^2 - s*t^3` these are
//! `x = 2s + t` and `2y = s + 3t`. Among their solutions, the simplex method finds one with all weights at least 1, here
//! `s = t = 1`, `x = 3`, `y = 2`.

use num_integer::Integer;

use super::Supports;
use crate::algebra::monomial::Factor;

/// The search is cubic in the number of variables.
const MOST_VARIABLES: usize = 200;
/// Larger weights would need the widest monomials.
const LARGEST_WEIGHT: i128 = 1 << 24;
/// The least-index rule always ends, but has no polynomial bound. It gets so many pivots for each variable.
const PIVOTS: usize = 8;

/// One weight for each variable, if there are such weights and they are of a moderate size.
pub(crate) fn positive_grading(supports: &Supports) -> Option<Vec<u32>> {
    let has_constant_term = |g| supports.monomials(g).len() > 1 && supports.monomials(g).any(<[Factor]>::is_empty);
    if supports.arity > MOST_VARIABLES || (0..supports.len()).any(has_constant_term) {
        return None;
    }
    let mut tableau = Tableau { rows: Vec::new(), basic: Vec::new() };
    for generator in 0..supports.len() {
        for monomial in supports.monomials(generator).skip(1) {
            tableau.insert(equation(supports.lead(generator), monomial, supports.arity))?;
            if tableau.rows.len() == supports.arity {
                return None;
            }
        }
    }
    for _ in 0..=PIVOTS * supports.arity {
        let too_light = (0..tableau.rows.len()).filter(|&row| tableau.excess(row) < 0);
        let Some(row) = too_light.min_by_key(|&row| tableau.basic[row]) else {
            return tableau.weights(supports.arity);
        };
        // Raising a variable with a negative coefficient raises the basic one. If there is none, nothing can.
        let entering = tableau.rows[row].iter().position(|&coefficient| coefficient < 0)?;
        tableau.pivot(row, entering)?;
    }
    None
}

/// The coefficients of `weight(a) - weight(b) = 0`.
fn equation(a: &[Factor], b: &[Factor], arity: usize) -> Vec<i128> {
    let mut row = vec![0; arity];
    for &(variable, exponent) in a {
        row[variable as usize] += i128::from(exponent);
    }
    for &(variable, exponent) in b {
        row[variable as usize] -= i128::from(exponent);
    }
    row
}

/// Independent equations. Each has a *basic* variable, with a positive coefficient, that occurs in no other. All other
/// variables have the weight 1. The methods give `None` if a number outgrows 62 bits.
struct Tableau {
    rows: Vec<Vec<i128>>,
    basic: Vec<usize>,
}

impl Tableau {
    fn insert(&mut self, mut row: Vec<i128>) -> Option<()> {
        for (other, &variable) in self.rows.iter().zip(&self.basic) {
            clear(&mut row, other, variable)?;
        }
        let Some(variable) = row.iter().rposition(|&coefficient| coefficient != 0) else { return Some(()) };
        self.rows.push(row);
        self.basic.push(variable);
        self.pivot(self.rows.len() - 1, variable)
    }

    /// Makes `variable` the basic one of a row.
    fn pivot(&mut self, place: usize, variable: usize) -> Option<()> {
        let sign = self.rows[place][variable].signum();
        let row: Vec<i128> = std::mem::take(&mut self.rows[place]).into_iter().map(|entry| sign * entry).collect();
        for other in self.rows.iter_mut().filter(|other| !other.is_empty()) {
            clear(other, &row, variable)?;
        }
        self.rows[place] = row;
        self.basic[place] = variable;
        Some(())
    }

    /// By how much the weight of a row's basic variable exceeds 1, times its coefficient.
    fn excess(&self, row: usize) -> i128 {
        -self.rows[row].iter().sum::<i128>()
    }

    /// The solution, scaled to whole numbers.
    fn weights(&self, arity: usize) -> Option<Vec<u32>> {
        let coefficient = |row: usize| self.rows[row][self.basic[row]];
        let mut scale = 1;
        for row in 0..self.rows.len() {
            scale = scale.lcm(&(coefficient(row) / coefficient(row).gcd(&self.excess(row))));
            if scale > LARGEST_WEIGHT {
                return None;
            }
        }
        let mut weights = vec![scale; arity];
        for row in 0..self.rows.len() {
            weights[self.basic[row]] += scale * self.excess(row) / coefficient(row);
        }
        weights.into_iter().map(|weight| (weight <= LARGEST_WEIGHT).then_some(weight as u32)).collect()
    }
}

/// Takes `variable` out of `row`, by a positive multiple of it and a multiple of `by`.
fn clear(row: &mut [i128], by: &[i128], variable: usize) -> Option<()> {
    const LARGEST_ENTRY: i128 = 1 << 62;
    let factor = row[variable];
    if factor == 0 {
        return Some(());
    }
    let mut content = 0;
    for (entry, other) in row.iter_mut().zip(by) {
        *entry = *entry * by[variable] - factor * other;
        if *entry != 0 && content != 1 {
            content = entry.gcd(&content);
        }
    }
    if content > 1 {
        for entry in row.iter_mut() {
            *entry /= content;
        }
    }
    row.iter().all(|entry| entry.abs() < LARGEST_ENTRY).then_some(())
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::{Order, PolyRing, Rationals};

    fn weights(text: &str) -> Option<Vec<u32>> {
        let ring = PolyRing::new(Rationals, ["x", "y", "s", "t"], Order::lex()).unwrap();
        positive_grading(&Supports::of(4, &ring.parse_list(text).unwrap()))
    }

    #[test]
    fn weights_are_found_exactly_where_positive_ones_exist() {
        assert_eq!(weights("x - s^2*t, y^2 - s*t^3, s - t"), Some(vec![3, 2, 1, 1]));
        assert_eq!(weights("x^2 - y^3, y^2 - s^5, s - t"), Some(vec![15, 10, 4, 4]));
        // These force a weight to be zero, or two to have opposite signs.
        for text in ["x*y - x", "x - y^2, y - x^2", "x*y*s - s", "x*y - 1"] {
            assert_eq!(weights(text), None, "{text}");
        }
    }
}
