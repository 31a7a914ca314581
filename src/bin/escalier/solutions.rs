//! The solutions over each field, as lines of text.

use escalier::{BigInt, BigRational, Field, Ideal, Rationals, Result};

pub fn lines<F: Field>(field: &F, points: Vec<Vec<F::Elem>>) -> Vec<String> {
    let coordinate = |a: &F::Elem| {
        let mut text = String::new();
        field.write(a, &mut text).map(|()| text).unwrap_or_default()
    };
    points.iter().map(|point| point.iter().map(coordinate).collect::<Vec<_>>().join(",")).collect()
}

pub fn real(ideal: &Ideal<Rationals>, digits: u32) -> Result<Vec<String>> {
    let mut lines = Vec::new();
    for mut solution in ideal.real_solutions()? {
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
