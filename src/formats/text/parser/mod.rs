//! From tokens to polynomials, by recursive descent.
//!
//! ```text
//! equation = sum ["=" sum] | "Eq(" sum ["," sum] ")"
//! sum      = term {sign term}
//! term     = factor {["*" | "/"] factor}
//! factor   = {sign} (number | name | call | "(" sum ")") ["^" exponent]
//! ```
//!
//! A sum gathers its terms in one list and sorts them once, and a term without parentheses allocates nothing.

mod calls;
mod dialect;
mod factors;
mod lists;
mod names;
mod statements;

use super::advice;
use super::budget::Budget;
use super::lexer::{Lexer, Token};
use crate::algebra::monomial::{self, MonomialList, multiply_by};
use crate::algebra::poly::{PolyRing, Polynomial};
use crate::algebra::ring::Ring;
use crate::algebra::tuned::Tuned;
use crate::base::error::{Error, Result};
use calls::Function;
use dialect::{Dialect, PRODUCT_AFTER_SLASH};
use statements::Statements;

/// How deep parentheses, lists and calls may nest. It bounds the recursion.
const MAX_DEPTH: usize = 200;

pub(super) struct Parser<'a, R: Ring> {
    ring: &'a PolyRing<R>,
    lexer: Lexer<'a>,
    budget: Budget<'a, R>,
    depth: usize,
    /// While a line that starts with a minus could be the next polynomial of a list, the indent of this one.
    margin: Option<usize>,
    /// Whether each line is one polynomial.
    ends_at_line: bool,
    /// Whether every variable and parameter is one letter.
    has_single_letters: bool,
    dialect: Dialect,
    statements: Statements<'a, R>,
}

/// A bracket that is open.
#[derive(Clone, Copy)]
struct Opening {
    start: usize,
    opener: &'static str,
    closer: &'static str,
}

/// How a factor enters its term.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Joint {
    Times,
    Slash,
    /// Julia's `//`, which binds more tightly than `/`.
    DoubleSlash,
    /// Nothing stands between the factor and the one before it.
    Adjacent,
}

/// Terms in any order.
struct Sum<R: Ring> {
    coefficients: Vec<R::Elem>,
    monomials: MonomialList,
    /// The factors of the term that is being read.
    current: Vec<monomial::Factor>,
}

impl<R: Ring> Sum<R> {
    fn new(ring: &PolyRing<R>) -> Self {
        Sum { coefficients: Vec::new(), monomials: MonomialList::new(ring.arity()), current: Vec::new() }
    }
}

enum Factor<R: Ring> {
    Constant(R::Elem),
    /// A variable and its exponent.
    Power(usize, u32),
    Group(Polynomial<R>),
    /// The powers in a short monomial.
    Product(Vec<Factor<R>>),
}

/// The factors of a term so far. `None` stands for 1, because multiplying a large fraction by 1 is not free.
struct Term<'a, R: Ring> {
    coefficient: Option<R::Elem>,
    monomial: &'a mut Vec<monomial::Factor>,
    groups: Option<Polynomial<R>>,
}

impl<'a, R: Ring> Parser<'a, R> {
    /// A reader of `text` from `offset` on.
    pub fn new(ring: &'a PolyRing<R>, text: &'a str, offset: usize) -> Self {
        let mut names = ring.variables().iter().chain(ring.base().indeterminates());
        Parser {
            ring,
            lexer: Lexer::new(text, offset),
            budget: Budget::new(ring, text),
            depth: 0,
            margin: None,
            ends_at_line: false,
            has_single_letters: names.all(|name| name.len() == 1),
            dialect: Dialect::default(),
            statements: Statements::new(),
        }
    }

    /// Reads the whole text as one polynomial.
    pub fn single(mut self) -> Result<Polynomial<R>> {
        let polynomial = self.equation()?;
        self.lexer.eat_separators();
        if self.lexer.token != Token::End {
            return Err(self.lexer.expected("only one polynomial"));
        }
        self.dialect.end_text(&self.lexer)?;
        Ok(polynomial)
    }

    /// Reads a sum, or an equation as its left side minus its right.
    fn equation(&mut self) -> Result<Polynomial<R>> {
        let start = self.lexer.start;
        let mut sum = Sum::new(self.ring);
        if let Some(call) = self.call().filter(|call| call.function == Function::Equation) {
            self.dialect.is_relation = true;
            let opening = self.enter_call(call)?;
            self.terms(&mut sum, false)?;
            if self.lexer.eat_spelling(",") {
                self.terms(&mut sum, true)?;
            }
            self.leave(opening)?;
            self.lexer.advance();
        } else {
            self.terms(&mut sum, false)?;
            self.dialect.is_relation = self.lexer.spelling() == "==";
            if self.lexer.eat(Token::Equals) || self.eat_word("eq") {
                self.terms(&mut sum, true)?;
            }
        }
        self.dialect.end_equation(&self.lexer)?;
        self.collect(sum, start)
    }

