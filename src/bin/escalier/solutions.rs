//! The solutions over each field, as lines of text.

use std::collections::HashSet;

use escalier::{BigInt, BigRational, BigUint, Field, Ideal, Rationals, RealSolution, Result};

/// The most that `--digits` takes.
pub const MAX_DIGITS: u32 = 1_000_000;

pub struct Solutions {
    /// One for each solution.
    pub lines: Vec<String>,
    /// Over Q, the solutions as they were before they were refined for `lines`.
    real: Vec<RealSolution>,
}

impl Solutions {
    pub fn in_field<F: Field>(field: &F, points: &[Vec<F::Elem>]) -> Self {
        let coordinate = |a: &F::Elem| {
            let mut text = String::new();
            field.write(a, &mut text).map(|()| text).unwrap_or_default()
        };
        let lines = points.iter().map(|point| point.iter().map(coordinate).collect::<Vec<_>>().join(",")).collect();
        Solutions { lines, real: Vec::new() }
    }

    pub fn real(ideal: &Ideal<Rationals>, digits: u32) -> Result<Self> {
        let real = ideal.real_solutions()?;
        Ok(Solutions { lines: decimal_lines(&real, digits)?, real })
    }

    /// What to say if `digits` places are too few to tell the solutions apart.
    pub fn note_on_equal_lines(&self, digits: u32) -> Option<String> {
        if self.real.is_empty() || are_distinct(&self.lines) {
            return None;
        }
        let advice = match separating_digits(&self.real, digits) {
            Ok(Some(enough)) => format!("--digits {enough} tells them apart"),
            Ok(None) => format!("even --digits {MAX_DIGITS} does not tell them apart"),
            // The answer stands, though a limit ended the search.
            Err(_) => "more --digits tell them apart".into(),
        };
        Some(format!("different solutions are printed as the same line; {advice}"))
    }
}

/// What "infinitely many solutions" does not mean in this characteristic, and what to try.
pub fn note_on_infinitely_many(characteristic: &BigUint) -> String {
    let p = characteristic;
    if p.bits() == 0 {
        return "this counts solutions over the algebraic closure, the complex numbers; the real ones may be finitely \
            many, or none. Try `escalier components` to split them, or add equations, such as values for some variables"
            .into();
    }
    let flag = if *p == BigUint::from(2u32) { ", as --boolean does" } else { "" };
    format!(
        "this counts solutions over the algebraic closure; only finitely many lie in GF({p}). \
        To list those, add x^{p}-x for each variable x{flag}"
    )
}

/// A number of places at which all lines differ, and at one less than which they do not.
fn separating_digits(solutions: &[RealSolution], mut too_few: u32) -> Result<Option<u32>> {
    let separates = |digits| decimal_lines(solutions, digits).map(|lines| are_distinct(&lines));
    let mut enough = loop {
        if too_few == MAX_DIGITS {
            return Ok(None);
        }
        let more = (2 * too_few + 1).min(MAX_DIGITS);
        if separates(more)? {
            break more;
        }
        too_few = more;
    };
    while too_few + 1 < enough {
        let middle = too_few.midpoint(enough);
        if separates(middle)? {
            enough = middle;
        } else {
            too_few = middle;
        }
    }
    Ok(Some(enough))
}

fn are_distinct(lines: &[String]) -> bool {
    lines.iter().collect::<HashSet<_>>().len() == lines.len()
}

/// Refines copies, so that the lines for some `digits` do not depend on what was asked before.
fn decimal_lines(solutions: &[RealSolution], digits: u32) -> Result<Vec<String>> {
    let mut lines = Vec::new();
    for mut solution in solutions.iter().cloned() {
        solution.refine(digits * 10 / 3 + 12)?;
        lines.push(solution.bounds().iter().map(|side| decimal(&side.1, digits)).collect::<Vec<_>>().join(","));
    }
    Ok(lines)
}

/// Rounded to `digits` places after the point.
fn decimal(value: &BigRational, digits: u32) -> String {
    let doubled = value.numer() * BigInt::from(10).pow(digits) * 2 / value.denom();
    let (rounded, places) = ((BigInt::magnitude(&doubled) + 1u32) / 2u32, digits as usize);
    let sign = if doubled < BigInt::from(0) && rounded.bits() > 0 { "-" } else { "" };
    let text = rounded.to_string();
    let text = "0".repeat((places + 1).saturating_sub(text.len())) + &text;
    let (whole, fraction) = text.split_at(text.len() - places);
    format!("{sign}{whole}{}{fraction}", if digits > 0 { "." } else { "" })
}
