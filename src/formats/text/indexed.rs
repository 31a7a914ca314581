//! Names with indices in parentheses, such as Singular's `x(1)` and `a(1)(2)`.

/// The most indices in parentheses that one name may have.
const MAX_INDICES: usize = 16;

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
pub(super) fn ring_name(spelling: &str) -> String {
    spelling.replace(' ', "")
}