    fn sum(&mut self) -> Result<Polynomial<R>> {
        let start = self.lexer.start;
        let mut sum = Sum::new(self.ring);
        self.terms(&mut sum, false)?;
        self.collect(sum, start)
    }

    /// Reads terms for as long as signs join them, and adds them or their negatives to `sum`.
    fn terms(&mut self, sum: &mut Sum<R>, is_negative: bool) -> Result<()> {
        loop {
            self.term(sum, is_negative)?;
            if !matches!(self.lexer.token, Token::Plus | Token::Minus) || self.ends_at_line && self.lexer.after_break {
                return Ok(());
            }
            self.check_continuation()?;
        }
    }

    /// Adds the like terms of a sum whose text is at `start`.
    fn collect(&mut self, sum: Sum<R>, start: usize) -> Result<Polynomial<R>> {
        let polynomial = self.ring.collect_with(sum.coefficients, sum.monomials, |a, b| self.budget.add(a, b));
        polynomial.map_err(|error| self.lexer.place(error, start))
    }

    /// Whether the token is this word of another language, and not a declared name.
    fn at_word(&self, word: &str) -> bool {
        self.lexer.spelling() == word && self.lexer.after_space && self.meaning(word).is_none()
    }

    fn eat_word(&mut self, word: &str) -> bool {
        self.at_word(word) && self.lexer.eat(Token::Name)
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
        let base = self.ring.base();
        let start = self.lexer.start;
        sum.current.clear();
        let mut term = Term { coefficient: None, monomial: &mut sum.current, groups: None };
        let mut next = Some(Joint::Times);
        let mut has_only_integers = true;
        while let Some(joint) = next {
            while matches!(self.lexer.token, Token::Plus | Token::Minus) {
                is_negative ^= self.lexer.token == Token::Minus;
                self.lexer.advance();
            }
            self.split_singular_numeral();
            if joint == Joint::Adjacent && has_only_integers {
                self.check_singular_power()?;
            }
            has_only_integers &= self.lexer.token == Token::Integer;
            let start = self.lexer.start;
            let factor = self.factor()?;
            let done = match joint {
                Joint::Slash | Joint::DoubleSlash => self.divide(&mut term, factor),
                Joint::Times | Joint::Adjacent => self.multiply(&mut term, factor),
            };
            done.map_err(|error| self.lexer.place(error, start))?;
            next = self.joint(joint, has_only_integers)?;
        }
        let Term { coefficient, groups, .. } = term;
        let coefficient = coefficient.unwrap_or_else(|| base.one());
        let coefficient = if is_negative { base.tuned().neg_canonical(&coefficient) } else { coefficient };
        self.finish_term(sum, coefficient, groups).map_err(|error| self.lexer.place(error, start))
    }

    /// Completes the term whose monomial is the current one of `sum`.
    fn finish_term(&mut self, sum: &mut Sum<R>, coefficient: R::Elem, groups: Option<Polynomial<R>>) -> Result<()> {
        let Some(mut product) = groups else {
            self.budget.store(&coefficient, sum.current.len())?;
            sum.coefficients.push(coefficient);
            sum.monomials.push_factors(sum.current.iter().copied());
            return Ok(());
        };
        if coefficient != self.ring.base().one() || !sum.current.is_empty() {
            product = self.budget.product(&product, &self.ring.term(coefficient, &sum.current))?;
        }
        self.budget.store_copy(&product)?;
        sum.coefficients.extend_from_slice(product.coefficients());
        for monomial in product.support().iter() {
            sum.monomials.push(monomial);
        }
        Ok(())
    }

    /// Reads what joins the next factor to the term, given what joined the last one. `None` ends the term.
    fn joint(&mut self, last: Joint, has_only_integers: bool) -> Result<Option<Joint>> {
        let joint = match self.lexer.token {
            Token::Times => Joint::Times,
            Token::Slash if self.lexer.spelling() == "/" => Joint::Slash,
            Token::Slash if last == Joint::Slash => {
                return Err(self.lexer.fault("`a/b//c` is ambiguous; write `(a/b)/c` or `a/(b/c)`"));
            }
            Token::Slash => Joint::DoubleSlash,
            Token::Caret | Token::Superscript => {
                return Err(self.lexer.fault("a power of a power is ambiguous; write `(a^b)^c`, or work out `b^c`"));
            }
            Token::Name | Token::Open | Token::Integer | Token::Decimal => {
                return self.unwritten_joint(last, has_only_integers);
            }
            _ if self.lexer.spelling() == "√" => return Err(self.radical_sign()),
            _ => return Ok(None),
        };
        self.lexer.advance();
        Ok(Some(joint))
    }

