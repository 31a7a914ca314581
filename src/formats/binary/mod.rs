//! Fields, rings and polynomials as bytes. `docs/file-format.md` is the specification.

mod fields;
mod hybrid;
mod lists;

use crate::algebra::monomial::Order;
use crate::algebra::poly::PolyRing;
use crate::algebra::ring::Field;
use crate::base::bytes::{Reader, Writer};
use crate::base::error::Result;
pub(crate) use fields::Format;
pub(crate) use hybrid::without_hybrid_prime;
pub(crate) use lists::{ListWriter, read_list, read_monomial, write_list, write_monomial, write_plain_list};

pub(crate) fn write_ring<F: Field>(ring: &PolyRing<F>, out: &mut Writer) {
    (Format::<F>::of().write_field)(ring.base(), out);
    out.size(ring.arity());
    for name in ring.variables() {
        out.text(name);
    }
    ring.order().write(out);
}

pub(crate) fn read_ring<F: Field>(reader: &mut Reader) -> Result<PolyRing<F>> {
    let field = (Format::<F>::of().read_field)(reader)?;
    let names = reader.list(Reader::text)?;
    PolyRing::new(field, &names, Order::read(names.len(), reader)?)
}
