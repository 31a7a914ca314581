//! From text to tokens. Positions are byte offsets, and become lines and columns only in an error.

use crate::error::{Error, Result};
use crate::poly::name_length;

pub(super) const SUPERSCRIPTS: [char; 10] = ['⁰', '¹', '²', '³', '⁴', '⁵', '⁶', '⁷', '⁸', '⁹'];

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Token {
    Integer,
    /// A number with a point or a power of ten, such as `0.5` or `1e-3`.
    Decimal,
    Superscript,
    Name,
    Plus,
    Minus,
    Times,
    Slash,
    Caret,
    Equals,
    Open,
    Close,
    /// A comma or a semicolon.
    Separator,
    End,
}

/// A cursor that rests on one token.
pub(super) struct Lexer<'a> {
    text: &'a str,
    pub token: Token,
    /// Where the token starts.
    pub start: usize,
    end: usize,
    /// Whether space or a comment comes right before the token.
    pub after_space: bool,
    /// Whether a line break lies between the previous token and this one.
    pub after_break: bool,
    /// Where the token's line starts.
    line: usize,
}

impl<'a> Lexer<'a> {
    /// Rests on the first token at or after `offset`.
    pub fn new(text: &'a str, offset: usize) -> Result<Self> {
        let line = text[..offset].rfind(['\n', '\r']).map_or(0, |line_break| line_break + 1);
        let mut lexer =
            Lexer { text, token: Token::End, start: offset, end: offset, after_space: false, after_break: false, line };
        lexer.advance()?;
        Ok(lexer)
    }

    /// The token as it is written.
    #[inline]
    pub fn spelling(&self) -> &'a str {
        &self.text[self.start..self.end]
    }

    /// The text after the token.
    pub fn rest(&self) -> &'a str {
        &self.text[self.end..]
    }

    /// Makes the token `length` bytes long, where only the declared names tell how far it reaches.
    pub fn resize(&mut self, length: usize) {
        self.end = self.start + length;
    }

    /// How many bytes come before the token in its line.
    pub fn indent(&self) -> usize {
        self.start - self.line
    }

    /// Whether the token is a comma between two digits.
    pub fn may_be_decimal_comma(&self) -> bool {
        let is_digit = |c: char| c.is_ascii_digit();
        self.spelling() == ","
            && self.text[..self.start].ends_with(is_digit)
            && self.text[self.end..].starts_with(is_digit)
    }

    /// Moves past the token if it is `token`.
    #[inline]
    pub fn eat(&mut self, token: Token) -> Result<bool> {
        let found = self.token == token;
        if found {
            self.advance()?;
        }
        Ok(found)
    }

    /// Moves past a run of separators, and tells whether there was one.
    pub fn eat_separators(&mut self) -> Result<bool> {
        let found = self.token == Token::Separator;
        while self.eat(Token::Separator)? {}
        Ok(found)
    }

    pub fn advance(&mut self) -> Result<()> {
        (self.after_space, self.after_break) = (false, false);
        loop {
            self.start = self.end;
            let rest = &self.text[self.start..];
            let Some(first) = rest.chars().next() else {
                self.token = Token::End;
                return Ok(());
            };
            let single = |token| (token, first.len_utf8());
            let (token, length) = match first {
                'a'..='z' | 'A'..='Z' | '_' => (Token::Name, name_length(rest)),
                '0'..='9' => number(rest.as_bytes()),
                '.' if digits(&rest.as_bytes()[1..]) > 0 => number(rest.as_bytes()),
                '*' if rest.starts_with("**") => (Token::Caret, 2),
                '*' | '·' | '×' | '⋅' | '∗' => single(Token::Times),
                '+' => single(Token::Plus),
                '-' | '−' | '–' | '‐' | '‑' => single(Token::Minus),
                '/' => single(Token::Slash),
                '^' => single(Token::Caret),
                '=' => (Token::Equals, if rest.starts_with("==") { 2 } else { 1 }),
                '(' => single(Token::Open),
                ')' => single(Token::Close),
                ',' | ';' => single(Token::Separator),
                _ if self.skip_space(first, rest) => continue,
                _ if SUPERSCRIPTS.contains(&first) => {
                    (Token::Superscript, rest.len() - rest.trim_start_matches(SUPERSCRIPTS).len())
                }
                _ if first.is_alphabetic() => (Token::Name, name_length(rest)),
                char::REPLACEMENT_CHARACTER => {
                    return Err(self.fault("this is not valid UTF-8 or UTF-16; save the file as UTF-8"));
                }
                _ => return Err(self.fault(format!("unexpected character `{}`", first.escape_debug()))),
            };
            (self.token, self.end) = (token, self.start + length);
            return Ok(());
        }
    }

    /// Moves past the blank or comment that `rest` starts with, if there is one.
    fn skip_space(&mut self, first: char, rest: &str) -> bool {
        self.end += match first {
            '#' => rest.find(is_line_break).unwrap_or(rest.len()),
            // The byte-order mark, the zero-width space, and the mark that DOS puts at the end of a file.
            '\u{feff}' | '\u{200b}' => first.len_utf8(),
            '\u{1a}' if rest.len() == 1 => 1,
            _ if first.is_whitespace() => first.len_utf8(),
            _ => return false,
        };
        self.after_space = true;
        if is_line_break(first) {
            (self.after_break, self.line) = (true, self.end);
        }
        true
    }

    /// `error`, at the line and column of `offset`.
    #[cold]
    pub fn place(&self, error: Error, offset: usize) -> Error {
        let before = self.text[..offset].trim_start_matches('\u{feff}');
        let breaks = before.matches(is_line_break).count() - before.matches("\r\n").count();
        error.at(breaks + 1, before.chars().rev().take_while(|&c| !is_line_break(c)).count() + 1)
    }

    /// Bad input at the token.
    #[cold]
    pub fn fault(&self, cause: impl Into<String>) -> Error {
        self.place(Error::input(cause), self.start)
    }

    #[cold]
    pub fn expected(&self, what: &str) -> Error {
        match self.token {
            Token::End => self.fault(format!("expected {what}, but the text ends")),
            _ => self.fault(format!("expected {what}, but found `{}`", excerpt(self.spelling()))),
        }
    }
}

/// As much of `text` as a message should quote.
pub(super) fn excerpt(text: &str) -> String {
    text.char_indices().nth(80).map_or_else(|| text.to_owned(), |(cut, _)| format!("{}...", &text[..cut]))
}

fn is_line_break(c: char) -> bool {
    matches!(c, '\n' | '\r' | '\u{85}' | '\u{2028}' | '\u{2029}')
}

fn digits(bytes: &[u8]) -> usize {
    bytes.iter().take_while(|byte| byte.is_ascii_digit()).count()
}

fn number(bytes: &[u8]) -> (Token, usize) {
    let whole = digits(bytes);
    let mut length = whole;
    if bytes.get(length) == Some(&b'.') {
        length += 1 + digits(&bytes[length + 1..]);
    }
    match bytes[length..] {
        [b'e' | b'E', b'0'..=b'9', ..] => length += 1 + digits(&bytes[length + 1..]),
        [b'e' | b'E', b'+' | b'-', b'0'..=b'9', ..] => length += 2 + digits(&bytes[length + 2..]),
        _ => {}
    }
    (if length == whole { Token::Integer } else { Token::Decimal }, length)
}
