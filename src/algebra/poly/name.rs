//! What a variable may be called, so that every printed polynomial reads back.

/// The most indices in parentheses that one name may have, as in Singular's `a(1)(2)`.
const MAX_INDICES: usize = 16;

/// The length in bytes of the name that `text` starts with, or 0.
///
/// A name is a letter or `_`; then letters, digits, `_` and `'`; then any number of indices such as `[1,2]`.
#[inline]
pub(crate) fn name_length(text: &str) -> usize {
    let bytes = text.as_bytes();
    if !text.starts_with(|first: char| first.is_alphabetic() || first == '_') {
        return 0;
    }
    let mut length = bytes.iter().take_while(|&&byte| byte.is_ascii_alphanumeric() || byte == b'_').count();
    if bytes.get(length).is_some_and(|&byte| !byte.is_ascii() || byte == b'\'') {
        length += text[length..].chars().take_while(|&c| continues_name(c)).map(char::len_utf8).sum::<usize>();
    }
    while bytes.get(length) == Some(&b'[') {
        let in_index = |byte: &&u8| byte.is_ascii_alphanumeric() || b"_,- ".contains(byte);
        let inside = bytes[length + 1..].iter().take_while(in_index).count();
        if inside == 0 || bytes.get(length + 1 + inside) != Some(&b']') {
            break;
        }
        length += inside + 2;
    }
    length
}

/// Combining accents and subscripts belong to a name; superscripts do not, because they are exponents.
fn continues_name(c: char) -> bool {
    c.is_alphabetic() || matches!(c, '0'..='9' | '_' | '\'' | '₀'..='₉' | '\u{300}'..='\u{36f}')
}

/// Whether all of `text` is one name, spelled without the spaces that the reader drops from an index.
pub(super) fn is_name(text: &str) -> bool {
    let stem = name_length(text);
    stem > 0 && stem + indices_length(&text[stem..]) == text.len() && !text.contains(' ')
}

/// The length in bytes of the index that `text` starts with, such as `(1)` or `(1, -2)`.
fn index_length(text: &str) -> Option<usize> {
    let rest = text.strip_prefix('(')?;
    let inside = rest.bytes().take_while(|byte| byte.is_ascii_digit() || b",- ".contains(byte)).count();
    let is_integer = |entry: &str| entry.trim().parse::<i64>().is_ok();
    let is_index = rest[inside..].starts_with(')') && rest[..inside].split(',').all(is_integer);
    is_index.then_some(inside + 2)
}

/// The length in bytes of all the indices that `text` starts with.
pub(crate) fn indices_length(text: &str) -> usize {
    let mut length = 0;
    for _ in 0..MAX_INDICES {
        let Some(index) = index_length(&text[length..]) else { break };
        length += index;
    }
    length
}

/// The name under which a ring knows the variable that is spelled so.
pub(crate) fn ring_name(spelling: &str) -> String {
    spelling.replace(' ', "")
}
