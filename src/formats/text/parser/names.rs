//! What a name stands for: a variable, a symbol of the coefficients, a polynomial named earlier, or a short monomial.

use super::{Factor, Parser};
use crate::algebra::poly::{indices_length, ring_name};
use crate::algebra::ring::Ring;
use crate::base::error::{Error, Result};
use crate::formats::text::advice;
use crate::formats::text::lexer::excerpt;

/// Longer names get no suggestions in a message.
const LONGEST_EXPLAINED: usize = 40;

impl<R: Ring> Parser<'_, R> {
    /// Reads what starts with a name, and rests on its last token.
    pub(super) fn name(&mut self) -> Result<Factor<R>> {
        if let Some(factor) = self.declared() {
            return Ok(factor);
        }
        if let Some(call) = self.call() {
            return self.call_factor(call);
        }
        if let Some(factor) = self.named_polynomial()? {
            return Ok(factor);
        }
        self.short_monomial()?.ok_or_else(|| self.undeclared())
    }

    /// The variable or symbol with exactly this name.
    pub(super) fn meaning(&self, name: &str) -> Option<Factor<R>> {
        let variable = self.ring.position(name).map(|variable| Factor::Power(variable, 1));
        variable.or_else(|| self.ring.base().symbol(name).map(Factor::Constant))
    }

    /// The variable or symbol that starts here. The token grows over the indices of a name such as `x(1)`.
    pub(super) fn declared(&mut self) -> Option<Factor<R>> {
        let name = self.lexer.spelling();
        let text = self.lexer.remainder();
        // The longest name comes first, so that a ring with both `x` and `x(1)` reads what it prints.
        let mut length = name.len() + indices_length(self.lexer.rest());
        while length > name.len() {
            if let Some(factor) = self.meaning(&ring_name(&text[..length])) {
                self.lexer.resize(length);
                return Some(factor);
            }
            length = text[..length].rfind('(')?;
        }
        self.meaning(name).or_else(|| self.meaning(&ring_name(name)))
    }

    /// Whether some variable is `stem` with an index.
    pub(super) fn is_indexed_family(&self, stem: &str) -> bool {
        let index = |variable: &String| variable.strip_prefix(stem).is_some_and(|rest| rest.starts_with(['[', '(']));
        self.ring.variables().iter().any(index)
    }

    /// A name that a message can offer for a new variable.
    pub(super) fn unused_name(&self) -> &'static str {
        ["s", "r", "w"].into_iter().find(|name| self.meaning(name).is_none()).unwrap_or("root_1")
    }

    /// Splits Singular's `x2y` into its letters and their exponents, if `name` is such a monomial.
    ///
    /// As in Singular, that takes a ring whose names are single letters. An exponent of 0 or 1 and a repeated letter,
    /// which Singular never prints, suggest an undeclared variable.
    pub(super) fn short_powers<'n>(&self, name: &'n str) -> Option<Vec<(&'n str, &'n str)>> {
        let may_be_constant = !self.dialect.printed_by_singular && advice::constant(name).is_some();
        if !self.has_single_letters || !name.is_ascii() || may_be_constant {
            return None;
        }
        let mut powers: Vec<(&str, &str)> = Vec::new();
        let mut rest = name;
        while !rest.is_empty() {
            let (letter, tail) = rest.split_at(1);
            rest = tail.trim_start_matches(|c: char| c.is_ascii_digit());
            let digits = &tail[..tail.len() - rest.len()];
            if digits == "1" || digits.starts_with('0') || powers.iter().any(|&(earlier, _)| earlier == letter) {
                return None;
            }
            self.meaning(letter)?;
            powers.push((letter, digits));
        }
        Some(powers)
    }

    fn short_monomial(&mut self) -> Result<Option<Factor<R>>> {
        let Some(powers) = self.short_powers(self.lexer.spelling()) else { return Ok(None) };
        if self.lexer.rest().starts_with('(') {
            return Ok(None);
        }
        if self.lexer.peek().is_power() {
            let name = excerpt(self.lexer.spelling());
            let cause = format!(
                "a power of `{name}` is ambiguous; write `({name})^n` for all of it, or `*` before the last factor"
            );
            return Err(self.lexer.fault(cause));
        }
        self.dialect.has_short_monomial = true;
        let start = self.lexer.start;
        let mut factors = Vec::with_capacity(powers.len());
        for (letter, digits) in powers {
            let Some(factor) = self.meaning(letter) else { return Ok(None) };
            let exponent = if digits.is_empty() { Ok(1) } else { digits.parse().map_err(|_| Error::overflow()) };
            let power = exponent.and_then(|exponent| self.raise(factor, exponent));
            factors.push(power.map_err(|error| self.lexer.place(error, start))?);
        }
        Ok(Some(Factor::Product(factors)))
    }

    #[cold]
    fn undeclared(&self) -> Error {
        let name = self.lexer.spelling();
        if let Some(cause) = advice::constant(name) {
            let product =
                self.products_spelled(name).pop().map(|product| format!("; for a product, write `{product}`"));
            return self.lexer.fault(cause + &product.unwrap_or_default());
        }
        let indices = indices_length(self.lexer.rest());
        let hint = match &self.products_spelled(name)[..] {
            _ if self.lexer.before().trim_end().ends_with("//") => {
                "; after a term `//` divides, so start a comment with `#`".to_owned()
            }
            _ if indices == 0 && self.lexer.rest().starts_with('(') => ", nor a function that can be read".to_owned(),
            [only] if indices == 0 => format!("; declare it, or write `*` and `^` in a product, as in `{only}`"),
            [first, second] => format!(", and could be `{first}` or `{second}`; write `*` and `^` in a product"),
            _ => String::new(),
        };
        let spelling = excerpt(&self.lexer.remainder()[..name.len() + indices]);
        self.lexer.fault(format!("`{spelling}` is not a declared variable{hint}"))
    }

    /// Up to two products of powers that give `name` when their `*` and `^` are left out.
    fn products_spelled(&self, name: &str) -> Vec<String> {
        if name.len() > LONGEST_EXPLAINED {
            return Vec::new();
        }
        // The readings of each suffix, with a `*` before every factor.
        let mut readings = vec![Vec::new(); name.len() + 1];
        readings[name.len()].push(String::new());
        for (start, _) in name.char_indices().rev() {
            let mut found = Vec::new();
            for end in start + 1..=name.len() {
                let Some(factor) = name.get(start..end).filter(|factor| self.meaning(factor).is_some()) else {
                    continue;
                };
                let digits = name[end..].bytes().take_while(u8::is_ascii_digit).count();
                let exponent = &name[end..end + digits];
                let caret = if digits > 0 { "^" } else { "" };
                found.extend(readings[end + digits].iter().map(|rest| format!("*{factor}{caret}{exponent}{rest}")));
            }
            found.truncate(2);
            readings[start] = found;
        }
        readings[0].iter().map(|reading| reading.trim_start_matches('*').to_owned()).collect()
    }
}
