//! Tables that multiply in small fields. An element's packed word is its index.

use super::digits::Residues;

/// Logarithms are kept for elements of up to this many bits. More would leave the cache, and be slow to make.
const MOST_BITS: usize = 12;

pub(super) struct Logarithms {
    of: Vec<u16>,
    /// The powers of a primitive element, twice over.
    powers: Vec<u16>,
}

impl Logarithms {
    pub fn new(residues: &Residues) -> Option<Self> {
        let bits = residues.degree * residues.bits as usize;
        if bits > MOST_BITS {
            return None;
        }
        let p = residues.base.modulus();
        let units = p.pow(residues.degree as u32) as usize - 1;
        let is_element = |word: &u64| residues.digits(&[*word]).all(|digit| digit < p);
        let powers_of = |base: u64| -> Vec<u16> {
            let next = |power: &u64| Some(residues.mul(&[*power], &[base])[0]).filter(|&power| power != 1);
            std::iter::successors(Some(1), next).map(|power| power as u16).collect()
        };
        let powers = (1..1 << bits).filter(is_element).map(powers_of).find(|powers| powers.len() == units)?;
        let mut of = vec![0; 1 << bits];
        for (logarithm, &power) in (0..).zip(&powers) {
            of[usize::from(power)] = logarithm;
        }
        Some(Logarithms { of, powers: powers.repeat(2) })
    }

    /// The product of two nonzero elements.
    #[inline]
    pub fn mul(&self, a: u64, b: u64) -> Option<u64> {
        let sum = self.of.get(a as usize)? + self.of.get(b as usize)?;
        Some(self.powers[usize::from(sum)].into())
    }

    /// The inverse of a nonzero element.
    pub fn inv(&self, a: u64) -> Option<u64> {
        Some(self.powers[self.powers.len() / 2 - usize::from(*self.of.get(a as usize)?)].into())
    }
}

/// All products in GF(2^k), for k up to 8.
pub(crate) struct ByteTables {
    pub degree: u32,
    pub products: Box<[[u8; 256]; 256]>,
    /// For each element, its products with the 16 low nibbles, and with the 16 high ones.
    #[cfg_attr(not(any(target_arch = "x86_64", target_arch = "aarch64")), expect(dead_code))]
    pub nibbles: [[[u8; 16]; 2]; 256],
    pub inverses: [u8; 256],
}

impl ByteTables {
    pub(super) fn new(degree: u32, logarithms: &Logarithms) -> Self {
        let mut products = Box::new([[0; 256]; 256]);
        let mut inverses = [0; 256];
        for a in 1..1 << degree {
            inverses[a as usize] = logarithms.inv(a).unwrap_or(0) as u8;
            for b in 1..1 << degree {
                products[a as usize][b as usize] = logarithms.mul(a, b).unwrap_or(0) as u8;
            }
        }
        let halves = |row: &[u8; 256]| [1, 16].map(|place| std::array::from_fn(|nibble| row[nibble * place]));
        ByteTables { degree, nibbles: products.each_ref().map(halves), products, inverses }
    }
}
