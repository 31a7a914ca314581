//! A small seeded generator (SplitMix64).

#[derive(Clone, Debug)]
pub struct Rng(u64);

impl Rng {
    pub fn new(seed: u64) -> Self {
        Rng(seed)
    }

    pub fn next(&mut self) -> u64 {
        self.0 = self.0.wrapping_add(0x9e37_79b9_7f4a_7c15);
        let z = (self.0 ^ (self.0 >> 30)).wrapping_mul(0xbf58_476d_1ce4_e5b9);
        let z = (z ^ (z >> 27)).wrapping_mul(0x94d0_49bb_1331_11eb);
        z ^ (z >> 31)
    }

    /// Exactly uniform in `0..bound`, as the error bounds assume.
    pub fn below(&mut self, bound: u64) -> u64 {
        loop {
            let wide = u128::from(self.next()) * u128::from(bound);
            if wide as u64 >= bound || wide as u64 >= bound.wrapping_neg() % bound {
                return (wide >> 64) as u64;
            }
        }
    }

    /// A prime between 2^30 and 2^31, each as likely as any other.
    pub fn prime(&mut self) -> u32 {
        loop {
            let candidate = self.next() >> 34 | 1 << 30 | 1;
            if super::is_prime(candidate) {
                return candidate as u32;
            }
        }
    }

    /// A prime between 2^61 and 2^62.
    pub fn long_prime(&mut self) -> u64 {
        std::iter::repeat_with(|| self.next() >> 3 | 1 << 61 | 1)
            .find(|&candidate| super::is_prime(candidate))
            .unwrap_or(2)
    }

    /// An independent generator.
    pub fn fork(&mut self) -> Self {
        Rng(self.next())
    }
}
