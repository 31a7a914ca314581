//! Each field and its elements as bytes.

use num_bigint::BigInt;
use num_rational::BigRational;
use num_traits::Zero;

use super::{read_list, read_ring, write_plain_list, write_ring};
use crate::algebra::fields::{
    AlgebraicNumber, AnyElement, AnyField, BigPrimeField, Fraction, FractionField, GaloisElement, GaloisField,
    HybridField, NumberField, PrimeField, Rationals, Residue,
};
use crate::algebra::monomial::Order;
use crate::algebra::poly::{PolyRing, Polynomial};
use crate::algebra::ring::{Field, Ring};
use crate::algebra::tuned::Task;
use crate::base::bytes::{Reader, Writer, malformed};
use crate::base::error::{Error, Result};

/// What each kind of field is called in a message. Its place here is its number in a file.
const KINDS: [&str; 7] = [
    "a field of the user's own",
    "Q",
    "a prime field",
    "GF(p^k)",
    "a number field",
    "rational functions",
    "hybrid numbers",
];
/// The number of a field of the user's own.
pub(super) const OWN: usize = 0;
/// A longer prime could take hours to test.
const MOST_PRIME_BITS: u64 = 1 << 16;

/// How one type of field is written and read.
pub(crate) struct Format<F: Field> {
    pub write_field: fn(&F, &mut Writer),
    pub read_field: fn(&mut Reader) -> Result<F>,
    pub write: fn(&F, &F::Elem, &mut Writer) -> Result<()>,
    pub read: fn(&F, &mut Reader) -> Result<F::Elem>,
}

impl<F: Field> Format<F> {
    pub fn of() -> Self {
        Choose::over::<F>(())
    }
}

/// A built-in field.
trait Stored: Field {
    const NUMBER: usize;

    fn write_field(&self, out: &mut Writer);
    fn read_field(reader: &mut Reader) -> Result<Self>;
    fn write_element(&self, a: &Self::Elem, out: &mut Writer) -> Result<()>;
    fn read_element(&self, reader: &mut Reader) -> Result<Self::Elem>;
}

pub(super) fn require_kind(wanted: usize, reader: &mut Reader) -> Result<()> {
    match reader.index(KINDS.len())? {
        found if found == wanted => Ok(()),
        found => Err(Error::input(format!("the file is over {}, and not over {}", KINDS[found], KINDS[wanted]))),
    }
}

fn built_in<F: Stored>() -> Format<F> {
    Format {
        write_field: |field, out| {
            out.size(F::NUMBER);
            field.write_field(out);
        },
        read_field: |reader| require_kind(F::NUMBER, reader).and_then(|()| F::read_field(reader)),
        write: F::write_element,
        read: F::read_element,
    }
}

/// The element that `text` stands for.
pub(super) fn parsed<F: Field>(field: &F, text: &str) -> Result<F::Elem> {
    let constant = PolyRing::new(field.clone(), [""; 0], Order::lex())?.parse(text)?;
    Ok(constant.coefficients().first().cloned().unwrap_or_else(|| field.zero()))
}

struct Choose;

macro_rules! choose_built_in {
    ($($method:ident: $field:ty),*) => {$(
        #[inline]
        fn $method<'a>((): ()) -> Self::Output<'a, $field> {
            built_in()
        }
    )*};
}

impl Task for Choose {
    type Input<'a, F: Field> = ();
    type Output<'a, F: Field> = Format<F>;

    /// Elements are stored as they are printed, provided that this reads back.
    fn any_field<'a, F: Field>((): Self::Input<'a, F>) -> Self::Output<'a, F> {
        Format {
            write_field: |field, out| {
                out.size(OWN);
                out.natural(&field.characteristic());
            },
            read_field: |_| {
                Err(Error::input("no file holds a field that is not built in; `Basis::read_in` takes its ring"))
            },
            write: |field, a, out| {
                let mut text = String::new();
                if field.write(a, &mut text).is_err() || parsed(field, &text).ok().as_ref() != Some(a) {
                    return Err(Error::input(format!(
                        "the coefficient {text} cannot be saved, as it does not read back"
                    )));
                }
                out.text(&text);
                Ok(())
            },
            read: |field, reader| parsed(field, reader.text()?),
        }
    }

    /// Runs over a hidden field keep their state only if that is one of these two.
    fn erased<'a>((): ()) -> Self::Output<'a, AnyField> {
        Format {
            write_field: |field, out| match field.as_a::<GaloisField>() {
                Some(galois) => (built_in().write_field)(galois, out),
                None => (built_in().write_field)(field.hidden::<BigPrimeField>(), out),
            },
            read_field: |_| unreachable!("a field is read before it is hidden"),
            write: |field, a, out| match field.as_a::<GaloisField>() {
                Some(galois) => galois.write_element(a.view(), out),
                None => field.hidden::<BigPrimeField>().write_element(a.view(), out),
            },
            read: |field, reader| match field.as_a::<GaloisField>() {
                Some(galois) => galois.read_element(reader).map(AnyElement::hide),
                None => field.hidden::<BigPrimeField>().read_element(reader).map(AnyElement::hide),
            },
        }
    }

    #[inline]
    fn hybrid<'a>((): ()) -> Self::Output<'a, HybridField> {
        super::hybrid::format()
    }

    choose_built_in!(
        prime: PrimeField, big_prime: BigPrimeField, rationals: Rationals, galois: GaloisField, numbers: NumberField,
        functions_over_rationals: FractionField<Rationals>, functions_over_prime: FractionField<PrimeField>
    );
}

