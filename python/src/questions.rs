//! An ideal over a field that is known only at run time.

use std::sync::Arc;

use escalier::{
    BigInt, BigPrimeField, BigRational, BigUint, Config, FractionField, Ideal, NumberField, Order, PolyRing,
    Polynomial, PrimeField, Rationals, Restrictions,
};
use pyo3::{FromPyObject, pyclass};

use crate::failure::{Failure, Outcome};
use crate::fields::Domain;
use crate::room::require_address_space;
use crate::terms::{Importer, Number, Written, terms};

/// How polynomials are handed back.
#[pyclass(frozen, eq, from_py_object, rename_all = "UPPERCASE", module = "escalier._native")]
#[derive(Clone, Copy, PartialEq)]
pub enum Form {
    Text,
    Terms,
    /// Terms, with the denominators cleared.
    Cleared,
}

/// The members of `escalier._codec.RingDescription`.
#[derive(FromPyObject)]
pub struct RingDescription {
    variables: Vec<String>,
    order: String,
    characteristic: BigUint,
    /// The parameters, or the generator of a number field.
    symbols: Vec<String>,
    /// That of the generator, constant first. It is empty if there is none.
    minimal_polynomial: Vec<Number>,
}

pub type AnyIdeal = Arc<dyn Questions>;

pub trait Questions: Send + Sync {
    fn with_limits(&self, limits: Config) -> AnyIdeal;
    fn generators(&self, form: Form) -> Outcome<Vec<Written>>;
    fn basis(&self, form: Form) -> Outcome<Vec<Written>>;
    fn assumptions(&self, form: Form) -> Outcome<Vec<Written>>;
    fn normal_forms(&self, polynomials: Vec<Written>, form: Form) -> Outcome<Vec<Written>>;
    fn contains(&self, polynomial: Written) -> Outcome<bool>;
    fn radical_contains(&self, polynomial: Written) -> Outcome<bool>;
    fn dimension(&self) -> Outcome<Option<usize>>;
    fn degree(&self) -> Outcome<BigUint>;
    fn eliminate(&self, variables: &[usize]) -> Outcome<AnyIdeal>;
    fn radical(&self) -> Outcome<AnyIdeal>;
    fn components(&self) -> Outcome<Vec<AnyIdeal>>;
    fn minimal_primes(&self) -> Outcome<Vec<AnyIdeal>>;
    fn points(&self) -> Outcome<Vec<Vec<BigInt>>>;
    fn over_rationals(&self) -> Outcome<&Ideal<Rationals>>;
}

struct Over<F: Domain> {
    ideal: Ideal<F>,
    importer: Importer<F>,
}

impl<F: Domain> Over<F> {
    fn sibling(&self, ideal: Ideal<F>) -> AnyIdeal {
        Arc::new(Over { ideal, importer: self.importer.clone() })
    }

    fn siblings(&self, ideals: Vec<Ideal<F>>) -> Vec<AnyIdeal> {
        ideals.into_iter().map(|ideal| self.sibling(ideal)).collect()
    }
}

/// An estimate of what `f` takes on its way, here and in Python together.
fn bytes_on_the_way<F: Domain>(f: &Polynomial<F>, form: Form) -> usize {
    /// For each byte that a coefficient owns.
    const DIGITS: usize = 6;
    let (per_term, per_factor) = if form == Form::Text { (40, 20) } else { (500, 100) };
    let field = f.ring().base();
    f.sparse_terms().map(|(a, factors)| per_term + per_factor * factors.count() + DIGITS * field.heap_size(a)).sum()
}

fn write<F: Domain>(polynomials: &[Polynomial<F>], form: Form) -> Outcome<Vec<Written>> {
    require_address_space(|| polynomials.iter().map(|f| bytes_on_the_way(f, form)).sum())?;
    let written = |f: &Polynomial<F>| match form {
        Form::Text => Ok(Written::Text(f.to_string())),
        Form::Terms => Ok(terms(f, |a| f.ring().base().export(a))),
        Form::Cleared => F::cleared(f),
    };
    polynomials.iter().map(written).collect()
}

impl<F: Domain> Questions for Over<F> {
    fn with_limits(&self, limits: Config) -> AnyIdeal {
        self.sibling(self.ideal.with_limits(limits))
    }

