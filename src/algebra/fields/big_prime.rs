//! Z/p for a prime of any size.

use std::fmt;
use std::hash::{Hash, Hasher};
use std::sync::Arc;

use num_bigint::{BigInt, BigUint};
use smallvec::SmallVec;

use crate::algebra::ring::{Field, Ring};
use crate::algebra::tuned::{Tuned, built_in};
use crate::base::arith::{Columns, Montgomery, from_words, is_probable_prime, least_residue};
use crate::base::error::{Error, Result};

/// Testing a longer number for primality would take more than a few seconds.
const MAX_BITS: u64 = 10_000;

/// The integers modulo a prime of any size. Below 2^64, [`PrimeField`](crate::PrimeField) is faster.
///
/// Up to 384 bits it uses Montgomery arithmetic of a fixed width, and elements own no memory.
///
/// ```
/// use escalier::{BigPrimeField, BigUint, Ring};
///
/// let field = BigPrimeField::new((BigUint::from(1u32) << 255) - 19u32)?;
/// let half = field.inv(&field.integer(&2.into())).unwrap();
/// assert_eq!(field.value(&half) * 2u32, field.modulus() + 1u32);
/// # Ok::<(), escalier::Error>(())
/// ```
#[derive(Clone, PartialEq)]
pub struct BigPrimeField(Arc<(BigUint, Width)>);

impl Eq for BigPrimeField {}

impl fmt::Debug for BigPrimeField {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("BigPrimeField").field("p", self.modulus()).finish()
    }
}

#[derive(Debug, PartialEq)]
pub(crate) enum Width {
    Two(Montgomery<2>),
    Four(Montgomery<4>),
    Six(Montgomery<6>),
    /// Arithmetic on `BigUint`s, for 2 and for primes above 384 bits.
    Any,
}

/// An element of a [`BigPrimeField`]. [`Ring::integer`] makes one, and [`BigPrimeField::value`] reads it.
#[derive(Clone, PartialEq, Eq, Hash)]
pub struct Residue(
    /// The words of the value itself, not of its Montgomery form: as many as the field's width, if it has one.
    SmallVec<[u64; 6]>,
);

/// Shows the value, in `0..p`.
impl fmt::Debug for Residue {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(&from_words(&self.0), f)
    }
}

impl Residue {
    #[inline]
    pub(crate) fn new(words: &[u64]) -> Self {
        Residue(SmallVec::from_slice(words))
    }

    /// `value`, which is below the modulus of `ring`, padded to its width.
    fn padded<const N: usize>(_ring: &Montgomery<N>, value: impl Iterator<Item = u64>) -> Self {
        let mut words = [0; 6];
        for (word, digit) in words[..N].iter_mut().zip(value) {
            *word = digit;
        }
        Residue(SmallVec::from_buf_and_len(words, N))
    }

    /// An element of another field has no meaning here, and counts as zero if its length differs.
    #[inline]
    pub(crate) fn words<const N: usize>(&self) -> [u64; N] {
        self.0[..].try_into().unwrap_or([0; N])
    }

    /// The words of the value, lowest first. Zeros may follow them.
    #[inline]
    pub(crate) fn digits(&self) -> &[u64] {
        &self.0
    }

    fn plain(number: BigUint) -> Self {
        Residue(number.iter_u64_digits().collect())
    }
}

/// Evaluates `$fixed` with the field's Montgomery arithmetic, or `$plain` if it has none.
macro_rules! by_width {
    ($field:expr, $ring:ident => $fixed:expr, $plain:expr) => {
        match $field.width() {
            $crate::algebra::fields::Width::Two($ring) => $fixed,
            $crate::algebra::fields::Width::Four($ring) => $fixed,
            $crate::algebra::fields::Width::Six($ring) => $fixed,
            $crate::algebra::fields::Width::Any => $plain,
        }
    };
}
pub(crate) use by_width;

impl BigPrimeField {
    /// The field with `p` elements. Fails unless `p` passes the Baillie–PSW test and has at most 10,000 bits.
    pub fn new(p: BigUint) -> Result<Self> {
        if p.bits() > MAX_BITS {
            return Err(Error::limit(format!("the characteristic is limited to {MAX_BITS} bits")));
        }
        if !is_probable_prime(&p) {
            return Err(Error::input(format!("the characteristic {p} is not a prime")));
        }
        let width = (Montgomery::new(&p).map(Width::Two))
            .or_else(|| Montgomery::new(&p).map(Width::Four))
            .or_else(|| Montgomery::new(&p).map(Width::Six));
        Ok(BigPrimeField(Arc::new((p, width.unwrap_or(Width::Any)))))
    }

    /// The prime.
    pub fn modulus(&self) -> &BigUint {
        &self.0.0
    }

    /// The integer in `0..p` that `a` stands for.
    pub fn value(&self, a: &Residue) -> BigUint {
        from_words(&a.0) % self.modulus()
    }

