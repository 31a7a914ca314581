//! Hybrid numbers as bytes.
//!
//! A number that is exactly the decimal that it prints as is stored as that text, which is right under any prime. A file
//! that has only such numbers may also name its field as one of the user's own, in characteristic 0.

use super::fields::{Format, OWN, parsed, require_kind};
use crate::algebra::fields::{Hybrid, HybridField, PrimeField};
use crate::algebra::ring::Ring;
use crate::base::bytes::{Reader, Writer, malformed};
use crate::base::control::seed_from_system;
use crate::base::error::{Error, Result};

const NUMBER: usize = 6;
/// The start of a number that is no text.
const MARK: u8 = 0;

#[inline]
pub(super) fn format() -> Format<HybridField> {
    Format { write_field, read_field, write, read }
}

/// The bytes of a `ring`, with hybrid numbers named as a field of the user's own. Each run draws its own prime for them.
pub(crate) fn without_hybrid_prime(ring: &[u8]) -> Vec<u8> {
    let mut reader = Reader(ring);
    let mut out = Writer::default();
    if reader.number() == Ok(NUMBER as u64) && reader.number().is_ok() {
        out.size(OWN);
        out.number(0);
        return [&out.0, reader.0].concat();
    }
    ring.to_vec()
}

fn write_field(field: &HybridField, out: &mut Writer) {
    out.size(NUMBER);
    out.number(field.residues().modulus());
}

fn read_field(reader: &mut Reader) -> Result<HybridField> {
    let mut ahead = Reader(reader.0);
    if ahead.number()? == OWN as u64 && ahead.number() == Ok(0) {
        reader.0 = ahead.0;
        return Ok(HybridField::new(seed_from_system()));
    }
    require_kind(NUMBER, reader)?;
    Ok(HybridField::from_residues(PrimeField::new(reader.number()?)?))
}

#[inline]
fn write(field: &HybridField, a: &Hybrid, out: &mut Writer) -> Result<()> {
    let mut text = String::new();
    if field.write(a, &mut text).is_ok() && parsed(field, &text).as_ref() == Ok(a) {
        out.text(&text);
        return Ok(());
    }
    let mut record = Writer(vec![MARK]);
    record.number(field.residues().modulus());
    a.write_bytes(&mut record);
    out.bytes(&record.0);
    Ok(())
}

#[inline]
fn read(field: &HybridField, reader: &mut Reader) -> Result<Hybrid> {
    let bytes = reader.bytes()?;
    let Some(mut record) = bytes.strip_prefix(&[MARK]).map(Reader) else {
        return parsed(field, str::from_utf8(bytes).map_err(|_| malformed("a hybrid number is no text"))?);
    };
    if record.number()? != field.residues().modulus() {
        return Err(Error::input("the saved hybrid numbers have another prime; `Basis::read` gives their field"));
    }
    let number = Hybrid::read_bytes(field, &mut record)?;
    record.finish().map(|()| number)
}
