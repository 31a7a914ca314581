//! The finite fields GF(p^k).

mod digits;
mod embedding;
mod model;
mod modulus;
mod tables;

use std::fmt;
use std::hash::{Hash, Hasher};
use std::sync::{Arc, OnceLock};

use num_bigint::{BigInt, BigUint};
use smallvec::smallvec;

use crate::algebra::fields::PrimeField;
use crate::algebra::monomial::Order;
use crate::algebra::poly::{PolyRing, Polynomial};
use crate::algebra::ring::{Field, Ring};
use crate::algebra::tuned::{Tuned, built_in};
use crate::algebra::univariate::UnivariateRing;
use crate::base::arith::Rng;
use crate::base::control::Control;
use crate::base::error::{Error, Result};
use digits::{Residues, Words};
pub(crate) use embedding::Embedding;
pub(crate) use model::Model;
pub(crate) use tables::ByteTables;
use tables::Logarithms;

/// The largest degree. No deadline applies to the search for a modulus, which takes seconds there.
const MOST_DEGREE: usize = 1024;

/// The field with `p^k` elements: polynomials in a named generator over GF(p), modulo an irreducible one.
///
/// The reader knows the generator by its name. Clones are cheap. Up to GF(2^8), matrices have a vector kernel.
///
/// ```
/// use escalier::{GaloisField, Ideal, Order, PolyRing};
///
/// let field = GaloisField::new(2, 8, "a")?;
/// assert_eq!(field.modulus().to_string(), "a^8+a^4+a^3+a+1");
/// let ring = PolyRing::new(field.clone(), ["x", "y"], Order::lex())?;
/// let ideal = Ideal::new(&ring, ring.parse_list("x^2 + a^2, x*y + 1")?)?;
/// assert_eq!(ideal.points()?[0][0], field.generator());
/// # Ok::<(), escalier::Error>(())
/// ```
#[derive(Clone)]
pub struct GaloisField(Arc<Parts>);

struct Parts {
    /// The polynomials in the generator.
    line: PolyRing<PrimeField>,
    /// Monic, with the constant first.
    modulus: Vec<u64>,
    residues: Residues,
    logarithms: Option<Logarithms>,
    bytes: OnceLock<Option<Arc<ByteTables>>>,
    /// Sets no limits: no single operation is long.
    control: Control,
}

/// An element of a [`GaloisField`], which makes and reads it.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct GaloisElement(Words);

impl GaloisElement {
    /// The packed digits, if they fit in a word.
    #[inline]
    pub(crate) fn word(&self) -> u64 {
        self.0.first().copied().unwrap_or(0)
    }

    #[inline]
    pub(crate) fn from_word(word: u64) -> Self {
        GaloisElement(if word == 0 { Words::new() } else { smallvec![word] })
    }
}

impl PartialEq for GaloisField {
    fn eq(&self, other: &Self) -> bool {
        Arc::ptr_eq(&self.0, &other.0) || (self.0.line == other.0.line && self.0.modulus == other.0.modulus)
    }
}

impl Eq for GaloisField {}

impl fmt::Debug for GaloisField {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "GF({})[{}]/({})", self.prime_field().modulus(), self.0.line.variables()[0], self.modulus())
    }
}

fn require_degree(degree: usize) -> Result<()> {
    match degree {
        0 => Err(Error::input("the degree of an extension must be positive")),
        1..=MOST_DEGREE => Ok(()),
        _ => Err(Error::limit(format!("the degree of an extension is limited to {MOST_DEGREE}"))),
    }
}

impl GaloisField {
    /// GF(p^degree) by the default modulus, with a generator called `name`.
    ///
    /// Of the monic irreducibles whose largest coefficient is least, the default is the first when they are read as numbers
    /// in base `p`. For GF(2^8) it is that of AES. Fails unless `p` is prime and the degree is from 1 to 1024.
    pub fn new(p: u64, degree: u32, name: &str) -> Result<Self> {
        let base = PrimeField::new(p)?;
        require_degree(degree as usize)?;
        let control = &Control::default();
        Self::from_dense(
            base,
            modulus::default_modulus(degree as usize, &UnivariateRing { field: &base, control })?,
            name,
        )
    }

