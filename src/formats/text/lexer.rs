//! From text to tokens. Positions are byte offsets, and become lines and columns only in an error.

use super::advice;
use crate::algebra::poly::name_length;
use crate::base::error::Error;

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
    /// `[` or `{`.
    OpenBracket,
    CloseBracket,
    /// A comma, a semicolon, or a conjunction such as `&&`.
    Separator,
    /// Any other sign, which is told by its spelling.
    Other,
    End,
}

/// A cursor that rests on one token.
#[derive(Clone)]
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
    pub fn new(text: &'a str, offset: usize) -> Self {
        let line = text[..offset].rfind(['\n', '\r']).map_or(0, |line_break| line_break + 1);
        let mut lexer =
            Lexer { text, token: Token::End, start: offset, end: offset, after_space: false, after_break: false, line };
        lexer.advance();
        lexer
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

    /// The text from the token on.
    pub fn remainder(&self) -> &'a str {
        &self.text[self.start..]
    }

    /// The text from the token to the end of its line.
    pub fn rest_of_line(&self) -> &'a str {
        let text = self.remainder();
        &text[..text.find(is_line_break).unwrap_or(text.len())]
    }

    /// The text before the token.
    pub fn before(&self) -> &'a str {
        &self.text[..self.start]
    }

    /// A cursor on the next token.
    pub fn peek(&self) -> Self {
        let mut next = self.clone();
        next.advance();
        next
    }

    /// Moves past `length` bytes from the start of the token.
    pub fn skip(&mut self, length: usize) {
        self.resize(length);
        self.advance();
    }

    /// Whether an exponent starts here.
    pub fn is_power(&self) -> bool {
        matches!(self.token, Token::Caret | Token::Superscript)
    }

    /// Whether the token ends a list or the text.
    pub fn is_closing(&self) -> bool {
        matches!(self.token, Token::Close | Token::CloseBracket | Token::End) || self.spelling() == ">"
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
    pub fn eat(&mut self, token: Token) -> bool {
        let found = self.token == token;
        if found {
            self.advance();
        }
        found
    }

    /// Moves past the token if it is spelled so.
    pub fn eat_spelling(&mut self, spelling: &str) -> bool {
        self.spelling() == spelling && self.eat(self.token)
    }

    /// Moves past a run of separators, and tells whether there was one.
    pub fn eat_separators(&mut self) -> bool {
        let found = self.token == Token::Separator;
        while self.eat(Token::Separator) {}
        found
    }

    pub fn advance(&mut self) {
        self.after_space = false;
        self.after_break = false;
        loop {
            self.start = self.end;
            let rest = &self.text[self.start..];
            let Some(first) = rest.chars().next() else {
                self.token = Token::End;
                return;
            };
            let single = |token| (token, first.len_utf8());
            let (token, length) = match first {
                'a'..='z' | 'A'..='Z' | '_' => (Token::Name, name_length(rest)),
                '0'..='9' => number(rest),
                '.' if digits(&rest.as_bytes()[1..]) > 0 => number(rest),
                '*' if rest.starts_with("**") => (Token::Caret, 2),
                '*' | '·' | '×' | '⋅' | '∗' => single(Token::Times),
                '+' => single(Token::Plus),
                '-' | '−' | '–' | '‐' | '‑' => single(Token::Minus),
                '^' => single(Token::Caret),
                ',' | ';' | '∧' => single(Token::Separator),
                _ if self.skip_space(first, rest) => continue,
                // A comment that is not closed.
                '(' | '/' if rest[1..].starts_with('*') => (Token::Other, rest.len()),
                '/' => (Token::Slash, if rest.starts_with("//") { 2 } else { 1 }),
                '=' if rest.starts_with("=!=") => (Token::Other, 3),
                '=' => (Token::Equals, if rest.starts_with("==") { 2 } else { 1 }),
                '&' => (Token::Separator, if rest.starts_with("&&") { 2 } else { 1 }),
                '(' => single(Token::Open),
                ')' => single(Token::Close),
                '[' | '{' => single(Token::OpenBracket),
                ']' | '}' => single(Token::CloseBracket),
                ':' | '!' | '~' | '<' | '>' if rest[1..].starts_with('=') => (Token::Other, 2),
                '<' if rest.starts_with("<>") => (Token::Other, 2),
                _ if SUPERSCRIPTS.contains(&first) => {
                    (Token::Superscript, rest.len() - rest.trim_start_matches(SUPERSCRIPTS).len())
                }
                _ if first.is_alphabetic() => (Token::Name, name_length(rest)),
                _ => single(Token::Other),
            };
            self.token = token;
            self.end = self.start + length;
            return;
        }
    }

    /// Moves past the blank or comment that `rest` starts with, if there is one.
    fn skip_space(&mut self, first: char, rest: &str) -> bool {
        let line_length = || rest.find(is_line_break).unwrap_or(rest.len());
        let block_length = |end| rest[2..].find(end).map_or(0, |inside| inside + 4);
        let length = match first {
            '#' => line_length(),
            '/' if rest.starts_with("//") && !self.follows_operand() => line_length(),
            '/' if rest.starts_with("/*") => block_length("*/"),
            '(' if rest.starts_with("(*") => block_length("*)"),
            '\\' => continuation(rest),
            '\u{1b}' => colour_code(rest),
            // The byte-order mark, the zero-width space, and the mark that DOS puts at the end of a file.
            '\u{feff}' | '\u{200b}' => first.len_utf8(),
            '\u{1a}' if rest.len() == 1 => 1,
            _ if first.is_whitespace() => first.len_utf8(),
            _ => 0,
        };
        if length == 0 {
            return false;
        }
        self.end += length;
        self.after_space = true;
        if first != '\\' && rest[..length].contains(is_line_break) {
            self.after_break = true;
            self.line = self.end;
        }
        true
    }

    /// While advancing, whether the last token is on this line and could be divided. Only then is `//` no comment.
    fn follows_operand(&self) -> bool {
        let is_operand =
            matches!(self.token, Token::Integer | Token::Decimal | Token::Superscript | Token::Name | Token::Close);
        is_operand && !self.after_break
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
        let found = self.spelling();
        self.fault(match found {
            "" => format!("expected {what}, but the text ends"),
            "!=" | "<>" | "≠" | "~=" | "=!=" | "ne" => advice::INEQUATION.to_owned(),
            "<" | ">" | "<=" | ">=" | "≤" | "≥" => advice::INEQUALITY.to_owned(),
            "'" | "\"" => format!("expected {what}, but found `{found}`; leave out the quotes"),
            "\u{fffd}" => "this is not valid UTF-8 or UTF-16; save the file as UTF-8".to_owned(),
            _ if found.starts_with("(*") || found.starts_with("/*") => {
                format!("`{}` starts a comment that is not closed", &found[..2])
            }
            _ if self.token == Token::Other => format!("expected {what}, but found `{}`", found.escape_debug()),
            _ => format!("expected {what}, but found `{}`", excerpt(found)),
        })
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

/// The length of the backslash, line break and indent that `text` starts with, or 0.
fn continuation(text: &str) -> usize {
    let next_line = ["\\\r\n", "\\\n", "\\\r"].iter().find_map(|mark| text.strip_prefix(mark));
    next_line.map_or(0, |line| text.len() - line.trim_start_matches([' ', '\t']).len())
}

/// The length of the terminal's code for a colour that `text` starts with, or 0.
fn colour_code(text: &str) -> usize {
    let Some(parameters) = text.strip_prefix("\u{1b}[") else { return 0 };
    let command = parameters.trim_start_matches(|c: char| c.is_ascii_digit() || c == ';');
    command.strip_prefix('m').map_or(0, |rest| text.len() - rest.len())
}

fn number(text: &str) -> (Token, usize) {
    let bytes = text.as_bytes();
    let mut whole = digits(bytes);
    // Magma, Maple and Mathematica break a long integer with a backslash.
    let unbroken = whole;
    while bytes.get(whole) == Some(&b'\\') {
        let resumes = whole + continuation(&text[whole..]);
        match digits(&bytes[resumes..]) {
            0 => break,
            more => whole = resumes + more,
        }
    }
    if whole > unbroken {
        return (Token::Integer, whole);
    }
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
