//! Spellings whose meaning depends on the program that wrote the text.
//!
//! `2 x y` is a product in Mathematica, but elsewhere it may lack commas. The reader takes such a spelling in one sense
//! and notes where it stood. Once it has seen enough of the text, the sense is confirmed or the text is refused.

use crate::base::error::{Error, Result};
use crate::formats::text::lexer::Lexer;

pub(super) const PRODUCT_AFTER_SLASH: &str =
    "a product after `/` is ambiguous; write `a/b*c` or `a/(b*c)` in place of `a/bc`";

/// Signs of a program, and the offset of the first use of each doubtful spelling.
#[derive(Default)]
pub(super) struct Dialect {
    /// A list is in braces, or follows `Out[1]=`.
    pub is_mathematica: bool,
    /// The current equation has `==` or `Eq`, which no assignment has.
    pub is_relation: bool,
    /// The text has lines such as `_[1]=x2`.
    pub printed_by_singular: bool,
    /// The text has a declaration such as `ideal I =`.
    pub typed_for_singular: bool,
    pub has_short_monomial: bool,
    pub has_semicolons: bool,
    /// `x y`, taken as a product.
    pub spaced_product: Option<usize>,
    /// `1/2x`, taken as half of `x`.
    pub bare_fraction: Option<usize>,
    /// `2e3` where `e` is a variable, taken as 2000.
    pub power_of_ten: Option<usize>,
    /// `1,5`, taken as two polynomials.
    pub decimal_comma: Option<usize>,
}

impl Dialect {
    /// Settles what each equation must show by itself.
    pub fn end_equation(&mut self, lexer: &Lexer) -> Result<()> {
        let spaced_product = self.spaced_product.take();
        if self.is_mathematica || self.is_relation {
            return Ok(());
        }
        let cause = "a comma or a `*` is missing before this; a space is a product only in Mathematica's \
            `{f, g}` or `f == 0`";
        refuse(lexer, spaced_product, cause)
    }

    /// Settles what any part of the text may show.
    pub fn end_text(&self, lexer: &Lexer) -> Result<()> {
        if self.printed_by_singular || self.typed_for_singular || self.has_short_monomial {
            let cause = "among Singular's monomials this is ambiguous; write `2e3` as `2*e^3` or as `2*10^3`";
            refuse(lexer, self.power_of_ten, cause)?;
        } else {
            refuse(lexer, self.bare_fraction, PRODUCT_AFTER_SLASH)?;
        }
        if self.has_semicolons {
            let cause = "among semicolons this comma is ambiguous; write `.` in a decimal, or `;` between polynomials";
            refuse(lexer, self.decimal_comma, cause)?;
        }
        Ok(())
    }
}

fn refuse(lexer: &Lexer, offset: Option<usize>, cause: &str) -> Result<()> {
    offset.map_or(Ok(()), |offset| Err(lexer.place(Error::input(cause), offset)))
}
