//! From tokens to polynomials, by recursive descent.
//!
//! ```text
//! equation = sum ["=" sum]
//! sum      = term {sign term}
//! term     = factor {["*" | "/"] factor}
//! factor   = {sign} (number | name | "(" sum ")") ["^" exponent]
//! ```
//!
//! A sum gathers its terms in one list and sorts them once, and a term without parentheses allocates nothing.

use super::budget::Budget;
use super::indexed::{indices_length, ring_name};
use super::lexer::{Lexer, SUPERSCRIPTS, Token, excerpt};
use super::number;
use crate::error::{Error, Result};
use crate::poly::{PolyRing, Polynomial};
use crate::ring::Ring;

/// How deep parentheses may nest. It bounds the recursion.
const MAX_DEPTH: usize = 200;

pub(super) struct Parser<'a, R: Ring> {
    ring: &'a PolyRing<R>,
    lexer: Lexer<'a>,
    budget: Budget<'a, R>,
    depth: usize,
    /// While a line that starts with a minus could be the next polynomial of a list, the indent of this one.
    margin: Option<usize>,
}

/// Terms in any order, with their exponent vectors end to end.
struct Sum<R: Ring> {
    coefficients: Vec<R::Elem>,
    exponents: Vec<u32>,
}

enum Factor<R: Ring> {
    Constant(R::Elem),
    /// A variable and its exponent.
    Power(usize, u32),
    Group(Polynomial<R>),
}

/// The factors of a term so far. `None` stands for 1, because multiplying a large fraction by 1 is not free.
struct Term<'a, R: Ring> {
    coefficient: Option<R::Elem>,
    monomial: &'a mut [u32],
    groups: Option<Polynomial<R>>,
}

impl<'a, R: Ring> Parser<'a, R> {
    /// A reader of `text` from `offset` on.
    pub fn new(ring: &'a PolyRing<R>, text: &'a str, offset: usize) -> Result<Self> {
        Ok(Parser { ring, lexer: Lexer::new(text, offset)?, budget: Budget::new(ring, text), depth: 0, margin: None })
    }

    pub fn single(mut self) -> Result<Polynomial<R>> {
        let polynomial = self.sum()?;
        self.lexer.eat_separators()?;
        if self.lexer.token == Token::End { Ok(polynomial) } else { Err(self.lexer.expected("only one polynomial")) }
    }

    pub fn list(mut self) -> Result<Vec<Polynomial<R>>> {
        let (mut polynomials, mut has_semicolons, mut doubtful_comma) = (Vec::new(), false, None);
        self.lexer.eat_separators()?;
        while self.lexer.token != Token::End {
            self.margin = Some(self.lexer.indent());
            polynomials.push(self.sum()?);
            let is_semicolon = self.lexer.spelling() == ";";
            doubtful_comma = doubtful_comma.or(self.lexer.may_be_decimal_comma().then_some(self.lexer.start));
            if !self.lexer.eat_separators()? && self.lexer.token != Token::End {
                return Err(self.lexer.expected("an operator or a comma"));
            }
            has_semicolons |= is_semicolon && self.lexer.token != Token::End;
        }
        if let Some(comma) = doubtful_comma.filter(|_| has_semicolons) {
            let cause = "among semicolons this comma is ambiguous; write `.` in a decimal, or `;` between polynomials";
            return Err(self.lexer.place(Error::input(cause), comma));
        }
        Ok(polynomials)
    }

    /// Reads a sum, or outside parentheses an equation.
    fn sum(&mut self) -> Result<Polynomial<R>> {
        let (start, mut is_right_side) = (self.lexer.start, false);
        let mut sum = Sum { coefficients: Vec::new(), exponents: Vec::new() };
        loop {
            self.term(&mut sum, is_right_side)?;
            match self.lexer.token {
                Token::Plus | Token::Minus => self.check_continuation()?,
                Token::Equals if self.depth == 0 && !is_right_side => {
                    is_right_side = true;
                    self.lexer.advance()?;
                }
                _ => break,
            }
        }
        let polynomial = self.ring.collect_with(sum.coefficients, sum.exponents, |a, b| self.budget.add(a, b));
        polynomial.map_err(|error| self.lexer.place(error, start))
    }

    /// Refuses a minus at the start of a line, unless the layout shows that the line goes on with this polynomial.
    fn check_continuation(&mut self) -> Result<()> {
        if self.lexer.after_break
            && self.depth == 0
            && self.margin.take().is_some_and(|margin| self.lexer.indent() <= margin)
            && self.lexer.token == Token::Minus
        {
            return Err(self.lexer.fault(
                "a comma may be missing: end the previous line with one, or indent this line to continue the polynomial",
            ));
        }
        Ok(())
    }

