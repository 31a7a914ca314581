//! From bytes to text.

/// Decodes UTF-8, UTF-16 or UTF-32, told apart by a byte-order mark or else by the zero bytes of the first character.
///
/// What is invalid becomes U+FFFD, which the lexer reports with its position unless it is in a comment.
pub(super) fn decode(bytes: &[u8]) -> String {
    match bytes {
        [0xff, 0xfe, 0, 0, ..] | [_, _, 0, 0, _, _, 0, 0, ..] => utf32(bytes, u32::from_le_bytes),
        [0, 0, ..] => utf32(bytes, u32::from_be_bytes),
        [0xff, 0xfe, ..] => utf16(bytes, u16::from_le_bytes),
        [0xfe, 0xff, ..] | [0, ..] | [_, _, 0, _, ..] => utf16(bytes, u16::from_be_bytes),
        [_, 0, ..] | [_, _, _, 0, ..] => utf16(bytes, u16::from_le_bytes),
        _ => str::from_utf8(bytes).map_or_else(|_| String::from_utf8_lossy(bytes).into_owned(), str::to_owned),
    }
}

fn utf16(bytes: &[u8], unit: fn([u8; 2]) -> u16) -> String {
    let (units, rest) = bytes.as_chunks();
    finish(char::decode_utf16(units.iter().map(|&bytes| unit(bytes))).map(Result::ok), rest)
}

fn utf32(bytes: &[u8], unit: fn([u8; 4]) -> u32) -> String {
    let (units, rest) = bytes.as_chunks();
    finish(units.iter().map(|&bytes| char::from_u32(unit(bytes))), rest)
}

fn finish(characters: impl Iterator<Item = Option<char>>, rest: &[u8]) -> String {
    characters.chain(rest.first().map(|_| None)).map(|c| c.unwrap_or(char::REPLACEMENT_CHARACTER)).collect()
}
