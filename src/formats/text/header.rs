//! What comes before the polynomials: the variables and the characteristic.

use hashbrown::HashSet;
use num_bigint::BigUint;
use num_traits::Zero;

use super::lexer::{Lexer, Token, excerpt};
use crate::algebra::poly::{indices_length, name_length, ring_name};
use crate::base::arith::is_probable_prime;
use crate::base::error::{Error, Result};

/// Testing a longer characteristic for primality would take more than about a second.
const MAX_CHARACTERISTIC_DIGITS: usize = 2500;

const NO_HEADER: &str = "this file lacks a header: a line of variables, such as `x,y`, then a line with the \
    characteristic, 0 or a prime. Add one, or name the variables with `--variables x,y` (`System::without_header` in Rust)";

/// How the comments above a basis that msolve printed begin, in its newer and its older versions.
const VARIABLE_COMMENTS: [&str; 2] = ["#variable order:", "#for variable order"];
const CHARACTERISTIC_COMMENTS: [&str; 2] =
    ["#field characteristic:", "#Reduced Groebner basis for input in characteristic"];

#[derive(Clone, Debug, PartialEq, Eq)]
pub(super) struct Header {
    pub variables: Vec<String>,
    pub characteristic: BigUint,
}

/// A header as it stands in a text.
pub(super) struct Found {
    pub header: Header,
    /// Where the polynomials start.
    pub body: usize,
    /// Whether the same lines also read as the start of a list of polynomials, as `x,y,` and `0,` do.
    may_be_polynomials: bool,
}

impl Header {
    /// Checks a header that the caller gave apart from the text.
    pub fn new(spellings: &[&str], characteristic: BigUint) -> Result<Self> {
        for spelling in spellings {
            let stem = name_length(spelling);
            if stem == 0 || stem + indices_length(&spelling[stem..]) < spelling.len() {
                let spelling = excerpt(spelling);
                return Err(Error::input(format!(
                    "`{spelling}` is not a name, such as `x`, `x_1`, `x(1)` or `a[1,2]`"
                )));
            }
        }
        let variables = declare(spellings).map_err(|(_, error)| error)?;
        // A decimal digit holds less than 4 bits, so this spares only the conversion of what is far too long.
        if characteristic.bits() > 4 * MAX_CHARACTERISTIC_DIGITS as u64 {
            return Err(long_characteristic());
        }
        Ok(Header { variables, characteristic: characteristic_from(&characteristic.to_string())? })
    }

    /// The header in words, for a message.
    fn describe(&self) -> String {
        let variables = excerpt(&self.variables.join(","));
        format!("the variables `{variables}` and the characteristic {}", excerpt(&self.characteristic.to_string()))
    }
}

/// Reads the two lines of a header, or else the comments that msolve prints above a basis.
pub(super) fn read(text: &str) -> Result<Found> {
    let error = match read_lines(text) {
        Ok(found) => return Ok(found),
        Err(error) => error,
    };
    if has_characteristic_line(text) {
        return Err(error);
    }
    if let Some(found) = read_comments(text) {
        return found;
    }
    let first = Lexer::new(text, 0);
    if first.token == Token::End || first.spelling().starts_with(char::REPLACEMENT_CHARACTER) {
        return Err(error);
    }
    let (line, column) = error.position().unwrap_or((1, 1));
    Err(Error::input(NO_HEADER).at(line, column))
}

/// Where the polynomials start in a text that should have no header, and whose header would be `given`.
pub(super) fn skip(text: &str, given: &Header) -> Result<usize> {
    let found = match read_lines(text) {
        Ok(found) => found,
        Err(_) => match read_comments(text) {
            Some(found) => found?,
            None => return Ok(0),
        },
    };
    let cause = if found.may_be_polynomials {
        // A header has variables, a line for the characteristic, and something after it.
        let is_one_line = !text[..found.body].trim().contains(['\n', '\r']);
        if found.header.variables.is_empty() || is_one_line || found.body == text.len() {
            return Ok(0);
        }
        "the first lines could be a header or polynomials; remove a header, or put polynomials in `[` and `]`".into()
    } else if found.header == *given {
        return Ok(found.body);
    } else {
        let (own, given) = (found.header.describe(), given.describe());
        format!("this file has a header with {own}, but {given} were given; drop one of the two")
    };
    Err(Error::input(cause).at(1, 1))
}

/// Whether some line looks like a characteristic, so that the text has a header, if a faulty one.
fn has_characteristic_line(text: &str) -> bool {
    let lines = text.split(['\n', '\r']).map(|line| line.split('#').next().unwrap_or(line).trim());
    let mut lines = lines.filter(|line| !line.is_empty() && *line != "\u{feff}");
    let is_number = |line: &str| {
        line.trim_start_matches('-').trim_end_matches([',', ';']).bytes().all(|byte| byte.is_ascii_digit())
    };
    let has_only_names = |line: &str| !line.contains(['+', '-', '*', '^', '=', '{']) && !line.starts_with('[');
    lines.find(|line| is_number(line) || !has_only_names(line)).is_some_and(is_number)
}