    /// Reads a term, with its signs, and adds it to `sum`.
    fn term(&mut self, sum: &mut Sum<R>, mut is_negative: bool) -> Result<()> {
        let (base, start, first) = (self.ring.base(), self.lexer.start, sum.exponents.len());
        self.budget.store(0).map_err(|error| self.lexer.place(error, start))?;
        sum.exponents.resize(first + self.ring.arity(), 0);
        let mut term = Term { coefficient: None, monomial: &mut sum.exponents[first..], groups: None };
        let mut divides = Some(false);
        while let Some(is_divisor) = divides {
            while matches!(self.lexer.token, Token::Plus | Token::Minus) {
                is_negative ^= self.lexer.token == Token::Minus;
                self.lexer.advance()?;
            }
            let start = self.lexer.start;
            let factor = self.factor()?;
            let done = if is_divisor { self.divide(&mut term, factor) } else { self.multiply(&mut term, factor) };
            done.map_err(|error| self.lexer.place(error, start))?;
            divides = self.operator(is_divisor)?;
        }
        let Term { coefficient, groups, .. } = term;
        let coefficient = coefficient.unwrap_or_else(|| base.one());
        let coefficient = if is_negative { base.neg_canonical(&coefficient) } else { coefficient };
        self.finish_term(sum, coefficient, groups).map_err(|error| self.lexer.place(error, start))
    }

    /// Completes the term whose monomial is the last in `sum`.
    fn finish_term(&mut self, sum: &mut Sum<R>, coefficient: R::Elem, groups: Option<Polynomial<R>>) -> Result<()> {
        let base = self.ring.base();
        let Some(mut product) = groups else {
            self.budget.store_bytes(base.heap_size(&coefficient))?;
            sum.coefficients.push(coefficient);
            return Ok(());
        };
        let monomial = sum.exponents.split_off(sum.exponents.len() - self.ring.arity());
        if coefficient != base.one() || monomial.iter().any(|&exponent| exponent > 0) {
            product = self.budget.product(&product, &self.ring.collect_canonical(vec![coefficient], monomial))?;
        }
        for (coefficient, monomial) in product.terms() {
            self.budget.store(base.heap_size(coefficient))?;
            sum.coefficients.push(coefficient.clone());
            sum.exponents.extend_from_slice(monomial);
        }
        Ok(())
    }

    /// Reads what joins the next factor to the term, and tells whether it divides. `None` ends the term.
    fn operator(&mut self, after_divisor: bool) -> Result<Option<bool>> {
        let lexer = &mut self.lexer;
        let cause = match lexer.token {
            token @ (Token::Times | Token::Slash) => return lexer.advance().map(|()| Some(token == Token::Slash)),
            Token::Caret | Token::Superscript => "a power of a power is ambiguous; add parentheses",
            Token::Name | Token::Open | Token::Integer | Token::Decimal => match lexer.token {
                _ if lexer.after_break && self.depth > 0 => "an operator or `)` is missing before this line",
                _ if lexer.after_break => "a comma or an operator is missing at the end of the previous line",
                _ if lexer.after_space => "a comma or an operator such as `*` is missing before this",
                Token::Integer | Token::Decimal => "an operator is missing before this number",
                _ if after_divisor => "a product after `/` is ambiguous; write `*` or add parentheses",
                _ => return Ok(Some(false)),
            },
            _ => return Ok(None),
        };
        Err(lexer.fault(cause))
    }

    fn multiply(&mut self, term: &mut Term<R>, factor: Factor<R>) -> Result<()> {
        match factor {
            Factor::Power(variable, exponent) => {
                term.monomial[variable] = term.monomial[variable].checked_add(exponent).ok_or_else(Error::overflow)?;
            }
            Factor::Constant(value) => {
                term.coefficient = Some(match &term.coefficient {
                    Some(coefficient) => self.budget.mul(coefficient, &value)?,
                    None => value,
                });
            }
            Factor::Group(group) => {
                term.groups = Some(match &term.groups {
                    Some(groups) => self.budget.product(groups, &group)?,
                    None => group,
                });
            }
        }
        Ok(())
    }

    fn divide(&mut self, term: &mut Term<R>, factor: Factor<R>) -> Result<()> {
        let Factor::Constant(divisor) = factor else {
            return Err(Error::input("a denominator must be a constant"));
        };
        let dividend = term.coefficient.take().unwrap_or_else(|| self.ring.base().one());
        term.coefficient = Some(self.budget.div(&dividend, &divisor)?);
        Ok(())
    }

