//! Whole files in msolve's format: variables, characteristic, polynomials.

use std::fmt;
use std::str::FromStr;

use hashbrown::HashSet;
use num_bigint::BigUint;
use num_traits::Zero;

use super::encoding::decode;
use super::lexer::{Lexer, Token, excerpt};
use super::parser::Parser;
use crate::arith::is_probable_prime;
use crate::error::{Error, Result};
use crate::poly::{PolyRing, Polynomial};
use crate::ring::Ring;

/// Testing a longer characteristic for primality would take more than about a second.
const MAX_CHARACTERISTIC_DIGITS: usize = 2500;

/// A file in msolve's format: a line of variables, a line with the characteristic, and polynomials separated by commas.
///
/// Making one checks the first two lines. The polynomials are read once the caller has chosen a ring for them.
///
/// ```
/// use escalier::{Order, PolyRing, PrimeField, System};
///
/// let system: System = "x, y\n7\nx^2 - 1,\nx*y / 2".parse()?;
/// assert_eq!(system.characteristic(), &7u32.into());
/// let ring = PolyRing::new(PrimeField::new(7)?, system.variables(), Order::grevlex())?;
/// assert_eq!(system.polynomials(&ring)?, ring.parse_list("x^2 + 6, 4x*y")?);
/// # Ok::<(), escalier::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct System {
    variables: Vec<String>,
    characteristic: BigUint,
    text: String,
    /// Where the polynomials start in `text`.
    body: usize,
}

impl System {
    /// Reads the contents of a file in UTF-8, UTF-16 or UTF-32, with or without a byte-order mark.
    ///
    /// Fails if a variable is repeated, the characteristic is neither 0 nor a prime, or one of the parts is missing.
    pub fn from_bytes(bytes: &[u8]) -> Result<Self> {
        Self::from_text(decode(bytes))
    }

    /// The names of the variables, largest first.
    pub fn variables(&self) -> &[String] {
        &self.variables
    }

    /// 0 or a prime. Above 2^64, a prime is a number that passes the Baillie–PSW test.
    pub fn characteristic(&self) -> &BigUint {
        &self.characteristic
    }

    /// The polynomials as elements of `ring`, whose characteristic and variables need not be the file's.
    ///
    /// They are read as by [`PolyRing::parse_list`], and an error has its position in the whole file.
    pub fn polynomials<R: Ring>(&self, ring: &PolyRing<R>) -> Result<Vec<Polynomial<R>>> {
        Parser::new(ring, &self.text, self.body)?.list()
    }

    fn from_text(text: String) -> Result<Self> {
        let mut lexer = Lexer::new(&text, 0)?;
        let variables = read_variables(&mut lexer)?;
        let characteristic = read_characteristic(&mut lexer)?;
        if lexer.token == Token::End {
            return Err(lexer.expected("polynomials (`0` for the zero ideal)"));
        }
        let body = lexer.start;
        Ok(System { variables, characteristic, text, body })
    }
}

impl FromStr for System {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        Self::from_text(text.to_owned())
    }
}

fn read_variables(lexer: &mut Lexer) -> Result<Vec<String>> {
    let (mut variables, mut seen) = (Vec::new(), HashSet::new());
    lexer.eat_separators()?;
    if !matches!(lexer.token, Token::Name | Token::Integer) {
        return Err(lexer.expected("a line of variables, such as `x,y,z`"));
    }
    while lexer.token == Token::Name {
        let name = lexer.spelling().replace(' ', "");
        if !seen.insert(name.clone()) {
            return Err(lexer.fault(format!("the variable `{}` is declared twice", excerpt(&name))));
        }
        variables.push(name);
        lexer.advance()?;
        if !lexer.eat_separators()? {
            if lexer.after_break || lexer.token == Token::End {
                break;
            }
            return Err(lexer.expected("a comma in the line of variables"));
        }
    }
    Ok(variables)
}

fn read_characteristic(lexer: &mut Lexer) -> Result<BigUint> {
    let (digits, start) = (lexer.spelling(), lexer.start);
    if lexer.token != Token::Integer {
        return Err(lexer.expected("the characteristic, 0 or a prime, on the line after the variables"));
    }
    if digits.len() > MAX_CHARACTERISTIC_DIGITS {
        let cause = format!("the characteristic is limited to {MAX_CHARACTERISTIC_DIGITS} digits");
        return Err(lexer.place(Error::limit(cause), start));
    }
    let characteristic = digits.parse().ok().filter(|p: &BigUint| p.is_zero() || is_probable_prime(p));
    lexer.advance()?;
    let mut ends_line = lexer.after_break;
    while lexer.eat(Token::Separator)? {
        ends_line |= lexer.after_break;
    }
    if !ends_line && lexer.token != Token::End {
        return Err(lexer.expected("the characteristic, 0 or a prime in digits, alone on its line"));
    }
    let cause = || Error::input(format!("the characteristic {} is not a prime", excerpt(digits)));
    characteristic.ok_or_else(|| lexer.place(cause(), start))
}

/// Writes one polynomial a line after the header, or `0` if there are none.
pub(crate) fn write_system<R: Ring>(
    out: &mut fmt::Formatter<'_>,
    ring: &PolyRing<R>,
    polynomials: &[Polynomial<R>],
) -> fmt::Result {
    let names = [ring.variables(), ring.base().indeterminates()].concat();
    writeln!(out, "{}\n{}", names.join(","), ring.base().characteristic())?;
    let Some((first, rest)) = polynomials.split_first() else { return out.write_str("0") };
    write!(out, "{first}")?;
    rest.iter().try_for_each(|polynomial| write!(out, ",\n{polynomial}"))
}
