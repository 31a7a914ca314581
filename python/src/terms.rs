//! Polynomials as they cross to and from Python. `escalier/_native.pyi` has the same types.

use escalier::{BigInt, BigRational, Field, Order, PolyRing, Polynomial, Ring};
use pyo3::{FromPyObject, IntoPyObject};

use crate::failure::{Failure, Outcome};

/// A numerator and a denominator.
pub type Number = (BigInt, BigInt);
/// A polynomial in the *symbols* of a field, which are its parameters or its generator: exponents with their numbers.
pub type Symbolic = Vec<(Vec<u32>, Number)>;

#[derive(FromPyObject, IntoPyObject)]
pub enum Coefficient {
    Number(BigInt, BigInt),
    Quotient(Symbolic, Symbolic),
}

#[derive(FromPyObject, IntoPyObject)]
pub enum Written {
    Text(String),
    /// A monomial lists the variables that occur, with their exponents.
    Terms(Vec<(Vec<(usize, u32)>, Coefficient)>),
}

pub fn number(fraction: &BigRational) -> Number {
    (fraction.numer().clone(), fraction.denom().clone())
}

pub fn whole(integer: impl Into<BigInt>) -> Number {
    (integer.into(), 1.into())
}

pub fn symbolic<R: Ring>(f: &Polynomial<R>, number: impl Fn(&R::Elem) -> Number) -> Symbolic {
    f.terms().map(|(coefficient, exponents)| (exponents.to_vec(), number(coefficient))).collect()
}

/// A coefficient without a denominator in the symbols.
pub fn undivided(numerator: Symbolic, symbols: usize) -> Coefficient {
    Coefficient::Quotient(numerator, vec![(vec![0; symbols], whole(1))])
}

pub fn terms<R: Ring>(f: &Polynomial<R>, coefficient: impl Fn(&R::Elem) -> Coefficient) -> Written {
    Written::Terms(f.sparse_terms().map(|(c, factors)| (factors.collect(), coefficient(c))).collect())
}

/// Reads polynomials of one ring.
#[derive(Clone)]
pub struct Importer<F: Field> {
    ring: PolyRing<F>,
    /// A ring with a stand-in for each symbol, and the symbols themselves.
    stand_ins: PolyRing<F>,
    symbols: Vec<F::Elem>,
}

impl<F: Field> Importer<F> {
    pub fn new(ring: PolyRing<F>, symbols: &[String]) -> Outcome<Self> {
        let field = ring.base();
        // The stand-ins need names that no symbol has, and so get longer ones.
        let longest = symbols.iter().map(String::len).max().unwrap_or(0);
        let names = (0..symbols.len()).map(|index| format!("{}{index}", "s".repeat(longest + 1)));
        let stand_ins = PolyRing::new(field.clone(), names, Order::lex())?;
        let symbols = symbols.iter().filter_map(|name| field.symbol(name)).collect();
        Ok(Importer { ring, stand_ins, symbols })
    }

    pub fn ring(&self) -> &PolyRing<F> {
        &self.ring
    }

    fn divide(&self, top: &F::Elem, bottom: &F::Elem) -> Outcome<F::Elem> {
        let field = self.ring.base();
        if *bottom == field.one() {
            return Ok(top.clone());
        }
        let inverse = field.inv(bottom).ok_or(Failure::Input("a denominator is zero in the coefficient field"))?;
        Ok(field.mul(top, &inverse))
    }

    fn number(&self, top: &BigInt, bottom: &BigInt) -> Outcome<F::Elem> {
        self.divide(&self.ring.base().integer(top), &self.ring.base().integer(bottom))
    }

    fn symbolic(&self, terms: &Symbolic) -> Outcome<F::Elem> {
        let terms = terms.iter().map(|(exponents, (top, bottom))| Ok((self.number(top, bottom)?, exponents)));
        Ok(self.stand_ins.polynomial(terms.collect::<Outcome<Vec<_>>>()?)?.evaluate(&self.symbols)?)
    }

    fn coefficient(&self, coefficient: &Coefficient) -> Outcome<F::Elem> {
        match coefficient {
            Coefficient::Number(top, bottom) => self.number(top, bottom),
            Coefficient::Quotient(top, bottom) => self.divide(&self.symbolic(top)?, &self.symbolic(bottom)?),
        }
    }

    pub fn polynomial(&self, written: Written) -> Outcome<Polynomial<F>> {
        Ok(match written {
            Written::Text(text) => self.ring.parse(&text)?,
            Written::Terms(terms) => {
                let terms = terms.into_iter().map(|(factors, c)| Ok((self.coefficient(&c)?, factors)));
                self.ring.sparse_polynomial(terms.collect::<Outcome<Vec<_>>>()?)?
            }
        })
    }

    pub fn polynomials(&self, all: Vec<Written>) -> Outcome<Vec<Polynomial<F>>> {
        all.into_iter().map(|written| self.polynomial(written)).collect()
    }
}
