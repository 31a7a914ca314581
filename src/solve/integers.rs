//! Dense polynomials over the integers: lists of coefficients, constant first.

use num_bigint::BigInt;
use num_integer::Integer;
use num_traits::Zero;

use crate::algebra::fields::Rationals;
use crate::algebra::poly::Polynomial;
use crate::algebra::univariate::UnivariateRing;
use crate::base::arith::{cleared, division_work, product_work};
use crate::base::control::Control;
use crate::base::error::Result;

/// The work of an operation on integers, however short.
const NUMBER_WORK: usize = 40;

/// A polynomial in one variable times its common denominator, and that denominator. A monic one becomes primitive.
pub(super) fn integral(polynomial: &Polynomial<Rationals>, control: &Control) -> Result<(Vec<BigInt>, BigInt)> {
    let dense = UnivariateRing { field: &Rationals, control };
    let (denominator, integers) = cleared(&dense.import(polynomial, 0)?, control)?;
    Ok((integers, denominator.into()))
}

/// The degree is below 2 to this.
pub(super) fn degree_bits(polynomial: &[BigInt]) -> i64 {
    polynomial.len().next_power_of_two().ilog2().into()
}

pub(super) fn derivative(polynomial: &[BigInt]) -> Vec<BigInt> {
    polynomial.iter().enumerate().skip(1).map(|(k, coefficient)| coefficient * k).collect()
}

/// Adds `factor * t^place * addend` to `sum`.
pub(super) fn add_multiple(
    sum: &mut Vec<BigInt>,
    factor: &BigInt,
    place: usize,
    addend: &[BigInt],
    control: &Control,
) -> Result<()> {
    if factor.is_zero() {
        return Ok(());
    }
    sum.resize(sum.len().max(place + addend.len()), BigInt::ZERO);
    let mut ticker = control.ticker();
    for (total, coefficient) in sum[place..].iter_mut().zip(addend) {
        ticker.tick(NUMBER_WORK + product_work(factor.bits(), coefficient.bits()))?;
        *total += factor * coefficient;
    }
    Ok(())
}

pub(super) fn product(a: &[BigInt], b: &[BigInt], control: &Control) -> Result<Vec<BigInt>> {
    let longest = |f: &[BigInt]| f.iter().map(BigInt::bits).max().unwrap_or(0) as usize;
    let _held =
        control.hold((a.len() + b.len()).saturating_mul(size_of::<BigInt>() + (longest(a) + longest(b)) / 8))?;
    let mut sum = Vec::new();
    for (place, factor) in a.iter().enumerate() {
        add_multiple(&mut sum, factor, place, b, control)?;
        control.check()?;
    }
    Ok(sum)
}

/// Whether a primitive `divisor` divides `rest`. By Gauss's lemma the quotient is then integral, so no fraction arises.
pub(super) fn divides(divisor: &[BigInt], mut rest: Vec<BigInt>, control: &Control) -> Result<bool> {
    let Some((lead, tail)) = divisor.split_last() else { return Ok(false) };
    while rest.len() > tail.len()
        && let Some(top) = rest.pop()
    {
        control.count(division_work(top.bits(), lead.bits()));
        control.check()?;
        let (quotient, remainder) = top.div_rem(lead);
        if !remainder.is_zero() {
            return Ok(false);
        }
        let place = rest.len() - tail.len();
        add_multiple(&mut rest, &-quotient, place, tail, control)?;
    }
    Ok(rest.iter().all(Zero::is_zero))
}