    /// The field that a root of `modulus` generates. Its variable names that root.
    ///
    /// Fails unless `modulus` is irreducible, and has one variable and a degree of at most 1024.
    ///
    /// ```
    /// use escalier::{GaloisField, Order, PolyRing, PrimeField, Ring};
    ///
    /// let line = PolyRing::new(PrimeField::new(7)?, ["i"], Order::lex())?;
    /// let field = GaloisField::with_modulus(&line.parse("i^2 + 1")?)?;
    /// assert_eq!(field.coordinates(&field.mul(&field.generator(), &field.element(&[2, 3]))), [4, 2]);
    /// # Ok::<(), escalier::Error>(())
    /// ```
    pub fn with_modulus(modulus: &Polynomial<PrimeField>) -> Result<Self> {
        let variable = modulus.sole_variable()?;
        require_degree(modulus.degree().unwrap_or(0) as usize)?;
        let ring = modulus.ring();
        let dense = UnivariateRing { field: ring.base(), control: &Control::default() };
        Self::from_dense(*ring.base(), dense.monic(&dense.import(modulus, variable)?)?, &ring.variables()[variable])
    }

    /// GF(p) if it has `2^bits` elements, and otherwise an extension with at least as many, of a random degree.
    ///
    /// All points of GF(q) are zeros of `a^q - a`, so a fixed `q` could be known to the input.
    pub(crate) fn drawn(p: u64, bits: u32, rng: &mut Rng) -> Result<Self> {
        /// The degree may exceed the least by one, and by one part in so many.
        const SPREAD: u32 = 4;
        let least = (f64::from(bits) / (p as f64).log2()).ceil() as u32;
        let choices = if least > 1 { 2 + least / SPREAD } else { 1 };
        Self::new(p, least + rng.below(choices.into()) as u32, "a")
    }

    fn from_dense(base: PrimeField, modulus: Vec<u64>, name: &str) -> Result<Self> {
        require_degree(modulus.len() - 1)?;
        let line = PolyRing::new(base, [name], Order::lex())?;
        let control = Control::default();
        let dense = UnivariateRing { field: &base, control: &control };
        if !modulus::is_irreducible(&modulus, &dense)? {
            let written = dense.export(&modulus, &line, 0);
            return Err(Error::input(format!("{written} is not irreducible modulo {}", base.modulus())));
        }
        let residues = Residues::new(base, &modulus);
        let logarithms = Logarithms::new(&residues);
        Ok(GaloisField(Arc::new(Parts { line, modulus, residues, logarithms, bytes: OnceLock::new(), control })))
    }

    /// The monic minimal polynomial of the generator.
    pub fn modulus(&self) -> Polynomial<PrimeField> {
        self.dense().export(&self.0.modulus, &self.0.line, 0)
    }

    /// The root of the modulus that the field is named for. It need not generate the group of units.
    pub fn generator(&self) -> GaloisElement {
        self.element(&[0, 1])
    }

    /// The sum of each of `coordinates` times that power of the generator, from the 0th on.
    pub fn element(&self, coordinates: &[u64]) -> GaloisElement {
        let residues = coordinates.iter().map(|c| c % self.prime_field().modulus());
        if coordinates.len() < self.0.modulus.len() {
            return GaloisElement(self.0.residues.pack(residues));
        }
        let dense = self.dense();
        let remainder = dense.rem(dense.trim(residues.collect()), &self.0.modulus);
        GaloisElement(self.0.residues.pack(remainder.expect("the modulus is monic, and no limit is set")))
    }

    /// The `k` coordinates from which [`element`](Self::element) makes `a`.
    pub fn coordinates(&self, a: &GaloisElement) -> Vec<u64> {
        self.0.residues.digits(&a.0).collect()
    }

    pub(crate) fn prime_field(&self) -> PrimeField {
        self.0.residues.base
    }

    pub(crate) fn degree(&self) -> u32 {
        self.0.residues.degree as u32
    }

    /// The binary logarithm of the number of elements.
    pub(crate) fn bits(&self) -> f64 {
        f64::from(self.degree()) * (self.prime_field().modulus() as f64).log2()
    }

    /// The image of a residue modulo p.
    pub(crate) fn constant(&self, residue: u64) -> GaloisElement {
        GaloisElement::from_word(residue)
    }

    /// The counted work of a product and a sum.
    pub(crate) fn cost(&self) -> usize {
        const LEAST: usize = 10;
        let Residues { degree, bits, .. } = self.0.residues;
        match self.0.logarithms {
            Some(_) => LEAST,
            None if bits == 1 => LEAST + degree * degree.div_ceil(32),
            None => 2 * degree * (LEAST + degree),
        }
    }

