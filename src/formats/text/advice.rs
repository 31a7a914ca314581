//! What to write in place of things that are not polynomial equations.

use super::lexer::excerpt;

pub(super) const INEQUATION: &str = "an inequation is not a polynomial equation; declare one more variable, say `t`, \
    and write `f != 0` as `t*f - 1`, or `f != g` as `t*(f - g) - 1`";

pub(super) const INEQUALITY: &str = "an inequality is not a polynomial equation; for real solutions, declare one more \
    variable, say `t`, and write `f >= 0` as `f - t^2`, or `f > 0` as `t^2*f - 1`";

pub(super) const INVERSE: &str = "for `1/f`, declare one more variable, say `t`, and add the polynomial `t*f - 1`";

/// For the root of this degree of `radicand`, which the new variable `name` is to stand for.
pub(super) fn root(radicand: &str, degree: &str, name: &str) -> String {
    let is_atom = radicand.chars().all(char::is_alphanumeric);
    let radicand = if is_atom { excerpt(radicand) } else { format!("({})", excerpt(radicand)) };
    let degree = excerpt(degree);
    format!(
        "a root is not a polynomial; declare one more variable, say `{name}`, write it in place of the root, \
         and add the polynomial `{name}^{degree} - {radicand}`"
    )
}

/// For an undeclared name that is a well-known constant.
pub(super) fn constant(name: &str) -> Option<String> {
    match name {
        "I" | "i" | "ii" | "im" | "j" | "ⅈ" => Some(format!(
            "`{name}` is not a declared variable; for the imaginary unit, declare it and add the polynomial `{name}^2 + 1`"
        )),
        "Pi" | "pi" | "π" => Some(format!(
            "`{name}` is not a declared variable; the number π is not algebraic, so declare it or write a fraction near it"
        )),
        _ => None,
    }
}

/// What the parentheses or brackets at the start of `text` enclose, or `a` if that is too long to quote.
pub(super) fn argument(text: &str) -> &str {
    const LONGEST: usize = 60;
    let mut depth = 0;
    for (offset, c) in text.char_indices().take(LONGEST) {
        match c {
            '(' | '[' => depth += 1,
            ')' | ']' if depth == 1 => return text[1..offset].trim(),
            ')' | ']' if depth > 1 => depth -= 1,
            _ if depth == 0 || c.is_control() => break,
            _ => {}
        }
    }
    "a"
}
