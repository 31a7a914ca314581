use super::*;
use crate::base::arith::{Rng, from_words};

/// The square of −1 − x − x² − ... has the largest coefficients that a product can have.
#[test]
fn every_kernel_multiplies_extreme_values_like_the_portable_one() {
    let control = Control::default();
    let rng = &mut Rng::new(1);
    let largest_direct = primes_for(&2u32.into(), GRAIN)[0];
    let words = [2, 3, 65537, largest_direct, u64::MAX - 58].map(BigUint::from);
    let long = [(128, 159u32), (256, 189), (521, 1)].map(|(bits, gap)| (BigUint::from(1u32) << bits) - gap);
    for p in words.iter().chain(&long) {
        let width = p.iter_u64_digits().len();
        let top = (p - 1u32).to_u64_digits();
        for size in (4..15).map(|bits| 1 << bits) {
            let extreme = top.repeat(size);
            let mut random = extreme.clone();
            for element in random.chunks_mut(width) {
                element[0] = rng.below(top[0]);
            }
            let results = [0, 256, 512].map(|bits| {
                let plan = Plan::new(p, size, &primes_for(p, size), Kernel::within(bits));
                let [a, b] = [&extreme, &random].map(|words| plan.forward(words, &control).unwrap());
                let doubled = plan.backward(plan.dot([&a, &a], [&a, &a], &control).unwrap(), 0..size, &control);
                let expected = BigUint::from(2 * size) % p;
                assert!(doubled.unwrap().chunks(width).all(|element| from_words(element) == expected), "{p} {size}");
                plan.backward(plan.multiply(b, None, &control).unwrap(), 0..size, &control).unwrap()
            });
            assert!(results[0] == results[1] && results[0] == results[2], "{p} {size}");
        }
    }
}
