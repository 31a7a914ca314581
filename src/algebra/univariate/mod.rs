//! Dense polynomials in one variable over a field.
//!
//! [`UnivariateRing`] has the schoolbook operations for any field. Over a prime field it hands long operands through
//! `fast` to quasi-linear ones: `newton`, `half_gcd` and `multipoint`, which all stand on the products of `transform`.

mod dense;
mod distinct_degree;
mod fast;
mod half_gcd;
mod modulus;
mod multipoint;
mod newton;
mod product;
mod splitting;
#[cfg(test)]
mod tests;
mod transform;

pub(crate) use dense::{Dense, UnivariateRing};
pub(crate) use modulus::Modulus;
pub(crate) use splitting::Degrees;
