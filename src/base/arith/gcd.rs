//! Greatest common divisors, and what is made of them. num-bigint's own gcd removes a bit or two in each pass.

use num_bigint::{BigInt, BigUint};
use num_integer::Integer;
use num_rational::BigRational;
use num_traits::{One, Signed, Zero};

use super::euclid::Remainders;
use super::{division_work, gcd_work, residue};
use crate::base::control::Control;
use crate::base::error::Result;

/// The work of making a number, however short.
const NUMBER_WORK: usize = 64;

pub(crate) fn gcd(a: &BigUint, b: &BigUint) -> BigUint {
    if let (Ok(a), Ok(b)) = (u64::try_from(a), u64::try_from(b)) {
        return a.gcd(&b).into();
    }
    let mut pair = Remainders::for_gcd(a.max(b).clone(), a.min(b).clone());
    while pair.y.bits() > 64 {
        pair.leap();
        pair.step();
    }
    match pair.y.iter_u64_digits().next() {
        Some(word) => residue(&pair.x.into(), word).gcd(&word).into(),
        None => pair.x,
    }
}

pub(crate) fn lcm(a: &BigUint, b: &BigUint) -> BigUint {
    a * (b / gcd(a, b))
}

/// `a` and `b` divided by their gcd, for a nonzero `b`.
pub(crate) fn cofactors(a: &BigInt, b: &BigInt) -> (BigInt, BigInt) {
    let (quotient, rest) = a.div_rem(b);
    if rest.is_zero() {
        return (quotient * b.signum(), b.signum());
    }
    let common = BigInt::from(gcd(rest.magnitude(), b.magnitude()));
    (a / &common, b / common)
}

/// The gcd of all of `numbers`.
pub(crate) fn content(numbers: &[BigInt], control: &Control) -> Result<BigUint> {
    // Starting from the shortest keeps every gcd short.
    let shortest = numbers.iter().filter(|number| !number.is_zero()).min_by_key(|number| number.bits());
    let Some(shortest) = shortest else { return Ok(BigUint::zero()) };
    let mut content = shortest.magnitude().clone();
    let mut ticker = control.ticker();
    for number in numbers.iter().rev() {
        if content.is_one() {
            break;
        }
        ticker.tick(NUMBER_WORK + division_work(number.bits(), content.bits()))?;
        let rest = number.magnitude() % &content;
        if !rest.is_zero() {
            ticker.tick(gcd_work(rest.bits(), content.bits()))?;
            content = gcd(&rest, &content);
        }
    }
    Ok(content)
}

/// `top / bottom` in lowest terms, for a nonzero `bottom`.
pub(crate) fn fraction(top: &BigInt, bottom: &BigInt) -> BigRational {
    let common = BigInt::from(gcd(top.magnitude(), bottom.magnitude())) * bottom.signum();
    BigRational::new_raw(top / &common, bottom / &common)
}

pub(super) fn assign_words(number: &mut BigUint, words: &[u64]) {
    let halves = |&word: &u64| [word as u32, (word >> 32) as u32];
    let mut short = [[0; 2]; 24];
    match short.get_mut(..words.len()) {
        Some(short) => {
            short.iter_mut().zip(words).for_each(|(pair, word)| *pair = halves(word));
            number.assign_from_slice(short.as_flattened());
        }
        None => number.assign_from_slice(words.iter().map(halves).collect::<Vec<_>>().as_flattened()),
    }
}

pub(crate) fn from_words(words: &[u64]) -> BigUint {
    match *words {
        [word] | [word, 0] => return word.into(),
        [low, high] => return (u128::from(high) << 64 | u128::from(low)).into(),
        _ => {}
    }
    let mut number = BigUint::ZERO;
    assign_words(&mut number, words);
    number
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::base::arith::Rng;

    #[test]
    fn gcd_agrees_with_the_binary_algorithm() {
        let mut rng = Rng::new(1);
        for _ in 0..20_000 {
            let [a, b, common] = [8, 8, 4].map(|most| {
                let words =
                    (0..rng.below(most)).map(|_| [0, 1, u64::MAX, rng.next(), rng.next()][rng.below(5) as usize]);
                from_words(&words.collect::<Vec<_>>())
            });
            let (a, b) = (a * (&common + 1u32), b * (&common + 1u32));
            assert_eq!(gcd(&a, &b), a.gcd(&b), "{a} {b}");
        }
    }

    #[test]
    fn fractions_have_positive_denominators() {
        for (top, bottom, reduced) in [(6, -4, "-3/2"), (-6, -3, "2"), (0, -5, "0")] {
            assert_eq!(fraction(&top.into(), &bottom.into()).to_string(), reduced);
        }
    }
}