impl Stored for Rationals {
    const NUMBER: usize = 1;

    fn write_field(&self, _: &mut Writer) {}

    fn read_field(_: &mut Reader) -> Result<Self> {
        Ok(Rationals)
    }

    fn write_element(&self, a: &BigRational, out: &mut Writer) -> Result<()> {
        out.integer(a.numer());
        out.natural(a.denom().magnitude());
        Ok(())
    }

    /// The checksum vouches for lowest terms. A gcd would take far longer than the reading.
    fn read_element(&self, reader: &mut Reader) -> Result<BigRational> {
        let numerator = reader.integer()?;
        let denominator = BigInt::from(reader.natural()?);
        if denominator.is_zero() {
            return Err(malformed("a denominator is zero"));
        }
        Ok(BigRational::new_raw(numerator, denominator))
    }
}

impl Stored for PrimeField {
    const NUMBER: usize = 2;

    fn write_field(&self, out: &mut Writer) {
        out.number(self.modulus());
    }

    fn read_field(reader: &mut Reader) -> Result<Self> {
        let p = u64::try_from(reader.natural()?);
        PrimeField::new(p.map_err(|_| Error::input("the file's prime is above 2^64, and needs a `BigPrimeField`"))?)
    }

    fn write_element(&self, a: &u64, out: &mut Writer) -> Result<()> {
        out.number(*a);
        Ok(())
    }

    fn read_element(&self, reader: &mut Reader) -> Result<u64> {
        Some(reader.number()?).filter(|&a| a < self.modulus()).ok_or_else(|| malformed("a residue is too large"))
    }
}

impl Stored for BigPrimeField {
    const NUMBER: usize = PrimeField::NUMBER;

    fn write_field(&self, out: &mut Writer) {
        out.natural(self.modulus());
    }

    fn read_field(reader: &mut Reader) -> Result<Self> {
        let p = Some(reader.natural()?).filter(|p| p.bits() <= MOST_PRIME_BITS);
        BigPrimeField::new(p.ok_or_else(|| malformed("the prime is too long"))?)
    }

    fn write_element(&self, a: &Residue, out: &mut Writer) -> Result<()> {
        out.natural(&self.value(a));
        Ok(())
    }

    fn read_element(&self, reader: &mut Reader) -> Result<Residue> {
        Ok(self.integer(&reader.natural()?.into()))
    }
}

/// The modulus of an extension, with its ring.
fn write_modulus<F: Field>(modulus: Polynomial<F>, out: &mut Writer) {
    write_ring(modulus.ring(), out);
    write_plain_list(&[modulus], out).expect("coefficients over Q and prime fields can always be written");
}

fn read_modulus<F: Field>(reader: &mut Reader) -> Result<Polynomial<F>> {
    read_list(&read_ring(reader)?, reader)?.pop().ok_or_else(|| malformed("the modulus is missing"))
}

impl Stored for GaloisField {
    const NUMBER: usize = 3;

    fn write_field(&self, out: &mut Writer) {
        write_modulus(self.modulus(), out);
    }

    fn read_field(reader: &mut Reader) -> Result<Self> {
        GaloisField::with_modulus(&read_modulus(reader)?)
    }

    fn write_element(&self, a: &GaloisElement, out: &mut Writer) -> Result<()> {
        self.coordinates(a).iter().try_for_each(|c| self.prime_field().write_element(c, out))
    }

    fn read_element(&self, reader: &mut Reader) -> Result<GaloisElement> {
        let coordinates = (0..self.degree()).map(|_| self.prime_field().read_element(reader));
        Ok(self.element(&coordinates.collect::<Result<Vec<_>>>()?))
    }
}

impl Stored for NumberField {
    const NUMBER: usize = 4;

    fn write_field(&self, out: &mut Writer) {
        write_modulus(self.modulus(), out);
    }

    fn read_field(reader: &mut Reader) -> Result<Self> {
        NumberField::new(&read_modulus(reader)?)
    }

    fn write_element(&self, a: &AlgebraicNumber, out: &mut Writer) -> Result<()> {
        self.coordinates(a).iter().try_for_each(|c| Rationals.write_element(c, out))
    }

    fn read_element(&self, reader: &mut Reader) -> Result<AlgebraicNumber> {
        let coordinates = (0..self.degree()).map(|_| Rationals.read_element(reader));
        self.element(&coordinates.collect::<Result<Vec<_>>>()?)
    }
}

impl<F: Field> Stored for FractionField<F> {
    const NUMBER: usize = 5;

    fn write_field(&self, out: &mut Writer) {
        write_ring(self.parameters(), out);
    }

    fn read_field(reader: &mut Reader) -> Result<Self> {
        let ring = read_ring::<F>(reader)?;
        FractionField::new(ring.base().clone(), ring.variables())
    }

    fn write_element(&self, a: &Fraction<F>, out: &mut Writer) -> Result<()> {
        write_plain_list(&[a.numerator().clone(), a.denominator().clone()], out)
    }

    fn read_element(&self, reader: &mut Reader) -> Result<Fraction<F>> {
        let one = self.parameters().base().one();
        match <[_; 2]>::try_from(read_list(self.parameters(), reader)?) {
            Ok([top, bottom]) if bottom.coefficients().first() == Some(&one) => Ok(Fraction::from_parts(top, bottom)),
            _ => Err(malformed("a rational function has no monic denominator")),
        }
    }
}
