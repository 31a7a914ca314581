//! Each fast operation against the schoolbook, at lengths on both sides of every cutoff.

use num_bigint::{BigInt, BigUint};

use super::*;
use crate::algebra::fields::{AnyField, BigPrimeField, PrimeField};
use crate::algebra::ring::Field;
use crate::algebra::tuned::Tuned;
use crate::base::arith::{Rng, from_words};
use crate::base::config::Config;
use crate::base::control::Control;

const LENGTHS: [usize; 19] = [1, 2, 3, 4, 16, 21, 23, 24, 33, 39, 40, 45, 64, 81, 96, 129, 160, 401, 513];

struct Cases<'a, F> {
    ring: UnivariateRing<'a, F>,
    rng: Rng,
}

impl<F: Field> Cases<'_, F> {
    fn element(&mut self) -> F::Elem {
        self.ring.field.integer(&BigInt::from(from_words(&[(); 9].map(|()| self.rng.next()))))
    }

    /// Every third polynomial is sparse, which makes quotients long and degrees fall unevenly.
    fn polynomial(&mut self, length: usize) -> Dense<F> {
        let field = self.ring.field;
        let gap = if self.rng.below(3) == 0 { 30 } else { 1 };
        let mut a = vec![field.zero(); length];
        for coefficient in &mut a {
            if self.rng.below(gap) == 0 {
                *coefficient = self.element();
            }
        }
        while field.is_zero(&a[length - 1]) {
            a[length - 1] = self.element();
        }
        a
    }

    fn euclid(&self, mut a: Dense<F>, mut b: Dense<F>) -> Dense<F> {
        while !b.is_empty() {
            a = self.ring.div_rem_by_schoolbook(a, &b).unwrap().1;
            std::mem::swap(&mut a, &mut b);
        }
        self.ring.monic(&a).unwrap()
    }

    fn mul_mod(&self, a: &[F::Elem], b: &[F::Elem], modulus: &[F::Elem]) -> Dense<F> {
        self.ring.div_rem_by_schoolbook(self.ring.mul_by_schoolbook(a, b).unwrap(), modulus).unwrap().1
    }

    fn products_and_quotients(&mut self, m: usize, n: usize) {
        let [a, b, c] = [m, n, m + n - 1].map(|length| self.polynomial(length));
        assert_eq!(self.ring.mul(&a, &b), self.ring.mul_by_schoolbook(&a, &b));
        assert_eq!(self.ring.mul(&a, &a), self.ring.mul_by_schoolbook(&a, &a));
        assert_eq!(self.ring.div_rem(c.clone(), &b), self.ring.div_rem_by_schoolbook(c, &b));
    }

    fn gcds_and_inverses(&mut self, m: usize, n: usize) {
        let [a, b, common] = [m, n, m / 2 + 1].map(|length| self.polynomial(length));
        let [x, y] = [&a, &b].map(|factor| self.ring.mul(factor, &common).unwrap());
        assert_eq!(self.ring.gcd(&x, &y).unwrap(), self.euclid(x, y));
        let one = self.ring.rem(vec![self.ring.field.one()], &b).unwrap();
        match self.ring.inv_mod(&a, &b).unwrap() {
            Some(inverse) => assert!(inverse.len() < n && self.mul_mod(&inverse, &a, &b) == one),
            None => assert!(self.euclid(a, b).len() > 1),
        }
    }

    fn values(&mut self, m: usize, n: usize) {
        let [a, points] = [m, n].map(|length| self.polynomial(length));
        let expected: Vec<_> = points.iter().map(|point| self.ring.evaluate(&a, point)).collect();
        assert_eq!(self.ring.evaluate_many(&a, &points).unwrap(), expected);
    }

    fn powers(&mut self, n: usize) {
        let [modulus, linear, long] = [n, 2, n + 5].map(|length| self.polynomial(length));
        for base in [self.ring.variable(), linear, long] {
            let mut expected = base.clone();
            // The exponent is all ones.
            for _ in 1..10 {
                expected = self.mul_mod(&self.mul_mod(&expected, &expected, &modulus), &base, &modulus);
            }
            assert_eq!(self.ring.pow_mod(&base, &1023u32.into(), &modulus).unwrap(), expected);
        }
    }

    /// The linear complexity, by Massey's algorithm.
    fn complexity(&self, sequence: &[F::Elem]) -> usize {
        let field = self.ring.field;
        let mut current = vec![field.one()];
        let mut earlier = vec![field.one()];
        let mut complexity = 0;
        for place in 0..sequence.len() {
            earlier.insert(0, field.zero());
            let past: Dense<F> = sequence[..=place].iter().rev().take(current.len()).cloned().collect();
            let discrepancy = field.tuned().dot(&current[..past.len()], &past);
            let Some(inverse) = field.inv(&discrepancy) else { continue };
            let next = self.ring.sub_scaled(current.clone(), &discrepancy, &earlier);
            if 2 * complexity <= place {
                complexity = place + 1 - complexity;
                earlier = self.ring.scale(&current, &inverse);
            }
            current = next;
        }
        complexity
    }

    fn recurrences(&mut self, m: usize, n: usize) {
        let field = self.ring.field;
        let [mut sequence, rule] = [m, m].map(|length| self.polynomial(length));
        for start in 0..n - 1 {
            sequence.push(field.tuned().dot(&sequence[start..], &rule));
        }
        let found = self.ring.minimal_recurrence(&sequence).unwrap();
        assert_eq!(found.len() - 1, self.complexity(&sequence));
        assert_eq!(found.last(), Some(&field.one()));
        assert!(sequence.windows(found.len()).all(|terms| field.is_zero(&field.tuned().dot(terms, &found))));
    }

    fn arithmetic(&mut self, partners: usize) {
        for m in LENGTHS {
            self.powers(m);
            for _ in 0..partners {
                let n = LENGTHS[self.rng.below(LENGTHS.len() as u64) as usize];
                for (m, n) in [(m, n), (m, m + n)] {
                    self.products_and_quotients(m, n);
                    self.gcds_and_inverses(m, n);
                    self.values(m, n);
                    self.recurrences(m, n);
                }
            }
        }
    }

    /// Each part must consist of just the factors that one power of the Frobenius map after another finds.
    fn factors(&mut self, length: usize) {
        let a = self.polynomial(length);
        let ring = &self.ring;
        let a = ring.squarefree_part(&a).unwrap();
        let mut expected = Vec::new();
        let mut rest = a.clone();
        let mut power = ring.variable();
        for degree in 1..a.len() {
            power = ring.pow_mod(&power, &ring.field.characteristic(), &rest).unwrap();
            let part = self.euclid(rest.clone(), ring.sub(power.clone(), &ring.variable()));
            if part.len() > 1 {
                rest = ring.quotient(&rest, &part).unwrap();
                expected.push((part, degree));
            }
        }
        assert_eq!(ring.distinct_degree_factors(&a).unwrap(), expected);
    }

    fn planted_roots(&mut self, count: usize) {
        let field = self.ring.field;
        let planted = self.polynomial(count);
        let mut product = vec![field.one()];
        for root in &planted {
            product = self.ring.mul(&product, &[field.neg(root), field.one()]).unwrap();
        }
        let roots = self.ring.roots(&product, &mut self.rng).unwrap();
        assert!(planted.iter().all(|root| roots.iter().filter(|found| *found == root).count() == 1));
        assert!(roots.iter().all(|root| planted.contains(root)));
    }
}