fn read_lines(text: &str) -> Result<Found> {
    let mut lexer = Lexer::new(text, 0);
    lexer.eat_separators();
    if !matches!(lexer.token, Token::Name | Token::Integer) {
        return Err(lexer.expected("a line of variables, such as `x,y,z`"));
    }
    let (variables, comma_after_variables) = read_variables(&mut lexer)?;
    let (digits, start) = (lexer.spelling(), lexer.start);
    if lexer.token != Token::Integer {
        return Err(lexer.expected("the characteristic, 0 or a prime, on the line after the variables"));
    }
    lexer.advance();
    let number_goes_on = matches!(lexer.token, Token::Separator | Token::Plus | Token::Minus | Token::End);
    let mut ends_line = lexer.after_break;
    while lexer.eat(Token::Separator) {
        ends_line |= lexer.after_break;
    }
    if !ends_line && lexer.token != Token::End {
        return Err(lexer.expected("the characteristic, 0 or a prime in digits, alone on its line"));
    }
    let characteristic = characteristic_from(digits).map_err(|error| lexer.place(error, start))?;
    Ok(Found {
        header: Header { variables, characteristic },
        body: lexer.start,
        may_be_polynomials: comma_after_variables && number_goes_on,
    })
}

/// Reads the comments that msolve prints above a basis, if the text starts with them.
fn read_comments(text: &str) -> Option<Result<Found>> {
    let comments = &text[..Lexer::new(text, 0).start];
    let after = |titles: [&str; 2]| titles.iter().find_map(|title| Some(comments.find(title)? + title.len()));
    let variables = after(VARIABLE_COMMENTS)?;
    let characteristic = after(CHARACTERISTIC_COMMENTS)?;
    Some(read_commented(text, variables, characteristic).map(|header| Found {
        header,
        body: comments.len(),
        may_be_polynomials: false,
    }))
}

/// Reads a header whose two parts start at these offsets.
fn read_commented(text: &str, variables: usize, characteristic: usize) -> Result<Header> {
    let (variables, _) = read_variables(&mut Lexer::new(text, variables))?;
    let lexer = Lexer::new(text, characteristic);
    if lexer.token != Token::Integer {
        return Err(lexer.expected("the characteristic, 0 or a prime"));
    }
    let characteristic = characteristic_from(lexer.spelling()).map_err(|error| lexer.place(error, lexer.start))?;
    Ok(Header { variables, characteristic })
}

/// Reads the variables, and tells whether what follows could go on with a list.
fn read_variables(lexer: &mut Lexer) -> Result<(Vec<String>, bool)> {
    let mut spellings = Vec::new();
    let mut starts = Vec::new();
    let mut is_open = true;
    while is_open && lexer.token == Token::Name {
        lexer.resize(lexer.spelling().len() + indices_length(lexer.rest()));
        spellings.push(lexer.spelling());
        starts.push(lexer.start);
        lexer.advance();
        is_open = lexer.eat_separators();
        if !is_open && !lexer.after_break && lexer.token != Token::End {
            return Err(lexer.expected("a comma in the line of variables"));
        }
    }
    let variables = declare(&spellings).map_err(|(culprit, error)| lexer.place(error, starts[culprit]))?;
    Ok((variables, is_open))
}

/// The variables with these spellings, or the index of one that clashes with another, and how.
fn declare(spellings: &[&str]) -> Result<Vec<String>, (usize, Error)> {
    let variables: Vec<String> = spellings.iter().map(|spelling| ring_name(spelling)).collect();
    let mut seen = HashSet::new();
    for (index, variable) in variables.iter().enumerate() {
        if !seen.insert(variable.clone()) {
            let cause = format!("the variable `{}` is declared twice", excerpt(spellings[index]));
            return Err((index, Error::input(cause)));
        }
    }
    for (index, spelling) in spellings.iter().enumerate() {
        for (cut, _) in spelling.match_indices('(') {
            if seen.contains(&ring_name(&spelling[..cut])) {
                let (name, stem) = (excerpt(spelling), excerpt(&spelling[..cut]));
                let cause = format!("`{name}` could be a variable or a multiple of `{stem}`; rename one of the two");
                return Err((index, Error::input(cause)));
            }
        }
    }
    Ok(variables)
}

fn characteristic_from(digits: &str) -> Result<BigUint> {
    if digits.len() > MAX_CHARACTERISTIC_DIGITS {
        return Err(long_characteristic());
    }
    let characteristic = digits.parse().ok().filter(|p: &BigUint| p.is_zero() || is_probable_prime(p));
    characteristic.ok_or_else(|| Error::input(format!("the characteristic {} is not a prime", excerpt(digits))))
}

fn long_characteristic() -> Error {
    Error::limit(format!("the characteristic is limited to {MAX_CHARACTERISTIC_DIGITS} digits"))
}