    fn generators(&self, form: Form) -> Outcome<Vec<Written>> {
        write(self.ideal.generators(), form)
    }

    fn basis(&self, form: Form) -> Outcome<Vec<Written>> {
        write(self.ideal.basis()?, form)
    }

    fn assumptions(&self, form: Form) -> Outcome<Vec<Written>> {
        F::assumptions(&self.ideal, form == Form::Text)
    }

    fn normal_forms(&self, polynomials: Vec<Written>, form: Form) -> Outcome<Vec<Written>> {
        write(&self.ideal.normal_forms(&self.importer.polynomials(polynomials)?)?, form)
    }

    fn contains(&self, polynomial: Written) -> Outcome<bool> {
        Ok(self.ideal.contains(&self.importer.polynomial(polynomial)?)?)
    }

    fn radical_contains(&self, polynomial: Written) -> Outcome<bool> {
        Ok(self.ideal.radical_contains(&self.importer.polynomial(polynomial)?)?)
    }

    fn dimension(&self) -> Outcome<Option<usize>> {
        Ok(self.ideal.dimension()?)
    }

    fn degree(&self) -> Outcome<BigUint> {
        Ok(self.ideal.degree()?)
    }

    fn eliminate(&self, variables: &[usize]) -> Outcome<AnyIdeal> {
        let names = self.importer.ring().variables();
        let names: Option<Vec<_>> = variables.iter().map(|&variable| names.get(variable)).collect();
        Ok(self.sibling(self.ideal.eliminate(names.ok_or(Failure::Input("there is no such variable"))?)?))
    }

    fn radical(&self) -> Outcome<AnyIdeal> {
        Ok(self.sibling(self.ideal.radical()?))
    }

    fn components(&self) -> Outcome<Vec<AnyIdeal>> {
        Ok(self.siblings(self.ideal.components(&Restrictions::new())?))
    }

    fn minimal_primes(&self) -> Outcome<Vec<AnyIdeal>> {
        Ok(self.siblings(self.ideal.minimal_primes(&Restrictions::new())?))
    }

    fn points(&self) -> Outcome<Vec<Vec<BigInt>>> {
        F::points(&self.ideal)
    }

    fn over_rationals(&self) -> Outcome<&Ideal<Rationals>> {
        F::over_rationals(&self.ideal)
    }
}

impl RingDescription {
    pub fn ideal(&self, generators: Vec<Written>, config: Config) -> Outcome<AnyIdeal> {
        if !self.minimal_polynomial.is_empty() {
            return self.ideal_over(self.number_field()?, generators, config);
        }
        match (u64::try_from(&self.characteristic), &self.symbols[..]) {
            (Ok(0), []) => self.ideal_over(Rationals, generators, config),
            (Ok(p), []) => self.ideal_over(PrimeField::new(p)?, generators, config),
            (Err(_), []) => self.ideal_over(BigPrimeField::new(self.characteristic.clone())?, generators, config),
            (Ok(0), names) => self.ideal_over(FractionField::new(Rationals, names)?, generators, config),
            (Ok(p), names) => self.ideal_over(FractionField::new(PrimeField::new(p)?, names)?, generators, config),
            (Err(_), _) => Err(Failure::Input("with parameters, the modulus must be below 2^64")),
        }
    }

    fn number_field(&self) -> Outcome<NumberField> {
        if self.characteristic != BigUint::ZERO {
            return Err(Failure::Input("algebraic numbers cannot be taken modulo a prime"));
        }
        let line = PolyRing::new(Rationals, &self.symbols, Order::lex())?;
        let term =
            |(power, (top, bottom)): (u32, &Number)| (BigRational::new_raw(top.clone(), bottom.clone()), [power]);
        Ok(NumberField::new(&line.polynomial((0..).zip(&self.minimal_polynomial).map(term))?)?)
    }

    fn ideal_over<F: Domain>(&self, field: F, generators: Vec<Written>, config: Config) -> Outcome<AnyIdeal> {
        let importer = Importer::new(PolyRing::new(field, &self.variables, self.order.parse()?)?, &self.symbols)?;
        let ideal = Ideal::new(importer.ring(), importer.polynomials(generators)?)?.with_config(config);
        Ok(Arc::new(Over { ideal, importer }))
    }
}