    /// The tables, if this is GF(2^k) for k up to 8.
    pub(crate) fn byte_tables(&self) -> Option<&Arc<ByteTables>> {
        let fits = self.prime_field().modulus() == 2 && self.degree() <= u8::BITS;
        let logarithms = self.0.logarithms.as_ref().filter(|_| fits);
        self.0.bytes.get_or_init(|| Some(Arc::new(ByteTables::new(self.degree(), logarithms?)))).as_ref()
    }

    fn dense(&self) -> UnivariateRing<'_, PrimeField> {
        UnivariateRing { field: &self.0.residues.base, control: &self.0.control }
    }
}

impl Ring for GaloisField {
    type Elem = GaloisElement;

    #[inline]
    fn zero(&self) -> GaloisElement {
        GaloisElement::from_word(0)
    }

    #[inline]
    fn one(&self) -> GaloisElement {
        GaloisElement::from_word(1)
    }

    fn integer(&self, n: &BigInt) -> GaloisElement {
        self.constant(self.prime_field().integer(n))
    }

    fn add(&self, a: &GaloisElement, b: &GaloisElement) -> GaloisElement {
        GaloisElement(self.0.residues.add(&a.0, &b.0))
    }

    fn sub(&self, a: &GaloisElement, b: &GaloisElement) -> GaloisElement {
        GaloisElement(self.0.residues.sub(&a.0, &b.0))
    }

    fn neg(&self, a: &GaloisElement) -> GaloisElement {
        GaloisElement(self.0.residues.neg(&a.0))
    }

    fn mul(&self, a: &GaloisElement, b: &GaloisElement) -> GaloisElement {
        if let (Some(logarithms), &[a], &[b]) = (&self.0.logarithms, &a.0[..], &b.0[..])
            && let Some(product) = logarithms.mul(a, b)
        {
            return GaloisElement::from_word(product);
        }
        GaloisElement(self.0.residues.mul(&a.0, &b.0))
    }

    fn inv(&self, a: &GaloisElement) -> Option<GaloisElement> {
        match (&self.0.logarithms, &a.0[..]) {
            (_, []) => None,
            (Some(logarithms), &[a]) => logarithms.inv(a).map(GaloisElement::from_word),
            _ if self.degree() == 1 => self.prime_field().inv(&a.word()).map(GaloisElement::from_word),
            _ => {
                let dense = self.dense();
                let inverse = dense.inv_mod(&dense.trim(self.coordinates(a)), &self.0.modulus).ok()??;
                Some(GaloisElement(self.0.residues.pack(inverse)))
            }
        }
    }

    fn characteristic(&self) -> BigUint {
        self.prime_field().characteristic()
    }

    fn write(&self, a: &GaloisElement, out: &mut dyn fmt::Write) -> fmt::Result {
        let dense = self.dense();
        write!(out, "{}", dense.export(&dense.trim(self.coordinates(a)), &self.0.line, 0))
    }

    #[inline]
    fn is_zero(&self, a: &GaloisElement) -> bool {
        a.0.is_empty()
    }

    fn symbol(&self, name: &str) -> Option<GaloisElement> {
        self.0.line.position(name).map(|_| self.generator())
    }

    fn heap_size(&self, a: &GaloisElement) -> usize {
        if a.0.spilled() { size_of_val(&a.0[..]) } else { 0 }
    }

    #[inline]
    fn tuned(&self) -> impl Tuned<Self> {
        self
    }
}

impl Tuned<GaloisField> for &GaloisField {
    built_in!(GaloisField: Galois => galois);

    fn sub_product(&self, sum: &GaloisElement, a: &GaloisElement, b: &GaloisElement) -> GaloisElement {
        self.sub(sum, &self.mul(a, b))
    }

    fn fingerprint_element(&self, a: &GaloisElement, hasher: &mut impl Hasher) {
        a.hash(hasher);
    }

    fn degree_over_prime_field(&self) -> u32 {
        self.degree()
    }

    fn draw_element(&self, rng: &mut Rng) -> GaloisElement {
        GaloisElement(self.0.residues.pack((0..self.degree()).map(|_| self.prime_field().tuned().draw_element(rng))))
    }
}

impl Field for GaloisField {
    fn finite_generator(&self) -> Option<GaloisElement> {
        Some(self.generator())
    }

    fn finite_coordinates(&self, a: &GaloisElement) -> Vec<u64> {
        self.coordinates(a)
    }
}
