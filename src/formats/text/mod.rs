//! Reading and writing polynomials and systems. `docs/input-format.md` describes the language.
//!
//! The reader makes one pass and builds no syntax tree. Whatever it computes is first charged to a budget.

mod advice;
mod budget;
mod encoding;
mod header;
mod lexer;
mod listing;
mod number;
mod parser;
mod reading;
mod system;

use reading::Reading;
pub use system::System;

use crate::algebra::poly::{PolyRing, Polynomial};
use crate::algebra::ring::Ring;
use crate::base::error::Result;

impl<R: Ring> PolyRing<R> {
    /// Reads one polynomial and expands it. Names that are not variables go to [`Ring::symbol`].
    ///
    /// An error has the [position](crate::Error::position) of the fault. Deep nesting and expansions far larger than
    /// the text are refused with [`ErrorKind::Limit`](crate::ErrorKind::Limit).
    ///
    /// ```
    /// use escalier::{Order, PolyRing, Rationals};
    ///
    /// let ring = PolyRing::new(Rationals, ["x", "y"], Order::grevlex())?;
    /// assert_eq!(ring.parse("(2x - y)^2 / 4 + 0.5")?.to_string(), "x^2-x*y+1/4*y^2+1/2");
    /// assert_eq!(ring.parse("x + z").unwrap_err().position(), Some((1, 5)));
    /// # Ok::<(), escalier::Error>(())
    /// ```
    pub fn parse(&self, text: &str) -> Result<Polynomial<R>> {
        Ok(Reading { text, start: 0, is_list: false }.in_ring(self)?.remove(0))
    }

    /// Reads any number of polynomials, separated by commas or semicolons, each as [`parse`](Self::parse) does.
    ///
    /// They may be in a list as another program spells it, such as `ideal(f, g)` or `F := [f, g]:`.
    ///
    /// ```
    /// use escalier::{Order, PolyRing, Rationals};
    ///
    /// let ring = PolyRing::new(Rationals, ["x", "y"], Order::grevlex())?;
    /// let plain = ring.parse_list("x^2 - 1, 2*x*y - 1/2")?;
    /// assert_eq!(ring.parse_list("{x^2 == 1, 2 x y == 1/2}")?, plain);
    /// assert_eq!(ring.parse_list("[x**2 - 1, Eq(2*x*y, Rational(1, 2))]")?, plain);
    /// # Ok::<(), escalier::Error>(())
    /// ```
    pub fn parse_list(&self, text: &str) -> Result<Vec<Polynomial<R>>> {
        Reading { text, start: 0, is_list: true }.in_ring(self)
    }
}
