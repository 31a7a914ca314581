//! Rational functions in parameters.

use std::fmt;
use std::hash::{Hash, Hasher};

use num_bigint::{BigInt, BigUint};

use crate::algebra::factor::primitive_integers;
use crate::algebra::fields::{Integers, Rationals};
use crate::algebra::monomial::Order;
use crate::algebra::poly::{PolyRing, Polynomial};
use crate::algebra::ring::{Field, Ring};
use crate::algebra::tuned::{Kind, OverFunctions, Task, Tuned};
use crate::base::control::Control;
use crate::base::error::{Error, Limit, Result};

/// The field `F(a₁, …, aₛ)` of rational functions in some parameters, over Q or a prime field.
///
/// A basis over it is interpolated from the bases at many values of the parameters, unless it is tiny or is to be
/// certified. It is the basis for all values at which the [assumptions](crate::Ideal::assumptions) are not zero.
///
/// ```
/// use escalier::{FractionField, Ideal, Order, PolyRing, Rationals};
///
/// let ring = PolyRing::new(FractionField::new(Rationals, ["a"])?, ["x", "y"], Order::lex())?;
/// let ideal = Ideal::new(&ring, ring.parse_list("a*x + y - 1, x + a*y")?)?;
/// assert_eq!(ideal.basis()?[..], ring.parse_list("y + 1/(a^2 - 1), x - a/(a^2 - 1)")?);
/// assert!(ideal.assumptions()?.iter().any(|f| f.to_string() == "a+1"));
/// # Ok::<(), escalier::Error>(())
/// ```
#[derive(Clone, PartialEq)]
pub struct FractionField<F: Field>(PolyRing<F>);

impl<F: Field + Eq> Eq for FractionField<F> {}

impl<F: Field> fmt::Debug for FractionField<F> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("FractionField").field("base", self.0.base()).field("parameters", &self.0.variables()).finish()
    }
}

/// An element of a [`FractionField`], in lowest terms with a monic denominator.
///
/// Arithmetic that passes a limit, such as that on exponents, gives a spoilt element, which reads as `1 / 0`. It equals
/// no other element, has no inverse, and spoils every sum and product that it enters. An operation that can fail returns
/// the limit as its error if it meets one.
#[derive(Clone)]
pub struct Fraction<F: Field> {
    numerator: Polynomial<F>,
    denominator: Polynomial<F>,
    /// What spoilt this, if anything did.
    fault: Option<Error>,
}

impl<F: Field> PartialEq for Fraction<F> {
    fn eq(&self, other: &Self) -> bool {
        if self.fault.is_some() || other.fault.is_some() {
            return std::ptr::eq(self, other);
        }
        self.numerator == other.numerator && self.denominator == other.denominator
    }
}

impl<F: Field<Elem: Eq>> Eq for Fraction<F> {}

impl<F: Field<Elem: Hash>> Hash for Fraction<F> {
    fn hash<H: Hasher>(&self, state: &mut H) {
        self.numerator.hash(state);
        self.denominator.hash(state);
    }
}

impl<F: Field> fmt::Debug for Fraction<F> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match &self.fault {
            Some(fault) => write!(f, "<spoilt: {fault}>"),
            None => self.write(f),
        }
    }
}

impl<F: Field> Fraction<F> {
    /// The numerator.
    pub fn numerator(&self) -> &Polynomial<F> {
        &self.numerator
    }

    /// The denominator.
    pub fn denominator(&self) -> &Polynomial<F> {
        &self.denominator
    }

    /// For parts that are coprime, of which the denominator is monic.
    pub(crate) fn from_parts(numerator: Polynomial<F>, denominator: Polynomial<F>) -> Self {
        Fraction { numerator, denominator, fault: None }
    }

