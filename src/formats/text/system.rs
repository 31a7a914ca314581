//! Whole files in msolve's format: variables, characteristic, polynomials.

use std::str::FromStr;

use num_bigint::BigUint;

use super::encoding::decode;
use super::header::{self, Header};
use super::lexer::{Lexer, Token};
use super::reading::Reading;
use crate::algebra::poly::{PolyRing, Polynomial};
use crate::algebra::ring::Ring;
use crate::base::error::{Error, Result};

/// A file in msolve's format: a line of variables, a line with the characteristic, and polynomials separated by commas.
///
/// The polynomials may be spelled as other programs do, and a basis that msolve printed needs no further header.
/// Making one checks the first two lines. The polynomials are read once the caller has chosen a ring for them.
///
/// ```
/// use escalier::{Order, PolyRing, PrimeField, System};
///
/// let system: System = "x, y\n7\nx^2 - 1,\nx*y / 2".parse()?;
/// assert_eq!(system.characteristic(), &7u32.into());
/// let ring = PolyRing::new(PrimeField::new(7)?, system.variables(), Order::grevlex())?;
/// assert_eq!(system.polynomials(&ring)?, ring.parse_list("x^2 + 6, 4x*y")?);
/// # Ok::<(), escalier::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct System {
    header: Header,
    text: String,
    /// Where the polynomials start in `text`.
    body: usize,
}

impl System {
    /// Reads the contents of a file in UTF-8, UTF-16 or UTF-32, with or without a byte-order mark.
    ///
    /// Fails if a variable is repeated, the characteristic is neither 0 nor a prime, or one of the parts is missing.
    pub fn from_bytes(bytes: &[u8]) -> Result<Self> {
        Self::from_text(decode(bytes))
    }

    /// Reads a file that holds only polynomials, in these variables, largest first, and this characteristic.
    ///
    /// A file that has a header after all is read if the header says the same, and cannot be taken for polynomials.
    /// Otherwise this fails, as it does where [`from_bytes`](Self::from_bytes) would, and for a malformed name.
    ///
    /// ```
    /// use escalier::{Order, PolyRing, Rationals, System};
    ///
    /// let system = System::without_header(b"x^2 - 1, x*y / 2", ["x", "y"], 0u32.into())?;
    /// let ring = PolyRing::new(Rationals, system.variables(), Order::grevlex())?;
    /// assert_eq!(system.polynomials(&ring)?.len(), 2);
    /// # Ok::<(), escalier::Error>(())
    /// ```
    pub fn without_header(
        bytes: &[u8],
        variables: impl IntoIterator<Item = impl AsRef<str>>,
        characteristic: BigUint,
    ) -> Result<Self> {
        let variables: Vec<_> = variables.into_iter().collect();
        let spellings: Vec<&str> = variables.iter().map(|name| name.as_ref().trim()).collect();
        let header = Header::new(&spellings, characteristic)?;
        let text = decode(bytes);
        let body = header::skip(&text, &header)?;
        Self::new(header, text, body)
    }

    /// The names of the variables, largest first.
    pub fn variables(&self) -> &[String] {
        &self.header.variables
    }

    /// 0 or a prime. Above 2^64, a prime is a number that passes the Baillie–PSW test.
    pub fn characteristic(&self) -> &BigUint {
        &self.header.characteristic
    }

    /// The polynomials as elements of `ring`, whose characteristic and variables need not be the file's.
    ///
    /// They are read as by [`PolyRing::parse_list`], and an error has its position in the whole file.
    pub fn polynomials<R: Ring>(&self, ring: &PolyRing<R>) -> Result<Vec<Polynomial<R>>> {
        Reading { text: &self.text, start: self.body, is_list: true }.in_ring(ring)
    }

    fn from_text(text: String) -> Result<Self> {
        let found = header::read(&text)?;
        Self::new(found.header, text, found.body)
    }

    fn new(header: Header, text: String, body: usize) -> Result<Self> {
        let lexer = Lexer::new(&text, body);
        if lexer.token == Token::End {
            return Err(lexer.expected("polynomials (`0` for the zero ideal)"));
        }
        Ok(System { header, text, body })
    }
}

impl FromStr for System {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        Self::from_text(text.to_owned())
    }
}
