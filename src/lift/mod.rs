//! Results over fields whose numbers swell, from their images in finite fields.

pub(crate) mod interpolation;
pub(crate) mod modular;
