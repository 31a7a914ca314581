//! The feature `serde`. `docs/features.md` specifies the forms.
//!
//! Numbers of any length and polynomials are strings. Whatever is read goes through the constructor or the reader that a
//! caller's own data would.

mod algebra;
mod orders;
mod solutions;

use serde::{Deserialize, Deserializer, Serialize, Serializer, de};

use crate::base::error::Result;

/// Reads a plain form, and builds the value from it.
fn checked<'de, D: Deserializer<'de>, Form: Deserialize<'de>, T>(
    deserializer: D,
    build: impl FnOnce(Form) -> Result<T>,
) -> Result<T, D::Error> {
    build(Form::deserialize(deserializer)?).map_err(de::Error::custom)
}

/// Implements both traits for a type, by a function to its plain form and a fallible one back.
macro_rules! by_form {
    ($type:ty $([$parameter:ident: $bound:path])?, $to_form:expr, $from_form:expr) => {
        impl$(<$parameter: $bound + serde::Serialize>)? serde::Serialize for $type {
            fn serialize<S: serde::Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
                $crate::ideal::serde_forms::written(self, $to_form, serializer)
            }
        }

        impl<'de, $($parameter: $bound + serde::Deserialize<'de>)?> serde::Deserialize<'de> for $type {
            fn deserialize<D: serde::Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
                $crate::ideal::serde_forms::checked(deserializer, $from_form)
            }
        }
    };
}
use by_form;

fn written<T, Form: Serialize, S: Serializer>(
    value: &T,
    to_form: impl FnOnce(&T) -> Form,
    serializer: S,
) -> Result<S::Ok, S::Error> {
    to_form(value).serialize(serializer)
}
