//! One page of the [divisor index](super::divisors): its bit sets, and their intersection with and without vectors.

/// The digits of a key, and the values of a digit.
const DIGITS: usize = 16;
const VALUES: usize = 16;
/// The sets of a digit. The spare one keeps those of the commonest value, 0, from competing for one place in the cache.
const STRIDE: usize = VALUES + 1;
/// The monomials on a page.
pub(super) const PAGE: usize = 256;

/// A bit for each monomial of a page.
type Bits = [u64; PAGE / 64];

/// For each digit and value, the monomials that can divide one with that value there. No set straddles two lines of the
/// cache.
#[derive(Clone, Debug, Default)]
#[repr(align(32))]
pub(super) struct Page([[Bits; STRIDE]; DIGITS]);

#[inline(always)]
fn digit(key: u64, place: usize) -> usize {
    (key >> (4 * place)) as usize % VALUES
}

impl Page {
    /// Enters the monomial with this number on the page. `allowed` has, for each digit, those of its multiples.
    pub fn enter(&mut self, number: usize, key: u64, allowed: &[u16; VALUES]) {
        for (place, sets) in self.0.iter_mut().enumerate() {
            let allowed = allowed[digit(key, place)];
            for (value, set) in sets[..VALUES].iter_mut().enumerate() {
                set[number / 64] |= u64::from(allowed >> value & 1) << (number % 64);
            }
        }
    }

    /// The monomials that all digits of `key` allow, if there are any.
    #[inline]
    pub fn candidates(&self, key: u64) -> Option<Bits> {
        #[cfg(target_arch = "x86_64")]
        if is_x86_feature_detected!("avx2") {
            // SAFETY: the machine has AVX2.
            return unsafe { self.intersect_in_vectors(key) };
        }
        self.intersect(key)
    }

    fn intersect(&self, key: u64) -> Option<Bits> {
        let mut common = [u64::MAX; PAGE / 64];
        for (place, sets) in self.0.iter().enumerate() {
            common = std::array::from_fn(|word| common[word] & sets[digit(key, place)][word]);
        }
        (common.iter().fold(0, |any, word| any | word) != 0).then_some(common)
    }

    #[cfg(target_arch = "x86_64")]
    #[target_feature(enable = "avx2")]
    fn intersect_in_vectors(&self, key: u64) -> Option<Bits> {
        use std::arch::x86_64::{__m256i, _mm256_and_si256, _mm256_loadu_si256, _mm256_set1_epi8, _mm256_testz_si256};

        let mut common = _mm256_set1_epi8(-1);
        for (place, sets) in self.0.iter().enumerate() {
            // SAFETY: a set has 32 bytes.
            let set = unsafe { _mm256_loadu_si256(sets[digit(key, place)].as_ptr().cast()) };
            common = _mm256_and_si256(common, set);
        }
        if _mm256_testz_si256(common, common) == 1 {
            return None;
        }
        // SAFETY: both types are 32 bytes of plain integers.
        Some(unsafe { std::mem::transmute::<__m256i, Bits>(common) })
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::base::arith::Rng;

    /// Here a digit allows only itself, so a monomial is a candidate just for its own key.
    #[test]
    fn both_intersections_find_the_equal_keys() {
        let mut rng = Rng::new(6);
        let mut keys: Vec<u64> = (0..PAGE - 2).map(|_| rng.next()).collect();
        keys.extend([0, u64::MAX]);
        let mut page = Page::default();
        for (number, &key) in keys.iter().enumerate() {
            page.enter(number, key, &std::array::from_fn(|value| 1 << value));
        }
        for (number, &key) in keys.iter().enumerate() {
            let own = std::array::from_fn(|word| u64::from(word == number / 64) << (number % 64));
            assert_eq!([page.candidates(key), page.intersect(key)], [Some(own); 2]);
            let other = key ^ 1 << (number % 64);
            assert_eq!([page.candidates(other), page.intersect(other)], [None; 2]);
        }
    }
}
