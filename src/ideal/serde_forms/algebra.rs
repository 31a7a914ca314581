//! Fields, rings, polynomials and bases.

use serde::{Deserialize, Serialize};

use super::by_form;
use crate::algebra::fields::{BigPrimeField, FractionField, GaloisField, NumberField, PrimeField, Rationals};
use crate::algebra::monomial::Order;
use crate::algebra::poly::{PolyRing, Polynomial};
use crate::algebra::ring::{Field, Ring};
use crate::base::error::{Error, Result};
use crate::engine::{Check, Output};
use crate::ideal::Basis;

/// A longer characteristic is refused before it is converted. It has more bits than any prime field may have.
const MOST_DIGITS: usize = 4000;

fn characteristic<T: std::str::FromStr>(text: &str, field: &str) -> Result<T> {
    let number = if text.len() <= MOST_DIGITS { text.parse().ok() } else { None };
    number.ok_or_else(|| Error::input(format!("{text:.40} is not the characteristic of {field}")))
}

by_form!(Rationals, |_| "0", |text: String| match text.as_str() {
    "0" => Ok(Rationals),
    _ => Err(Error::input(format!("{text:.40} is not the characteristic of Q"))),
});
by_form!(PrimeField, |field| field.modulus().to_string(), |text: String| {
    PrimeField::new(characteristic(&text, "a `PrimeField`")?)
});
by_form!(BigPrimeField, |field| field.modulus().to_string(), |text: String| {
    BigPrimeField::new(characteristic(&text, "a `BigPrimeField`")?)
});
by_form!(GaloisField, GaloisField::modulus, |modulus| GaloisField::with_modulus(&modulus));
by_form!(NumberField, NumberField::modulus, |modulus| NumberField::new(&modulus));
by_form!(FractionField<F> [F: Field], |field| field.parameters().clone(), |ring: PolyRing<F>| {
    FractionField::new(ring.base().clone(), ring.variables())
});

#[derive(Serialize, Deserialize)]
#[serde(rename = "PolyRing", deny_unknown_fields)]
struct RingForm<R> {
    field: R,
    variables: Vec<String>,
    order: Order,
}

by_form!(
    PolyRing<R> [R: Ring],
    |ring| RingForm { field: ring.base().clone(), variables: ring.variables().to_vec(), order: ring.order().clone() },
    |form: RingForm<R>| PolyRing::new(form.field, form.variables, form.order)
);

#[derive(Serialize, Deserialize)]
#[serde(rename = "Polynomial", deny_unknown_fields)]
struct PolynomialForm<R: Ring> {
    ring: PolyRing<R>,
    text: String,
}

by_form!(
    Polynomial<R> [R: Ring],
    |f| PolynomialForm { ring: f.ring().clone(), text: f.to_string() },
    |form: PolynomialForm<R>| form.ring.parse(&form.text)
);

#[derive(Serialize, Deserialize)]
#[serde(rename = "Basis", deny_unknown_fields)]
struct BasisForm<F: Field> {
    ring: PolyRing<F>,
    polynomials: Vec<String>,
    certified: bool,
    truncated: bool,
}

by_form!(
    Basis<F> [F: Field],
    |basis| BasisForm {
        ring: basis.ring().clone(),
        polynomials: basis.iter().map(Polynomial::to_string).collect(),
        certified: basis.check() == Check::Certified,
        truncated: basis.is_truncated(),
    },
    |form: BasisForm<F>| {
        let polynomials = form.polynomials.iter().map(|text| form.ring.parse(text)).collect::<Result<_>>()?;
        let check = if form.certified { Check::Certified } else { Check::Probabilistic };
        Basis::from_saved(&form.ring, Output { polynomials, truncated: form.truncated, check })
    }
);