    fn factor(&mut self) -> Result<Factor<R>> {
        let factor = match self.lexer.token {
            Token::Name => self.name()?,
            Token::Integer => Factor::Constant(number::integer(self.ring.base(), self.lexer.spelling().as_bytes())),
            Token::Decimal => self.decimal()?,
            Token::Open => self.group()?,
            _ => return Err(self.lexer.expected("a number, a variable or `(`")),
        };
        self.lexer.advance()?;
        let start = self.lexer.start;
        let Some(exponent) = self.exponent()? else { return Ok(factor) };
        let power = match factor {
            Factor::Power(variable, _) => Ok(Factor::Power(variable, exponent)),
            Factor::Constant(value) => self.budget.pow(&value, exponent).map(Factor::Constant),
            Factor::Group(group) => self.budget.power(&group, exponent).map(Factor::Group),
        };
        power.map_err(|error| self.lexer.place(error, start))
    }

    fn name(&mut self) -> Result<Factor<R>> {
        if let Some(factor) = self.meaning(self.lexer.spelling()) {
            return Ok(factor);
        }
        self.lexer.resize(self.lexer.spelling().len() + indices_length(self.lexer.rest()));
        let name = self.lexer.spelling();
        self.meaning(&ring_name(name)).ok_or_else(|| {
            let is_product = name.chars().all(|c| self.ring.position(c.encode_utf8(&mut [0; 4])).is_some());
            let hint = if is_product { "; write `*` between the factors of a product" } else { "" };
            self.lexer.fault(format!("`{}` is not a declared variable{hint}", excerpt(name)))
        })
    }

    fn meaning(&self, name: &str) -> Option<Factor<R>> {
        let variable = self.ring.position(name).map(|variable| Factor::Power(variable, 1));
        variable.or_else(|| self.ring.base().symbol(name).map(Factor::Constant))
    }

    fn decimal(&mut self) -> Result<Factor<R>> {
        let (numeral, start) = (self.lexer.spelling(), self.lexer.start);
        if let Some(letter) = numeral.find(['e', 'E'])
            && let Some(name) = numeral[letter..].split(['+', '-']).next()
            && self.meaning(name).is_some()
        {
            let (numeral, name) = (excerpt(numeral), excerpt(name));
            return Err(self
                .lexer
                .fault(format!("`{numeral}` is ambiguous beside `{name}`; write `*{name}` or `*10^`")));
        }
        let value = number::decimal(self.ring.base(), &mut self.budget, numeral);
        value.map(Factor::Constant).map_err(|error| self.lexer.place(error, start))
    }

    /// Reads a sum in parentheses, and rests on the closing one.
    fn group(&mut self) -> Result<Factor<R>> {
        let open = self.lexer.start;
        if self.depth == MAX_DEPTH {
            return Err(self.lexer.place(Error::limit(format!("parentheses nest at most {MAX_DEPTH} deep")), open));
        }
        self.lexer.advance()?;
        self.depth += 1;
        let group = self.sum()?;
        self.depth -= 1;
        if self.lexer.token != Token::Close {
            return Err(self.lexer.place(Error::input("this `(` is not closed"), open));
        }
        Ok(match group.leading_term() {
            None => Factor::Constant(self.ring.base().zero()),
            Some((value, _)) if group.is_constant() => Factor::Constant(value.clone()),
            Some(_) => Factor::Group(group),
        })
    }

    /// Reads `^2`, `^(2)` or `²`, if one comes next.
    fn exponent(&mut self) -> Result<Option<u32>> {
        let lexer = &mut self.lexer;
        let mut is_enclosed = false;
        let exponent = if lexer.eat(Token::Caret)? {
            is_enclosed = lexer.eat(Token::Open)?;
            if lexer.token != Token::Integer {
                return Err(lexer.expected("a whole number, 0 or more, as the exponent"));
            }
            lexer.spelling().parse().ok()
        } else if lexer.token == Token::Superscript {
            let digit = |c| SUPERSCRIPTS.iter().position(|&digit| digit == c);
            lexer.spelling().chars().try_fold(0u32, |value, c| value.checked_mul(10)?.checked_add(digit(c)? as u32))
        } else {
            return Ok(None);
        };
        let exponent = exponent.ok_or_else(|| lexer.place(Error::overflow(), lexer.start))?;
        lexer.advance()?;
        if is_enclosed && !lexer.eat(Token::Close)? {
            return Err(lexer.expected("`)` after the exponent"));
        }
        Ok(Some(exponent))
    }
}
