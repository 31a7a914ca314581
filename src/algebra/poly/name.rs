//! What a variable may be called, so that every printed polynomial reads back.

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
    stem > 0 && stem + crate::formats::text::indices_length(&text[stem..]) == text.len() && !text.contains(' ')
}
