//! One solution, as text and as JSON.

use crate::{BigInt, BigRational, ComplexSolution, RealSolution, Result};

use crate::program::arguments::Request;
use crate::program::json;

/// A lower and an upper bound.
type Side = (BigRational, BigRational);

#[derive(Clone)]
pub enum Location {
    /// The coordinates in a prime field.
    InField(Vec<String>),
    Real(RealSolution),
    Complex(ComplexSolution),
}

pub struct Point {
    pub location: Location,
    pub multiplicity: Option<usize>,
    /// The coordinates that are rational. Empty unless they were asked for.
    pub rationals: Vec<Option<BigRational>>,
}

impl Location {
    /// Refines a copy, so that the text for some `digits` does not depend on what was asked before.
    fn refined(&self, digits: u32) -> Result<Self> {
        let bits = digits * 10 / 3 + 12;
        let mut copy = self.clone();
        match &mut copy {
            Location::InField(_) => {}
            Location::Real(solution) => solution.refine(bits)?,
            Location::Complex(solution) => solution.refine(bits)?,
        }
        Ok(copy)
    }

    fn coordinates(&self, digits: u32) -> Vec<String> {
        match self {
            Location::InField(coordinates) => coordinates.clone(),
            Location::Real(solution) => solution.bounds().iter().map(|side| decimal(&side.1, digits)).collect(),
            Location::Complex(solution) => {
                let sides = solution.real_bounds().iter().zip(solution.imaginary_bounds());
                sides.map(|(real, imaginary)| decimal(&real.1, digits) + &imaginary_part(imaginary, digits)).collect()
            }
        }
    }
}

impl Point {
    /// A real or complex solution, with what `request` wants to know of it.
    pub fn over_rationals(location: Location, request: &Request) -> Result<Self> {
        let (multiplicity, rationals) = match &location {
            Location::Real(real) => (real.multiplicity(), request.exact.then(|| real.rational_coordinates())),
            Location::Complex(point) => (point.multiplicity(), request.exact.then(|| point.rational_coordinates())),
            Location::InField(_) => (None, None),
        };
        Ok(Point { location, multiplicity, rationals: rationals.transpose()?.unwrap_or_default() })
    }

    /// The coordinates, separated by commas.
    pub fn line(&self, digits: u32) -> Result<String> {
        let mut coordinates = self.location.refined(digits)?.coordinates(digits);
        for (coordinate, rational) in coordinates.iter_mut().zip(&self.rationals) {
            if let Some(rational) = rational {
                *coordinate = rational.to_string();
            }
        }
        Ok(coordinates.join(","))
    }

    pub fn json(&self, request: &Request) -> Result<String> {
        let location = self.location.refined(request.digits)?;
        let coordinates = location.coordinates(request.digits).iter().map(|text| json::string(text)).collect();
        let bounds = |sides: &[Side]| {
            json::array(
                sides.iter().map(|(low, high)| json::array(vec![json::string(low), json::string(high)])).collect(),
            )
        };
        let mut members = vec![("coordinates", json::array(coordinates))];
        match &location {
            Location::InField(_) => {}
            Location::Real(solution) => {
                members.push(("real", true.to_string()));
                members.push(("real_bounds", bounds(solution.bounds())));
            }
            Location::Complex(solution) => {
                members.push(("real", solution.as_real().is_some().to_string()));
                members.push(("real_bounds", bounds(solution.real_bounds())));
                members.push(("imaginary_bounds", bounds(solution.imaginary_bounds())));
            }
        }
        if !self.rationals.is_empty() {
            let exact = |value: &Option<BigRational>| value.as_ref().map_or(json::NULL.into(), |a| json::string(a));
            members.push(("exact", json::array(self.rationals.iter().map(exact).collect())));
        }
        if let Some(multiplicity) = self.multiplicity {
            members.push(("multiplicity", multiplicity.to_string()));
        }
        Ok(json::object(&members))
    }
}

/// With its sign, even if it rounds to zero; nothing if it may be zero.
fn imaginary_part((low, high): &Side, digits: u32) -> String {
    if *low.numer() > BigInt::ZERO {
        format!("+{}i", decimal(high, digits))
    } else if *high.numer() < BigInt::ZERO {
        format!("-{}i", decimal(&-low, digits))
    } else {
        String::new()
    }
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