    /// `top / bottom` in lowest terms.
    pub(crate) fn new(top: &Polynomial<F>, bottom: &Polynomial<F>, control: &Control) -> Result<Self> {
        if bottom.is_zero() {
            return Err(Error::overflow());
        }
        let common = if bottom.is_constant() { bottom.monic() } else { top.gcd_under(bottom, control)? };
        let common = common.scale(&bottom.coefficients()[0]);
        let numerator = top.quotient(&common, control)?;
        let denominator = bottom.quotient(&common, control)?;
        Ok(Fraction { numerator, denominator, fault: None })
    }

    fn write(&self, out: &mut dyn fmt::Write) -> fmt::Result {
        let (top, bottom) = (&self.numerator, &self.denominator);
        if bottom.degree() == Some(0) {
            return write!(out, "{top}");
        }
        if top.len() > 1 { write!(out, "({top})") } else { write!(out, "{top}") }?;
        if bottom.len() == 1 && bottom.degree() == Some(1) {
            write!(out, "/{bottom}")
        } else {
            write!(out, "/({bottom})")
        }
    }
}

impl<F: Field> FractionField<F> {
    /// Fails if a name is malformed or repeated, or if `base` is neither Q nor a prime field.
    pub fn new(base: F, parameters: impl IntoIterator<Item = impl AsRef<str>>) -> Result<Self> {
        if !matches!(Kind::of::<F>(), Kind::Rational | Kind::Prime | Kind::BigPrime) {
            return Err(Error::input("rational functions are available over Q and prime fields only"));
        }
        PolyRing::new(base, parameters, Order::grevlex()).map(FractionField)
    }

    /// The ring of the numerators and denominators.
    pub fn parameters(&self) -> &PolyRing<F> {
        &self.0
    }

    fn whole(&self, numerator: Polynomial<F>) -> Fraction<F> {
        Fraction { numerator, denominator: self.0.one(), fault: None }
    }

    /// The quotient of the two `parts`, which are made from `operands`; or a spoilt element, if any step fails.
    fn reduced(&self, operands: [&Fraction<F>; 2], parts: impl FnOnce() -> Result<[Polynomial<F>; 2]>) -> Fraction<F> {
        let attempt = || {
            operands.into_iter().try_for_each(|operand| self.require_sound(operand))?;
            let [top, bottom] = parts()?;
            Fraction::new(&top, &bottom, &Control::default())
        };
        attempt().unwrap_or_else(|error| self.spoilt(error))
    }

    fn spoilt(&self, cause: Error) -> Fraction<F> {
        // The exponent is a parameter's, so an engine would gain nothing by trying again with wider monomials.
        let fault = if cause.is_overflow() { Error::reached(Limit::Overflow, cause.to_string()) } else { cause };
        Fraction { numerator: self.0.one(), denominator: self.0.zero(), fault: Some(fault) }
    }

    /// The common denominator of `fractions`, and their numerators over it.
    pub(crate) fn cleared(
        &self,
        fractions: &[Fraction<F>],
        control: &Control,
    ) -> Result<(Polynomial<F>, Vec<Polynomial<F>>)> {
        fractions.iter().try_for_each(|fraction| self.require_sound(fraction))?;
        let mut common = self.0.one();
        for bottom in fractions.iter().map(Fraction::denominator) {
            common = common.mul_under(&Fraction::new(&common, bottom, control)?.denominator, control)?;
        }
        let numerator = |a: &Fraction<F>| a.numerator.mul_under(&common.quotient(&a.denominator, control)?, control);
        let numerators = fractions.iter().map(numerator).collect::<Result<_>>()?;
        Ok((common, numerators))
    }
}

impl Polynomial<FractionField<Rationals>> {
    /// The multiple of this whose coefficients are coprime polynomials over Z, with a positive first term.
    #[inline]
    pub fn primitive(&self) -> Result<Polynomial<PolyRing<Integers>>> {
        let (field, control) = (self.ring().base(), Control::default());
        let (numerators, integers) =
            (field.cleared(self.monic().coefficients(), &control)?.1, field.0.with_base(Integers));
        let all: Vec<_> = numerators.iter().flat_map(Polynomial::coefficients).cloned().collect();
        let mut all = primitive_integers(&all, &control)?.into_iter();
        let coefficients =
            numerators.iter().map(|f| f.with_coefficients(&integers, all.by_ref().take(f.len()).collect())).collect();
        Ok(self.with_coefficients(&self.ring().with_base(integers), coefficients))
    }
}