    /// The element whose value, which is below the prime, has these words.
    #[inline]
    pub(crate) fn residue(&self, digits: &[u64]) -> Residue {
        by_width!(self, ring => Residue::padded(ring, digits.iter().copied()), Residue::plain(from_words(digits)))
    }

    pub(super) fn sum_of_products<'a>(&self, pairs: impl Iterator<Item = (&'a Residue, &'a Residue)>) -> Residue {
        by_width!(self, ring => sum_of_products(ring, pairs), {
            let sum: BigUint = pairs.map(|(a, b)| from_words(&a.0) * from_words(&b.0)).sum();
            Residue::plain(sum % self.modulus())
        })
    }

    /// Subtracts `factor` times the second of each pair from the first.
    pub(super) fn sub_multiples<'a>(
        &self,
        factor: &Residue,
        pairs: impl Iterator<Item = (&'a mut Residue, &'a Residue)>,
    ) {
        by_width!(self, ring => sub_multiples(ring, factor, pairs), {
            for (a, b) in pairs {
                *a = self.sub(a, &self.mul(factor, b));
            }
        })
    }

    pub(crate) fn width(&self) -> &Width {
        &self.0.1
    }
}

impl Ring for BigPrimeField {
    type Elem = Residue;

    fn zero(&self) -> Residue {
        by_width!(self, ring => Residue::new(&ring.modulus.map(|_| 0)), Residue::new(&[]))
    }

    fn one(&self) -> Residue {
        by_width!(self, ring => Residue::padded(ring, std::iter::once(1)), Residue::new(&[1]))
    }

    fn integer(&self, n: &BigInt) -> Residue {
        let value = least_residue(n, self.modulus());
        by_width!(self, ring => Residue::padded(ring, value.iter_u64_digits()), Residue::plain(value))
    }

    fn add(&self, a: &Residue, b: &Residue) -> Residue {
        let plain = || Residue::plain((self.value(a) + self.value(b)) % self.modulus());
        by_width!(self, ring => Residue::new(&ring.add(&a.words(), &b.words())), plain())
    }

    fn neg(&self, a: &Residue) -> Residue {
        self.sub(&self.zero(), a)
    }

    fn sub(&self, a: &Residue, b: &Residue) -> Residue {
        let plain = || self.integer(&(BigInt::from(self.value(a)) - BigInt::from(self.value(b))));
        by_width!(self, ring => Residue::new(&ring.sub(&a.words(), &b.words())), plain())
    }

    fn mul(&self, a: &Residue, b: &Residue) -> Residue {
        let plain = || Residue::plain(self.value(a) * self.value(b) % self.modulus());
        // Montgomery's product of a form and a plain value is a plain value.
        by_width!(self, ring => Residue::new(&ring.mul(&ring.encode_words(&a.words()), &b.words())), plain())
    }

    fn inv(&self, a: &Residue) -> Option<Residue> {
        let plain = || self.value(a).modinv(self.modulus()).map(Residue::plain);
        by_width!(self, ring => inverse(ring, a), plain())
    }

    fn characteristic(&self) -> BigUint {
        self.modulus().clone()
    }

    fn write(&self, a: &Residue, out: &mut dyn fmt::Write) -> fmt::Result {
        write!(out, "{}", self.value(a))
    }

    fn is_zero(&self, a: &Residue) -> bool {
        a.0.iter().all(|&word| word == 0)
    }

    fn heap_size(&self, a: &Residue) -> usize {
        if a.0.spilled() { 8 * a.0.len() } else { 0 }
    }

    #[inline]
    fn tuned(&self) -> impl Tuned<Self> {
        self
    }
}

impl Field for BigPrimeField {}

impl Tuned<BigPrimeField> for &BigPrimeField {
    built_in!(BigPrimeField: BigPrime => big_prime);

    fn fingerprint_element(&self, a: &Residue, hasher: &mut impl Hasher) {
        a.hash(hasher);
    }
}

fn inverse<const N: usize>(ring: &Montgomery<N>, a: &Residue) -> Option<Residue> {
    let form = ring.inv(&ring.encode_words(&a.words()))?;
    Some(Residue::new(&ring.decode_words(&form)))
}

/// Montgomery's reduction divides by the radix, which encoding the sum makes up for.
fn sum_of_products<'a, const N: usize>(
    ring: &Montgomery<N>,
    pairs: impl Iterator<Item = (&'a Residue, &'a Residue)>,
) -> Residue {
    let mut sum = Columns::ZERO;
    for (a, b) in pairs {
        sum.add(&a.words(), &b.words());
    }
    Residue::new(&ring.encode_words(&ring.reduce(&sum)))
}

fn sub_multiples<'a, const N: usize>(
    ring: &Montgomery<N>,
    factor: &Residue,
    pairs: impl Iterator<Item = (&'a mut Residue, &'a Residue)>,
) {
    let factor = ring.encode_words(&factor.words());
    for (a, b) in pairs {
        *a = Residue::new(&ring.sub(&a.words(), &ring.mul(&factor, &b.words())));
    }
}
