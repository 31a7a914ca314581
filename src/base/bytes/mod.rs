//! Numbers and lists as bytes, the same on every platform, and the [frames](frame) that guard them.

mod frame;

use num_bigint::{BigInt, BigUint, Sign};

use crate::base::checkpoint::Key;
use crate::base::error::{Error, Result};
pub(crate) use frame::{Content, framed, read_frame, write_frame};
pub(super) use frame::{Fault, try_frame};

/// A number is written seven bits to a byte, lowest first. This bit says that more follow.
const MORE: u8 = 0x80;

/// For a payload that has its checksum, and still makes no sense.
pub(crate) fn malformed(what: &str) -> Error {
    Error::input(format!("the saved data are malformed: {what}"))
}

#[derive(Default)]
pub(crate) struct Writer(pub Vec<u8>);

impl Writer {
    #[inline]
    pub fn number(&mut self, mut number: u64) {
        while number >= MORE.into() {
            self.0.push(number as u8 | MORE);
            number >>= 7;
        }
        self.0.push(number as u8);
    }

    #[inline]
    pub fn size(&mut self, size: usize) {
        self.number(size as u64);
    }

    /// 0, -1, 1, -2, … are written as 0, 1, 2, 3, ….
    #[inline]
    pub fn signed(&mut self, number: i64) {
        self.number(((number << 1) ^ (number >> 63)) as u64);
    }

    pub fn flag(&mut self, flag: bool) {
        self.number(flag.into());
    }

    /// A number of any size, written as those of one word are.
    pub fn natural(&mut self, natural: &BigUint) {
        let digits = natural.to_radix_le(MORE.into());
        self.0.extend(digits[..digits.len() - 1].iter().map(|digit| digit | MORE));
        self.0.push(digits[digits.len() - 1]);
    }

    pub fn integer(&mut self, integer: &BigInt) {
        self.flag(integer.sign() == Sign::Minus);
        self.natural(integer.magnitude());
    }

    pub fn bytes(&mut self, bytes: &[u8]) {
        self.size(bytes.len());
        self.0.extend_from_slice(bytes);
    }

    pub fn text(&mut self, text: &str) {
        self.bytes(text.as_bytes());
    }

    /// Strictly increasing numbers, by the gaps between them.
    pub fn increasing(&mut self, numbers: &[u32]) {
        self.size(numbers.len());
        let mut next = 0;
        for &number in numbers {
            self.number(u64::from(number) - next);
            next = u64::from(number) + 1;
        }
    }

    /// A hash of all that was written.
    pub fn key(&self) -> Key {
        xxhash_rust::xxh3::xxh3_128(&self.0)
    }
}

/// Whatever the bytes, it never allocates by a length that they merely claim.
pub(crate) struct Reader<'a>(pub &'a [u8]);

impl<'a> Reader<'a> {
    /// The bytes of the next number.
    #[inline]
    fn digits(&mut self) -> Result<&'a [u8]> {
        let last = self.0.iter().position(|byte| byte & MORE == 0).ok_or_else(|| malformed("they end too soon"))?;
        let digits;
        (digits, self.0) = self.0.split_at(last + 1);
        Ok(digits)
    }

    #[inline]
    pub fn number(&mut self) -> Result<u64> {
        let append = |number: u64, digit: &u8| Some(number.checked_mul(MORE.into())? | u64::from(digit & !MORE));
        self.digits()?.iter().rev().try_fold(0, append).ok_or_else(|| malformed("a number is too large"))
    }

    /// A number below `bound`.
    #[inline]
    pub fn index(&mut self, bound: usize) -> Result<usize> {
        let index = usize::try_from(self.number()?).ok().filter(|&index| index < bound);
        index.ok_or_else(|| malformed("a number is out of range"))
    }

    #[inline]
    pub fn small(&mut self) -> Result<u32> {
        u32::try_from(self.number()?).map_err(|_| malformed("a number is too large"))
    }

    /// The length of a list, each item of which takes at least a byte.
    #[inline]
    pub fn length(&mut self) -> Result<usize> {
        self.index(self.0.len().min(u32::MAX as usize))
    }

    #[inline]
    pub fn signed(&mut self) -> Result<i64> {
        let number = self.number()?;
        Ok((number >> 1) as i64 ^ -((number & 1) as i64))
    }

    pub fn flag(&mut self) -> Result<bool> {
        Ok(self.index(2)? == 1)
    }

    pub fn natural(&mut self) -> Result<BigUint> {
        let digits: Vec<u8> = self.digits()?.iter().map(|digit| digit & !MORE).collect();
        Ok(BigUint::from_radix_le(&digits, MORE.into()).unwrap_or_default())
    }

    pub fn integer(&mut self) -> Result<BigInt> {
        let sign = if self.flag()? { Sign::Minus } else { Sign::Plus };
        Ok(BigInt::from_biguint(sign, self.natural()?))
    }

    pub fn bytes(&mut self) -> Result<&'a [u8]> {
        let length = self.index(self.0.len())?;
        self.0.split_off(..length).ok_or_else(|| malformed("they end too soon"))
    }

    pub fn text(&mut self) -> Result<&'a str> {
        str::from_utf8(self.bytes()?).map_err(|_| malformed("a text is not UTF-8"))
    }

    pub fn list<T>(&mut self, mut item: impl FnMut(&mut Self) -> Result<T>) -> Result<Vec<T>> {
        (0..self.length()?).map(|_| item(self)).collect()
    }

    /// Strictly increasing numbers below `bound`, which is at most 2^32.
    pub fn increasing(&mut self, bound: usize) -> Result<Vec<u32>> {
        let mut next = 0;
        self.list(|reader| {
            next += reader.index(bound - next)? + 1;
            Ok((next - 1) as u32)
        })
    }

    /// Fails if anything is left.
    pub fn finish(self) -> Result<()> {
        if self.0.is_empty() { Ok(()) } else { Err(malformed("there is more than there should be")) }
    }
}