    /// Decides what a factor means that follows another with no operator between them.
    fn unwritten_joint(&mut self, last: Joint, has_only_integers: bool) -> Result<Option<Joint>> {
        let is_word = self.lexer.after_space && ["eq", "ne", "and"].iter().any(|word| self.at_word(word));
        if is_word || self.lexer.after_break && self.depth == 0 {
            return Ok(None);
        }
        let is_number = matches!(self.lexer.token, Token::Integer | Token::Decimal);
        let cause = if self.lexer.after_break {
            "a comma, an operator or a closing bracket is missing before this line"
        } else if self.lexer.after_space && is_number {
            "a comma or an operator such as `*` is missing before this"
        } else if is_number {
            "an operator is missing before this number"
        } else if self.lexer.after_space {
            self.dialect.spaced_product.get_or_insert(self.lexer.start);
            return Ok(Some(Joint::Times));
        } else if last == Joint::Slash && has_only_integers && self.lexer.token == Token::Name {
            self.dialect.bare_fraction.get_or_insert(self.lexer.start);
            return Ok(Some(Joint::Adjacent));
        } else if matches!(last, Joint::Slash | Joint::DoubleSlash) {
            PRODUCT_AFTER_SLASH
        } else {
            return Ok(Some(Joint::Adjacent));
        };
        Err(self.lexer.fault(cause))
    }

    /// In what Singular printed, `2e3` and `2e-3` start with the integer 2 if `e` is a variable.
    fn split_singular_numeral(&mut self) {
        if self.lexer.token == Token::Decimal
            && self.dialect.printed_by_singular
            && let Some(letter) = self.declared_exponent_letter()
        {
            self.lexer.token = Token::Integer;
            self.lexer.resize(letter);
        }
    }

    /// Where a numeral with no point has an `e` that could be a variable.
    fn declared_exponent_letter(&self) -> Option<usize> {
        let numeral = self.lexer.spelling();
        let letter = numeral.find(['e', 'E'])?;
        let is_variable = !numeral.contains('.') && self.meaning(&numeral[letter..=letter]).is_some();
        is_variable.then_some(letter)
    }

    /// Refuses the `x^2` of `3x^2` in a declaration for Singular, which takes `3x` as one monomial.
    fn check_singular_power(&self) -> Result<()> {
        if self.dialect.typed_for_singular && self.lexer.token == Token::Name && self.lexer.peek().is_power() {
            return Err(self
                .lexer
                .fault("Singular reads `3x^2` as `(3*x)^2`, and others as `3*x^2`; write one of these"));
        }
        Ok(())
    }

    fn multiply(&mut self, term: &mut Term<R>, factor: Factor<R>) -> Result<()> {
        match factor {
            Factor::Power(variable, exponent) => multiply_by(term.monomial, variable, exponent)?,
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
            Factor::Product(factors) => {
                for factor in factors {
                    self.multiply(term, factor)?;
                }
            }
        }
        Ok(())
    }

    fn divide(&mut self, term: &mut Term<R>, factor: Factor<R>) -> Result<()> {
        let Factor::Constant(divisor) = factor else {
            return Err(Error::input(format!("a denominator must be a constant; {}", advice::INVERSE)));
        };
        let dividend = term.coefficient.take().unwrap_or_else(|| self.ring.base().one());
        term.coefficient = Some(self.budget.div(&dividend, &divisor)?);
        Ok(())
    }

    /// Moves past an opening bracket. Every recursion passes through here.
    fn enter(&mut self) -> Result<Opening> {
        let start = self.lexer.start;
        let (opener, closer) = match self.lexer.spelling() {
            "(" => ("(", ")"),
            "[" => ("[", "]"),
            "{" => ("{", "}"),
            "<" => ("<", ">"),
            _ => return Err(self.lexer.expected("an opening bracket")),
        };
        if self.depth == MAX_DEPTH {
            let cause = format!("parentheses and brackets nest at most {MAX_DEPTH} deep");
            return Err(self.lexer.place(Error::limit(cause), start));
        }
        self.depth += 1;
        self.lexer.advance();
        Ok(Opening { start, opener, closer })
    }

    /// Checks that the token closes `opening`, and rests on it.
    fn leave(&mut self, opening: Opening) -> Result<()> {
        self.depth -= 1;
        if self.lexer.spelling() == opening.closer {
            Ok(())
        } else if self.lexer.token == Token::End {
            Err(self.lexer.place(Error::input(format!("this `{}` is not closed", opening.opener)), opening.start))
        } else {
            Err(self.lexer.expected(&format!("`{}`", opening.closer)))
        }
    }
}
