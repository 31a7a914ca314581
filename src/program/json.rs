//! Writes JSON. A value is its text.

use std::fmt::Display;

use crate::{Parametrization, Polynomial, Rationals};

pub const NULL: &str = "null";

pub fn string(value: &dyn Display) -> String {
    let mut text = String::from('"');
    for character in value.to_string().chars() {
        match character {
            '"' | '\\' | ..' ' => text += &format!("\\u{:04x}", u32::from(character)),
            _ => text.push(character),
        }
    }
    text + "\""
}

pub fn array(values: Vec<String>) -> String {
    format!("[{}]", values.join(","))
}

pub fn object(members: &[(&str, String)]) -> String {
    let members: Vec<_> = members.iter().map(|(name, value)| format!("{}:{value}", string(name))).collect();
    format!("{{{}}}", members.join(","))
}

pub fn parametrization(found: &Parametrization) -> String {
    let mut form = vec![string(&0); found.numerators().len()];
    for (coefficient, monomial) in found.separating_form().terms() {
        if let Some(variable) = monomial.iter().position(|&exponent| exponent > 0) {
            form[variable] = string(coefficient);
        }
    }
    object(&[
        ("form", array(form)),
        ("minimal_polynomial", coefficients(found.minimal_polynomial())),
        ("denominator", coefficients(found.denominator())),
        ("numerators", array(found.numerators().iter().map(coefficients).collect())),
    ])
}

/// Those of a polynomial in one variable, constant first.
fn coefficients(polynomial: &Polynomial<Rationals>) -> String {
    let mut all = vec![string(&0); polynomial.degree().map_or(0, |degree| degree as usize + 1)];
    for (coefficient, monomial) in polynomial.terms() {
        all[monomial[0] as usize] = string(coefficient);
    }
    array(all)
}