impl<F: Field> Ring for FractionField<F> {
    type Elem = Fraction<F>;

    fn zero(&self) -> Fraction<F> {
        self.whole(self.0.zero())
    }

    fn one(&self) -> Fraction<F> {
        self.whole(self.0.one())
    }

    fn integer(&self, n: &BigInt) -> Fraction<F> {
        self.whole(self.0.integer(n))
    }

    fn add(&self, a: &Fraction<F>, b: &Fraction<F>) -> Fraction<F> {
        if self.is_zero(a) && b.numerator.ring() == &self.0 {
            return b.clone();
        }
        self.reduced([a, b], || {
            if a.denominator == b.denominator {
                return Ok([a.numerator.checked_add(&b.numerator)?, a.denominator.clone()]);
            }
            let top =
                a.numerator.checked_mul(&b.denominator)?.checked_add(&b.numerator.checked_mul(&a.denominator)?)?;
            Ok([top, a.denominator.checked_mul(&b.denominator)?])
        })
    }

    fn neg(&self, a: &Fraction<F>) -> Fraction<F> {
        Fraction { numerator: -&a.numerator, denominator: a.denominator.clone(), fault: a.fault.clone() }
    }

    fn mul(&self, a: &Fraction<F>, b: &Fraction<F>) -> Fraction<F> {
        self.reduced([a, b], || {
            Ok([a.numerator.checked_mul(&b.numerator)?, a.denominator.checked_mul(&b.denominator)?])
        })
    }

    fn inv(&self, a: &Fraction<F>) -> Option<Fraction<F>> {
        if a.fault.is_some() {
            return None;
        }
        let scale = self.0.base().inv(a.numerator.coefficients().first()?)?;
        Some(Fraction { numerator: a.denominator.scale(&scale), denominator: a.numerator.scale(&scale), fault: None })
    }

    fn characteristic(&self) -> BigUint {
        self.0.characteristic()
    }

    fn write(&self, a: &Fraction<F>, out: &mut dyn fmt::Write) -> fmt::Result {
        a.write(out)
    }

    fn is_zero(&self, a: &Fraction<F>) -> bool {
        a.numerator.is_zero()
    }

    fn symbol(&self, name: &str) -> Option<Fraction<F>> {
        self.0.variable(name).ok().map(|parameter| self.whole(parameter))
    }

    fn indeterminates(&self) -> &[String] {
        self.0.variables()
    }

    fn heap_size(&self, a: &Fraction<F>) -> usize {
        self.0.heap_size(&a.numerator) + self.0.heap_size(&a.denominator)
    }

    #[inline]
    fn tuned(&self) -> impl Tuned<Self> {
        self
    }
}

impl<F: Field> Field for FractionField<F> {}

impl<F: Field> Tuned<FractionField<F>> for &FractionField<F> {
    const KIND: Kind =
        if matches!(Kind::of::<F>(), Kind::Rational | Kind::Prime) { Kind::Parametric } else { Kind::Other };

    #[inline]
    fn specialize<'a, T: Task>(input: T::Input<'a, FractionField<F>>) -> T::Output<'a, FractionField<F>> {
        OverFunctions::<T>::over::<F>(input)
    }

    fn degree_in_parameters(&self, a: &Fraction<F>) -> u64 {
        a.numerator.degree().max(a.denominator.degree()).unwrap_or(0)
    }

    fn require_sound(&self, a: &Fraction<F>) -> Result<()> {
        a.fault.clone().map_or(Ok(()), Err)
    }
}
