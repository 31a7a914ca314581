//! One factor of a term, with its exponent.

use super::calls::Function;
use super::{Factor, Parser};
use crate::algebra::poly::Polynomial;
use crate::algebra::ring::Ring;
use crate::base::error::{Error, Result};
use crate::formats::text::lexer::{SUPERSCRIPTS, Token, excerpt};
use crate::formats::text::{advice, number};

impl<R: Ring> Parser<'_, R> {
    pub(super) fn factor(&mut self) -> Result<Factor<R>> {
        let base = self.lexer.start;
        let factor = match self.lexer.token {
            Token::Name => self.name()?,
            Token::Integer => self.integer(),
            Token::Decimal => self.decimal()?,
            Token::Open => self.group()?,
            _ if self.lexer.spelling() == "√" => return Err(self.radical_sign()),
            _ => return Err(self.lexer.expected("a number, a variable or `(`")),
        };
        self.lexer.advance();
        if !self.lexer.is_power() {
            return Ok(factor);
        }
        let start = self.lexer.start;
        let exponent = self.exponent(base)?;
        self.raise(factor, exponent).map_err(|error| self.lexer.place(error, start))
    }

    pub(super) fn raise(&mut self, factor: Factor<R>, exponent: u32) -> Result<Factor<R>> {
        Ok(match factor {
            Factor::Power(variable, first) => {
                Factor::Power(variable, first.checked_mul(exponent).ok_or_else(Error::overflow)?)
            }
            Factor::Constant(value) => Factor::Constant(self.budget.pow(&value, exponent)?),
            Factor::Group(group) => Factor::Group(self.budget.power(&group, exponent)?),
            Factor::Product(factors) => {
                Factor::Product(factors.into_iter().map(|factor| self.raise(factor, exponent)).collect::<Result<_>>()?)
            }
        })
    }

    fn integer(&self) -> Factor<R> {
        let numeral = self.lexer.spelling().as_bytes();
        if numeral.contains(&b'\\') {
            let digits: Vec<u8> = numeral.iter().copied().filter(u8::is_ascii_digit).collect();
            return Factor::Constant(number::integer(self.ring.base(), &digits));
        }
        Factor::Constant(number::integer(self.ring.base(), numeral))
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
        if self.declared_exponent_letter().is_some() {
            self.dialect.power_of_ten.get_or_insert(start);
        }
        let value = number::decimal(self.ring.base(), &mut self.budget, numeral);
        value.map(Factor::Constant).map_err(|error| self.lexer.place(error, start))
    }

    /// Reads a sum in parentheses, and rests on the closing one.
    fn group(&mut self) -> Result<Factor<R>> {
        let opening = self.enter()?;
        let group = self.sum()?;
        if self.lexer.token == Token::Separator {
            return Err(self.lexer.fault("a list cannot be part of a polynomial; is a `)` missing before this?"));
        }
        self.leave(opening)?;
        Ok(self.group_factor(group))
    }

    pub(super) fn group_factor(&self, group: Polynomial<R>) -> Factor<R> {
        match group.coefficients().first() {
            None => Factor::Constant(self.ring.base().zero()),
            Some(value) if group.is_constant() => Factor::Constant(value.clone()),
            Some(_) => Factor::Group(group),
        }
    }

    /// Reads `^2`, `^(2)` or `²` after the factor that starts at `base`.
    fn exponent(&mut self, base: usize) -> Result<u32> {
        let radicand = self.lexer.before()[base..].trim_end();
        let mut is_enclosed = false;
        let exponent = if self.lexer.eat(Token::Caret) {
            is_enclosed = self.lexer.eat(Token::Open);
            if self.lexer.token != Token::Integer || is_enclosed && self.lexer.peek().token == Token::Slash {
                return Err(self.bad_exponent(radicand));
            }
            self.lexer.spelling().parse().ok()
        } else {
            let digit = |c| SUPERSCRIPTS.iter().position(|&digit| digit == c);
            let append = |value: u32, c| value.checked_mul(10)?.checked_add(digit(c)? as u32);
            self.lexer.spelling().chars().try_fold(0, append)
        };
        let exponent = exponent.ok_or_else(|| self.lexer.place(Error::overflow(), self.lexer.start))?;
        self.lexer.advance();
        if is_enclosed && !self.lexer.eat(Token::Close) {
            return Err(self.lexer.expected("`)` after the exponent"));
        }
        Ok(exponent)
    }

    #[cold]
    fn bad_exponent(&self, base: &str) -> Error {
        const RULE: &str = "a whole number, 0 or more, as the exponent";
        let radicand = base.strip_prefix('(').and_then(|base| base.strip_suffix(')')).unwrap_or(base);
        let root = |degree| advice::root(radicand, degree, self.unused_name());
        let is_fraction = self.call().is_some_and(|call| call.function == Function::Number);
        let advice = match self.lexer.token {
            Token::Minus => advice::INVERSE.to_owned(),
            Token::Integer => root(self.lexer.peek().peek().spelling()),
            Token::Decimal if matches!(self.lexer.spelling(), "0.5" | ".5") => root("2"),
            Token::Name if is_fraction => {
                let text = self.lexer.remainder();
                let arguments = advice::argument(text.trim_start_matches(|c| c != '(' && c != '['));
                root(arguments.split_once(',').map_or("n", |(_, denominator)| denominator.trim()))
            }
            _ => return self.lexer.expected(RULE),
        };
        self.lexer.fault(format!("expected {RULE}: {advice}"))
    }

    #[cold]
    pub(super) fn radical_sign(&self) -> Error {
        let next = self.lexer.peek();
        let radicand = if next.token == Token::Open { advice::argument(next.remainder()) } else { next.spelling() };
        self.lexer.fault(advice::root(radicand, "2", self.unused_name()))
    }
}
