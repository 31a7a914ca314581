//! `--extension`: a modulus such as `a^2-2`, or a name and a degree such as `a:8`.

use crate::{Field, GaloisField, NumberField, Order, PolyRing, Polynomial, PrimeField, Rationals};

use crate::program::failure::Failure;

pub struct Extension<'a> {
    text: &'a str,
    /// The name of the generator.
    pub name: &'a str,
}

fn bad(fault: impl std::fmt::Display) -> Failure {
    Failure::input(format!("--extension: {fault}"))
}

impl<'a> Extension<'a> {
    /// The first name in `text` is the generator's.
    pub fn new(text: &'a str) -> Result<Self, Failure> {
        let start = text.find(|c: char| c.is_alphabetic() || c == '_');
        let rest = &text[start.ok_or_else(|| bad("expected a polynomial in one variable, such as a^2-2"))?..];
        let length = rest.find(|c: char| !c.is_alphanumeric() && c != '_').unwrap_or(rest.len());
        Ok(Extension { text, name: &rest[..length] })
    }

    fn degree(&self) -> Option<&str> {
        self.text.split_once(':').filter(|(name, _)| name.trim() == self.name).map(|(_, degree)| degree.trim())
    }

    fn modulus<F: Field>(&self, base: F) -> Result<Polynomial<F>, Failure> {
        PolyRing::new(base, [self.name], Order::lex()).and_then(|line| line.parse(self.text)).map_err(bad)
    }

    pub fn of_rationals(&self) -> Result<NumberField, Failure> {
        if self.degree().is_some() {
            return Err(bad("only a finite field has a default modulus"));
        }
        NumberField::new(&self.modulus(Rationals)?).map_err(bad)
    }

    pub fn of_prime_field(&self, p: u64) -> Result<GaloisField, Failure> {
        match self.degree().map(str::parse) {
            Some(degree) => GaloisField::new(p, degree.map_err(|_| bad("expected a degree after `:`"))?, self.name),
            None => GaloisField::with_modulus(&self.modulus(PrimeField::new(p)?)?),
        }
        .map_err(bad)
    }
}
