//! Lists in brackets, braces or parentheses, bare or as the arguments of a function such as `ideal`.

use super::Parser;
use super::calls::Function;
use crate::algebra::poly::Polynomial;
use crate::algebra::ring::Ring;
use crate::base::error::{Error, Result};
use crate::formats::text::lexer::Token;

/// What the budget is charged for looking ahead over one byte.
const LOOKAHEAD_COST: u64 = 16;

pub(super) const SEVERAL_LISTS: &str =
    "a list and what stands beside it could be one system or several; put all the polynomials in one list";

impl<R: Ring> Parser<'_, R> {
    /// Whether a list starts here.
    pub(super) fn at_list(&mut self) -> Result<bool> {
        match self.lexer.token {
            Token::Open => self.at_tuple(),
            _ => Ok(self.at_marked_list()),
        }
    }

    fn at_marked_list(&self) -> bool {
        matches!(self.lexer.spelling(), "[" | "{" | "<")
            || self.call().is_some_and(|call| matches!(call.function, Function::List | Function::Basis))
    }

    /// Tells `(f, g)`, `((f, g))` and `([f])` from the start of a polynomial such as `(f)*g`.
    fn at_tuple(&mut self) -> Result<bool> {
        let here = self.lexer.clone();
        let mut leading = 0usize;
        while self.lexer.eat(Token::Open) {
            leading += 1;
        }
        let mut is_tuple = self.at_marked_list() || self.call().is_some_and(|call| call.function == Function::Equation);
        // How many brackets are open besides the leading parentheses.
        let mut inner = 0usize;
        while !is_tuple && leading > 0 && self.lexer.token != Token::End {
            match self.lexer.token {
                Token::Open | Token::OpenBracket => inner += 1,
                Token::Close | Token::CloseBracket if inner > 0 => inner -= 1,
                Token::Close | Token::CloseBracket => leading -= 1,
                Token::Separator | Token::Equals => is_tuple = inner == 0,
                _ => {}
            }
            self.lexer.advance();
        }
        let cost = LOOKAHEAD_COST * (self.lexer.start - here.start) as u64;
        self.lexer = here;
        self.budget.spend(cost).map_err(|error| self.lexer.place(error, self.lexer.start))?;
        Ok(is_tuple)
    }

    /// Reads the list that starts here, and moves past it.
    pub(super) fn enclosed_list(&mut self) -> Result<Vec<Polynomial<R>>> {
        let call = self.call();
        self.dialect.is_mathematica |= self.lexer.spelling() == "{";
        let opening = match call {
            Some(call) => self.enter_call(call)?,
            None => self.enter()?,
        };
        if call.is_some() {
            self.skip_ring_argument();
        }
        let polynomials = if self.at_list()? {
            let inner = self.enclosed_list()?;
            if call.is_some_and(|call| call.function == Function::Basis) {
                self.ring_arguments()?;
            }
            if self.lexer.eat_separators() && !self.lexer.is_closing() {
                return Err(self.lexer.fault(SEVERAL_LISTS));
            }
            inner
        } else {
            self.elements()?
        };
        self.leave(opening)?;
        self.lexer.advance();
        Ok(polynomials)
    }

    /// Moves past the ring in Julia's `ideal(R, [f, g])` and Magma's `ideal<R | f, g>`.
    fn skip_ring_argument(&mut self) {
        let name = self.lexer.spelling();
        if self.lexer.token != Token::Name || self.meaning(name).is_some() || self.statements.defines(name) {
            return;
        }
        let next = self.lexer.peek();
        if next.spelling() == "|" || next.spelling() == "," && next.peek().spelling() == "[" {
            self.lexer = next.peek();
        }
    }

    /// Reads equations up to a closing bracket.
    fn elements(&mut self) -> Result<Vec<Polynomial<R>>> {
        let mut polynomials = Vec::new();
        self.lexer.eat_separators();
        while !self.lexer.is_closing() {
            let start = self.lexer.start;
            if !polynomials.is_empty() && self.at_list()? {
                return Err(self.lexer.place(Error::input(SEVERAL_LISTS), start));
            }
            polynomials.push(self.equation()?);
            if !self.separators() && !self.lexer.is_closing() {
                return Err(self.lexer.expected("an operator or a comma"));
            }
        }
        Ok(polynomials)
    }

    /// Moves past what separates two polynomials, and tells whether there was any.
    pub(super) fn separators(&mut self) -> bool {
        if self.lexer.may_be_decimal_comma() {
            self.dialect.decimal_comma.get_or_insert(self.lexer.start);
        }
        let is_semicolon = self.lexer.spelling() == ";";
        let found = self.eat_word("and") || self.lexer.eat_separators();
        self.dialect.has_semicolons |= is_semicolon && !self.lexer.is_closing();
        found
    }
}
