//! Monomials: their orders, their packed form inside the engines, and the search for divisors.
//!
//! Outside the engines a monomial is a `[u32]` with one exponent for each variable, or in a ring of many variables a
//! list of its factors. [`MonomialList`] holds either form.

mod divisors;
mod factors;
mod hilbert;
mod list;
mod order;
mod order_bytes;
mod packing;
#[allow(unsafe_code)]
mod page;
mod sort;
mod table;
mod view;

pub(crate) use divisors::DivisorIndex;
pub(crate) use factors::{Factor, FactorLists, multiply_by};
pub(crate) use hilbert::Numerator;
pub(crate) use list::MonomialList;
pub use order::{MonomialOrder, Order};
pub(crate) use packing::{Packed, Packing, by_length};
pub(crate) use table::MonomialTable;
pub(crate) use view::MonomialView;

pub(crate) fn divides(a: &[u32], b: &[u32]) -> bool {
    a.iter().zip(b).all(|(a, b)| a <= b)
}

pub(crate) fn total_degree(monomial: &[u32]) -> u64 {
    monomial.iter().map(|&exponent| u64::from(exponent)).sum()
}
