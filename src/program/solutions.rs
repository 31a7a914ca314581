//! The solutions over each field, as lines of text.

use std::collections::HashSet;

use crate::{BigUint, Field, Ideal, Parametrization, Rationals, Result};

use crate::program::arguments::Request;
use crate::program::json;
use crate::program::point::{Location, Point};

/// The most that `--digits` takes.
pub const MAX_DIGITS: u32 = 1_000_000;

pub struct Solutions {
    points: Vec<Point>,
}

impl Solutions {
    pub fn in_field<F: Field>(ideal: &Ideal<F>, found: &[Vec<F::Elem>], request: &Request) -> Result<Self> {
        let coordinate = |a: &F::Elem| {
            let mut text = String::new();
            ideal.ring().base().write(a, &mut text).map(|()| text).unwrap_or_default()
        };
        let are_simple = request.multiplicities && ideal.degree()? == found.len().into();
        let mut points = Vec::new();
        for point in found {
            let multiplicity = || if are_simple { Ok(1) } else { ideal.multiplicity(point) };
            points.push(Point {
                location: Location::InField(point.iter().map(coordinate).collect()),
                multiplicity: request.multiplicities.then(multiplicity).transpose()?,
                rationals: Vec::new(),
            });
        }
        Ok(Solutions { points })
    }

    pub fn over_rationals(ideal: &Ideal<Rationals>, request: &Request) -> Result<Self> {
        let found = if request.multiplicities {
            ideal.parametrization_with_multiplicities()?
        } else {
            ideal.parametrization()?
        };
        let most = if request.any { 1 } else { usize::MAX };
        let locations: Vec<Location> = if request.complex {
            found.complex_solutions()?.into_iter().map(Location::Complex).collect()
        } else {
            found.real_solutions()?.into_iter().map(Location::Real).collect()
        };
        let points = locations.into_iter().take(most).map(|location| Point::over_rationals(location, request));
        Ok(Solutions { points: points.collect::<Result<_>>()? })
    }

    pub fn len(&self) -> usize {
        self.points.len()
    }

    /// The coordinates of each solution.
    pub fn lines(&self, digits: u32) -> Result<Vec<String>> {
        self.points.iter().map(|point| point.line(digits)).collect()
    }

    /// Those `lines`, with the multiplicities if they were asked for.
    pub fn text(&self, lines: &[String]) -> String {
        let whole = |(line, point): (&String, &Point)| match point.multiplicity {
            Some(multiplicity) => format!("{line} multiplicity {multiplicity}"),
            None => line.clone(),
        };
        lines.iter().zip(&self.points).map(whole).collect::<Vec<_>>().join("\n")
    }

    pub fn json(&self, request: &Request) -> Result<String> {
        Ok(json::array(self.points.iter().map(|point| point.json(request)).collect::<Result<_>>()?))
    }

    /// What to say if the `lines` for `digits` places do not tell the solutions apart.
    pub fn note_on_equal_lines(&self, lines: &[String], digits: u32) -> Option<String> {
        if are_distinct(lines) {
            return None;
        }
        let advice = match separating_digits(self, digits) {
            Ok(Some(enough)) => format!("--digits {enough} tells them apart"),
            Ok(None) => format!("even --digits {MAX_DIGITS} does not tell them apart"),
            // The answer stands, though a limit ended the search.
            Err(_) => "more --digits tell them apart".into(),
        };
        Some(format!("different solutions are printed as the same line; {advice}"))
    }
}

pub fn parametrization_lines(found: &Parametrization) -> Vec<String> {
    let form = found.separating_form();
    let mut lines = vec![
        format!("form: {form}"),
        format!("minimal polynomial: {}", found.minimal_polynomial()),
        format!("denominator: {}", found.denominator()),
    ];
    for (name, numerator) in form.ring().variables().iter().zip(found.numerators()) {
        lines.push(format!("numerator of {name}: {numerator}"));
    }
    lines
}

/// What "infinitely many solutions" does not mean in a field of this `size`, and what to try.
pub fn note_on_infinitely_many(size: &BigUint, has_any: bool) -> String {
    let p = size;
    if p.bits() == 0 {
        return "this counts solutions over the algebraic closure, the complex numbers; the real ones may be finitely \
            many, or none. Try `escalier components` to split them, or add equations, such as values for some variables"
            .into();
    }
    let flag = if *p == BigUint::from(2u32) { ", as --boolean does" } else { "" };
    let any = if has_any { "--any finds one of those. " } else { "" };
    format!(
        "this counts solutions over the algebraic closure; only finitely many lie in GF({p}). \
        {any}To list them all, add x^{p}-x for each variable x{flag}"
    )
}

/// A number of places at which all lines differ, and at one less than which they do not.
fn separating_digits(solutions: &Solutions, mut too_few: u32) -> Result<Option<u32>> {
    let separates = |digits| solutions.lines(digits).map(|lines| are_distinct(&lines));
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
