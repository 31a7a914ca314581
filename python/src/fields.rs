//! What differs from one coefficient field to the next.

use escalier::{
    AlgebraicNumber, BigInt, BigPrimeField, BigRational, Field, Fraction, FractionField, Ideal, NumberField,
    Polynomial, PrimeField, Rationals, Residue,
};

use crate::failure::{Failure, Outcome};
use crate::terms::{Coefficient, Number, Written, number, symbolic, terms, undivided, whole};

pub trait Domain: Field {
    fn export(&self, a: &Self::Elem) -> Coefficient;

    /// The terms of a monic polynomial's least multiple without denominators.
    fn cleared(f: &Polynomial<Self>) -> Outcome<Written> {
        Ok(terms(f, |a| f.ring().base().export(a)))
    }

    fn over_rationals(_: &Ideal<Self>) -> Outcome<&Ideal<Rationals>> {
        Err(Failure::Input("real and complex solutions need rational coefficients, and no parameters or modulus"))
    }

    fn points(_: &Ideal<Self>) -> Outcome<Vec<Vec<BigInt>>> {
        Err(Failure::Input("points need a modulus, and no parameters"))
    }

    /// Each as a constant of the ideal's ring, in text or in terms.
    fn assumptions(_: &Ideal<Self>, _as_text: bool) -> Outcome<Vec<Written>> {
        Ok(Vec::new())
    }
}

/// A field whose elements are numbers, over which there may be parameters.
pub trait Numbers: Field {
    fn number(&self, a: &Self::Elem) -> Number;

    fn cleared_of_parameters(f: &Polynomial<FractionField<Self>>) -> Outcome<Written> {
        Ok(terms(f, |a| f.ring().base().export(a)))
    }
}

fn plain((numerator, denominator): Number) -> Coefficient {
    Coefficient::Number(numerator, denominator)
}

impl Numbers for Rationals {
    fn number(&self, a: &BigRational) -> Number {
        number(a)
    }

    fn cleared_of_parameters(f: &Polynomial<FractionField<Self>>) -> Outcome<Written> {
        let parameters = f.ring().base().parameters().variables().len();
        Ok(terms(&f.primitive()?, |a| undivided(symbolic(a, |n| whole(n.clone())), parameters)))
    }
}

impl Numbers for PrimeField {
    fn number(&self, a: &u64) -> Number {
        whole(*a)
    }
}

impl Domain for Rationals {
    fn export(&self, a: &BigRational) -> Coefficient {
        plain(number(a))
    }

    fn cleared(f: &Polynomial<Self>) -> Outcome<Written> {
        let mut common = BigInt::from(1);
        for (a, _) in f.sparse_terms() {
            common *= BigRational::new(&common % a.denom(), a.denom().clone()).denom();
        }
        Ok(terms(f, |a| plain(whole(&common / a.denom() * a.numer()))))
    }

    fn over_rationals(ideal: &Ideal<Self>) -> Outcome<&Ideal<Rationals>> {
        Ok(ideal)
    }
}

impl Domain for PrimeField {
    fn export(&self, a: &u64) -> Coefficient {
        plain(whole(*a))
    }

    fn points(ideal: &Ideal<Self>) -> Outcome<Vec<Vec<BigInt>>> {
        Ok(ideal.points()?.into_iter().map(|point| point.into_iter().map(BigInt::from).collect()).collect())
    }
}

impl Domain for BigPrimeField {
    fn export(&self, a: &Residue) -> Coefficient {
        plain(whole(self.value(a)))
    }

    fn points(ideal: &Ideal<Self>) -> Outcome<Vec<Vec<BigInt>>> {
        let value = |a| ideal.ring().base().value(a).into();
        Ok(ideal.points()?.iter().map(|point| point.iter().map(value).collect()).collect())
    }
}

impl Domain for NumberField {
    fn export(&self, a: &AlgebraicNumber) -> Coefficient {
        undivided((0..).zip(&self.coordinates(a)).map(|(power, c)| (vec![power], number(c))).collect(), 1)
    }
}

impl<F: Numbers> Domain for FractionField<F> {
    fn export(&self, a: &Fraction<F>) -> Coefficient {
        let number = |c: &F::Elem| self.parameters().base().number(c);
        Coefficient::Quotient(symbolic(a.numerator(), number), symbolic(a.denominator(), number))
    }

    fn cleared(f: &Polynomial<Self>) -> Outcome<Written> {
        F::cleared_of_parameters(f)
    }

    fn assumptions(ideal: &Ideal<Self>, as_text: bool) -> Outcome<Vec<Written>> {
        let written = |f: &Polynomial<F>| {
            if as_text {
                return Written::Text(f.to_string());
            }
            let constant = undivided(symbolic(f, |c| f.ring().base().number(c)), f.ring().variables().len());
            Written::Terms(vec![(Vec::new(), constant)])
        };
        Ok(ideal.assumptions()?.iter().map(written).collect())
    }
}
