//! Orders as bytes.

use super::order::{Kind, Order};
use crate::base::bytes::{Reader, Writer, malformed};
use crate::base::error::{Error, Result};

/// Each block is a level of recursion.
const DEEPEST: usize = 1024;

fn write_weights(weights: &[u32], out: &mut Writer) {
    out.size(weights.len());
    for &weight in weights {
        out.number(weight.into());
    }
}

impl Order {
    /// Of an order of the user's own, only the name is written.
    pub(crate) fn write(&self, out: &mut Writer) {
        match &self.0 {
            Kind::Grevlex => out.number(0),
            Kind::Grlex => out.number(1),
            Kind::Lex => out.number(2),
            Kind::Weighted(weights) => {
                out.number(3);
                write_weights(weights, out);
            }
            Kind::Block(count, first, rest) => {
                out.number(4);
                out.size(*count);
                first.write(out);
                rest.write(out);
            }
            Kind::Matrix(rows) => {
                out.number(5);
                out.size(rows.len());
                for row in rows {
                    out.size(row.len());
                    for &entry in row {
                        out.signed(entry);
                    }
                }
            }
            Kind::Homogenized(weights, inner) => {
                out.number(6);
                write_weights(weights, out);
                inner.write(out);
            }
            Kind::Custom(_) => {
                out.number(7);
                out.text(&self.to_string());
            }
        }
    }

    /// A valid order on so many variables.
    pub(crate) fn read(variables: usize, reader: &mut Reader) -> Result<Self> {
        Self::read_nested(variables, DEEPEST, reader)
    }

    fn read_nested(variables: usize, depth: usize, reader: &mut Reader) -> Result<Self> {
        let depth = depth.checked_sub(1).ok_or_else(|| malformed("the order has too many blocks"))?;
        let order = Order(match reader.number()? {
            0 => Kind::Grevlex,
            1 => Kind::Grlex,
            2 => Kind::Lex,
            3 => Kind::Weighted(reader.list(Reader::small)?),
            4 => {
                let count = reader.index(variables + 1)?;
                let first = Self::read_nested(count, depth, reader)?;
                return Ok(Order::block(count, first, Self::read_nested(variables - count, depth, reader)?));
            }
            5 => Kind::Matrix(reader.list(|reader| reader.list(Reader::signed))?),
            6 if variables > 0 => {
                let weights = reader.list(Reader::small)?;
                if !weights.is_empty() && (weights.len() + 1 < variables || weights.contains(&0)) {
                    return Err(malformed("the order has wrong weights"));
                }
                Kind::Homogenized(weights, Box::new(Self::read_nested(variables - 1, depth, reader)?))
            }
            7 => {
                return Err(Error::input(format!(
                    "the order `{}` is not built in, so no file can hold it",
                    reader.text()?
                )));
            }
            _ => return Err(malformed("the order is unknown")),
        });
        order.validate(variables).map(|()| order)
    }
}
