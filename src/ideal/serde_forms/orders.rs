//! An order is the string that it prints as.

use serde::{Deserialize, Deserializer, Serialize, Serializer, ser};

use super::checked;
use crate::algebra::monomial::Order;
use crate::base::error::{Error, Result};

/// Each block is a level of recursion.
const DEEPEST: usize = 1024;

fn malformed() -> Error {
    Error::input("the order is malformed")
}

/// What comes before `end`. Both are taken off `text`.
fn until<'a>(text: &mut &'a str, end: &str) -> Result<&'a str> {
    let before;
    (before, *text) = text.split_once(end).ok_or_else(malformed)?;
    Ok(before)
}

fn skip(text: &mut &str, start: &str) -> Result<()> {
    *text = text.strip_prefix(start).ok_or_else(malformed)?;
    Ok(())
}

/// Takes one order off `text`.
fn next_order(text: &mut &str, depth: usize) -> Result<Order> {
    if depth < DEEPEST && skip(text, "block(").is_ok() {
        let count = until(text, ", ")?.parse().map_err(|_| malformed())?;
        let first = next_order(text, depth + 1)?;
        skip(text, ", ")?;
        let rest = next_order(text, depth + 1)?;
        skip(text, ")")?;
        return Ok(Order::block(count, first, rest));
    }
    if skip(text, "matrix([[").is_ok() {
        let row = |row: &str| row.split(", ").map(str::parse).collect::<Result<Vec<i64>, _>>();
        let rows = until(text, "]])")?.split("], [").map(row).collect::<Result<Vec<_>, _>>();
        return rows.map(Order::matrix).map_err(|_| malformed());
    }
    let end = [", ", ")"].iter().filter_map(|end| text.find(end)).min().unwrap_or(text.len());
    let name;
    (name, *text) = text.split_at(end);
    name.parse()
}

fn parse(mut text: &str) -> Result<Order> {
    let order = next_order(&mut text, 0)?;
    if text.is_empty() { Ok(order) } else { Err(malformed()) }
}

/// Fails for an order of your own.
impl Serialize for Order {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let text = self.to_string();
        if parse(&text).as_ref() != Ok(self) {
            return Err(ser::Error::custom(format!("the order `{text}` would not read back")));
        }
        serializer.serialize_str(&text)
    }
}

impl<'de> Deserialize<'de> for Order {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        checked(deserializer, |text: String| parse(&text))
    }
}