fn cases<'a, F>(field: &'a F, control: &'a Control) -> Cases<'a, F> {
    Cases { ring: UnivariateRing { field, control }, rng: Rng::new(7) }
}

#[test]
fn one_word_primes_agree_with_the_schoolbook() {
    let control = Control::default();
    for p in [2, 3, 257, 32003, 2_130_706_433, (1 << 31) - 1, (1 << 61) - 1, u64::MAX - 58] {
        let field = PrimeField::new(p).unwrap();
        let mut cases = cases(&field, &control);
        cases.arithmetic(4);
        cases.planted_roots(300);
        for length in (1..20).chain([45, 150]) {
            cases.factors(length);
        }
    }
}

#[test]
fn big_primes_agree_with_the_schoolbook() {
    let control = Control::default();
    for (bits, gap) in [(2, 1u32), (130, 5), (256, 189)] {
        let field = AnyField::new(&BigPrimeField::new((BigUint::from(1u32) << bits) - gap).unwrap(), Vec::new());
        let mut cases = cases(&field, &control);
        cases.arithmetic(1);
        cases.planted_roots(50);
        cases.factors(30);
    }
    for p in [2u32.into(), (BigUint::from(1u32) << 521) - 1u32] {
        let field = AnyField::new(&BigPrimeField::new(p).unwrap(), Vec::new());
        cases(&field, &control).products_and_quotients(100, 90);
        cases(&field, &control).gcds_and_inverses(100, 110);
    }
}

#[test]
fn karatsuba_agrees_with_the_schoolbook() {
    let control = Control::default();
    let field = AnyField::new(&crate::GaloisField::new(5, 2, "a").unwrap(), Vec::new());
    for (m, n) in [(47, 48), (48, 48), (49, 97), (50, 220), (101, 103)] {
        cases(&field, &control).products_and_quotients(m, n);
    }
}

#[test]
fn long_products_have_the_right_values_on_any_number_of_threads() {
    let field = PrimeField::new(u64::MAX - 58).unwrap();
    for threads in [1, 2] {
        let control = Control::new(&Config::new().threads(threads));
        let mut cases = cases(&field, &control);
        let [a, b] = [100_000, 120_000].map(|length| cases.polynomial(length));
        let point = cases.element();
        let product = cases.ring.mul(&a, &b).unwrap();
        let [x, y, z] = [&a, &b, &product].map(|f| cases.ring.evaluate(f, &point));
        assert_eq!(crate::algebra::ring::Ring::mul(&field, &x, &y), z);
        assert_eq!(cases.ring.div_rem(product, &a).unwrap(), (b, Vec::new()));
    }
}

/// The order of 2 modulo 2^15 − 1 is 15, so t^32767 − 1 is the product of the irreducibles of degree 1, 3, 5 and 15.
#[test]
fn factoring_has_no_limit_on_the_degree() {
    let ring = UnivariateRing { field: &PrimeField::new(2).unwrap(), control: &Control::default() };
    let parts = ring.distinct_degree_factors(&ring.sub(ring.power_of_variable(32767), &[1])).unwrap();
    let counts: Vec<_> = parts.iter().map(|(part, degree)| (*degree, (part.len() - 1) / degree)).collect();
    assert_eq!(counts, [(1, 1), (3, 2), (5, 6), (15, 2182)]);
}
