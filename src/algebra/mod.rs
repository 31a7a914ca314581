//! Fields, monomials and polynomials, with all arithmetic that needs no Gröbner basis.
//!
//! | module | job |
//! |---|---|
//! | [`ring`] | The traits that coefficients implement. |
//! | [`fields`] | The built-in rings and fields. |
//! | [`tuned`] | The one door from generic code to what is tuned for those. |
//! | [`monomial`] | Orders, lists of monomials, packed monomials, hash tables, the index of divisors, Hilbert series. |
//! | [`poly`] | Polynomial rings and their arithmetic. |
//! | [`univariate`] | Dense polynomials in one variable: transforms, division, gcds, roots and factors. |
//! | [`factor`] | Gcds and factors in several variables. |

pub(crate) mod factor;
pub(crate) mod fields;
pub(crate) mod monomial;
pub(crate) mod poly;
pub(crate) mod ring;
pub(crate) mod tuned;
pub(crate) mod univariate;
