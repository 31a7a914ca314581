//! The functions of other programs: `Eq(a, b)`, `Rational[1, 2]`, `ideal(f, g)` and their kin.
//!
//! A declared name is never a function.

use super::{Factor, Opening, Parser};
use crate::algebra::ring::Ring;
use crate::base::error::{Error, Result};
use crate::formats::text::advice;
use crate::formats::text::lexer::{Token, excerpt};

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Function {
    /// Its arguments are the polynomials.
    List,
    /// SymPy's `GroebnerBasis`: a list, and then its ring.
    Basis,
    Equation,
    Inequation,
    /// A constant, or the quotient of two.
    Number,
    /// A polynomial, and perhaps its ring.
    Polynomial,
    /// A root of this degree.
    Root(&'static str),
}

impl Function {
    fn named(word: &str) -> Option<Self> {
        Some(match word {
            "ideal" | "Ideal" | "PolynomialIdeal" | "matrix" | "Matrix" | "vector" | "Vector" => Function::List,
            "list" | "List" | "set" | "Set" | "tuple" | "Tuple" | "And" | "Any" => Function::List,
            // Julia writes the type of the elements before a vector.
            _ if word.ends_with("RingElem") => Function::List,
            "GroebnerBasis" => Function::Basis,
            "Eq" | "Equal" | "Equality" => Function::Equation,
            "Ne" | "Unequal" | "Unequality" => Function::Inequation,
            "Rational" | "Fraction" | "QQ" | "Integer" | "ZZ" | "S" | "big" | "BigInt" => Function::Number,
            "Poly" | "expand" | "Expand" => Function::Polynomial,
            "sqrt" | "Sqrt" | "SquareRoot" => Function::Root("2"),
            "cbrt" | "CubeRoot" => Function::Root("3"),
            "root" | "Root" | "surd" | "Surd" | "nthroot" => Function::Root("n"),
            _ => return None,
        })
    }
}

/// A function whose name starts at the current token.
#[derive(Clone, Copy)]
pub(super) struct Call {
    pub function: Function,
    /// The bytes up to the bracket that opens the arguments.
    length: usize,
}

impl<R: Ring> Parser<'_, R> {
    /// The call that starts here, if any. Its name may be qualified, as in `sympy.Eq` and `R.ideal`.
    pub(super) fn call(&self) -> Option<Call> {
        if self.lexer.token != Token::Name || self.meaning(self.lexer.spelling()).is_some() {
            return None;
        }
        let text = self.lexer.remainder();
        let after_path = text.trim_start_matches(|c: char| c.is_ascii_alphanumeric() || c == '_' || c == '.');
        let word = text[..text.len() - after_path.len()].rsplit('.').next()?;
        let function = Function::named(word)?;
        let arguments = after_path.trim_start_matches(' ');
        let opens =
            arguments.starts_with(['(', '[']) || function == Function::List && arguments.starts_with(['{', '<']);
        let is_call = opens && !self.is_indexed_family(word);
        is_call.then_some(Call { function, length: text.len() - arguments.len() })
    }

    /// Moves to the first argument.
    pub(super) fn enter_call(&mut self, call: Call) -> Result<Opening> {
        self.lexer.skip(call.length);
        self.enter()
    }

    /// Reads a call within a term, and rests on its closing bracket.
    pub(super) fn call_factor(&mut self, call: Call) -> Result<Factor<R>> {
        match call.function {
            Function::Number => self.number_call(call),
            Function::Polynomial => {
                let opening = self.enter_call(call)?;
                let polynomial = self.sum()?;
                self.ring_arguments()?;
                self.leave(opening)?;
                Ok(self.group_factor(polynomial))
            }
            Function::Root(degree) => {
                let arguments = advice::argument(&self.lexer.remainder()[call.length..]);
                let (radicand, degree) = arguments.split_once(',').unwrap_or((arguments, degree));
                Err(self.lexer.fault(advice::root(radicand, degree.trim(), self.unused_name())))
            }
            Function::Inequation => Err(self.lexer.fault(advice::INEQUATION)),
            Function::List | Function::Basis | Function::Equation => {
                Err(self.lexer.fault("a list or an equation cannot be part of a polynomial"))
            }
        }
    }

    fn number_call(&mut self, call: Call) -> Result<Factor<R>> {
        let opening = self.enter_call(call)?;
        let mut value = self.constant_argument()?;
        if self.lexer.eat_spelling(",") {
            let start = self.lexer.start;
            let denominator = self.constant_argument()?;
            value = self.budget.div(&value, &denominator).map_err(|error| self.lexer.place(error, start))?;
        }
        self.leave(opening)?;
        Ok(Factor::Constant(value))
    }

    fn constant_argument(&mut self) -> Result<R::Elem> {
        let start = self.lexer.start;
        let argument = self.sum()?;
        match self.group_factor(argument) {
            Factor::Constant(value) => Ok(value),
            _ => Err(self.lexer.place(Error::input("this argument must be a constant"), start)),
        }
    }

    /// Moves past SymPy's description of a ring, such as `, x, y, domain='QQ'`, unless it is of another field.
    pub(super) fn ring_arguments(&mut self) -> Result<()> {
        while self.lexer.eat_spelling(",") {
            let key = self.lexer.spelling();
            if self.lexer.token != Token::Name || self.lexer.peek().spelling() != "=" {
                if self.lexer.token != Token::Name || self.declared().is_none() {
                    return Err(self.lexer.expected("a declared variable"));
                }
                self.lexer.advance();
                continue;
            }
            let text = self.lexer.remainder();
            let option = &text[..text.find([',', ')']).unwrap_or(text.len())];
            let value = option.rsplit('=').next().unwrap_or(option).trim().trim_matches(['\'', '"']);
            match key {
                "order" => {}
                "domain" if matches!(value, "ZZ" | "QQ" | "RR") => {}
                "modulus" if self.has_characteristic(value) => {}
                _ => return Err(self.other_field(option)),
            }
            self.lexer.skip(option.len());
        }
        Ok(())
    }

    /// Moves past the ring that Sage prints after an ideal, unless it is over another field.
    pub(super) fn ring_phrase(&mut self) -> Result<()> {
        if self.lexer.spelling() != "of" {
            return Ok(());
        }
        let line = self.lexer.rest_of_line();
        let Some((ring, field)) = line.trim_end().split_once(" over ") else { return Ok(()) };
        if !ring.starts_with("of Multivariate Polynomial Ring in ") {
            return Ok(());
        }
        let size = field.strip_prefix("Finite Field of size ");
        if field != "Rational Field" && !size.is_some_and(|size| self.has_characteristic(size)) {
            return Err(self.other_field(field));
        }
        self.lexer.skip(line.len());
        Ok(())
    }

    fn has_characteristic(&self, digits: &str) -> bool {
        self.ring.base().characteristic().to_string() == digits
    }

    fn other_field(&self, description: &str) -> Error {
        let characteristic = self.ring.base().characteristic();
        self.lexer.fault(format!(
            "the text says `{}`, but is read in characteristic {characteristic}; change one of the two",
            excerpt(description)
        ))
    }
}
