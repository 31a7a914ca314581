//! The inner loops over GF(2). Each is written once, and compiled for any machine, for AVX2 and for NEON.
//!
//! On ARM the plain code already takes NEON's vectors. The second copy has `eor3`, which adds three at once, and which
//! Apple's processors and Graviton 3 have.

/// 512 bits: a cache line.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[repr(align(64))]
pub(crate) struct Line(pub [u64; 8]);

impl Line {
    pub const BITS: usize = 512;

    #[inline(always)]
    pub fn add(&mut self, other: &Line) {
        self.0.iter_mut().zip(&other.0).for_each(|(a, b)| *a ^= b);
    }

    #[inline(always)]
    pub fn is_zero(&self) -> bool {
        self.0.iter().fold(0, |any, word| any | word) == 0
    }
}

/// The places of the ones of a word, from the lowest.
#[inline(always)]
pub(crate) fn ones(word: u64) -> impl Iterator<Item = usize> {
    std::iter::successors(Some(word), |rest| Some(rest & rest.wrapping_sub(1)))
        .take_while(|&rest| rest != 0)
        .map(|rest| rest.trailing_zeros() as usize)
}

/// For each byte of a word, the sums of all subsets of eight lines: the tables of the Four Russians.
pub(in crate::linalg) type Tables = [[Line; 256]; 8];

mod portable {
    use super::{Line, Tables};

    #[inline(always)]
    pub fn scatter(sums: &mut [Line], columns: &[u32], bits: &[u64], line: &Line) {
        let line = *line;
        for (&word, columns) in bits.iter().zip(columns.rchunks(64)) {
            let mut rest = word;
            while rest != 0 {
                sums[columns[columns.len() - 1 - rest.trailing_zeros() as usize] as usize].add(&line);
                rest &= rest - 1;
            }
        }
    }

    #[inline(always)]
    pub fn combine(lines: &mut [Line], sources: &[Line; 64], updates: &[(u32, u64)], tables: &mut Tables) {
        if updates.len() < 100 {
            for &(row, word) in updates {
                let mut sum = lines[row as usize];
                super::ones(word).for_each(|bit| sum.add(&sources[bit]));
                lines[row as usize] = sum;
            }
            return;
        }
        for (table, sources) in tables.iter_mut().zip(sources.as_chunks::<8>().0) {
            for (bit, source) in sources.iter().enumerate() {
                let (low, high) = table.split_at_mut(1 << bit);
                for (sum, part) in high.iter_mut().zip(&*low) {
                    *sum = Line(std::array::from_fn(|word| part.0[word] ^ source.0[word]));
                }
            }
        }
        for &(row, word) in updates {
            let mut sum = lines[row as usize];
            for (byte, table) in tables.iter().enumerate() {
                sum.add(&table[(word >> (8 * byte)) as u8 as usize]);
            }
            lines[row as usize] = sum;
        }
    }
}

macro_rules! dispatched {
    ($(#[$doc:meta])* $name:ident($($argument:ident: $kind:ty),*)) => {
        $(#[$doc])*
        #[inline]
        pub(in crate::linalg) fn $name($($argument: $kind),*) {
            #[cfg(target_arch = "x86_64")]
            if crate::base::machine::has_vectors() {
                #[target_feature(enable = "avx2")]
                fn wide($($argument: $kind),*) {
                    portable::$name($($argument),*)
                }
                // SAFETY: the machine has AVX2.
                return unsafe { wide($($argument),*) };
            }
            #[cfg(target_arch = "aarch64")]
            if crate::base::machine::has_vectors() && std::arch::is_aarch64_feature_detected!("sha3") {
                #[target_feature(enable = "neon,sha3")]
                fn wide($($argument: $kind),*) {
                    portable::$name($($argument),*)
                }
                // SAFETY: the machine has these instructions.
                return unsafe { wide($($argument),*) };
            }
            portable::$name($($argument),*)
        }
    };
}

dispatched!(
    /// Adds `line` to the sum in each column whose bit is set. Bit 0 stands for the last column.
    scatter(sums: &mut [Line], columns: &[u32], bits: &[u64], line: &Line)
);
dispatched!(
    /// Adds to each of some lines the sources that a word picks. The first line of each table must be zero.
    combine(lines: &mut [Line], sources: &[Line; 64], updates: &[(u32, u64)], tables: &mut Tables)
);

#[cfg(test)]
mod tests {
    use super::*;
    use crate::base::arith::Rng;

    #[test]
    fn vectors_equal_their_twins() {
        let mut rng = Rng::new(13);
        let words: Vec<u64> = (0..300).map(|k| [0, u64::MAX, rng.next()][k % 3]).collect();
        let lines: Vec<Line> = (0..300).map(|_| Line([(); 8].map(|()| rng.next()))).collect();
        let mut fast = lines.clone();
        let mut plain = lines.clone();
        let mut tables = vec![[Line::default(); 256]; 8];
        let sources = lines.first_chunk().unwrap();
        let tables = tables.first_chunk_mut().unwrap();
        let updates: Vec<_> = (0..).zip(words.iter().copied()).collect();
        combine(&mut fast, sources, &updates, tables);
        // Short lists are added up without tables.
        for part in updates.chunks(50) {
            portable::combine(&mut plain, sources, part, tables);
        }
        let columns: Vec<u32> = (0..256).map(|k| k * 7 % 300).collect();
        scatter(&mut fast, &columns, &words[..4], &lines[0]);
        portable::scatter(&mut plain, &columns, &words[..4], &lines[0]);
        assert_eq!(fast, plain);
        assert_ne!(fast, lines);
    }
}
