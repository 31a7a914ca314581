//! The Baillie–PSW test, for numbers of any size. No composite is known to pass it.

use num_bigint::BigUint;
use num_traits::{One, ToPrimitive, Zero};

use super::is_prime;

/// Exact below 2^64.
pub(crate) fn is_probable_prime(n: &BigUint) -> bool {
    n.to_u64().map_or_else(|| n.bit(0) && passes_base_two(n) && passes_lucas(n), is_prime)
}

/// The strong Fermat test, for odd `n > 1`.
fn passes_base_two(n: &BigUint) -> bool {
    let minus_one = n - 1u32;
    let twos = minus_one.trailing_zeros().unwrap_or(0);
    let first = BigUint::from(2u32).modpow(&(&minus_one >> twos), n);
    first.is_one()
        || std::iter::successors(Some(first), |x| Some(x * x % n)).take(twos as usize).any(|x| x == minus_one)
}

/// The extra strong Lucas test, for odd `n`, with Q = 1 and the least P for which P² − 4 is not a square modulo `n`.
fn passes_lucas(n: &BigUint) -> bool {
    if n.sqrt().pow(2) == *n {
        return false;
    }
    let mut p = 3u64;
    loop {
        match jacobi((p * p - 4).into(), n.clone()) {
            -1 => break,
            0 => return *n == (p + 2).into(),
            _ => p += 1,
        }
    }
    let plus_one = n + 1u32;
    let twos = plus_one.trailing_zeros().unwrap_or(0);
    let odd = plus_one >> twos;
    let double = |v: &BigUint| (v * v + n - 2u32) % n;
    // V(k) and V(k + 1), where k is the leading bits of `odd`.
    let (mut v, mut next) = (BigUint::from(2u32), BigUint::from(p));
    for bit in (0..odd.bits()).rev() {
        let between = (&v * &next + n - p) % n;
        (v, next) = if odd.bit(bit) { (between, double(&next)) } else { (double(&v), between) };
    }
    let u_is_zero = &v * p % n == next * 2u32 % n;
    (u_is_zero && (v == 2u32.into() || v == n - 2u32))
        || std::iter::successors(Some(v), |v| Some(double(v))).take(twos as usize - 1).any(|v| v.is_zero())
}

/// The Jacobi symbol of `a` over the odd number `n`.
fn jacobi(mut a: BigUint, mut n: BigUint) -> i32 {
    let mut sign = 1;
    while let Some(twos) = a.trailing_zeros() {
        a >>= twos;
        if (twos % 2 == 1 && n.bit(1) != n.bit(2)) != (a.bit(1) && n.bit(1)) {
            sign = -sign;
        }
        (a, n) = (n % &a, a);
    }
    if n.is_one() { sign } else { 0 }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_two_tests_together_decide_small_numbers() {
        for n in (7..40_000u64).step_by(2) {
            assert_eq!(passes_base_two(&n.into()) && passes_lucas(&n.into()), is_prime(n), "{n}");
        }
    }

    /// Every 2^p − 1 with p prime passes the test to base 2, so the Lucas test decides these.
    #[test]
    fn mersenne_primes_are_found() {
        let found = (2..700).filter(|&p| is_probable_prime(&((BigUint::one() << p) - 1u32)));
        assert_eq!(found.collect::<Vec<u32>>(), [2, 3, 5, 7, 13, 17, 19, 31, 61, 89, 107, 127, 521, 607]);
    }
}
